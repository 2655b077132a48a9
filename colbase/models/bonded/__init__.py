"""An exposed base held down by bonded threaded rebar (Hirade, Nojima, Okamoto and Kaneko)."""

from colbase.models.bonded._models import (
    BondedState,
    DesignSpring,
    design_spring,
    state_at_rotation,
    state_at_strain,
    strain_along_bar,
)

__all__ = ["BondedState", "DesignSpring", "design_spring", "state_at_rotation", "state_at_strain", "strain_along_bar"]

"""A base plate cast into a reinforced concrete encasement (Wakabayashi, Minami, Nishimura and Tsujita)."""

from colbase.models.encased._mechanism import MechanismStrength, mechanism_strength
from colbase.models.encased._sections import (
    BarePlateStrength,
    bare_plate_strength,
    composite_section_strength,
    concrete_section_strength,
)
from colbase.models.encased._superposition import SuperposedStrength, superposed_strength

__all__ = [
    "BarePlateStrength",
    "MechanismStrength",
    "SuperposedStrength",
    "bare_plate_strength",
    "composite_section_strength",
    "concrete_section_strength",
    "mechanism_strength",
    "superposed_strength",
]

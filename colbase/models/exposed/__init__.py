"""Exposed bases: ultimate strength under four standards, elastic stress, stiffness and the design check."""

from colbase.models.exposed._audit import Jump, audit
from colbase.models.exposed._design import DesignCheck, design_check
from colbase.models.exposed._elastic import ElasticStress, elastic_stress, rotational_stiffness
from colbase.models.exposed._strength import UltimateStrength, ultimate_strength

__all__ = [
    "DesignCheck",
    "ElasticStress",
    "Jump",
    "UltimateStrength",
    "audit",
    "design_check",
    "elastic_stress",
    "rotational_stiffness",
    "ultimate_strength",
]

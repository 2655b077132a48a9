import math
from typing import Any

from colbase.models import exposed
from colbase.units import kN, kNm

_PLATE: dict[str, Any] = {
    "plate_length": 600,
    "plate_width": 450,
    "bolt_offset": 240,
    "tension_bolts": 3,
    "shank_area": 594,
}
_BASE: dict[str, Any] = _PLATE | {"bolt_yield_stress": 325, "concrete_strength": 24}
_LOADS = ((800, 50), (800, 100), (500, 200), (0, 120), (-150, 100), (-300, 62), (-300, 30))


def _verdict(jumps: list[exposed.Jump], term: str) -> str:
    found = [jump for jump in jumps if jump.term == term]
    if any(math.isnan(jump.below + jump.above) for jump in found):
        return "no real value"
    return " and ".join(f"jumps at {jump.limit}" for jump in found) or "continuous"


def computed() -> dict[str, Any]:
    values: dict[str, Any] = {"stiffness": exposed.rotational_stiffness(2, 594, 185, 150, 554)}
    for axial_force, moment in _LOADS:
        stress = exposed.elastic_stress(axial_force * kN, moment * kNm, **_PLATE)
        values[f"bearing {axial_force} {moment}"] = stress.bearing_stress
        values[f"tension {axial_force} {moment}"] = stress.bolt_tension

    for standard in ("aij", "technical_2007", "gymnasium_2006", "proposed"):
        for provisos, word in ((True, "with"), (False, "without")):
            jumps = exposed.audit(standard, **_BASE, provisos=provisos)
            for term in ("moment", "friction", "bolt_shear"):
                values[f"{standard} {term} {word}"] = _verdict(jumps, f"{term}_strength")
    (halving,) = exposed.audit("gymnasium_2006", **_BASE)
    values["halving"] = halving.below / halving.above

    unloaded = exposed.ultimate_strength(0.0, **_BASE)
    row, crushing = unloaded.bolt_row_strength, unloaded.crushing_load
    for name, axial in (("crushed", crushing), ("lifted", -2 * row)):
        end = exposed.ultimate_strength(axial, **_BASE)
        values[f"{name} moment"] = end.moment_strength
        values[f"{name} bolts"] = end.bolt_shear_strength / unloaded.bolt_shear_strength
    brace = exposed.ultimate_strength(0.0, **_BASE, standard="proposed", base_kind="brace")
    values["brace"] = brace.shear_strength / brace.bolt_row_strength
    return values

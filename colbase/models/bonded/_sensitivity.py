"""The paper's claims on how little the rib bearing strength q_1 matters, tested on one base at bar yield."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from colbase.models.bonded._mechanics import PRESSURE_LIMIT
from colbase.models.bonded._models import state_at_strain, strain_along_bar

RIB_RATIOS = (2.0, 2.5, 3.0)
_HARDLY = 0.025


class Claim(NamedTuple):
    """`spread` is half the range over q_1, at each of the two axial levels."""

    spread: np.ndarray
    holds: bool


def axial_levels(base: Mapping[str, Any]) -> np.ndarray:
    """No axial force, and the published limit."""
    return np.array([0, PRESSURE_LIMIT * base["concrete_strength"] * base["plate_length"] * base["plate_width"]])


def _about_a_tenth(spread: float) -> bool:
    return bool(0.05 <= spread <= 0.15)


def spreads(base: Mapping[str, Any]) -> dict[str, Claim]:
    at_yield = base["bar_yield_stress"] / base["elastic_modulus"]
    varied = {"axial_force": axial_levels(base), "rib_bearing_ratio": np.array(RIB_RATIOS)[:, None]}
    state = state_at_strain(at_yield, **{**base, **varied})
    depths = np.linspace(0, np.max(state.bond_length), 201)[:, None, None]
    strain = np.ptp(strain_along_bar(depths, at_yield, state.bond_length), axis=1).max(axis=0) / (2 * at_yield)
    position = np.ptp(state.resultant_position, axis=0) / (2 * base["plate_length"])
    rotation, moment, stiffness = (
        np.ptp(values, axis=0) / (np.max(values, axis=0) + np.min(values, axis=0))
        for values in (state.plate_rotation, state.moment, state.secant_stiffness)
    )
    return {
        "strain": Claim(strain, _about_a_tenth(strain[0])),
        "rotation": Claim(rotation, _about_a_tenth(rotation[0]) and bool(rotation[1] < rotation[0])),
        "position": Claim(position, bool(position.max() < _HARDLY)),
        "moment": Claim(moment, bool(moment.max() < _HARDLY)),
        "stiffness": Claim(stiffness, _about_a_tenth(stiffness[0])),
        "stiffness, pressed": Claim(stiffness, bool(stiffness[1] < _HARDLY)),
    }

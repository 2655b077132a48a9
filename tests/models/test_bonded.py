"""Bonded anchors, against a scalar solution that integrates the stresses numerically."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from colbase import InputError
from colbase.models import bonded
from colbase.units import kN, kNm

SQUARE = {
    "axial_force": 0.0,
    "plate_length": 400.0,
    "plate_width": 400.0,
    "bolt_offset": 150.0,
    "tension_bolts": 4,
    "bar_diameter": 22.2,
    "bar_area": 387.0,
    "bar_yield_stress": 363.0,
    "bar_spacing": 100.0,
    "rib_area": 120.0,
    "rib_pitch": 10.0,
    "free_length": 50.0,
    "concrete_strength": 30.0,
    "concrete_modulus": 25000.0,
    "centroid_depth": 400.0,
}
OBLONG = SQUARE | {"plate_length": 560.0, "plate_width": 340.0, "bolt_offset": 220.0, "tension_bolts": 3}
YIELD = 363 / 205000
LOADINGS = st.fixed_dictionaries(
    {"axial_force": st.floats(0, 5000 * kN), "tightening_strain": st.floats(1e-6, 1.2e-3) | st.just(0.0)}
).filter(lambda loading: not 0 < loading["axial_force"] < 1)


def test_the_worked_example():
    spring = bonded.design_spring(**SQUARE | {"bar_spacing": [100, 100, 100, 45]}, rib_bearing_ratio=[2, 2.5, 3, 2])
    assert spring.rotational_stiffness / kNm == pytest.approx([141_900, 159_100, 173_200, 112_000], abs=50)
    assert list(spring.spacing_factor < 1) == [False, False, False, True]


def test_the_ribs_take_up_the_yield_force_and_the_strain_sums_to_the_lift():
    state = bonded.state_at_strain(YIELD, **OBLONG)
    assert 2 * 30 * 120 / 10 * state.bond_length / 2 == pytest.approx(387 * 363)
    stretch, _ = quad(bonded.strain_along_bar, 0, 800, args=(YIELD, state.bond_length), points=[state.bond_length])
    assert state.bar_lift == pytest.approx(stretch + 50 * YIELD)


def test_overlapping_rings_keep_the_perimeter_of_their_union():
    radius, angles = 22.2 * np.sqrt(1 + 363 / 60) / 2, np.linspace(0, 2 * np.pi, 100_000, endpoint=False)
    centres = 35.0 * np.arange(3)
    points = centres[:, None] + radius * np.exp(1j * angles)
    outside = (np.abs(points[..., None] - centres) >= radius * (1 - 1e-12)).all(axis=-1)
    spring = bonded.design_spring(**OBLONG | {"bar_spacing": 35})
    assert spring.spacing_factor == pytest.approx(outside.mean(), rel=1e-4)


@given(LOADINGS, st.floats(1e-3, 1))
def test_every_state_is_in_equilibrium_and_compatible(loading, share):
    base = OBLONG | loading
    rotation = share * bonded.design_spring(**base).bar_yield_rotation
    state = bonded.state_at_rotation(rotation, **base)
    x, force = state.neutral_axis_depth, state.compression_resultant
    area, first_moment = (quad(lambda s, k=k: (x - s) * s**k, 0, min(x, 560))[0] for k in (0, 1))
    position = first_moment / area
    block = area / (x - position)
    settlement, _ = quad(lambda z: force / (25000 * (block + z) * (340 + z)), 0, 400)
    tightening = 3 * 387 * 205000 * loading["tightening_strain"]
    other_row = max(2 * tightening - state.bolt_tension, 0)

    assert state.resultant_position == pytest.approx(position)
    assert rotation * (x - position) == pytest.approx(settlement) == state.plate_settlement
    assert state.bar_lift == pytest.approx(rotation * max(500 - x, 0), abs=1e-12)
    assert force == pytest.approx(loading["axial_force"] + state.bolt_tension + other_row)
    assert state.moment == pytest.approx(force * (280 - position) + (state.bolt_tension - other_row) * 220)
    assert state.secant_stiffness == pytest.approx(state.moment / rotation)
    assert state.concrete_strain == pytest.approx(force / (block * 340 * 25000))


@given(LOADINGS, st.floats(0, 1))
def test_strain_and_rotation_describe_one_path(loading, share):
    start = loading["tightening_strain"]
    by_strain = bonded.state_at_strain(start + share * (YIELD - start), **OBLONG | loading)
    by_rotation = bonded.state_at_rotation(by_strain.plate_rotation, **OBLONG | loading)
    assert by_rotation.moment == pytest.approx(by_strain.moment, rel=1e-8)
    assert by_rotation.top_strain == pytest.approx(by_strain.top_strain, abs=1e-12)


@pytest.mark.parametrize(
    ("axial", "tightening"), [(0, 0), (0, 383e-6), (900 * kN, 0), (900 * kN, 383e-6), (-80 * kN, 383e-6)]
)
def test_the_path_rises_from_rest_without_a_jump_and_ends_at_yield(axial, tightening):
    base = OBLONG | {"axial_force": axial, "tightening_strain": tightening}
    spring = bonded.design_spring(**base)
    path = bonded.state_at_rotation(np.linspace(0, 1, 20_001) * spring.bar_yield_rotation, **base)
    assert path.moment[0] == path.plate_rotation[0] == 0
    assert (np.diff(path.moment) > 0).all()
    assert np.diff(path.moment).max() < 3e-4 * path.moment[-1]
    assert path.secant_stiffness[0] == pytest.approx(path.secant_stiffness[1], rel=1e-3)
    assert path.top_strain[-1] == pytest.approx(YIELD)
    assert path.compression_resultant[-1] == pytest.approx(axial + 3 * 387 * 363)
    clamped = axial or tightening
    stages = ["full contact", "bars seated", "bars lifted"] if clamped else ["bars lifted"]
    assert list(dict.fromkeys(path.contact_stage)) == stages


def test_a_negative_rotation_mirrors_the_moment():
    state = bonded.state_at_rotation([-5e-4, 5e-4], **OBLONG)
    assert state.moment[0] == -state.moment[1] < 0
    assert state.plate_rotation == pytest.approx([-5e-4, 5e-4])


def test_a_block_exactly_as_long_as_the_plate_is_wide():
    state = bonded.state_at_rotation(0, **SQUARE | {"axial_force": 500 * kN})
    assert state.plate_settlement == pytest.approx(500 * kN / 25000 * (1 / 400 - 1 / 800))


def test_cases_without_a_solution_are_flagged_and_leave_the_others_intact():
    forces = np.array([-500, -100, 0, 700, 5800]) * kN
    spring = bonded.design_spring(**OBLONG | {"axial_force": forces})
    assert list(spring.contact_stage == "no solution") == [True, False, False, False, True]
    for stiffness, force in zip(spring.rotational_stiffness, forces, strict=True):
        np.testing.assert_equal(stiffness, bonded.design_spring(**OBLONG | {"axial_force": force})[0])
    assert list(np.isnan(spring.rotational_stiffness)) == [True, False, False, False, True]
    outside = bonded.state_at_strain([1e-4, 1e-3, 2e-3], **OBLONG, tightening_strain=2e-4)
    assert list(np.isnan(outside.moment)) == list(~outside.within_published_limits) == [True, False, True]
    assert bonded.state_at_rotation(0.01, **OBLONG).contact_stage == "no solution"


@pytest.mark.parametrize(
    ("name", "inside", "outside", "flag"),
    [
        ("tightening_strain", 383e-6, 384e-6, "tightening"),
        ("bar_yield_stress", 363, 364, "bar_stress"),
        ("bar_diameter", 22.2, 25.4, "bar_size"),
        ("bar_spacing", 2.82 * 22.2, 62, "spacing"),
        ("concrete_strength", 34.5, 35, "concrete"),
        ("axial_force", 0.263 * 30 * 400 * 400, 1263 * kN, "axial_force"),
        ("axial_force", 0, -1 * kN, "axial_force"),
        ("anchor_depth", 221, 219, "bottom_strain"),
    ],
)
def test_each_published_limit_has_its_own_flag(name, inside, outside, flag):
    spring = bonded.design_spring(**SQUARE | {name: [inside, outside]})
    passed = {key for key, value in spring._asdict().items() if "within" in key and not value[1]}
    assert passed == {f"{flag}_within_limit", "within_published_limits"}
    assert spring.within_published_limits[0]
    assert np.isfinite(spring.rotational_stiffness).all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"bolt_offset": 195}, "pass through the plate"),
        ({"bar_spacing": 130}, "fit across the plate"),
        ({"bar_spacing": 20}, "overlap"),
        ({"tightening_strain": 2e-3}, "short of yield"),
    ],
)
def test_impossible_bases_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        bonded.design_spring(**SQUARE | change)

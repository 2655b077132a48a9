"""Encased bases, against the paper's own equations and against linear programs over thin strips."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from colbase import InputError
from colbase.models import encased
from colbase.units import kgf, kN, kNm, tf

OBLONG = {
    "plate_length": 420.0,
    "plate_width": 300.0,
    "encasement_length": 600.0,
    "encasement_width": 460.0,
    "bar_yield_force": 400 * kN,
    "concrete_strength": 21.0,
}
SUPERPOSED = {name: value for name, value in OBLONG.items() if name != "encasement_length"} | {
    "encasement_height": 900.0,
    "bar_perimeter": 300.0,
    "bar_offset": 240.0,
    "hoop_ratio": 0.004,
    "hoop_yield_stress": 295.0,
    "column_depth": 250.0,
}
SECTION = {name: value for name, value in OBLONG.items() if not name.startswith("plate")} | {"bar_offset": 240.0}
H_SECTION = {
    "column_depth": 250.0,
    "column_width": 175.0,
    "web_thickness": 7.0,
    "flange_thickness": 11.0,
    "column_yield_stress": 235.0,
}
H_MOMENT = 235 * (175 * 11 * 239 + 7 * 228**2 / 4)


def strips(length, width, low, high, centre=0.0, count=200):
    """Rows of (position, least force, greatest force), compression positive."""
    positions = centre + ((np.arange(count) + 0.5) / count - 0.5) * length
    area = length * width / count
    return np.column_stack([positions, np.full(count, low * area), np.full(count, high * area)])


def rows(offset, low, high):
    return np.array([[offset, low, high], [-offset, low, high]])


def plastic_moment(axial_force, *parts):
    table = np.vstack(parts)
    best = linprog(-table[:, 0], A_eq=np.ones((1, len(table))), b_eq=[axial_force], bounds=table[:, 1:])
    return -best.fun if best.success else np.nan


def close(expected):
    return pytest.approx(expected, rel=2e-4, abs=0.03 * kNm, nan_ok=True)


@pytest.mark.parametrize(
    ("bars", "bar_stress", "concrete", "axial", "separate", "coupled"),
    [
        (2, 3.40, 320, 0, 36.1, 30.1),
        (2, 3.40, 287, 28.5, 64.7, 50.4),
        (2, 3.40, 254, 51.2, 81.6, 59.1),
        (5, 3.40, 294, 0, 75.8, 67.8),
        (5, 3.71, 286, 0, 80.6, 72.4),
        (5, 3.40, 342, 37.5, 109.8, 90.0),
        (5, 3.40, 315, 70.2, 114.0, 95.4),
        (5, 3.71, 286, 66.2, 102.8, 92.3),
    ],
)
def test_mechanism_of_the_specimens_without_bolts(bars, bar_stress, concrete, axial, separate, coupled):
    result = encased.mechanism_strength(
        axial * tf, 200, 200, 300, 300, bars * 1.99 * bar_stress * tf, concrete * kgf / 100, coupled=[False, True]
    )
    assert result.moment_strength / kNm == pytest.approx([separate, coupled], abs=0.05)
    assert result.axial_force_tested.all()


@pytest.mark.parametrize("axial", [-500 * kN, 0, 900 * kN, 3500 * kN, 5200 * kN])
@pytest.mark.parametrize(("lambdas", "gammas"), [((2, 2), (1, 1)), ((1, 2.5), (1, 0.6)), ((3, 2), (0.7, 1))])
def test_separate_mechanism_maximises_the_papers_equations_over_d1(axial, lambdas, gammas):
    db, bb, d, b, ty, fc = OBLONG.values()
    d1 = np.linspace(-db / 2, db / 2, 200_001)
    c2 = bb * (db - 2 * d1) * lambdas[1] * fc / 2
    d2 = db / 2 - (c2 - axial) / (bb * lambdas[0] * fc)
    d3 = d / 2 - (axial + sum(gammas) * ty - c2) / (b * fc)
    under = lambdas[1] * bb * (db**2 - 4 * d1**2)
    eq_4_2 = fc * (under + lambdas[0] * bb * (db**2 - 4 * d2**2)) / 8
    eq_4_4 = ty * 240 * (gammas[0] - gammas[1]) + fc * (under + b * (d**2 - 4 * d3**2)) / 8
    result = encased.mechanism_strength(axial, *OBLONG.values(), False, *lambdas, *gammas, bar_offset=240)
    sides = eq_4_2[np.abs(d2) <= db / 2].max(), eq_4_4[np.abs(d3) <= d / 2].max()
    assert (result.steel_side_moment, result.concrete_side_moment) == close(sides)
    assert result.moment_strength == close(min(sides))
    assert result.encased_limit == ("plate bearing" if sides[0] < sides[1] else "bar yield")


@pytest.mark.parametrize("axial", [-900 * kN, -500 * kN, 0, 900 * kN, 4500 * kN, 5400 * kN])
@pytest.mark.parametrize("bars", [400 * kN, 2500 * kN])
@pytest.mark.parametrize(
    ("lambdas", "gammas"), [((2, 2), (1, 1)), ((1, 2.5), (1, 0.6)), ((6, 6), (0.5, 1)), ((2, 2), (1, 0))]
)
def test_coupled_mechanism_is_the_best_statically_admissible_state(axial, bars, lambdas, gammas):
    db, bb, d, b, _, fc = OBLONG.values()
    faces = [strips(db, bb, 0, lambdas[0] * fc), strips(db, bb, 0, lambdas[1] * fc), strips(d, b, 0, fc)]
    upper, lower, encasement = np.kron(np.eye(3), np.ones(200))
    table = np.vstack(faces)
    at = table[:, 0]
    best = linprog(
        (upper - lower) * at,
        A_eq=[lower - upper, upper + encasement, (upper + encasement) * at],
        b_eq=[axial, sum(gammas) * bars, -bars * 240 * (gammas[0] - gammas[1])],
        bounds=table[:, 1:],
    )
    result = encased.mechanism_strength(axial, db, bb, d, b, bars, fc, True, *lambdas, *gammas, bar_offset=240)
    expected = -best.fun if best.success and best.fun <= 0 else np.nan
    assert result.moment_strength == pytest.approx(expected, rel=1e-3, abs=0.2 * kNm, nan_ok=True)
    assert result.forces_admissible == (result.encased_limit != "none") == np.isfinite(expected)


@given(st.floats(-0.99, 6.5), st.floats(10 * kN, 2000 * kN))
def test_mechanism_forces_balance_and_coupling_never_adds_strength(share, bars):
    axial = share * min(2 * bars, 800 * kN)
    result = encased.mechanism_strength(axial, **OBLONG | {"bar_yield_force": bars}, coupled=[False, True])
    assert result.lower_bearing_force - result.upper_bearing_force == pytest.approx([axial] * 2, abs=1e-3)
    assert result.upper_bearing_force + result.encasement_bearing_force == pytest.approx([2 * bars] * 2)
    assert result.moment_strength[1] <= result.moment_strength[0] * (1 + 1e-12)
    assert result.upper_bearing_force[1] >= 0


def test_the_separate_forces_are_flagged_where_the_plate_would_have_to_pull_on_concrete():
    result = encased.mechanism_strength(51.2 * tf, 200, 200, 300, 300, 132.7 * kN, 24.9)
    assert result.upper_bearing_force < 0
    assert not result.forces_admissible


@pytest.mark.parametrize(
    "axial", [-1500 * kN, -1000 * kN, -300 * kN, 0, 1500 * kN, 3800 * kN, 5000 * kN, 5292 * kN, 5400 * kN]
)
@pytest.mark.parametrize(("bar_offset", "bolts"), [(240, (0, 0)), (240, (250 * kN, 160)), (100, (250 * kN, 160))])
def test_superposition_is_the_inner_envelope_of_two_plastic_curves(axial, bar_offset, bolts):
    result = encased.superposed_strength(
        axial, **SUPERPOSED | {"bar_offset": bar_offset}, anchor_yield_force=bolts[0], anchor_offset=bolts[1]
    )
    anchors = rows(bolts[1], -bolts[0], 0)
    confined = plastic_moment(axial, strips(420, 300, -42, 42), anchors)
    restrained = plastic_moment(axial, strips(420, 300, 0, 42), rows(bar_offset, -400 * kN, 0), anchors)
    assert (result.confined_plate_moment, result.restrained_plate_moment) == close((confined, restrained))
    assert result.moment_strength == close(np.minimum(confined, restrained))
    if result.encased_limit != "none":
        assert result.lower_bearing_force - result.upper_bearing_force - result.anchor_tension == pytest.approx(axial)


@pytest.mark.parametrize(
    ("change", "limit", "restraint"),
    [
        ({}, "bar yield", 400 * kN),
        ({"encasement_height": 300}, "bar bond", 300 * 300 * 2.1),
        ({"encasement_height": 300, "bar_perimeter": 900}, "longitudinal shear", 300 * (630 * 1.05 + 460 * 1.18)),
        ({"column_depth": 420, "hoop_ratio": 0}, "longitudinal shear", 900 * 160 * 1.05),
        ({"concrete_strength": 3, "encasement_height": 6000}, "plate bearing", 400 * kN),
        (H_SECTION, "steel section", 400 * kN),
    ],
)
def test_superposition_names_its_limit(change, limit, restraint):
    result = encased.superposed_strength(0, **SUPERPOSED | change)
    assert result.bar_restraint == pytest.approx(restraint)
    assert result.encased_limit == limit


def test_the_steel_section_caps_only_the_cells_where_it_is_given():
    h_section = {name: [value, np.nan, np.nan] for name, value in H_SECTION.items()}
    result = encased.mechanism_strength(0, **OBLONG, **h_section, column_plastic_moment=[np.nan, np.nan, 50 * kNm])
    free = encased.mechanism_strength(0, **OBLONG).moment_strength
    assert result.moment_strength == pytest.approx([H_MOMENT, free, 50 * kNm])
    assert list(result.encased_limit) == ["steel section", "bar yield", "steel section"]
    squashed = encased.mechanism_strength(1500 * kN, **OBLONG, **H_SECTION)
    assert np.isnan(squashed.moment_strength)
    assert squashed.encased_limit == "none"


@pytest.mark.parametrize("axial", np.linspace(-2300, 8100, 14) * kN)
@pytest.mark.parametrize("bar_offset", [240, 120, 60])
def test_whole_sections_match_a_linear_program(axial, bar_offset):
    section = SECTION | {"bar_offset": bar_offset}
    reinforced = strips(600, 460, 0, 21), rows(bar_offset, -400 * kN, 400 * kN)
    steel = strips(228, 7, -235, 235), *(strips(11, 175, -235, 235, side * 119.5, 20) for side in (1, -1))
    with_bolts = encased.concrete_section_strength(axial, **section, anchor_yield_force=250 * kN, anchor_offset=120)
    assert with_bolts == close(plastic_moment(axial, *reinforced, rows(120, -250 * kN, 0)))
    composite = encased.composite_section_strength(axial, **section, **H_SECTION)
    assert composite == close(plastic_moment(axial, *reinforced, *steel))


@given(st.floats(1 * kN, 3900 * kN))
def test_bare_plate_satisfies_its_own_bearing_factor(axial):
    result = encased.bare_plate_strength(axial, 420, 300, 600, 460, 21)
    area = result.bearing_length * 300
    assert result.mobilised_bearing_factor == pytest.approx(np.sqrt(600 * 460 / area))
    assert result.mobilised_bearing_factor * 21 * area == pytest.approx(axial)
    assert result.moment_strength == pytest.approx(axial * (210 - result.bearing_length / 2))


def test_bare_plate_at_a_fixed_factor_and_outside_its_range():
    moments = encased.bare_plate_strength([-1, 0, 1323 * kN, 2646 * kN, 2647 * kN], 420, 300, 600, 460, 21, 1)[0]
    assert moments == pytest.approx([np.nan, 0, 300 * 420**2 * 21 / 8, 0, np.nan], nan_ok=True)
    assert encased.bare_plate_strength([0, 4000 * kN], 420, 300, 600, 460, 21)[0] == pytest.approx(
        [0, np.nan], nan_ok=True
    )


@pytest.mark.parametrize(
    "model", [value for name in encased.__all__ if hasattr(value := getattr(encased, name), "formula")]
)
def test_an_array_equals_its_scalars(model):
    forces = np.linspace(-1200, 5500, 12) * kN
    together = model(**model.example | {"axial_force": forces})
    for position, force in enumerate(forces):
        alone = model(**model.example | {"axial_force": force})
        pairs = zip(together, alone, strict=True) if isinstance(alone, tuple) else [(together, alone)]
        for array, scalar in pairs:
            np.testing.assert_equal(array[position], scalar)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"plate_length": 700}, "plate must fit"),
        ({"bar_offset": 300}, "bars must lie inside"),
        ({"compression_bar_factor": 0.5}, "need bar_offset"),
        ({"column_width": 175}, "all five"),
    ],
)
def test_impossible_mechanisms_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        encased.mechanism_strength(0, **OBLONG | change)

from math import isnan, nan, sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from colbase import InputError
from colbase.models import exposed
from colbase.units import kN, kNm

BASE = {
    "plate_length": 600,
    "plate_width": 450,
    "bolt_offset": 240,
    "tension_bolts": 3,
    "shank_area": 594,
    "bolt_yield_stress": 325,
    "concrete_strength": 24,
}
N_U, YIELD = 0.85 * 600 * 450 * 24, 3 * 594 * 325
T_U = {"aij": YIELD, "technical_2007": YIELD, "gymnasium_2006": 0.75 * YIELD, "proposed": 0.75 * YIELD}


def strength(axial_force, **changes):
    return exposed.ultimate_strength(axial_force, **BASE | changes)


def printed(n, standard, provisos=True, n_u=N_U):
    """Moment, friction and bolt shear, one branch at a time as the critique prints them."""
    t = T_U[standard]
    s, cap = t / sqrt(3), 0.5 * (n_u - t) if provisos else np.inf
    if n > n_u - t:
        moment = n * 240 * (n_u / n - 1)
        friction, bolts = 0.5 * n_u, s * (1 + sqrt(1 - ((n_u - n) / t) ** 2))
        flawed = {"technical_2007": (0.5 * n, 2 * s), "gymnasium_2006": (0.5 * n, 0.6 * 2 * YIELD)}
    elif n > -t:
        moment = t * 240 + (n + t) * 600 / 2 * (1 - (n + t) / n_u)
        friction, bolts = 0.5 * (n + t), s
        pull = min(n_u - t - n, t if provisos else np.inf)
        flawed = {
            "technical_2007": (min(friction, cap), s * (1 + sqrt(1 - (pull / t) ** 2)) if pull <= t else nan),
            "gymnasium_2006": (min(friction, cap), 0.6 * YIELD),
        }
    else:
        moment = (n + 2 * t) * 240
        friction, bolts = 0, s * sqrt(1 - (-n / t - 1) ** 2)
        flawed = {"gymnasium_2006": (0, min((n + YIELD + t) / 1.6, 0.6 * YIELD))}
    return moment, *flawed.get(standard, (friction, bolts))


@pytest.mark.parametrize("concrete", [24, 6])
@pytest.mark.parametrize("provisos", [True, False])
@pytest.mark.parametrize("standard", T_U)
def test_each_standard_follows_its_printed_branches(standard, provisos, concrete):
    t, n_u = T_U[standard], N_U * concrete / 24
    forces = np.r_[np.linspace(-2 * t, n_u, 97)[1:-1], -t, n_u - t, n_u - t + 1, 1.0]
    moment, friction, bolts = np.array([printed(n, standard, provisos, n_u) for n in forces]).T
    result = strength(forces, standard=standard, provisos=provisos, concrete_strength=concrete)
    np.testing.assert_allclose(result.moment_strength, moment, rtol=1e-9)
    np.testing.assert_allclose(result.friction_strength, friction, rtol=1e-9)
    np.testing.assert_allclose(result.bolt_shear_strength, bolts, rtol=1e-7)
    np.testing.assert_allclose(result.shear_strength, np.maximum(friction, bolts), rtol=1e-7)


def test_the_ends_of_the_range_are_the_critiques():
    ends = strength(np.array([N_U, -2 * YIELD]))
    assert ends.moment_strength.tolist() == [0, 0]
    assert ends.bolt_shear_strength == pytest.approx([2 * YIELD / sqrt(3), 0])


@pytest.mark.parametrize("standard", T_U)
def test_range_and_mechanism_are_named_and_nothing_is_carried_outside(standard):
    t = T_U[standard]
    result = strength(np.array([-2 * t - 1, -1.5 * t, -0.9 * t, 2000 * kN, N_U - t / 2, N_U + 1]), standard=standard)
    assert result.axial_range.tolist() == ["none", "uplift", "middle", "middle", "high", "none"]
    assert result.shear_mechanism.tolist() == ["none", "bolts", "bolts", "friction", "friction", "none"]
    assert np.isnan([values[[0, -1]] for values in result[:4]]).all()


def test_only_aij_lets_the_thread_govern():
    result = strength(0, standard=["aij", "technical_2007"], thread_area=380, bolt_tensile_strength=490)
    assert result.bolt_row_strength.tolist() == [3 * 380 * 490, YIELD]
    assert strength(0, thread_area=561, bolt_tensile_strength=490).bolt_row_strength == YIELD


@pytest.mark.parametrize(
    ("axial_force", "column_moment", "standard", "friction"),
    [
        (-100 * kN, 900 * kNm, "aij", 0),
        (-100 * kN, 100 * kNm, "aij", 0.5 * (YIELD - 100 * kN)),
        (-100 * kN, nan, "aij", 0.5 * (YIELD - 100 * kN)),
        (0, 900 * kNm, "aij", 0.5 * YIELD),
        (-100 * kN, 900 * kNm, "proposed", 0.5 * (0.75 * YIELD - 100 * kN)),
    ],
)
def test_aij_drops_friction_under_tension_where_the_base_yields_first(axial_force, column_moment, standard, friction):
    result = strength(axial_force, standard=standard, column_plastic_moment=column_moment)
    assert result.friction_strength == pytest.approx(friction)


def test_only_the_gymnasium_standard_is_capped_by_the_welded_joint():
    joint = {"joint_moment_strength": 130 * kNm, "joint_shear_strength": 260 * kN}
    result = strength(500 * kN, standard=["gymnasium_2006", "proposed"], **joint)
    assert result.moment_strength == pytest.approx([100 * kNm, printed(500 * kN, "proposed")[0]])
    assert result.shear_strength == pytest.approx([200 * kN, printed(500 * kN, "proposed")[1]])
    assert result.shear_mechanism.tolist() == ["joint", "friction"]
    assert isnan(strength(2 * N_U, standard="gymnasium_2006", **joint).moment_strength)


@pytest.mark.parametrize("standard", ["aij", "technical_2007", "proposed"])
@pytest.mark.parametrize(("base_kind", "rows"), [("brace", 2), ("pinned", 1)])
def test_brace_and_pinned_bases_have_two_branches(standard, base_kind, rows):
    total = rows * T_U[standard]
    forces = np.array([3000 * kN, 10 * kN, 0, -0.6 * total, -total - 1, N_U + 1])
    result = strength(forces, standard=standard, base_kind=base_kind)
    bolts = total / sqrt(3)
    np.testing.assert_allclose(result.shear_strength, [1500 * kN, bolts, bolts, 0.8 * bolts, nan, nan])
    np.testing.assert_equal(result.moment_strength, [0, 0, 0, 0, nan, nan])
    assert result.axial_range.tolist() == ["compression"] * 3 + ["uplift", "none", "none"]


def test_a_brace_lifts_only_a_brace_base():
    result = strength(3000 * kN, base_kind=["brace", "pinned"], brace_force=800 * kN, brace_angle=np.pi / 6)
    assert result.shear_strength == pytest.approx([1300 * kN, 1500 * kN])


def test_the_gymnasium_standard_covers_only_a_brace_base_in_compression():
    result = strength([10 * kN, 3000 * kN, 0, -10 * kN], standard="gymnasium_2006", base_kind=[["brace"], ["pinned"]])
    np.testing.assert_allclose(result.shear_strength, [[1.15 * 0.75 * YIELD, 1500 * kN, nan, nan], [nan] * 4])


@pytest.mark.parametrize("axial_force", [-1500, -1100, -700, 0, 1900, 2100, 3000, 5300])
def test_a_middle_row_gives_the_best_moment_that_statics_allow(axial_force):
    states = axial_force * kN + np.linspace(0, 2 * 594 * 325, 4001)
    best = max(printed(n, "aij")[0] for n in states if -2 * YIELD <= n <= N_U)
    assert strength(axial_force * kN, middle_bolts=2).moment_strength == pytest.approx(best, rel=1e-6)


CELLS = st.fixed_dictionaries(
    {
        "axial_force": st.floats(-1.7e6, 6e6),
        "standard": st.sampled_from(list(T_U)),
        "base_kind": st.sampled_from(["moment", "moment", "brace", "pinned"]),
        "provisos": st.booleans(),
        "middle_bolts": st.sampled_from([0, 2]),
        "joint_shear_strength": st.sampled_from([nan, 5e5]),
        "joint_moment_strength": st.sampled_from([nan, 2e8]),
    }
)


@given(st.lists(CELLS, min_size=2, max_size=5))
def test_a_cell_is_the_same_to_the_bit_among_others(cells):
    together = strength(**{name: [cell[name] for cell in cells] for name in cells[0]})
    for position, cell in enumerate(cells):
        np.testing.assert_equal([values[position] for values in together], list(strength(**cell)))


def test_shapes_do_not_depend_on_which_rules_are_used():
    def shapes(**axes):
        grid = dict(zip(axes, np.meshgrid(*axes.values(), indexing="ij", sparse=True), strict=True))
        return [np.shape(values) for values in exposed.ultimate_strength.formula(0.0, **BASE | grid)]

    common = {"provisos": [True, False], "brace_force": [0.0, 1.0], "bolt_offset": [200.0, 240.0]}
    plain = shapes(
        standard=["aij"] * 2, base_kind=["moment"] * 2, middle_bolts=[0, 0], joint_shear_strength=[nan] * 2, **common
    )
    mixed = shapes(
        standard=["technical_2007", "gymnasium_2006"],
        base_kind=["moment", "brace"],
        middle_bolts=[0, 2],
        joint_shear_strength=[nan, 1.0],
        **common,
    )
    assert plain == mixed
    assert plain[1][-1] == 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bolt_offset": 300}, "inside the plate"),
        ({"thread_area": 561}, "both or neither"),
        ({"standard": "AIJ"}, "Did you mean 'aij'"),
    ],
)
def test_impossible_inputs_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        strength(0, **changes)


def places(jumps):
    return {(jump.standard, jump.term, jump.limit) for jump in jumps}


def test_the_audit_finds_only_the_gymnasium_bolt_term_while_the_provisos_hold():
    (jump,) = exposed.audit(**BASE)
    assert places([jump]) == {("gymnasium_2006", "bolt_shear_strength", "N_u - T_u")}
    assert (jump.axial_force, jump.below, jump.above) == pytest.approx((N_U - 0.75 * YIELD, 0.6 * YIELD, 1.2 * YIELD))


def test_the_audit_finds_what_the_provisos_hide():
    jumps = [jump for jump in exposed.audit(**BASE, provisos=False) if jump.term != "shear_strength"]
    assert places(jumps) == {
        ("gymnasium_2006", "bolt_shear_strength", "N_u - T_u"),
        ("gymnasium_2006", "friction_strength", "N_u - T_u"),
        ("technical_2007", "friction_strength", "N_u - T_u"),
        ("technical_2007", "bolt_shear_strength", "N_u - 2 T_u"),
        ("technical_2007", "bolt_shear_strength", "-T_u"),
    }
    friction = next(jump for jump in jumps if jump[:2] == ("technical_2007", "friction_strength"))
    assert (friction.below, friction.above) == pytest.approx((0.5 * N_U, 0.5 * (N_U - YIELD)))


def test_the_audit_finds_the_jump_of_the_column_clause_on_or_off_a_limit():
    assert places(exposed.audit("aij", **BASE, column_plastic_moment=900 * kNm)) == {("aij", "friction_strength", "0")}
    (jump,) = exposed.audit("aij", **BASE, column_plastic_moment=200 * kNm)
    assert printed(jump.axial_force, "aij")[0] == pytest.approx(200 * kNm)


@given(st.integers(1, 8), st.floats(150, 4000), st.floats(18, 60), st.sampled_from([0, 2]))
def test_aij_is_continuous_for_any_base(count, area, concrete, middle):
    changes = {"tension_bolts": count, "shank_area": area, "concrete_strength": concrete, "middle_bolts": middle}
    assert exposed.audit("aij", **BASE | changes) == []


@pytest.mark.parametrize("changes", [{"shank_area": [594, 700]}, {"axial_force": 0}, {"base_kind": "brace"}])
def test_the_audit_takes_one_moment_base(changes):
    with pytest.raises(InputError, match="the audit"):
        exposed.audit(**BASE | changes)

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from colbase import InputError
from colbase.models import sections, yielding
from colbase.units import kN, kNm, m

FRAME = {
    "column": "BCR295-450x22",
    "dead_load": 802 * kN,
    "tension_bolts": 3,
    "middle_bolts": 2,
    "bolt_offset": 220,
    "compression_offset": 220,
    "sharp_corners": True,
}
layouts = st.fixed_dictionaries(
    {
        "tension_bolts": st.integers(1, 5),
        "middle_bolts": st.integers(0, 4),
        "bolt_offset": st.floats(120, 500),
        "compression_offset": st.floats(120, 500),
    }
)


def test_yamanishi_table_2():
    beams = (827 + 1113 + 1468 + 1629) * kNm
    outer = yielding.axial_range(802 * kN, [0, beams], [beams, 0], 6.4 * m, 6.4 * m)
    assert np.round(np.array(outer) / kN).tolist() == [[-772, -772], [2376, 2376]]
    assert yielding.axial_range(1541 * kN, beams, beams, 6.4 * m, 6.4 * m) == (1541 * kN, 1541 * kN)


def test_yamanishi_classes_of_the_outer_column():
    order = yielding.yielding_order([0.7, 0.8, 1.0, 1.2, 1.4], -772 * kN, 2376 * kN, **FRAME)
    assert order.yielding_class.tolist() == ["base yields", "both yield", "both yield", "both yield", "column yields"]


@pytest.mark.parametrize("joint_factor", [0.7, 1.0, 1.4])
def test_yamanishi_eqs_a4_and_a5(joint_factor):
    order = yielding.yielding_order(joint_factor, 0, 0, **FRAME)
    t, stress, d = 22, 295, 450
    for levers, crossing in [(3 * 440 + 2 * 220, order.ultimate_crossing), (3 * 440 + 2 * 110, order.yield_crossing)]:
        root = 220**2 - order.bolt_yield_force * levers / (2 * t * stress) + d * (d - t) / 2 + (d - 2 * t) ** 2 / 4
        assert crossing == pytest.approx(-4 * t * stress * (220 - np.sqrt(root)))


@given(st.floats(-0.999, 1), st.floats(100, 300), st.integers(0, 3))
def test_ultimate_moment_is_the_best_admissible_state(share, compression_offset, middle_bolts):
    force, offset, bolts = 100.0, 300.0, 3
    axial_force = share * force * (2 * bolts + middle_bolts)
    # Unknowns: the three rows' tensions and the bearing force.
    best = linprog(
        [-offset, 0, offset, -compression_offset],
        A_eq=[[-1, -1, -1, 1]],
        b_eq=[axial_force],
        bounds=[(0, bolts * force), (0, middle_bolts * force), (0, bolts * force), (0, None)],
    )
    found = yielding.base_moments(axial_force, force, bolts, offset, compression_offset, middle_bolts)
    assert found.base_moment_strength == pytest.approx(-best.fun)


def test_yield_moment_of_a_lifted_plate_follows_plane_sections():
    rows = 100 * np.array([3 * 1.0, 2 * 0.7, 3 * 0.4])
    found = yielding.base_moments(-rows.sum(), 100, 3, 300, 200, middle_bolts=2)
    assert found.base_yield_moment == pytest.approx(300 * (rows[0] - rows[2]))


@given(layouts)
def test_moments_are_continuous_ordered_and_end_at_zero(layout):
    total = 100 * (2 * layout["tension_bolts"] + layout["middle_bolts"])
    forces = np.linspace(-total, total, 2001)
    at_yield, at_ultimate = yielding.base_moments(forces, 100, **layout)
    assert (at_yield <= at_ultimate + 1e-6).all()
    for moments in (at_yield, at_ultimate):
        assert moments[0] == 0
        assert (np.diff(moments) >= -1e-6).all()
        assert np.diff(moments).max() <= 500.001 * (forces[1] - forces[0])
    assert np.isnan(yielding.base_moments(-total - 1, 100, **layout)).all()


@given(layouts, st.floats(0.3, 2), st.floats(-8000, 800))
def test_required_force_inverts_the_joint_factor(layout, target, dead_load):
    base = {"column": "BCR295-450x22", "dead_load": dead_load * kN, **layout}
    force = yielding.required_bolt_force(target, **base)
    assert yielding.achieved_joint_factor(force, **base) == pytest.approx(target)


def test_no_bolt_is_needed_where_the_dead_load_suffices():
    assert yielding.required_bolt_force(0.05, **FRAME) == 0


@given(layouts, st.floats(0.4, 2.5), st.floats(-10_000, 0), st.floats(0, 10_000))
def test_class_and_crossing_agree_with_a_scan(layout, joint_factor, low, high):
    column = "BCR295-450x22"
    order = yielding.yielding_order(joint_factor, low * kN, high * kN, column, 802 * kN, **layout)
    forces = np.linspace(low, high, 801) * kN
    at_yield, at_ultimate = yielding.base_moments(forces, order.bolt_yield_force, **layout)
    plastic = sections.plastic_moment(forces, column)
    if np.isnan(at_ultimate).any():
        assert order.yielding_class == "none"
    else:
        assert (order.yielding_class == "base yields") == (at_ultimate < plastic).all()
        assert (order.yielding_class == "column yields") == (at_yield > plastic).all()
    assert not (at_ultimate < plastic)[~(forces <= order.ultimate_crossing + 1)].any()


def test_a_range_given_backwards_is_refused():
    with pytest.raises(InputError, match="min_axial_force = 100 kN"):
        yielding.yielding_order(1, 100 * kN, 0, **FRAME)


def test_stronger_bolts_or_a_weaker_column_make_the_column_yield_first():
    found = yielding.first_yield(1.0, 802 * kN, [325, 400, 325, 325], [295, 295, 240, 340], **FRAME)
    assert found.base_moment_strength[0] == pytest.approx(found.column_plastic_moment[0])
    assert found.column_yields_first.tolist() == [False, True, True, False]
    assert found.yielding_element[1:].tolist() == ["column", "column", "base"]

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from colbase import InputError
from colbase.models import fixity

springs = st.floats(0.01, 1e4)


def slope_deflection(base, top):
    """End rotations and shear for a unit drift, from the two joint equations."""
    rotations = np.linalg.solve([[4 + base, 2], [2, 4 + top]], [6, 6])
    return rotations, 12 - 6 * rotations.sum()


@pytest.mark.parametrize(("target", "ratio"), [(0.9, 26), (0.95, 56)])
def test_yamanishi_eq_11(target, ratio):
    assert fixity.required_spring_ratio(fixity=target) == pytest.approx(ratio)


@given(springs, springs)
def test_stiffness_and_rotations_follow_slope_deflection(base, top):
    rotations, shear = slope_deflection(base, top)
    assert fixity.sway_stiffness(base, top) == pytest.approx(shear)
    assert fixity.end_rotations(base, top, drift_angle=0.01) == pytest.approx(0.01 * rotations)


@given(springs, springs)
def test_yamanishi_eq_7_as_printed(base, top):
    flexibility = 1 / top + 1 / 3 - (1 / top + 1 / 2) ** 2 / (1 / base + 1 / top + 1)
    assert fixity.sway_stiffness(base, top) == pytest.approx(1 / flexibility)


@pytest.mark.parametrize(
    ("base", "top", "stiffness"), [(np.inf, np.inf, 12), (0, np.inf, 3), (np.inf, 0, 3), (0, 0, 0)]
)
def test_pinned_and_fixed_ends(base, top, stiffness):
    assert fixity.sway_stiffness(base, top) == pytest.approx(stiffness)


@given(st.floats(0.3, 0.999), st.one_of(springs, st.sampled_from([0, np.inf])))
def test_required_spring_gives_the_fixity(target, top):
    assert fixity.achieved_fixity(fixity.required_spring_ratio(target, top), top) == pytest.approx(target)


def test_a_pin_suffices_for_a_quarter_and_full_fixity_needs_a_rigid_base():
    assert fixity.required_spring_ratio([0, 0.2, 0.25, 1]).tolist() == [0, 0, 0, np.inf]


def test_spring_ratio_is_stiffness_over_ei_by_h():
    assert fixity.spring_ratio(205_000 * 1e9 / 5000 * 26, column_inertia=1e9, storey_height=5000) == pytest.approx(26)


@pytest.mark.parametrize("target", [-0.1, 1.1, np.nan, "0.9", None, True])
def test_impossible_fixity_is_named(target):
    with pytest.raises(InputError, match="fixity = "):
        fixity.required_spring_ratio(target)

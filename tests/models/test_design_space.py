import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from colbase import InputError, catalog
from colbase.models import sections, yielding
from colbase.models.design_space import design_space
from colbase.units import kN


def test_one_design_by_hand():
    found = design_space(joint_factor=1.2, base_spring_ratio=5, bolt="M56", axial_force=-400 * kN)
    bolt_force, lever = 2460 * 295, 225 + (225 + 2.5 * 56)
    inertia = sections.properties("BCR295-450x22").column_inertia
    # M_pc is about 1,650 kN·m and a bolt gives 428, so (1.2 x 1650 - 180) / 428 = 4.2 bolts are needed.
    assert found.tension_bolts == 5
    assert found.bolts_fit  # 4 x 168 <= 450 + 280
    assert found.base_moment_strength == pytest.approx(5 * bolt_force * lever - 400 * kN * 225)
    assert found.delivered_spring_ratio == pytest.approx(5 * 2460 * lever**2 / (2 * 1120) * 5675 / inertia)
    assert found.shear_key_demand == pytest.approx((815e6 + 400 * kN * 365) / 5675)
    assert found.shear_key_ratio == pytest.approx(found.shear_key_demand * 3**0.5 / bolt_force)
    assert found.fixity == pytest.approx(6 / 9)
    assert (found.yielding_element, found.stiffness_met, found.design_works) == ("column", True, True)


@given(st.floats(0.2, 2), st.sampled_from(catalog.bolt_sizes()), st.floats(-9000, 4000), st.sampled_from([0, 2]))
def test_the_count_is_the_fewest_that_reach_the_target(target, bolt, dead_load, middle_bolts):
    found = design_space(target, 26, bolt, 0, dead_load=dead_load * kN, middle_bolts=middle_bolts)
    assert found.achieved_joint_factor >= target - 1e-8
    anchor = catalog.bolt(bolt)
    one_fewer = yielding.achieved_joint_factor(
        anchor.shank_area * anchor.yield_stress,
        "BCR295-450x22",
        dead_load * kN,
        found.tension_bolts - 1,
        found.bolt_offset,
        225,
        middle_bolts,
    )
    assert found.tension_bolts == 2 or not one_fewer >= target


def test_a_target_met_exactly_needs_no_further_bolt():
    first = design_space(1.0, 26, catalog.bolt_sizes(), 0)
    again = design_space(first.achieved_joint_factor, 26, catalog.bolt_sizes(), 0)
    assert again.tension_bolts.tolist() == first.tension_bolts.tolist()


def test_small_bolts_do_not_fit_and_stiff_springs_are_not_met():
    found = design_space(1.0, [[1], [100]], ["M24", "M64"], 0)
    assert found.design_works.tolist() == [[False, True], [False, False]]


def test_a_dead_load_past_squash_passes_nothing():
    found = design_space(1.0, 1, "M56", 0, dead_load=20_000 * kN)
    assert np.isnan(found.tension_bolts)
    assert (found.bolts_fit, found.stiffness_met, found.yielding_element) == (False, False, "none")


def test_a_bolt_outside_its_grade_is_refused():
    with pytest.raises(InputError, match=r"M20.*M24 to M100"):
        design_space(1.0, 26, "M20", 0)

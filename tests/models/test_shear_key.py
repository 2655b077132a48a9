import pytest
from hypothesis import given
from hypothesis import strategies as st

from colbase.models import bolts, shear_key
from colbase.units import kN, kNm, m


def test_yamanishi_table_3():
    demand = shear_key.demand([815 * kNm, 1629 * kNm], [-772 * kN, 0], 5.675 * m, 220, 220)
    assert (demand / kN).round(1).tolist() == [173.5, 287.0]


@given(st.floats(-1e6, 3e6), st.floats(0, 2e6), st.floats(0, 0.6))
def test_yamanishi_eqs_4_and_5(axial_force, tension, mu):
    top, height, d_t, d_c, pull = 815 * kNm, 4000, 300, 200, -axial_force
    if tension > pull:
        printed = top / height - (tension * (mu - (d_c + d_t) / height) - pull * (mu - d_c / height))
    else:
        printed = top / height + pull * d_t / height
    assert shear_key.demand(top, axial_force, height, d_t, d_c, tension, mu) == pytest.approx(max(printed, 0), abs=1e-6)


@given(st.floats(-1e6, 3e6), st.floats(0, 2e6))
def test_the_free_body_is_in_equilibrium(axial_force, tension):
    f = shear_key.forces(815 * kNm, axial_force, 4000, 300, 200, tension)
    assert f.contact_force - f.acting_bolt_tension == pytest.approx(axial_force, abs=1e-6)
    assert f.acting_friction + f.shear_key_demand == pytest.approx(f.column_shear)
    assert f.column_shear * 4000 == pytest.approx(815 * kNm + 300 * f.acting_bolt_tension + 200 * f.contact_force)


def test_appendix_b_strength_follows_area_and_stiffness_its_root():
    scaled = bolts.size_scaling([500, 2000], 325, 260, 180)
    assert scaled.base_yield_moment.tolist() == [500 * 325 * 440, 2000 * 325 * 440]
    printed = [area**0.5 * 205_000 * 440**2 * 3.14159265**0.5 / 40 for area in (500, 2000)]
    assert scaled.appendix_stiffness == pytest.approx(printed)
    assert scaled.design_stiffness == pytest.approx(scaled.appendix_stiffness / 2)

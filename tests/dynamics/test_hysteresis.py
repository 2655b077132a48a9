from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from colbase import InputError
from colbase.dynamics import ExposedBase, base_hysteresis, cyclic_protocol
from colbase.units import kN

# One bolt yields at 300 kN, after stretching 0.9 mm at 333.3 kN/mm.
BASE = ExposedBase(
    bolt_offset=300,
    compression_offset=200,
    tension_bolts=3,
    middle_bolts=2,
    shank_area=1000,
    bolt_yield_stress=300,
    bolt_length=615,
    bearing_stiffness=1e12,
)
YIELD_FORCE, YIELD_STRETCH = 300 * kN, 0.9


@pytest.mark.parametrize("axial_force", [-700 * kN, 0, 1500 * kN])
@pytest.mark.parametrize("sign", [1, -1])
def test_yield_and_ultimate_moments_are_yamanishi_a2_and_a3(axial_force, sign):
    rotation = BASE.yield_rotation(axial_force)
    assert rotation == pytest.approx(YIELD_STRETCH / 500, rel=1e-4)
    moments = sign * base_hysteresis(BASE, [sign * rotation, sign * 0.05], axial_force).moment
    a2 = YIELD_FORCE * (3 * 500 + 2 * 200**2 / 500) + axial_force * 200
    a3 = YIELD_FORCE * (3 * 500 + 2 * 200) + axial_force * 200
    assert_allclose(moments, [a2, a3], rtol=1e-4)


def test_default_bearing_is_stiff_enough_for_a2_and_b1():
    base = replace(BASE, bearing_stiffness=None)
    moments = base_hysteresis(base, [0.001, base.yield_rotation()]).moment.values
    assert base.rotational_stiffness == pytest.approx(205000 * 1000 / 615 * (3 * 500**2 + 2 * 200**2))
    assert moments[0] / 0.001 == pytest.approx(base.rotational_stiffness, rel=0.01)
    assert moments[1] == pytest.approx(YIELD_FORCE * (3 * 500 + 2 * 200**2 / 500), rel=0.002)


def test_lifted_plate_turns_about_the_far_bolts():
    found = base_hysteresis(BASE, 0.05, -2000 * kN)
    assert found.bearing_force.item() == 0
    assert_allclose(found.bolt_tension[0], [900 * kN, 600 * kN, 500 * kN])
    assert found.moment.item() == pytest.approx((900 - 500) * kN * 300)


def test_stretched_bolts_leave_only_the_axial_forces_moment_until_they_catch_again():
    found = base_hysteresis(replace(BASE, middle_bolts=0), [0.02, 0.01, 0, 0.018, 0.02], 500 * kN)
    rocking = 500 * kN * 200
    assert_allclose(found.moment, [rocking + 900 * kN * 500, rocking, 0, rocking, rocking + 900 * kN * 500], atol=1e4)
    assert_allclose(found.bolt_stretch[-1], [0.02 * 500 - YIELD_STRETCH, 0, 0], atol=1e-4)


def test_dissipated_energy_is_the_area_of_the_loops():
    found = base_hysteresis(replace(BASE, bearing_stiffness=None), cyclic_protocol([0.01, 0.01, 0.03], 5e-5), 400 * kN)
    assert found.plastic_energy[-1] == pytest.approx(np.trapezoid(found.moment, found.rotation), rel=1e-3)
    first, second, _ = found.plastic_energy.groupby("cycle").last().values
    assert second == pytest.approx(first)


def test_pretension_holds_the_plate_down_until_yielding_takes_it_away():
    base = replace(BASE, pretension_ratio=0.5, middle_bolts=0, bearing_stiffness=1e8)
    found = base_hysteresis(base, [0, 1e-6, 0.02, -0.02, 0])
    assert_allclose(found.bolt_tension[0], [450 * kN, 0, 450 * kN])
    assert found.moment[0] == pytest.approx(0, abs=1e-3)
    assert found.moment[1] / 1e-6 == pytest.approx(1e8 * 200**2 + 2 * 1e6 * 300**2) == base.closed_stiffness
    assert_allclose(found.bolt_tension[-1], 0, atol=1e-3)


def test_spread_bearing_opens_at_the_kern():
    base = replace(BASE, bearing_springs=5, bearing_stiffness=5e6, bolt_offset=100)
    # 1000 kN sinks the plate by 0.2 mm, and its edge opens at 0.001 rad. Then four springs carry the load.
    moments = base_hysteresis(base, [0.0005, 0.001, 0.0012], 1000 * kN).moment
    forces = 1e6 * (0.19 + 0.0012 * np.array([-100, 0, 100, 200]))
    assert forces.sum() == pytest.approx(1000 * kN)
    assert_allclose(moments, [5e7, 1e8, forces @ [-100, 0, 100, 200]])


def test_pulled_out_base_has_no_results_from_then_on():
    moments = base_hysteresis(BASE, 0.01, [-2399 * kN, -2401 * kN, 0]).moment
    assert list(np.isnan(moments.values)) == [False, True, True]


@given(st.lists(st.tuples(st.floats(-0.05, 0.05), st.floats(-2.3e6, 3e6)), min_size=1, max_size=12))
def test_any_history_is_in_equilibrium_and_mirrors(history):
    rotation, axial_force = np.transpose(history)
    base = replace(BASE, bearing_stiffness=2e7, bearing_springs=4, pretension_ratio=0.3)
    found = base_hysteresis(base, rotation, axial_force)
    assert_allclose(found.bearing_force - found.bolt_tension.sum("bolt_row"), axial_force, atol=0.01)
    assert (found.plastic_energy.diff("step") >= 0).all()
    assert_allclose(base_hysteresis(base, -rotation, axial_force).moment, -found.moment, atol=10)


@pytest.mark.parametrize("springs", [2, 7])
def test_long_history_equals_statics_solved_step_by_step(springs):
    time = np.arange(3000) / 3000
    rotation, axial_force = 0.03 * time * np.sin(40 * time**2), 1500 * kN * np.sin(95 * time) + 123
    edges, rows, bolts = np.linspace(-200, 200, springs), np.array([300, 0, -300]), np.array([3, 2, 3])
    kept, moments = np.zeros(3), []

    def forces(lift, angle):
        bearing = 2e7 / springs * np.minimum(lift + edges * angle, 0)
        return np.append(bearing, bolts * YIELD_FORCE * np.clip((lift + rows * angle - kept) / YIELD_STRETCH, 0, 1))

    for angle, load in zip(rotation, axial_force, strict=True):
        lift = brentq(lambda *state, load=load: forces(*state).sum() + load, -100, 100, args=(angle,))
        moments.append(forces(lift, angle) @ np.append(edges, rows))
        np.maximum(kept, lift + rows * angle - YIELD_STRETCH, out=kept)
    found = base_hysteresis(replace(BASE, bearing_stiffness=2e7, bearing_springs=springs), rotation, axial_force)
    assert kept.min() > YIELD_STRETCH
    assert_allclose(found.moment, moments, atol=1)
    assert_allclose(found.bolt_stretch[-1], kept)


def test_floating_plate_moves_only_when_it_is_pushed():
    found = base_hysteresis(replace(BASE, middle_bolts=0), [0.02, -0.02, -0.01, 0, 0.005, 0.0199])
    # Each row has kept 9.1 mm. The plate stays 4 mm up, until at last the left nuts catch and draw it down.
    assert_allclose(found.base_lift, [4, 4, 4, 4, 4, 0.0199 * 200], atol=1e-4)
    assert_allclose(found.moment[2:5], 0, atol=1e-3)


def test_wakabayashi_protocol():
    protocol = cyclic_protocol()
    peaks = [0.005, 0.01, 0.015, 0.02, 0.025, 0.03, 0.04, 0.05]
    assert_allclose(protocol.groupby("cycle").max(), np.repeat(peaks, 2))
    assert_allclose(protocol.groupby("cycle").min(), -np.repeat(peaks, 2))
    assert protocol[0] == protocol[-1] == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: replace(BASE, joint_factor=1.0), "either shank_area or joint_factor"),
        (lambda: replace(BASE, base_spring_ratio=5), "give one"),
        (lambda: replace(BASE, pretension_ratio=1), "pretension_ratio"),
        (lambda: replace(BASE, bolt_offset=[1, 2]), "single value"),
        (lambda: base_hysteresis(replace(BASE, shank_area=None, joint_factor=1), 0.01), "need a column"),
        (lambda: base_hysteresis(BASE, [0, 0.01], [0, 1, 2]), "one length"),
        (lambda: base_hysteresis(BASE, [0, np.nan]), "rotation"),
        (lambda: base_hysteresis("fixed", 0.01), "ExposedBase"),
        (lambda: cyclic_protocol([0.01, -0.01]), "above 0"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()

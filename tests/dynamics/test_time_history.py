import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import signal

from colbase import InputError
from colbase.dynamics import Frame, SpringBase, _solver, base_hysteresis, example_frame, periods, time_history
from colbase.dynamics._records import STUCK
from colbase.dynamics.motions import scale_motion, synthetic_motion
from colbase.units import g, kine, kN

POST = Frame(storey_height=4000, span=[], column="BCR295-450x22", joint_load=900 * kN, base="fixed", p_delta=False)


def motion_of(values, step=0.01):
    return xr.DataArray(np.asarray(values, float), {"time": step * np.arange(len(values))}, "time")


@pytest.fixture(scope="module")
def strong():
    return scale_motion(synthetic_motion(), peak_velocity=75 * kine)


@pytest.fixture(scope="module")
def shaken(strong):
    return time_history(example_frame(0.8), strong, synthetic_motion(component="vertical"), histories=True)


@pytest.mark.parametrize("damping_type", ["stiffness", "rayleigh"])
@pytest.mark.parametrize("base", ["fixed", SpringBase(base_spring_ratio=4)])
def test_free_vibration_decays_at_the_given_damping_ratio(base, damping_type):
    frame = replace(POST, base=base, damping_ratio=0.02, damping_type=damping_type, p_delta=True)
    sway = time_history(frame, motion_of(np.r_[0, 100, np.zeros(800)]), histories=True).floor_displacement.values[:, 0]
    crests = sway[signal.find_peaks(sway)[0]]
    assert np.log(crests[0] / crests[8]) / (8 * 2 * np.pi) == pytest.approx(0.02, rel=0.01)


@pytest.mark.parametrize("damping_type", ["stiffness", "rayleigh"])
def test_elastic_post_is_a_linear_oscillator(strong, damping_type):
    frame = replace(POST, damping_ratio=0.03, damping_type=damping_type)
    omega, motion = 2 * np.pi / periods(frame).period[0].item(), strong / 20
    _, exact, _ = signal.lsim(([-1], [1, 0.06 * omega, omega**2]), motion.values, motion.time.values)
    found = time_history(frame, motion, analysis_step=0.001, histories=True)
    assert_allclose(found.floor_displacement[::10, 0], exact, atol=0.01 * np.abs(exact).max())


def test_slow_upward_acceleration_adds_to_the_weight():
    found = time_history(POST, motion_of(np.zeros(3), 1.0), motion_of([0, g / 2, g / 2], 1.0))
    assert found.max_axial_force.item() == pytest.approx(1.5 * 900 * kN, rel=0.005)
    assert found.min_axial_force.item() == pytest.approx(900 * kN)


def test_step_load_gives_the_textbook_ductility():
    frame = replace(POST, damping_ratio=0, joint_load=1, floor_weight=900 * kN, sharp_corners=True)
    strength = (450 * 22 * 428 + 11 * 406**2) * 295 / 4000
    found = time_history(frame, motion_of(np.full(101, -0.875 * strength / (900 * kN / g))), analysis_step=0.001)
    # The post's ductility is 1/(2 (1 - 0.875)) = 4. It yields at twice the rotation that column_ductility counts in.
    assert found.column_ductility.item() == pytest.approx(1 + 2 * 3, rel=0.01)
    assert found.cumulative_plastic_ratio.item() == pytest.approx(2 * 3, rel=0.02)
    assert found.yielded_element.item() == "column"


def test_gaps_and_yielded_hinges_carry_no_damping_force(strong):
    frame = replace(example_frame(0.7), damping_ratio=0.1)
    found = time_history(frame, strong * 1.5, histories=True).isel(storey=0, column_line=0)
    alone = base_hysteresis(frame.sized_bases[0], found.base_rotation, found.axial_force)
    assert found.bolt_stretch > 5
    assert_allclose(found.foot_moment, alone.moment, atol=1e-5 * alone.moment.max().item())
    post = time_history(replace(POST, damping_ratio=0.2, sharp_corners=True), strong * 3, histories=True)
    a1 = 450 * 22 * 295 * 428 + 11 * 295 * (406**2 - post.axial_force**2 / (4 * 22**2 * 295**2))
    assert 0.99 < (abs(post.foot_moment) / a1).max() <= 1


def test_peaks_are_those_of_the_histories(shaken):
    for peak, history in [
        ("peak_drift_angle", abs(shaken.drift_angle)),
        ("peak_storey_shear", abs(shaken.storey_shear)),
        ("max_axial_force", shaken.axial_force),
        ("peak_base_rotation", abs(shaken.base_rotation)),
        ("shear_key_demand", shaken.shear_key_force),
    ]:
        assert_allclose(shaken[peak], history.max("time"), rtol=1e-9, atol=1e-9)
    assert_allclose(shaken.min_axial_force, shaken.axial_force.min("time"))
    at_yield = example_frame(0.8).sized_bases[0].yield_rotation(802 * kN)
    assert shaken.positive_base_ductility[0] == pytest.approx(shaken.base_rotation[:, 0].max() / at_yield)
    assert shaken.negative_base_ductility[0] == pytest.approx(-shaken.base_rotation[:, 0].min() / at_yield)


def test_shear_key_takes_what_friction_leaves(shaken):
    shear = abs(shaken.foot_moment + shaken.top_moment).sel(storey=1) / 5675
    assert shaken.shear_key_demand.max() > 0
    assert_allclose(shaken.shear_key_force, np.maximum(shear - 0.3 * shaken.bearing_force, 0), atol=1e-6)


def test_energy_balances_at_every_moment(shaken):
    stored = shaken.kinetic_energy + shaken.damping_energy + shaken.plastic_energy + shaken.strain_energy
    assert abs(shaken.input_energy + shaken.gravity_energy - stored).max() < 0.01 * shaken.input_energy.max()
    assert shaken.plastic_energy[-1] > 0.3 * shaken.input_energy[-1]
    assert shaken.energy_error < 0.01


@pytest.mark.parametrize("joint_factor", [0.7, 1.0, 1.4])
def test_halving_the_default_step_changes_peak_drift_by_under_2_percent(strong, joint_factor):
    coarse = time_history(example_frame(joint_factor), strong)
    fine = time_history(example_frame(joint_factor), strong, analysis_step=coarse.analysis_step.item() / 2)
    assert fine.analysis_step == coarse.analysis_step / 2
    assert_allclose(coarse.peak_drift_angle, fine.peak_drift_angle, rtol=0.02)


@settings(max_examples=15)
@given(
    st.sampled_from(["exposed", "spring", "fixed", "pinned"]), st.floats(0.5, 1.5), st.floats(0.2, 1), st.floats(0, 0.1)
)
def test_reversed_motion_mirrors_the_response(strong, base_type, joint_factor, scale, hardening):
    frame = replace(example_frame().with_bases(base_type, joint_factor), hardening_ratio=hardening)
    right, left = (time_history(frame, sign * scale * strong[:700]) for sign in (1, -1))
    assert right.analysis_status == "completed"
    assert right.energy_error < 0.01
    assert_allclose(right.peak_drift_angle, left.peak_drift_angle, rtol=1e-4)
    assert_allclose(right.min_axial_force, left.min_axial_force[:, ::-1], atol=1 * kN)


def test_collapse_is_flagged_with_its_time_and_no_peaks(strong):
    whole = time_history(example_frame(), strong, histories=True)
    found = time_history(example_frame(), strong, collapse_drift=0.02, histories=True)
    first_past = whole.time[(abs(whole.drift_angle) > 0.02).any("storey")][0]
    assert found.analysis_status == "collapsed"
    assert found.stop_time == pytest.approx(first_past)
    assert (found.yielded_element == "unknown").all()
    for name in ("peak_drift_angle", "max_axial_force", "shear_key_demand", "column_ductility", "energy_error"):
        assert found[name].isnull().all()
    assert (found.drift_angle[:, 0].notnull() == (found.time <= first_past)).all()


def test_frame_that_cannot_stand_collapses_at_once(strong):
    found = time_history(replace(POST, base="pinned"), strong[:10], histories=True)
    assert (found.analysis_status, found.stop_time) == ("collapsed", 0)
    assert found.drift_angle.isnull().all()


def test_step_that_does_not_converge_is_subdivided(strong, monkeypatch):
    expected = time_history(example_frame(), strong, histories=True)
    advance, finest = _solver.Solver._advance, []

    def balky(self, horizontal, vertical, operator, substeps, steps_per_row, first, last):
        """Balks at every 500th step, and at the first half of it."""
        balk = -(-max(first, 1) // (500 * steps_per_row)) * 500 * steps_per_row
        if operator.rate == 0 or steps_per_row > 2 or balk >= last:
            finest.append(steps_per_row == 4 and operator.rate > 0)
            return advance(self, horizontal, vertical, operator, substeps, steps_per_row, first, last)
        return STUCK, advance(self, horizontal, vertical, operator, substeps, steps_per_row, first, balk)[1]

    monkeypatch.setattr(_solver.Solver, "_advance", balky)
    found = time_history(example_frame(), strong, histories=True)
    assert found.analysis_status == "completed"
    assert sum(finest) == 11
    assert_allclose(found.drift_angle, expected.drift_angle, atol=5e-5)


def test_analysis_that_still_fails_is_flagged(strong, monkeypatch):
    monkeypatch.setattr(_solver, "_ITERATIONS_PER_SPRING", 0)
    monkeypatch.setattr(_solver, "_SPARE_ITERATIONS", 3)
    found = time_history(example_frame().with_bases("fixed"), strong, histories=True)
    assert found.analysis_status == "failed"
    assert 0 < found.stop_time < 30
    assert found.peak_drift_angle.isnull().all()
    assert (found.drift_angle[:, 0].notnull() == (found.time <= found.stop_time + 1e-9)).all()


def test_memory_does_not_grow_with_the_number_of_steps(strong):
    def most_memory(step):
        tracemalloc.start()
        time_history(example_frame(), strong, analysis_step=step)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    most_memory(0.01)
    assert most_memory(0.0002) < most_memory(0.01) + 100_000


def test_still_ground_leaves_the_frame_at_rest():
    found = time_history(example_frame(), motion_of(np.zeros(50)))
    assert_allclose(found.max_axial_force, found.min_axial_force)
    assert (found.yielded_element == "neither").all()
    assert found.energy_error < 1e-3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((POST, [0, 1, 2]), "DataArray"),
        ((POST.to_table(), motion_of([0, 1])), "must be a Frame"),
        ((POST, motion_of([0, np.nan])), "finite"),
        ((POST, motion_of([0, 1]), motion_of([0, 1], 0.02)), "must be the same"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        time_history(*arguments)

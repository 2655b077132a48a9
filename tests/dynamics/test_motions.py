import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal
from scipy.integrate import cumulative_trapezoid

from colbase import InputError, read_motion
from colbase.dynamics import motions
from colbase.dynamics.motions import design_spectrum, peak_velocity, response_spectrum, scale_motion, synthetic_motion
from colbase.units import gal, kine


def motion(values, step=0.01):
    return xr.DataArray(np.asarray(values, dtype=float), coords={"time": np.arange(len(values)) * step})


def burst(offset=0.0):
    """The derivative of a velocity 500 exp(-s²/8) cos(2πs) that peaks in the middle of 40 s."""
    s = np.arange(-2000, 2001) * 0.01
    return motion(
        500 * np.exp(-(s**2) / 8) * (-s / 4 * np.cos(2 * np.pi * s) - 2 * np.pi * np.sin(2 * np.pi * s)) + offset
    )


@pytest.mark.parametrize("offset", [0, 50])
def test_peak_velocity_of_a_known_burst(offset):
    assert peak_velocity(burst(offset)) == pytest.approx(500, rel=1e-3)


def test_peak_velocity_of_real_records(shared):
    corrected = read_motion(shared / "motions" / "RSN1106_KOBE_KJM000.AT2")
    # PEER has already corrected this record's baseline, so its plain integral is the reference.
    reference = np.abs(cumulative_trapezoid(corrected, dx=0.02)).max()
    raw = read_motion(shared / "motions" / "kob.ns", unit="gal")
    assert peak_velocity(corrected) == pytest.approx(reference, rel=0.01)
    assert peak_velocity(raw) == pytest.approx(reference, rel=0.01)


def test_scaling():
    original = burst()
    scaled = scale_motion(original, peak_velocity=75 * kine)
    np.testing.assert_allclose(scaled, 1.5 * burst(), rtol=1e-3)
    again = scale_motion(scaled, peak_acceleration=400 * gal)
    assert float(abs(again).max()) == pytest.approx(4000)
    np.testing.assert_allclose(again, again.attrs["scale_factor"] * original)
    assert original.attrs == {}


@pytest.mark.parametrize("damping", [0, 0.05, 0.3])
@pytest.mark.parametrize("period", [0.013, 0.3, 5])
def test_a_suddenly_applied_acceleration(period, damping):
    spectrum = response_spectrum(motion(np.full(1001, 100.0)), period, damping)
    overshoot = np.exp(-np.pi * damping / np.sqrt(1 - damping**2))
    assert spectrum.pseudo_acceleration == pytest.approx(100 * (1 + overshoot), rel=2e-3)


def test_a_short_pulse_peaks_after_the_record_ends():
    spectrum = response_spectrum(motion(np.full(11, 100.0)), [1, 20], 0)
    np.testing.assert_allclose(spectrum.pseudo_acceleration, 200 * np.sin(np.pi * 0.1 / np.array([1, 20])), rtol=1e-9)
    np.testing.assert_allclose(spectrum.spectral_velocity, spectrum.pseudo_velocity, rtol=1e-9)


def test_resonance():
    spectrum = response_spectrum(motion(np.sin(2 * np.pi * np.arange(20_000) * 0.002), 0.002), 1.0, 0.05)
    assert spectrum.pseudo_acceleration == pytest.approx(1 / (2 * 0.05), rel=1e-3)
    assert spectrum.spectral_acceleration == pytest.approx(np.hypot(1, 0.1) / (2 * 0.05), rel=1e-3)


@given(st.floats(0.7, 3), st.floats(0.01, 0.5), st.integers(0, 100))
def test_against_scipys_state_space_solver(period, damping, seed):
    ground = motion(np.r_[np.random.default_rng(seed).normal(size=100), np.zeros(400)])
    restoring = [-((2 * np.pi / period) ** 2), -4 * np.pi * damping / period]
    system = ([[0, 1], restoring], [[0], [-1]], [[1, 0], [0, 1], restoring], np.zeros((3, 1)))
    expected = np.abs(signal.lsim(system, ground.values, ground.time.values)[1]).max(axis=0)
    np.testing.assert_allclose(response_spectrum(ground, period, damping).to_array()[:3], expected, rtol=1e-8)


def test_a_rigid_oscillator_follows_the_ground():
    assert response_spectrum(motion([0, 3, -7, 0]), [0]).spectral_acceleration.item() == 7


def test_design_spectrum():
    spectrum = design_spectrum([0, 0.1, 0.16, 0.4, 0.64, 1, 2])
    np.testing.assert_allclose(spectrum, [3200, 6200, 8000, 8000, 8000, 5120, 2560])
    assert spectrum.attrs["status"] == "second-hand"


@pytest.mark.parametrize(
    ("seed", "component", "scale"), [(0, "horizontal", 1), (1, "horizontal", 1), (1, "vertical", 0.5)]
)
def test_synthetic_motion_fits_and_comes_to_rest(seed, component, scale):
    ground, periods = synthetic_motion(seed, component=component), np.geomspace(0.05, 5, 200)
    ratio = response_spectrum(ground, periods).spectral_acceleration / design_spectrum(periods) / scale
    assert ratio.min() > 0.85
    assert ratio.max() < 1.15
    assert ratio.mean() == pytest.approx(1, abs=0.02)
    velocity = cumulative_trapezoid(ground, dx=0.01, initial=0)
    assert abs(velocity[-1]) < 1e-6
    assert abs(np.trapezoid(velocity, dx=0.01)) < 1e-6
    # The design spectrum's displacement at 5 s is 650 mm, and the ground should wander less than that.
    assert np.abs(cumulative_trapezoid(velocity, dx=0.01)).max() < 650 * scale
    assert ground.time[-1] == 30
    assert ground.attrs["source"] == "synthetic"
    assert ("assumed" in ground.attrs["description"]) == (component == "vertical")


def test_a_seed_always_gives_the_same_motion():
    first = synthetic_motion(1).copy()
    synthetic_motion(1).values[:] = 0
    xr.testing.assert_identical(synthetic_motion(1), first)
    motions._fitted.cache_clear()
    xr.testing.assert_identical(synthetic_motion(seed=1), first)
    for other in (synthetic_motion(0), synthetic_motion(1, component="vertical")):
        assert abs(np.corrcoef(first, other)[0, 1]) < 0.3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: peak_velocity([1, 2]), "DataArray"),
        (lambda: peak_velocity(motion([1, np.nan])), "finite"),
        (lambda: peak_velocity(motion([1, 2, 3, 4])[[0, 1, 3]]), "uneven"),
        (lambda: peak_velocity(burst().assign_attrs(units="gal")), "mm/s²"),
        (lambda: scale_motion(burst()), "one of"),
        (lambda: scale_motion(burst(), peak_velocity=-1), "impossible"),
        (lambda: scale_motion(motion([0, 0]), peak_velocity=1), "does not move"),
        (lambda: response_spectrum(burst(), [1], 5), "damping_ratio"),
        (lambda: design_spectrum([-1]), "period"),
        (lambda: synthetic_motion(1.5), "seed"),
        (lambda: synthetic_motion(duration=2), "duration"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()

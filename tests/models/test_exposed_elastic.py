import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from colbase.models import exposed
from colbase.units import kN, kNm

BASE = {"plate_length": 600, "plate_width": 450, "bolt_offset": 240, "tension_bolts": 3, "shank_area": 594}
BASES = st.fixed_dictionaries(
    {
        "plate_length": st.floats(500, 1200),
        "plate_width": st.floats(200, 1200),
        "bolt_offset": st.floats(20, 245),
        "tension_bolts": st.integers(1, 6),
        "shank_area": st.floats(150, 8000),
        "middle_bolts": st.sampled_from([0, 2]),
    }
)


def test_stiffness_of_the_catalogue_base():
    stiffness = exposed.rotational_stiffness(2, 594, bolt_offset=185, compression_offset=150, bolt_length=554)
    assert stiffness / kNm == pytest.approx(24_667, abs=0.5)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("axial_force", "moment", "bearing", "tension", "state"),
    [
        (800, 50, 4.815, 0, "full contact"),
        (900, 99, 2 * 900e3 / (3 * 190 * 450), 0, "partial contact"),
        (800, 100, 6.741, 3.49, "one row pulls"),
        (500, 200, 10.744, 227.88, "one row pulls"),
        (0, 120, 5.616, 253.66, "one row pulls"),
        (-150, 100, 3.934, 280.37, "one row pulls"),
        (-300, 62, 0.360, 279.00, "both rows pull"),
        (-300, 30, 0, 212.50, "full uplift"),
        (-300, 0, 0, 150, "full uplift"),
        (0, 0, 0, 0, "full contact"),
    ],
)
def test_reference_stresses(axial_force, moment, bearing, tension, state, sign):
    result = exposed.elastic_stress(axial_force * kN, sign * moment * kNm, **BASE)
    assert result.bearing_stress == pytest.approx(bearing, abs=5e-4)
    assert result.bolt_tension / kN == pytest.approx(tension, abs=5e-3)
    assert result.contact_state == state


@given(BASES)
def test_the_stresses_of_any_plane_section_are_recovered_from_their_resultants(base):
    length, width, offset = base["plate_length"], base["plate_width"], base["bolt_offset"]
    limits = np.array([0, length / 2 - offset, length / 2, length / 2 + offset, length])
    depth = np.r_[np.linspace(-length, 2 * length, 61), limits, limits + 1e-6, limits - 1e-6]
    strips = (np.arange(4000) + 0.5) * length / 4000
    concrete = np.maximum(depth[:, None] - strips, 0) * 0.01 * width * length / 4000
    counts = {offset: base["tension_bolts"], 0: base["middle_bolts"], -offset: base["tension_bolts"]}
    pull = {y: 15 * n * base["shank_area"] * 0.01 * np.maximum(length / 2 + y - depth, 0) for y, n in counts.items()}
    axial_force = concrete.sum(axis=1) - sum(pull.values())
    moment = concrete @ (length / 2 - strips) + sum(y * force for y, force in pull.items())

    result = exposed.elastic_stress(axial_force, moment, **base)
    np.testing.assert_allclose(result.neutral_axis_depth, depth, atol=0.02)
    np.testing.assert_allclose(result.bearing_stress, 0.01 * np.maximum(depth, 0), atol=2e-4)
    close = {"atol": 1e-4 * pull[offset].max()}
    np.testing.assert_allclose(result.bolt_tension, pull[offset], **close)
    np.testing.assert_allclose(result.middle_bolt_tension, pull[0], **close)
    np.testing.assert_allclose(result.total_bolt_tension, sum(pull.values()), **close)


@given(BASES, st.lists(st.tuples(st.floats(-3e6, 3e6), st.floats(-1e9, 1e9)), min_size=2, max_size=6))
def test_a_cell_is_the_same_to_the_bit_among_others(base, loads):
    together = exposed.elastic_stress(*np.array(loads).T, **base)
    for position, load in enumerate(loads):
        np.testing.assert_equal([values[position] for values in together], list(exposed.elastic_stress(*load, **base)))


def test_nan_spoils_only_its_own_cell():
    result = exposed.elastic_stress.formula(np.array([np.nan, 0.0, 0.0]), np.array([1.0, np.nan, 120 * kNm]), **BASE)
    np.testing.assert_allclose(result.bearing_stress, [np.nan, np.nan, 5.616], atol=5e-4)
    np.testing.assert_allclose(result.bolt_tension, [np.nan, np.nan, 253_660], atol=5)

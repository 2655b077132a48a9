"""The flow and both sides of each check. The article's five examples are in tests/views."""

import numpy as np
import pytest

from colbase import InputError
from colbase.models import pedestal
from colbase.units import kN

# Building A, column C1, beam FG11 (Masuo, Table 5).
A_C1 = pedestal.checks.example
ORDINARY = {"full_strength_joint": False, "foundation_beam_width": 600, "design_joint_shear": 1500 * kN}
CONSTANTS = {
    "deformation_safety_factor": 2.5,
    "design_drift_limit": 1 / 75,
    "drift_per_shear_margin": 0.025,
    "unconfined_factor": 0.4,
    "confinement_factor": 16,
}


def run(**changes):
    return pedestal.checks(**A_C1 | changes)


def verdict(result, check):
    return getattr(result, f"{check}_status"), getattr(result, f"{check}_reason")


def test_the_example_passes_on_its_limits_and_skips_what_a_full_strength_joint_may():
    result = run()
    assert result.pedestal_status == "passed"
    assert result.anchorage_demand == result.anchorage_capacity == 735
    for check in ("joint_shear", "bolt_anchorage"):
        assert verdict(result, check) == ("not required", "the joint is full-strength")


@pytest.mark.parametrize(
    ("check", "name", "passing", "failing", "others", "reason"),
    [
        ("anchorage", "anchorage_length", 735, 734, {}, "l_ag does not reach the far bolts"),
        ("anchorage", "required_anchorage_length", 725, 726, {}, "l_ao exceeds 25 d_b"),
        ("anchorage", "required_anchorage_length", 735, 736, {"bar": "D32"}, "l_ag is below l_ao"),
        ("anchorage", "anchorage_length", 816, 815, {"bar": "D51", "tie_sets": 12}, "l_ag is below 16 d_b"),
        ("cover", "bolt_diameter", 41.25, 41.3, {}, "the cover is below 4 d_a"),
        ("hoop", "hoop_spacing", 90, 91, {}, "p_w is below p_wh"),
        ("hoop", "hoop_spacing", 94, 95, {"product_hoop_ratio": 0.002}, "p_w is below p_wh"),
        ("hoop", "concrete_strength", 33, 34, {}, "the total reinforcement is too small"),
        ("tie", "tie_sets", 3, 2, {}, "T_HY is below 0.1 T_gy"),
        ("beam_depth", "least_pedestal_height", 1500, 1501, {}, "D_g is below H_c"),
    ],
)
def test_each_rule_on_both_sides_of_its_limit(check, name, passing, failing, others, reason):
    result = run(**others, **{name: [passing, failing]})
    statuses, reasons = verdict(result, check)
    assert list(statuses) == list(result.pedestal_status) == ["passed", "failed"]
    assert list(reasons) == ["capacity meets demand", reason]


@pytest.mark.parametrize(
    ("changes", "checks", "missing"),
    [
        ({"required_anchorage_length": None}, ["anchorage"], "required_anchorage_length"),
        ({"product_hoop_ratio": None}, ["hoop"], "product_hoop_ratio"),
        (ORDINARY | {"design_joint_shear": None}, ["hoop", "joint_shear"], "design_joint_shear"),
        (ORDINARY | {"foundation_beam_width": None}, ["hoop", "joint_shear"], "foundation_beam_width"),
        ({"design_class": "I"}, ["hoop"], "deformation_safety_factor"),
        ({"beam_continues": True}, ["hoop"], "deformation_safety_factor"),
        ({"foundation_type": "spread footing"}, ["hoop"], "deformation_safety_factor"),
        (CONSTANTS | {"transverse_beams": "none", "confinement_factor": None}, ["hoop"], "confinement_factor"),
    ],
)
def test_a_missing_input_is_named_and_never_passes(changes, checks, missing):
    result = run(**changes)
    assert result.pedestal_status == "not determined"
    for check in checks:
        assert verdict(result, check) == ("not determined", f"{missing} is not given")


def test_known_terms_fail_a_check_even_when_an_input_is_missing():
    result = run(required_anchorage_length=None, anchorage_length=[735, 700])
    assert list(result.anchorage_status) == ["not determined", "failed"]
    assert result.anchorage_demand == pytest.approx([np.nan, 735], nan_ok=True)


def test_another_design_class_uses_the_constants_given():
    result = run(design_class="I", **CONSTANTS)
    assert result.confinement_demand == pytest.approx((2.5 / 75 / 0.025 - 0.4) * 24 / 16)
    assert verdict(result, "hoop") == ("failed", "the total reinforcement is too small")


@pytest.mark.parametrize(
    ("foundation", "continues", "shape", "kappa"),
    [
        ("piles", True, "interior", 1.0),
        ("piles", False, "exterior", 0.7),
        ("spread footing", True, "T", 0.7),
        ("spread footing", False, "L", 0.4),
    ],
)
def test_the_foundation_decides_the_joint_shape(foundation, continues, shape, kappa):
    beams = ["both sides", "one side", "none"]
    result = run(**ORDINARY, foundation_type=foundation, beam_continues=continues, transverse_beams=beams)
    assert set(result.joint_shape) == {shape}
    expected = kappa * np.array([1, 0.85, 0.85]) * 0.8 * 24**0.7 * 750 * 735
    assert result.joint_shear_capacity == pytest.approx(expected)


@pytest.mark.parametrize(
    ("width", "beam", "eccentricity", "joint_width"),
    [(1800, 600, 0, 1050), (1400, 600, 400, 825), (1400, 600, -400, 825), (900, 1100, 0, 900), (900, 600, 250, 700)],
)
def test_joint_width_of_oblong_pedestals_and_eccentric_beams(width, beam, eccentricity, joint_width):
    result = run(pedestal_width=width, foundation_beam_width=beam, beam_eccentricity=eccentricity)
    assert result.joint_shear_capacity == pytest.approx(0.7 * 0.85 * 0.8 * 24**0.7 * joint_width * 735)


@pytest.mark.parametrize("full_strength", [True, False])
def test_a_design_shear_that_is_given_is_always_checked(full_strength):
    result = run(**ORDINARY | {"full_strength_joint": full_strength, "design_joint_shear": [2420 * kN, 2430 * kN]})
    assert list(result.joint_shear_status) == ["passed", "failed"]


def test_the_bolts_anchorage_is_open_only_for_an_ordinary_joint_on_a_base_that_is_not_proprietary():
    result = run(**ORDINARY, proprietary_base=[True, False])
    assert list(result.bolt_anchorage_status) == ["not required", "not determined"]
    assert list(result.bolt_anchorage_reason) == ["the base is proprietary", "the article prints no rule"]
    assert list(result.pedestal_status) == ["passed", "not determined"]


def test_hoop_sets_where_the_spacing_divides_the_distance_exactly():
    assert list(run(hoop_spacing=[127, 126.9, 1270 / 15]).hoop_sets) == [11, 12, 16]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"outer_bolt_distance": 880}, "inside the pedestal"),
        ({"anchorage_length": 901}, "end inside"),
        ({"top_bar_cover": 1410}, "above the bottom bars"),
        ({"beam_eccentricity": -450}, "centre line"),
        ({"hoop_bar": "D14"}, "D14"),
        ({"transverse_beams": "one"}, "one side"),
    ],
)
def test_impossible_pedestals_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        run(**change)

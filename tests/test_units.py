import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from colbase import InputError, units
from colbase.units import DISPLAY_UNITS, parse_quantity, unit_factor


@pytest.mark.parametrize(
    ("spellings", "like", "factor"),
    [
        ("kN|KN|kn|ｋＮ", "N", 1e3),
        ("tf|t|tonf|Tonf", "kN", 9806.65),
        ("kip|kips|Kip", "kN", 4448.2216152605),
        ("daN", "kN", 10),
        ("kNm|kN-m|kN·m|kN・m|kN･m|kN m|kN*m|kN.m|KN-M|ｋＮ・ｍ", "kN·m", 1e6),
        ("Nm|N-m|kNmm|kN-mm", "kN·m", 1e3),
        ("tfm|t・m|tonf-m", "kN·m", 9.80665e6),
        ("kip-ft", "kN·m", 1_355_817.948_331_4),
        ("N/mm2|N/mm²|N/mm^2|N/mm**2|MPa|N/㎟", "N/mm²", 1),
        ("kgf/cm2", "N/mm²", 0.0980665),
        ("gal|Gal|cm/s/s|cm/sec2|cm/s²|CM/SEC/SEC|ガル", "cm/s²", 10),
        ("g|G", "gal", 9806.65),
        ("kine|cm/s", "cm/s", 10),
        ("mm|㎜|MM", "m", 1),
        ("kNm/rad|kN·m/rad", "kN·m/rad", 1e6),
        ("deg|°|度", "rad", math.pi / 180),
        ("%|％", "", 0.01),
        ("-|本", "", 1),
        ("ms", "s", 1e-3),
    ],
)
def test_spellings(spellings, like, factor):
    for spelling in spellings.split("|"):
        assert unit_factor(spelling, like) == pytest.approx(factor, rel=1e-12), spelling


@pytest.mark.parametrize("shown", DISPLAY_UNITS)
def test_every_display_unit_reads_back(shown):
    stored, factor = DISPLAY_UNITS[shown]
    assert unit_factor(shown, stored) == pytest.approx(factor, rel=1e-12)


def test_multipliers_agree_with_their_spellings():
    for name in set(units.__all__) - {"parse_quantity", "unit_factor"}:
        assert unit_factor(name, name) == getattr(units, name)


@pytest.mark.parametrize(
    ("text", "like", "value"),
    [
        ("5.675 m", "m", 5675),
        ("1.005m", "mm", 1005),
        ("−７７２ ｋＮ", "kN", -772e3),
        ("1,234.5 kN", "kN", 1_234_500),
        ("1e3 N", "kN", 1000),
        ("inf", "", math.inf),
        (0.3, "", 0.3),
    ],
)
def test_values_are_exact(text, like, value):
    assert parse_quantity(text, like) == value


@pytest.mark.parametrize(
    ("text", "like", "cause"),
    [
        ("1,5 kN", "kN", "ambiguous"),
        ("1,500 kN", "kN", "ambiguous"),
        (772, "kN", "needs a unit"),
        ("772 mm", "kN", "wrong unit"),
        ("5 kg", "kN", "wrong unit"),
        ("30 deg", "", "wrong unit"),
        ("2*3 kN", "kN", "unknown unit"),
        ("10³ mm", "mm", "unknown unit"),
        ("10⁵ mm", "mm", "unknown unit"),
        ("1 mN", "kN", "unknown unit"),
        ("5-", "", "not a number"),
        ("5 1", "", "not a number"),
        ("nan", "", "not a number"),
        (True, "", "not a number"),
    ],
)
def test_refusals(text, like, cause):
    with pytest.raises(InputError, match=cause):
        parse_quantity(text, like)


@given(st.integers(-(10**9), 10**9))
def test_millimetres_written_in_metres_come_back(length):
    assert parse_quantity(f"{length / 1000:.3f} m", "mm") == length

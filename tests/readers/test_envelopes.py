import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from colbase import read_loads
from colbase.readers.loads import expand_envelopes

FORCES = ["axial_force", "moment", "shear"]


def table(*rows):
    return pd.DataFrame(rows, columns=["base", "case", "step", *FORCES])


def test_a_pair_becomes_its_corners_where_it_stood():
    loads = table(
        ["A", "E", "Max", 900.0, 40.0, 5.0],
        ["A", "L", "", 300.0, 1.0, 2.0],
        ["B", "E", "Max", 7.0, -10.0, 3.0],
        ["B", "E", "Min", 7.0, -30.0, 1.0],
        ["A", "E", "Min", -200.0, -60.0, -8.0],
    )
    before = loads.copy()
    expanded = expand_envelopes(loads)
    assert expanded.to_numpy().tolist() == [
        ["A", "E", "N max, |M| max", 900, -60, -8, True],
        ["A", "E", "N min, |M| max", -200, -60, -8, True],
        ["A", "E", "N max, |M| min", 900, 0, -8, True],
        ["A", "E", "N min, |M| min", -200, 0, -8, True],
        *(["A", "E", f"N {k}/8, |M| max", -200 + 137.5 * k, -60, -8, True] for k in range(1, 8)),
        ["A", "E", "N = 0, |M| max", 0, -60, -8, True],
        ["A", "L", "", 300, 1, 2, False],
        ["B", "E", "N max, |M| max", 7, -30, 3, True],
        ["B", "E", "N max, |M| min", 7, -10, 3, True],
    ]
    pd.testing.assert_frame_equal(loads, before)
    pd.testing.assert_frame_equal(expand_envelopes(expanded), expanded)


@given(st.lists(st.floats(-1e9, 1e9), min_size=6, max_size=6), st.lists(st.floats(0, 1), min_size=3, max_size=3))
def test_any_state_inside_the_envelope_is_bounded(ends, shares):
    rows = expand_envelopes(table(["A", "E", "Max", *ends[:3]], ["A", "E", "Min", *ends[3:]]))
    axial, moment, shear = (a + share * (b - a) for a, b, share in zip(ends[:3], ends[3:], shares, strict=True))
    assert rows["axial_force"].min() - 1e-6 <= axial <= rows["axial_force"].max() + 1e-6
    for _, at_one_end in rows[rows["step"].str.startswith("N m")].groupby("axial_force"):
        assert at_one_end["moment"].abs().min() - 1e-6 <= abs(moment) <= at_one_end["moment"].abs().max() + 1e-6
    assert rows["shear"].abs().min() + 1e-6 >= abs(shear)


def test_half_a_pair_is_kept_with_a_notice():
    with pytest.warns(UserWarning, match="only one of its Max and Min"):
        expanded = expand_envelopes(table(["A", "E", "Max", 1.0, 2.0, 3.0]))
    assert expanded.to_numpy().tolist() == [["A", "E", "Max", 1, 2, 3, False]]


def test_an_unknown_force_is_not_replaced_by_the_other_end():
    expanded = expand_envelopes(table(["A", "E", "Max", 1.0, 2.0, None], ["A", "E", "Min", 1.0, 2.0, 3.0]))
    assert expanded["shear"].isna().all()


def test_a_response_spectrum_acts_both_ways(saved):
    text = "Joint,OutputCase,CaseType,StepType,N,M,Q\nText,Text,Text,Text,N,N-mm,N\n1,RS,LinRespSpec,Max,5,6,7\n"
    expanded = expand_envelopes(read_loads(saved(text)))
    assert expanded[FORCES][:4].to_numpy().tolist() == [[5, 6, 7], [-5, 6, 7], [5, 0, 7], [-5, 0, 7]]

import json
import tomllib
from dataclasses import replace

import numpy as np
import pytest
import tomli_w

from colbase import InputError
from colbase.dynamics import Frame, SpringBase, base_hysteresis, example_frame

TABLE = """
storey_height = ["4.5 m", "3600 mm"]
span = ["6 m", "8 m"]
column = [["BCR295-400x22", "BCR295-450x22", "SN400-H400x400x13x21"]]
beam_inertia = ["120000 cm4", "80000 cm4"]
beam_plastic_moment = [["900 kNm", "1100 kNm"], ["600 kNm", "700 kNm"]]
joint_load = "300 kN"
floor_weight = ["1200 kN", "100 tf"]
base = ["pinned", { type = "spring", rotational_stiffness = "90000 kNm/rad" }, { type = "fixed" }]
"""


def test_table_is_read_with_its_units_and_spread_over_the_frame():
    frame = Frame.from_table(tomllib.loads(TABLE))
    assert frame.storey_height == (4500, 3600)
    assert frame.beam_inertia == ((1.2e9, 1.2e9), (8e8, 8e8))
    assert frame.beam_plastic_moment[1] == (6e8, 7e8)
    assert frame.column[1][2] == "SN400-H400x400x13x21"
    assert frame.floor_weight == (1.2e6, 980665)
    assert [base.rotational_stiffness for base in frame.sized_bases] == [0, 9e10, np.inf]


@pytest.mark.parametrize(
    "frame",
    [
        example_frame(),
        replace(example_frame(), storey_height=[1e4 / 3] * 4, base=example_frame(0.83).sized_bases),
        example_frame().with_bases("spring", base_spring_ratio=np.inf),
        Frame.from_table(tomllib.loads(TABLE)),
        Frame(storey_height=3000, span=[], column="BCR295-300x16", joint_load=1e5, base="fixed"),
    ],
)
def test_table_reads_back_exactly_through_toml_and_json(frame):
    table = frame.to_table()
    assert Frame.from_table(tomllib.loads(tomli_w.dumps(table))) == frame
    assert Frame.from_table(json.loads(json.dumps(table, allow_nan=False))) == frame


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"span": [6000, 8000]}, "frame: span: 6000 needs a unit"),
        ({"spans": ["6 m"]}, "Did you mean 'span'"),
        ({"joint_load": ["1 kN"] * 3}, r"joint_load has the shape \(3,\).*list of 2.*rows of 3"),
        ({"beam_inertia": [["1 cm4"], ["1 cm4", "2 cm4"]]}, "not a regular array"),
        ({"beam_plastic_moment": "900 kN"}, "wrong unit"),
        ({"column": "BCR295-400"}, "cannot be read"),
        ({"base": ["fixed"] * 2}, "each of 3 column lines"),
        ({"base": "exposed"}, "is not a base"),
        ({"base": {"type": "exposd"}}, "Did you mean 'exposed'"),
        ({"base": {"type": "exposed", "joint_factor": 1}}, "base: bolt_offset, .* must be given"),
        ({"base": {"type": "fixed", "joint_factor": 1}}, "takes no joint_factor"),
        ({"storey_height": []}, "0 members"),
        ({"p_delta": "yes"}, "true or false"),
    ],
)
def test_bad_table_is_explained(change, message):
    with pytest.raises(InputError, match=message):
        Frame.from_table(tomllib.loads(TABLE) | change)


@pytest.mark.parametrize(("line", "dead_load"), [(0, 802e3), (2, 1541e3)])
def test_joint_factor_is_ultimate_moment_over_a1_at_the_dead_load(line, dead_load):
    a1 = 450 * 22 * 295 * 428 + 22 * 295 / 2 * (406**2 - dead_load**2 / (4 * 22**2 * 295**2))
    base = example_frame(0.8).sized_bases[line]
    assert base_hysteresis(base, 0.05, dead_load).moment.item() == pytest.approx(0.8 * a1)


def test_spring_ratio_sets_a_spring_or_the_length_of_the_bolts():
    unit = 205000 * (450**4 - 406**4) / 12 / 5675
    for base_type in ("exposed", "spring"):
        base = example_frame().with_bases(base_type, 1.4, 26).sized_bases[0]
        assert base.rotational_stiffness == pytest.approx(26 * unit)
    spring = example_frame().with_bases("spring").sized_bases[0]
    assert spring == SpringBase(rotational_stiffness=example_frame().sized_bases[0].rotational_stiffness)


def test_changes_that_would_do_nothing_are_refused():
    fixed = example_frame().with_bases("fixed")
    for change in ({"joint_factor": 1.2}, {"base_spring_ratio": 5}, {"base_type": "exposed"}):
        with pytest.raises(InputError, match=next(iter(change))):
            fixed.with_bases(**change)
    with pytest.raises(InputError, match="without any bolts"):
        _ = example_frame(0.05).sized_bases

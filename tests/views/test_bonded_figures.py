import numpy as np
import pytest

import colbase
from colbase.models import bonded
from colbase.units import kN
from colbase.views._style import png_bytes
from colbase.views.figures import bonded as figures

BASE = bonded.design_spring.example


def test_fig_10_ends_at_the_worked_examples_stiffnesses():
    curves = figures.stiffness(BASE).axes[0].lines
    assert [curve.get_ydata()[-1] for curve in curves[:3]] == pytest.approx([141_900, 159_100, 173_200], abs=50)


def test_the_claims_hold_but_for_the_stiffness_under_high_axial_force():
    table = figures.claims_table(BASE)
    assert list(table.Result) == ["holds"] * 5 + ["does not hold"]
    assert table.iloc[4, 1] == pytest.approx(100 * (173.2 - 141.9) / (173.2 + 141.9), abs=0.06)


def test_the_unbonded_curve_is_the_design_formulas_fixity():
    heights, fixities = figures.fixity_comparison(BASE, "SN400-250x12").axes[0].lines[-1].get_data()
    spring = 4 * 387 * (150 + 125) ** 2 / (2 * 20 * 22.2) * heights * 1000 / ((250**4 - 226**4) / 12)
    assert fixities == pytest.approx((spring + 1) / (spring + 4))


def test_a_study_gives_its_base_and_counts_the_cases_past_each_limit():
    swept = {"axial_force": np.array([0, 1000, 1300]) * kN, "bar_spacing": [50, 100], "bar_strain": [5e-4, 1e-3]}
    states = colbase.sweep(bonded.state_at_strain, **BASE | swept)
    assert figures.base_of(states)["axial_force"] == 1000 * kN
    del swept["bar_strain"]
    counts = figures.limits_table(colbase.sweep(bonded.design_spring, **BASE | swept))["Cases outside"]
    assert list(counts) == [4, 0, 0, 0, 3, 0, 2, 0]


@pytest.mark.parametrize("draw", [figures.bar_strain, figures.resultant, figures.spring_trends])
def test_figures_draw_for_a_single_bar_in_japanese(draw, caplog):
    figure = draw(BASE | {"tension_bolts": 1, "tightening_strain": 2e-4}, language="ja")
    assert png_bytes(figure).startswith(b"\x89PNG")
    assert "glyph" not in caplog.text
    assert all(np.isfinite(line.get_ydata()).all() for axes in figure.axes for line in axes.lines)

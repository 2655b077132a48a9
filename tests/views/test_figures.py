import matplotlib as mpl
import numpy as np
import pytest
import xarray as xr

import colbase
from colbase.models import fixity, shear_key
from colbase.models.design_space import design_space
from colbase.views import _html
from colbase.views.figures import design_space as design_figures
from colbase.views.figures import fixity as fixity_figures
from colbase.views.figures import generic, save_figure

KEY = {"top_moment": 815e6, "storey_height": 5675, "bolt_offset": 220, "compression_offset": 220}


def test_curves_are_in_display_units_and_say_what_is_held():
    found = colbase.sweep(
        shear_key.demand,
        axial_force=[0, -772e3, 1e5, 2e5],
        bolt_tension=[0, 1e5, 2e5],
        friction_coefficient=[0.3, 0.4],
        **KEY,
    )
    figure = generic.output(found.shear_key_demand)
    axes = figure.axes[0]
    assert axes.lines[0].get_xydata()[0] == pytest.approx([-772, 173.5], abs=0.05)
    assert "[kN]" in axes.get_xlabel() and "[kN]" in axes.get_ylabel()
    assert "Friction coefficient = 0.3" in figure.caption


def test_fig_16_marks_the_published_springs_in_japanese_without_touching_global_settings(tmp_path):
    before = dict(mpl.rcParams)
    figure = fixity_figures.fixity_curves(language="ja")
    save_figure(figure, tmp_path / "fig16.svg")
    marks = [line.get_xydata()[0] for line in figure.axes[1].lines[-2:]]
    assert np.array(marks) == pytest.approx(np.array([[26, 0.9], [56, 0.95]]))
    assert "IPAexGothic" in (tmp_path / "fig16.svg").read_text(encoding="utf-8")
    assert dict(mpl.rcParams) == before


def test_a_users_label_is_not_read_as_mathematics(tmp_path):
    ratios = xr.DataArray([1.0, 2.0], coords={"case": [r"$\nonsense$", "柱 C1"]})
    figure = generic.output(colbase.sweep(fixity.achieved_fixity, base_spring_ratio=ratios).fixity)
    save_figure(figure, tmp_path / "cases.png")
    assert figure.axes[0].get_xticklabels()[0].get_text() == r"\$\nonsense\$"


@pytest.mark.parametrize("swept", [{}, {"bolt": ["M36", "M48", "M56", "M64"], "dead_load": [0, 1e6]}])
def test_design_space_figures_take_fixed_inputs_and_further_dimensions(swept):
    found = colbase.sweep(design_space, **design_space.example | swept)
    for draw in (design_figures.yielding_element, design_figures.working_designs, design_figures.strength_curves):
        assert len(draw(found).axes) == found.bolt.size
    assert len(design_figures.designs(found)) == found.bolt.size


def test_prose_gets_subscripts_and_stays_text():
    assert _html.prose("M_pc < <b>") == "<i>M</i><sub>pc</sub> &lt; &lt;b&gt;"

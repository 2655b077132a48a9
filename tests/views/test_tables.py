import openpyxl
import pandas as pd
import pytest
import xarray as xr

import colbase
from colbase.models import shear_key
from colbase.models.design_space import design_space
from colbase.views.tables import save_table


@pytest.fixture
def cases():
    forces = xr.DataArray([-772e3, 0], coords={"case": ["側柱", "=1+1"]})
    geometry = {"storey_height": 5675, "bolt_offset": 220, "compression_offset": 220}
    return colbase.sweep(shear_key.demand, top_moment=815e6, axial_force=forces, **geometry)


def test_csv_is_in_display_units_with_a_mark_for_excel(cases, tmp_path):
    colbase.export_results(cases, tmp_path / "results.csv", language="ja")
    assert (tmp_path / "results.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    table = pd.read_csv(tmp_path / "results.csv", encoding="utf-8-sig")
    assert list(table) == ["ケース", "軸力 [kN]", "シアーキーのせん断力 [kN]"]
    assert table.iloc[0].tolist() == ["側柱", -772, pytest.approx(173.5, abs=0.05)]
    assert table.iloc[1, 0] == "'=1+1"


def test_a_workbook_keeps_text_as_text_and_lists_the_inputs(cases, tmp_path):
    colbase.export_results(cases, tmp_path / "results.xlsx")
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    label = book["shear_key_demand"]["A3"]
    assert (label.value, label.data_type) == ("=1+1", "s")
    assert ("Storey height", "storey_height", 5.675, "m") in list(book["inputs"].values)


def test_a_workbook_has_a_sheet_for_each_set_of_dimensions(tmp_path):
    found = colbase.sweep(
        design_space, joint_factor=1, base_spring_ratio=[1, 26], bolt="M56", axial_force=[-2e7, 0, 1e6]
    )
    colbase.export_results(found, tmp_path / "results.xlsx")
    sheets = pd.read_excel(tmp_path / "results.xlsx", sheet_name=None)
    assert len(sheets["tension_bolts"]) == 1
    assert sheets["stiffness_met"]["Stiff enough"].tolist() == ["yes", "no"]
    assert sheets["base_moment_strength"]["Base ultimate moment [kN·m]"].isna().tolist() == [True, False, False]


def test_another_ending_is_refused(tmp_path):
    with pytest.raises(colbase.InputError, match=r"\.csv or \.xlsx"):
        save_table(pd.DataFrame({"a": [1]}), tmp_path / "table.xls")

import pickle

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from colbase import InputError, read_loads
from colbase.readers import NoticeWarning

HEADER = "base,case,N [kN],M [kN·m],Q [kN]\n"
ROWS = "C1,L,1234.5,12.25,-3\nC2,E,-772,0.5,173.5\n"
EXPECTED = [["C1", "L", 1234.5e3, 12.25e6, -3e3], ["C2", "E", -772e3, 0.5e6, 173.5e3]]
REACTIONS = "Joint,Case,FX,FY,FZ,MX,MY,MZ\n,,kN,kN,kN,kN-m,kN-m,kN-m\nC1,L,1,2,30,4,5,6\n"


def forces(loads):
    return loads[["axial_force", "moment", "shear"]].to_numpy() / [1e3, 1e6, 1e3]


@pytest.mark.parametrize(
    "text",
    [
        HEADER + ROWS,
        HEADER.upper() + ROWS,
        (HEADER + ROWS).replace(",", "\t"),
        (HEADER + ROWS).replace(",", " , ").replace("\n", ",\r\n"),
        "sep=;\n" + (HEADER + ROWS).replace(",", ";"),
        HEADER.replace(",", ";") + "C1;L;1.234,5;12,25;-3\nC2;E;-772;0,5;173,5\n",
        HEADER.replace(",", ";") + "C1;L;1\xa0234,5;12,25;-3\nC2;E;-772;0,5;173,5\n",
        HEADER + 'C1,L,"1,234.5",1.225E+01,−3\n\n,,,,\nC2,E,▲７７２,０．５,173500 N\n',
        "Reactions, block A\n\nBase,Load Case,Axial force,Moment,Shear\n-,-,(kN),(kNm),(kN)\n" + ROWS,
        "符号,荷重ケース,軸力（ｋＮ）,曲げモーメント(kN・m),せん断力kN\n" + ROWS,
        "符号,ケース,軸力,曲げモーメント,せん断力\n,,N,M,Q\n,,kN,kNm,kN\n" + ROWS,
        "base,case,Forces,,\n,,N_kN,M / kNm,Q in kN\n" + ROWS,
        "base,case,Axial force (N),Moment (M),Shear (Q)\n,,kN,kNm,kN\n" + ROWS,
        'base,case,"軸力 N\n(kN, 圧縮+)",M [kNm],Q [kN]\n' + ROWS,
    ],
)
def test_files_as_people_save_them(saved, text):
    loads = read_loads(saved(text))
    assert list(loads.columns) == ["base", "case", "axial_force", "moment", "shear"]
    assert loads.to_numpy().tolist() == EXPECTED
    assert loads.attrs["notices"] == []


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (HEADER + ROWS + "Total,,462.5,12.75,170.5\n", "1 row of totals (row 4)"),
        (HEADER + ROWS + ",合計,462.5,12.75,170.5\n", "totals"),
        (HEADER + ROWS + "※ 自重を含む\n", "notes"),
        (HEADER + ROWS.replace("C2", HEADER + "C2"), "repeated headers (row 3)"),
        ("単位: kN, kN・m\nbase,case,N,M,Q\n" + ROWS, "kN was taken from the table's title"),
        ("Units: kN, kNm\nbase,case,Axial force (N),Moment (M),Shear (Q)\n" + ROWS, "title"),
        ("C0,L,1,2,3\n" + HEADER + ROWS, "above the header"),
    ],
)
def test_nothing_is_left_out_or_assumed_silently(saved, text, notice):
    with pytest.warns(NoticeWarning) as caught:
        loads = read_loads(saved(text))
    assert loads.to_numpy().tolist() == EXPECTED
    assert any(notice in each for each in loads.attrs["notices"])
    assert len(caught) == len(loads.attrs["notices"])
    assert caught[0].filename == __file__
    assert not pickle.loads(pickle.dumps(loads)).attrs["notices"][0]("ja").isascii()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "C1,L,1,2,3\n\nC1,E,1,x,3\n", r"row 4, column D \('M \[kN·m\]'\): 'x' is not a number"),
        (HEADER + "C1,L,1,,3\n", "row 2, column D.*empty"),
        (HEADER + "C1,L,1,2,3\nC2,,,,\n", "row 3"),
        (HEADER + "C1,L,1,2,3\n,E,1,2,3\n", "row 3, column A.*fill_down"),
        (HEADER + "#N/A,L,1,2,3\n", "spreadsheet error"),
        (HEADER + "C1,L,nan,2,3\n", "not a number"),
        (HEADER + "C1,L,1e999,2,3\n", "not a finite"),
        (HEADER + "C1,L,10³,2,3\n", "not a number"),
        (HEADER + "C1,L,1_000,2,3\n", "not a number"),
        (HEADER + "C1,L,5 mm,2,3\n", "wrong unit"),
        (HEADER + "C1,L,1,234.5,2,3\n", "row 2: it has 6 cells"),
        (HEADER.strip() + ",note\nC1,L,1,2,3,\nC1,E,1,234.5,2,3,\n", "row 3: it has 7 cells"),
        (HEADER.strip() + ",T\nC1,L,1,2,3,4\nC1,E,2,3,4\n", "row 3: it has 5 cells"),
        (HEADER + 'C1,"L,1,2,3\nC1,E,1,2,3\nC1,W",1,2,3\n', "row 2: a quotation mark"),
        (HEADER + 'C1,L,"1,5",2.5,3\n', "decimal comma"),
        ("base,case,N,M,Q\n" + ROWS, r"column C.*no unit.*units="),
        (HEADER.replace("N [kN]", "N [×10 kN]") + ROWS, "unknown unit"),
        (HEADER.replace("kN·m", "kN") + ROWS, "wrong unit"),
        (HEADER + ",,tf,tf·m,tf\n" + ROWS, "both 'kN' and 'tf'"),
        ("base,case,N [kN],Q [kN]\nC1,L,1,2\n", "no moment column"),
        ("case,N [kN],M [kNm],Q [kN]\nL,1,2,3\n", "no base column"),
        (HEADER.strip() + ",P [kN]\nC1,L,1,2,3,4\n", "could each be the axial_force"),
        ("a,b\n1,2\n", "no header.*'a', 'b'"),
        (HEADER, "no rows"),
        ("", "empty"),
    ],
)
def test_bad_files(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_loads(saved(text))


@pytest.mark.parametrize("separator", ";\t")
@pytest.mark.parametrize(("mark", "other"), [".,", ",."])
def test_a_lone_mark_before_three_digits_is_asked_about(saved, separator, mark, other):
    path = saved((HEADER + "C1,L,1?234,20,30\n").replace(",", separator).replace("?", mark))
    with pytest.raises(InputError, match=r"row 2, column C.*ambiguous.*decimal="):
        read_loads(path)
    assert forces(read_loads(path, decimal=mark))[0, 0] == 1.234
    assert forces(read_loads(path, decimal=other))[0, 0] == 1234


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=30)
@given(st.lists(st.integers(-(10**9), 10**9), min_size=3, max_size=3), st.sampled_from([",.", ".,", " ,", "'."]))
def test_grouped_numbers_come_back(saved, hundredths, marks):
    cells = [f"{value / 100:,.2f}".translate(str.maketrans(",.", marks)) for value in hundredths]
    loads = read_loads(saved(HEADER.replace(",", ";") + ";".join(["C1", "L", *cells])))
    assert forces(loads)[0] == pytest.approx(np.array(hundredths) / 100, rel=1e-14)


def test_names_stay_text(saved):
    loads = read_loads(saved(HEADER + "001,NA,1,2,3\n〃,Total,1,2,3\n,1.10,1,2,3\n#2,=1+1,1,2,3\n"), fill_down=True)
    assert list(loads["base"]) == ["001", "001", "001", "#2"]
    assert list(loads["case"]) == ["NA", "Total", "1.10", "=1+1"]


def test_options_name_columns_units_and_sign(saved):
    path = saved("Combo,Rz,H (tf)\nL,-5,2\n")
    options = {"columns": {"axial_force": "rz", "shear": 3, "moment": None}, "base": "C9", "tension_positive": True}
    loads = read_loads(path, units={"axial_force": "kN"}, **options)
    assert loads.to_numpy().tolist() == [["C9", "L", 5e3, 0, 2 * 9806.65]]
    with pytest.raises(InputError, match="both 'kN' and 'tf'"):
        read_loads(path, units={"axial_force": "kN", "shear": "kN"}, **options)


@pytest.mark.parametrize(
    ("title", "is_tension"),
    [
        ("Tension positive", True),
        ("N is positive in tension", True),
        ("軸力は引張を正とする", True),
        ("compression (-)", True),
        ("+: 引張、-: 圧縮", True),
        ("圧縮:正 引張:負", False),
        ("tension -ve", False),
        ("Compression-positive", False),
    ],
)
def test_a_stated_sign_must_agree(saved, title, is_tension):
    path = saved(f"{title}\n{HEADER}{ROWS}")
    assert forces(read_loads(path, tension_positive=is_tension))[0, 0] == (-1234.5 if is_tension else 1234.5)
    with pytest.raises(InputError, match=f"tension_positive={is_tension}"):
        read_loads(path, tension_positive=not is_tension)


def test_each_shear_goes_with_the_moment_about_the_other_axis(saved):
    path = saved(REACTIONS)
    assert forces(read_loads(path, direction="x")).tolist() == [[30, 5, 1]]
    assert forces(read_loads(path, direction="Y")).tolist() == [[30, 4, 2]]
    assert forces(read_loads(path, columns={"shear": "FY"})).tolist() == [[30, 4, 2]]
    with pytest.raises(InputError, match="two horizontal directions"):
        read_loads(path)
    with pytest.raises(InputError, match="shear along y"):
        read_loads(path, direction="x", columns={"shear": "FY"})


def test_axes_that_could_mean_something_else(saved):
    path = saved(REACTIONS.replace("1,2,30", "1,30,2"))
    with pytest.raises(InputError, match="Y may be the vertical"):
        read_loads(path, direction="x")
    with pytest.raises(InputError, match="name all"):
        read_loads(path, columns={"axial_force": "FY", "shear": "FX"})
    assert forces(read_loads(path, columns={"axial_force": "FY", "shear": "FX", "moment": "MZ"})).tolist() == [
        [30, 6, 1]
    ]

    path = saved("base,case,N,Mx,My,Qx,Qy\n,,kN,kNm,kNm,kN,kN\nC1,L,1,2,3,4,5\n")
    with pytest.raises(InputError, match="'moment': 'Mx'"):
        read_loads(path, direction="x")
    assert forces(read_loads(path, direction="x", columns={"moment": "Mx"})).tolist() == [[1, 2, 4]]

    path = saved("Column,Output Case,P,V2,M3\n,,kN,kN,kN-m\nC1,L,-1,2,3\n")
    with pytest.raises(InputError, match="positive in tension"):
        read_loads(path, columns={"shear": "V2", "moment": "M3"})


def test_direction_and_term_columns(saved):
    path = saved(HEADER.strip() + ",方向,期間\nC1,L,1,2,3,,長期\nC1,E,4,5,6,X+,Short-term\nC1,E,7,8,9,Y方向,終局\n")
    with pytest.raises(InputError, match="two directions"):
        read_loads(path)
    assert list(read_loads(path, direction="x")["term"]) == ["long", "short"]
    assert forces(read_loads(path, direction="y"))[:, 0].tolist() == [1, 7]


def test_older_etabs_names_and_labels_on_several_storeys(saved):
    rows = ["Base,1,ENV Max", "Base,1,ENV Min", "Base,1,Modal 1", "2F,1,Dead", "Base,2,Dead"]
    text = "Story,Label,Load Case/Combo,N [kN],M [kNm],Q [kN]\n" + "".join(f"{row},1,2,3\n" for row in rows)
    assert read_loads(saved(text))[["base", "case", "step"]].to_numpy().tolist() == [
        ["Base/1", "ENV", "Max"],
        ["Base/1", "ENV", "Min"],
        ["2F/1", "Dead", ""],
        ["2", "Dead", ""],
    ]


def test_limits(saved, tmp_path):
    with pytest.raises(InputError, match="2,000,000 rows"):
        read_loads(saved(HEADER + "a,b,1,2,3\n" * 2_000_001))
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(200_000_001)
    with pytest.raises(InputError, match="200 MB"):
        read_loads(tmp_path / "large.csv")


@pytest.mark.parametrize(("direction", "shear", "moment"), [("x", 7, 11), ("y", 8, 10)])
def test_real_etabs_export_against_openpyxl(shared, direction, shear, moment):
    path = shared / "tables" / "etabs-joint-reactions.xlsx"
    rows = [row for row in list(openpyxl.load_workbook(path).worksheets[0].values)[3:] if row[3] != "Modal"]
    loads = read_loads(path, direction=direction)
    assert len(loads) == 1323 - 588
    assert "588" in loads.attrs["notices"][0]
    assert loads[["base", "case"]].to_numpy().tolist() == [[str(row[1]), row[3]] for row in rows]
    np.testing.assert_allclose(forces(loads), [[row[9], row[moment], row[shear]] for row in rows], rtol=1e-14)
    assert (loads["step"] == "Max").sum() == (loads["step"] == "Min").sum() == 98

import pytest

from colbase import InputError, catalog


def test_yield_stress_drops_where_the_shank_exceeds_40_mm():
    # ABR's shank is thinner than its nominal size: M42 has 38.8 mm.
    assert catalog.bolt(["M39", "M42"], "ABM490").yield_stress.tolist() == [325, 295]
    assert catalog.bolt(["M42", "M45"], "ABR400").yield_stress.tolist() == [235, 215]
    assert catalog.steel("SN490B", [40, 45]).yield_stress.tolist() == [325, 295]


def test_names_broadcast():
    found = catalog.bolt([["M30"], ["M48"]], ["ABR490", "ABM490"])
    assert found.shank_area.tolist() == [[594, 707], [1550, 1810]]


@pytest.mark.parametrize("name", ["BCR295-450x22", "bcr295-450X450X22", "ＢＣＲ２９５－□-450×450×22"])
def test_a_tube_as_people_type_it(name):
    assert catalog.column(name) == (450, 450, 22, 22, 2, 55, 295, 400)


def test_an_h_section_is_depth_width_web_flange():
    assert catalog.column("SN490-H588x300x12x20") == (588, 300, 20, 12, 1, 0, 325, 490)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("450x22", "cannot be read"), ("BCR259-450x22", "Did you mean 'BCR295'"), ("BCR295-100x22", "thin enough")],
)
def test_a_bad_column_names_the_cause(name, cause):
    with pytest.raises(InputError, match=cause):
        catalog.column(name)


def test_a_misspelt_bolt_gets_a_suggestion():
    with pytest.raises(InputError, match=r"unknown bolt 'M566'\. Did you mean 'M56'"):
        catalog.bolt("M566")

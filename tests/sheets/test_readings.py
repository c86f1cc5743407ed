import pytest

from labcal.sheets import SheetError, read_table
from labcal.sheets.readings import SheetInput, read_points


def points(text, names):
    return read_points(read_table(text, expected_headers=names), names)


def inputs(header, names):
    """What each input gets from one row that counts 1, 2, 3 across the columns."""
    row = ",".join(str(number) for number in range(1, header.count(",") + 2))
    return {name: entry.value or entry.readings for name, entry in points(f"{header}\n{row}", names)[0].inputs.items()}


def test_each_row_is_a_point_with_values_readings_and_units():
    first, second = points("Run 4\nVi 2 [mV];T;Vi 1 [mV]\n1,20;23;1,10\n\n;24;2,10\n", ["Vi", "T", "unused"])
    assert first.inputs == {"Vi": SheetInput(None, ("1.10", "1.20"), "mV"), "T": SheetInput("23", None, None)}
    assert (second.row, second.inputs["Vi"].readings) == (5, ("2.10",))


@pytest.mark.parametrize(
    ("header", "names", "found"),
    [
        (" vi  1 ,VI_2,Vi #3,Vi (4)", ["Vi"], {"Vi": ("1", "2", "3", "4")}),
        ("Vi1,Vi2", ["Vi"], {"Vi": ("1", "2")}),
        ("Vi 10,Vi 9", ["Vi"], {"Vi": ("2", "1")}),
        ("t,T", ["T", "t"], {"t": "1", "T": "2"}),
        ("R1,R2 1,R2 2", ["R1", "R2"], {"R1": "1", "R2": ("2", "3")}),
        ("V1,V 1,V 2", ["V", "V1"], {"V1": "1", "V": ("2", "3")}),
        ("x_1,x_2", ["x", "x_1", "x_2"], {"x_1": "1", "x_2": "2"}),
        ("t 1,M S", ["T1", "m_S"], {"T1": "1", "m_S": "2"}),
        ("\u03bc,R_\u2126", ["\u00b5", "R_\u03a9"], {"\u00b5": "1", "R_\u03a9": "2"}),
    ],
)
def test_a_heading_finds_its_input(header, names, found):
    assert inputs(header, names) == found


@pytest.mark.parametrize("heading", ["Vi 1 [mV]", "Vi 1[ mV ]", "Vi 1 (mV)", "Vi 1 / mV", "Vi [mV] 1", "vi 1 [mV]"])
def test_a_unit_may_be_written_in_several_ways(heading):
    assert points(f"{heading}\n1", ["Vi"])[0].inputs == {"Vi": SheetInput(None, ("1",), "mV")}


def test_repeats_may_use_either_code_point_of_micro():
    assert inputs("V 1 [\u00b5V],V 2 [\u03bcV]", ["V"]) == {"V": ("1", "2")}


def test_a_heading_in_capitals_takes_the_inputs_own_unit():
    assert points("VI [MV]\n1", {"Vi": "mV"})[0].inputs["Vi"].unit == "mV"
    assert points("R [MΩ]\n1", {"R": "Ω"})[0].inputs["R"].unit == "MΩ"


@pytest.mark.parametrize(
    ("text", "units"),
    [("VI [MV]\n1", {"Vi": "V"}), ("V [MV]\n1", {"V": "mV"}), ("V [MV],DT\n1,2", {"V": "V", "dT": "K"})],
)
def test_a_prefix_that_may_have_lost_its_case_is_refused(text, units):
    with pytest.raises(SheetError, match="milli or mega"):
        points(text, units)


@pytest.mark.parametrize(
    ("header", "names", "cause"),
    [
        ("Vi,Vx", ["Vi"], "column B .*matches no input"),
        ("R2", ["R"], "matches no input"),
        ("V1,V2", ["V", "V1"], "column B .*matches no input"),
        ("DT", ["dT", "dt"], "could mean dT or dt"),
        ("Vi,vi", ["Vi"], "repeats column A"),
        ("Vi 1,Vi 1", ["Vi"], "repeats column A"),
        ("Vi,Vi 1", ["Vi"], "Keep one or the other"),
        ("Vi 1 [mV],Vi 2 [V]", ["Vi"], "same unit"),
        ("Vi 1 [mV],Vi 2", ["Vi"], "same unit"),
        (",Vi", ["Vi"], "no heading"),
    ],
)
def test_a_column_in_doubt_is_never_dropped_or_guessed(header, names, cause):
    with pytest.raises(SheetError, match=cause):
        inputs(header, names)


def test_every_bad_cell_is_named():
    with pytest.raises(SheetError) as refusal:
        points("Vi 1,Vi 2,T\nx,y,1\n1,2,\n", ["Vi", "T"])
    assert [fault["path"] for fault in refusal.value.errors] == ["A2", "B2", "C3"]


def test_a_header_alone_is_refused():
    with pytest.raises(SheetError, match="no rows"):
        points("Vi\n", ["Vi"])


def test_the_caller_may_keep_columns_of_its_own():
    table = read_table("Point,Vi\nlow,1")
    assert list(read_points(table, ["Vi"], other_columns=table.columns[:1])[0].inputs) == ["Vi"]

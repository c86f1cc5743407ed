import pytest

from labcal.sheets import SheetError, read_table
from labcal.sheets.grid import MAX_BYTES, MAX_ROWS
from labcal.sheets.summary import summarise

CLEAN = "Serial,Owner,Error [µV]\n007,Müller,-1234.50\nA1,Demo,0.125\n"
GERMAN = "Serial;Owner;Error [µV]\r\n007;Müller;−1 234,50\r\nA1;Demo;0,125\r\n"
SAVED = {
    "with a byte-order mark": CLEAN.encode("utf-8-sig"),
    "as UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "as UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "in the Windows code page": CLEAN.encode("cp1252"),
    "with old Macintosh line ends": CLEAN.replace("\n", "\r").encode(),
    "with doubled line ends": CLEAN.replace("\n", "\r\r\n").encode(),
    "with semicolons and decimal commas": GERMAN.encode(),
    "with a sep line": f"sep=;\r\n{GERMAN}".encode("utf-8-sig"),
    "under titles": f"Demo lab, hall 2, bench 4\nOperator:;Demo\nDate;2026-03-04\n\n{GERMAN}".encode(),
    "with blank rows and columns": "".join(f",{line},,\n,,,,,\n" for line in CLEAN.splitlines()).encode(),
    "with spaces after commas": CLEAN.replace(",", ", ").encode(),
    "with zeros kept by a formula": CLEAN.replace("007", '"=""007"""').encode(),
    "with units in a row": CLEAN.replace(" [µV]", "\n,,µV").encode(),
    "with the header repeated": CLEAN.replace("A1", "Serial,Owner,Error [µV]\nA1").encode(),
    "pasted in a fence": f"```csv\n{CLEAN}```\n",
    "pasted as a drawn table": "|Serial|Owner|Error [µV]|\n|---|---|---|\n|007|Müller|-1234.50|\n|A1|Demo|0.125|",
}


@pytest.mark.parametrize("expected", [(), ("serial", "error")])
@pytest.mark.parametrize("way", SAVED)
def test_a_file_gives_the_same_however_it_is_saved(way, expected):
    seen = summarise(read_table(SAVED[way], expected_headers=expected))
    assert seen["headers"] == ["Serial", "Owner", "Error [µV]"]
    assert seen["rows"] == [["007", "Müller", "-1234.50"], ["A1", "Demo", "0.125"]]


def first_number(text, **options):
    table = read_table(text, **options)
    return table.number(table.rows[0], table.columns[0])


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("a\n1,500\n2,25", "1.500"),
        ("a\n1,500\n2.25", "1500"),
        ("a\tb\n1,500\t0,5", "1.500"),
        ("a;b\n1,500;2,500", "1.500"),
        ("a;b\n10.002;1\n10;2", "10.002"),
        ("a;b\n1.500;0,5", "1500"),
        ('a,b\n"1,500",0.5', "1500"),
        ("a,serial\n1.500,12.345.678", "1.500"),
        ("a [mV]\n1.50 mV", "1.50"),
    ],
)
def test_the_rest_of_the_file_settles_the_decimal_mark(text, number):
    assert first_number(text) == number


@pytest.mark.parametrize(
    "text",
    [
        "a\n1,500",
        'a,b\n"1,500",2',
        "a\tb\n1,500\t1.500",
        "a;b\n1.500;1\n500;2",
        "a\tb\n10.002\t0,5",
        "a\n1,500\n1,5\n2.5",
    ],
)
def test_a_mark_that_the_file_leaves_open_is_a_question(text):
    with pytest.raises(SheetError, match="ambiguous") as refusal:
        first_number(text)
    assert refusal.value.errors[0]["path"] == "A2"
    assert [question.option for question in refusal.value.questions] == ["decimal_mark"]


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1252", "Société Genève ±0.1 °C ½ m³ Ø"),
        ("cp1250", "Dvořák Černý"),
        ("cp1250", "Łódź Wałęsa"),
        ("cp1251", "Поверочная лаборатория"),
        ("cp1253", "R [Ω] [MΩ]"),
        ("cp932", "デジタルマルチメータ"),
        ("mac_roman", "Müller Größe"),
    ],
)
def test_a_code_page_is_read_rightly_or_asked_about(encoding, text):
    data = f"Name\n{text}\n".encode(encoding)
    try:
        table = read_table(data)
    except SheetError as error:
        assert encoding not in ("cp1252", "cp1253")
        assert encoding in dict(error.questions[0].choices)
        table = read_table(data, encoding=encoding)
    assert table.text(table.rows[0], table.columns[0]) == text


def test_a_code_page_that_was_assumed_is_said():
    (assumption,) = read_table(CLEAN.encode("cp1252")).assumptions
    assert (assumption.option, assumption.choices[0][0]) == ("encoding", "cp1252")


def test_rows_keep_their_numbers_and_titles_are_kept_apart():
    table = read_table("Demo list\n\nName,Town\nA,B\n\nC,D\n")
    assert (table.titles, table.header_row, [row.number for row in table.rows]) == (["Demo list"], 3, [4, 6])


def test_semicolons_in_remarks_do_not_become_the_delimiter():
    assert read_table("Name,Remarks\nA,worn; cleaned\nB,new; sealed\n").headers == ["Name", "Remarks"]


def test_a_block_pasted_without_a_header_keeps_its_first_row():
    table = read_table("1,5\t2,5\n3,5\t4,5", header_row=0)
    assert [[table.number(row, column) for column in table.columns] for row in table.rows] == [
        ["1.5", "2.5"],
        ["3.5", "4.5"],
    ]


def test_headings_match_whatever_their_case_and_spacing():
    table = read_table("SERIAL  No.,interval (months),Other\n1,2,3")
    matched = table.match_columns({"serial_number": ["serial no"], "interval": [], "model": []})
    assert {name: (column.letter, column.unit) for name, column in matched.items()} == {
        "serial_number": ("A", None),
        "interval": ("B", "months"),
    }


def test_two_columns_for_one_field_are_refused():
    with pytest.raises(SheetError, match="repeats column A"):
        read_table("Model,model\na,b").match_columns({"model": []})


def test_a_serial_that_a_spreadsheet_shortened_is_refused():
    table = read_table("Serial,Model\n1.23457E+11,x")
    with pytest.raises(SheetError, match="shortened"):
        table.identifier(table.rows[0], table.columns[0])


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b" \r\n,,\r\n", "empty"),
        (b"a,b\n1,5,2\n", "Row 2 has 3 cells and the header has 2"),
        (b'a,b\n1,"2\n3,4\n', "Row 2 opens a quotation mark"),
        (b'a,b\n1,"' + b"x" * 200_000, "quotation mark"),
        ("a\né\n".encode() + b"\xe9\n", "Line 3"),
        (b"%PDF-1.7", "a PDF"),
        (b"<html><table>", "web page"),
        (b"\x01\x02\x03", "control character"),
        (b"a" * (MAX_BYTES + 1), "too large"),
        (b"a\n" * (MAX_ROWS + 1), "too large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_the_cause(data, cause):
    with pytest.raises(SheetError, match=cause):
        read_table(data)

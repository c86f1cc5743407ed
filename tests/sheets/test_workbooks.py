import io
import random
import zipfile
from datetime import date

import openpyxl
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from labcal.sheets import SheetError, read_table
from labcal.sheets.grid import MAX_UNPACKED_BYTES
from labcal.sheets.summary import summarise

HEADERS = ["Serial", "Date", "Value", "Full", "Sum", "Share [%]"]
CELLS = [
    (123, "00000"),
    (date(2026, 3, 4), "dd/mm/yyyy"),
    (1.5, "0.000"),
    (1.23456, "0.0"),
    (0.1 + 0.2, "General"),
    (0.055, "0.00%"),
]
SEEN = ["00123", "2026-03-04", "1.500", "1.23456", "0.3", "5.50"]


def saved(workbook):
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def xlsx(epoch=None):
    workbook = openpyxl.Workbook()
    workbook.epoch = epoch or workbook.epoch
    workbook.active.append(HEADERS)
    for column, (value, number_format) in enumerate(CELLS, start=1):
        workbook.active.cell(2, column, value).number_format = number_format
    return saved(workbook)


def xls():
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("List")
    for column, (value, number_format) in enumerate(CELLS):
        sheet.write(0, column, HEADERS[column])
        sheet.write(1, column, value, xlwt.easyxf(num_format_str=number_format))
    return saved(workbook)


def zipped(name, content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as package:
        package.writestr(name, content)
    return file.getvalue()


def ods_of(rows, prologue=""):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    table = f'<table:table table:name="List">{rows}</table:table>'
    return zipped("content.xml", f"{prologue}<office:document-content {spaces}>{table}</office:document-content>")


def ods_cell(shown, kind="string", attributes=""):
    return f'<table:table-cell office:value-type="{kind}" {attributes}><text:p>{shown}</text:p></table:table-cell>'


def ods():
    cells = [
        ods_cell("00123", "float", 'office:value="123"'),
        ods_cell("04.03.26", "date", 'office:date-value="2026-03-04"'),
        ods_cell("1,500", "float", 'office:value="1.5"'),
        ods_cell("1,2", "float", 'office:value="1.23456"'),
        ods_cell("0,3", "float", 'office:value="0.3"'),
        ods_cell("5,50 %", "percentage", 'office:value="0.055"'),
    ]
    padding = '<table:table-cell table:number-columns-repeated="16000"/>'
    return ods_of(
        f"<table:table-row>{''.join(map(ods_cell, HEADERS))}</table:table-row>"
        f"<table:table-row>{''.join(cells)}{padding}</table:table-row>"
        f'<table:table-row table:number-rows-repeated="1048570">{padding}</table:table-row>'
    )


@pytest.mark.parametrize("make", [xlsx, lambda: xlsx(CALENDAR_MAC_1904), xls, ods], ids=["xlsx", "1904", "xls", "ods"])
def test_a_format_adds_its_zeros_but_never_rounds(make):
    table = read_table(make(), "misnamed.csv")
    (row,) = table.rows
    serial, day, *numbers = table.columns
    assert table.headers == HEADERS
    assert [table.text(row, serial), str(table.day(row, day)), *(table.number(row, each) for each in numbers)] == SEEN


def test_shared_strings_with_rich_text_and_saved_formula_results_are_read():
    relations = "".join(
        f'<Relationship Id="{kind}" Type="x/{kind}" Target="{kind}.xml"/>' for kind in ("worksheet", "sharedStrings")
    )
    parts = {
        "xl/_rels/workbook.xml.rels": f"<Relationships>{relations}</Relationships>",
        "xl/workbook.xml": '<workbook xmlns:r="r"><sheet name="List" r:id="worksheet"/></workbook>',
        "xl/sharedStrings.xml": "<sst><si><r><t>V</t></r><r><t>i</t></r><rPh><t>vee</t></rPh></si></sst>",
        "xl/worksheet.xml": '<s><row><c t="s"><v>0</v></c></row><row><c><f>1/8</f><v>0.125</v></c></row></s>',
    }
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as package:
        for name, content in parts.items():
            package.writestr(name, content)
    seen = summarise(read_table(file.getvalue()))
    assert (seen["headers"], seen["rows"]) == (["Vi"], [["0.125"]])


def with_cell(value, number_format="General"):
    workbook = openpyxl.Workbook()
    workbook.active["A1"], workbook.active["A2"] = "Vi", value
    workbook.active["A2"].number_format = number_format
    return read_table(saved(workbook))


@pytest.mark.parametrize(
    ("value", "number_format", "cause"),
    [
        ("=1+1", "General", "formula with no saved result"),
        ("#DIV/0!", "General", "error #DIV/0!"),
        (date(2026, 5, 1), "d-mmm", "holds the date 2026-05-01"),
        (0.05, "0%", "unit goes in brackets"),
        (9.9e37, "General", "overload"),
    ],
)
def test_a_cell_that_only_seems_to_hold_a_number_is_refused(value, number_format, cause):
    table = with_cell(value, number_format)
    with pytest.raises(SheetError, match=f"Row 2, column A.*{cause}"):
        table.number(table.rows[0], table.columns[0])


def test_a_unit_in_the_number_format_does_not_make_a_date():
    table = with_cell(2.5, '0.00 "mm/s"')
    assert table.number(table.rows[0], table.columns[0]) == "2.50"


def test_a_cell_in_the_far_corner_costs_nothing():
    workbook = openpyxl.Workbook()
    workbook.active["A1"], workbook.active["XFD1048576"] = "Name", "stray"
    table = read_table(saved(workbook))
    assert ([column.letter for column in table.columns], table.rows[0].number) == (["A", "XFD"], 1_048_576)


def several_sheets():
    workbook = openpyxl.Workbook()
    workbook.active.append(["Read me first"])
    for name, value in (("Old", 0), ("As found", 1), ("As left", 2)):
        sheet = workbook.create_sheet(name)
        sheet.append(["Vi", "T"])
        sheet.append([value, 20])
    workbook["Old"].sheet_state = "hidden"
    return saved(workbook)


def test_two_sheets_that_both_fit_are_a_question():
    with pytest.raises(SheetError) as refusal:
        read_table(several_sheets(), expected_headers=["Vi"])
    assert list(dict(refusal.value.questions[0].choices)) == ["As found", "As left"]
    assert summarise(read_table(several_sheets(), sheet="as left"))["rows"] == [["2", "20"]]


def test_with_nothing_expected_the_first_visible_table_is_read_and_that_is_said():
    table = read_table(several_sheets())
    assert (table.sheet, table.assumptions[0].option) == ("As found", "sheet")


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: zipped("xl/workbook.xml", bytes(MAX_UNPACKED_BYTES + 1)), "unpacks to more than"),
        (
            lambda: ods_of(
                f'<table:table-row table:number-rows-repeated="999999999">{ods_cell("x")}</table:table-row>'
            ),
            "too large",
        ),
        (lambda: ods_of("", '<!DOCTYPE x [<!ENTITY a "b">]>'), "entities"),
        (lambda: zipped("word/document.xml", "<a/>"), "not a spreadsheet"),
        (lambda: xlsx()[:900], "damaged"),
        (lambda: xls()[:900], "damaged"),
    ],
)
def test_a_bad_workbook_is_refused_with_the_cause(make, cause):
    with pytest.raises(SheetError, match=cause):
        read_table(make())


@pytest.mark.parametrize("make", [xlsx, xls, ods])
def test_damage_anywhere_gives_a_table_or_a_sheet_error(make):
    chance, whole, refused = random.Random(1), make(), 0
    for _ in range(100):
        data = bytearray(whole)
        for _ in range(5):
            data[chance.randrange(len(data))] = chance.randrange(256)
        try:
            read_table(bytes(data))
        except SheetError:
            refused += 1
    assert refused

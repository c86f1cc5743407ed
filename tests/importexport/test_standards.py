from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from openpyxl import Workbook

from labcal.equipment.models import CertificatePoint, Standard, StandardCertificate
from labcal.equipment.services.certificates import correct_certificate, withdraw_certificate
from labcal.equipment.valuation.values import StandardValues
from tests.importexport.factories import errors, exported, imported, previewed

HISTORY = """Standard;Name;Unit;Certificate;Issuer;Date;Nominal;Value;U [mg];k
M-01;Set of weights;g;A-1;Demo institute;14.03.2024;100;100,00010;0,050;2
;;;;;;200;199,99980;0,10;2,05
M-01;;;A-2;Demo institute;14.03.2025;100;100,00020;0,050;2
M-01;;;A-2;;14.03.2025;200;199,99990;0,10;2,05
M-02;Not calibrated yet;kg;;;;;;;
"""
HEAD = "Standard,Name,Unit,Certificate,Issuer,Date,"
ROW = "M,Weight,g,A,Demo,2025-03-14,"


def points(**filters):
    return list(CertificatePoint.objects.filter(**filters).values_list("nominal", "value", "expanded", "k"))


def test_a_history_comes_in_with_its_digits_and_units_and_only_once(technician):
    assert imported("standards", HISTORY, technician) == (2, 0, 0)
    assert points(certificate__number="A-2") == [
        ("100", "100.00020", "0.050 mg", "2"),
        ("200", "199.99990", "0.10 mg", "2.05"),
    ]
    found = StandardValues(date(2025, 6, 1)).value(Standard.objects.get(identifier="M-01"), Decimal(200), "g", {})
    assert (Decimal(found.value), Decimal(found.expanded)) == (Decimal("199.9999"), Decimal("0.0001"))
    assert imported("standards", HISTORY, technician) == (0, 0, 2)


def test_a_changed_number_corrects_the_certificate_and_keeps_the_old_one(technician):
    imported("standards", HISTORY, technician)
    assert imported("standards", HISTORY.replace("100,00020", "100,00030"), technician) == (0, 1, 1)
    old, new = StandardCertificate.objects.filter(number="A-2").order_by("pk")
    assert (old.status, new.replaces, points(certificate=new)[0][1]) == ("replaced", old, "100.00030")


def test_trailing_zeros_that_a_spreadsheet_dropped_are_no_correction(technician):
    imported("standards", HISTORY, technician)
    assert imported(
        "standards", HISTORY.replace("0;", ";").replace(";10;", ";100;").replace(";20;", ";200;"), technician
    ) == (0, 0, 2)


def test_an_old_file_does_not_undo_a_correction_or_a_withdrawal(technician):
    imported("standards", HISTORY, technician)
    first, second = StandardCertificate.objects.all()
    withdraw_certificate(certificate=first, reason="Wrong weight", by=technician)
    correct_certificate(certificate=second, fields={"issuer": "Other"}, reason="Typo", by=technician)
    report = previewed("standards", HISTORY, technician).report
    assert (report["changed"], len(report["notes"])) == (0, 2)


def test_a_correction_with_no_column_for_k_keeps_the_stored_k(technician):
    imported("standards", f"{HEAD}Nominal,Value,U,k\n{ROW}1,1.1,0.1,2.28\n", technician)
    imported("standards", f"{HEAD}Nominal,Value,U\n{ROW}1,1.2,0.1\n", technician)
    assert points(certificate__status="valid") == [("1", "1.2", "0.1", "2.28")]


def test_numbers_are_in_the_sheets_unit_and_not_in_that_of_the_certificate_they_replace(technician):
    imported("standards", f"{HEAD}Value,U,Unit of U\n{ROW}1000.1,5,mg\n", technician)
    imported("standards", f"{HEAD}Value,U\n{ROW.replace(',g,', ',kg,')}1.0002,0.000005\n", technician)
    certificate = StandardCertificate.objects.get(status="valid")
    assert (certificate.unit, certificate.uncertainty_unit) == ("kg", "")


def test_a_unit_that_only_the_cells_format_shows_is_read(technician):
    book = Workbook()
    book.active.append(f"{HEAD}Value,U".split(","))
    book.active.append([*ROW.split(",")[:-1], 1000.1, 45])
    book.active["H2"].number_format = '0.0" mg"'
    book.save(file := BytesIO())
    imported("standards", file.getvalue(), technician)
    assert points()[0][2] == "45.0 mg"


def test_a_number_with_a_unit_follows_its_columns_decimal_mark_or_is_asked_about(technician):
    sheet = f'{HEAD}Nominal,Value,U\n{ROW}1,1,"1,500 mg"\n'
    assert [each["option"] for each in previewed("standards", sheet, technician).report["questions"]] == [
        "decimal_mark"
    ]
    imported("standards", f'{sheet}{ROW}2,2,"0,5 mg"\n', technician)
    assert [point[2] for point in points()] == ["1.500 mg", "0.5 mg"]


def test_a_heading_in_capitals_cannot_turn_millivolts_into_megavolts(technician):
    row = f"{ROW.replace(',g,', ',V,')}1,0.1\n"
    assert "milli or mega" in errors("standards", f"{HEAD.upper()}VALUE,U [MV]\n{row}", technician)["H1"]
    assert imported("standards", f"{HEAD}Value,U [MV]\n{row}", technician) == (1, 0, 0)


def test_an_exported_csv_that_was_saved_as_a_workbook_loses_its_apostrophes(technician):
    book = Workbook()
    book.active.append(f"{HEAD}Nominal,Correction,U".split(","))
    book.active.append(["'007", *ROW.split(",")[1:-1], 1, "'-38 mg", 0.1])
    book.save(file := BytesIO())
    imported("standards", file.getvalue(), technician)
    assert (Standard.objects.get().identifier, CertificatePoint.objects.get().correction) == ("007", "-38 mg")


@pytest.mark.parametrize(("heading", "cell"), [("Value [1/min]", "0.500"), ("Value", "0.500 1/min")])
def test_a_unit_that_starts_with_a_digit_is_no_part_of_the_number(technician, heading, cell):
    imported("standards", f"{HEAD}{heading},U\n{ROW.replace(',g,', ',1/min,')}{cell},0.1\n", technician)
    assert Decimal(StandardValues(date(2025, 6, 1)).value(Standard.objects.get(), None, None, {}).value) == Decimal(
        "0.5"
    )
    assert imported("standards", exported("standards"), technician) == (0, 0, 1)


def test_a_small_u_is_not_taken_for_the_expanded_uncertainty(technician):
    assert "Expanded uncertainty (no column)" in errors("standards", f"{HEAD}Value,u\n{ROW}1,0.1\n", technician)["2"]


@pytest.mark.parametrize(
    ("rows", "cell", "cause"),
    [
        (f"{ROW}1,1,0.1\n{ROW}2,2,-0.1", "I3", "above zero"),
        (f"{ROW}1,1,0.1\n{ROW}1,2,0.1", "G3", "given twice"),
        (f"{ROW}1,1 V,0.1", "H2", "V"),
        (f"{ROW}1,1,0.1\n{ROW.replace(',g,', ',mg,')}2,2,0.1", "C3", "earlier row"),
        (f"{ROW}1,1,0.1\nN,Other,g,,,,2,2,0.1", "F3", "certificate's date"),
        (f"{ROW}1,1,0.1\nM,,,B,Demo,2199-01-01,1,1,0.1", "F3", "future"),
    ],
)
def test_a_services_refusal_is_shown_at_the_cell_of_the_point(technician, rows, cell, cause):
    assert cause in errors("standards", f"{HEAD}Nominal,Value,U\n{rows}\n", technician)[cell]
    assert not Standard.objects.exists()


@pytest.mark.parametrize("cell", ["0.500 1/min", "0.500 (1/min)"])
def test_a_unit_that_starts_with_a_digit_imports_back_with_or_without_brackets(technician, cell):
    sheet = "Standard,Name,Unit,Certificate number,Issuer,Calibrated on,Value,U\n"
    sheet += f"T-1,Tachometer,1/s,7,Demo,2026-03-04,{cell},0.002\n"
    assert imported("standards", sheet, technician) == (1, 0, 0)
    assert Standard.objects.get().certificates.get().points.get().value == cell
    assert imported("standards", exported("standards"), technician) == (0, 0, 1)

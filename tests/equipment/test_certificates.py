from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import DatabaseError, connection, transaction

from labcal.equipment.models import StandardCertificate
from labcal.equipment.services.certificates import correct_certificate, save_certificate, withdraw_certificate
from labcal.equipment.services.standards import save_standard
from labcal.equipment.valuation.values import StandardValues
from labcal.lab.core.errors import Conflict
from labcal.lab.services.records import history
from tests.equipment.factories import days_ago, make_certificate, make_reference_weight, make_standard

pytestmark = pytest.mark.usefixtures("lab")
POINT = {"nominal": "10", "value": "10.0010", "expanded": "0.0020"}


def test_numbers_are_kept_as_typed_and_the_due_date_follows_from_the_interval():
    certificate = make_certificate(make_standard(interval_months=13), [POINT], calibrated_on=date(2023, 1, 31))
    assert certificate.points.values(*POINT).get() == POINT
    assert certificate.due_on == certificate.standard.due_on == date(2024, 2, 29)


@pytest.mark.parametrize(
    ("points", "path"),
    [
        ([], "points"),
        ([{**POINT, "value": "1,500"}], "points.0.value"),
        ([{**POINT, "value": "1e400"}], "points.0.value"),
        ([{**POINT, "value": "NaN"}], "points.0.value"),
        ([{**POINT, "value": "10 V"}], "points.0.value"),
        ([{**POINT, "correction": "1"}], "points.0.value"),
        ([{"correction": "1", "expanded": "1"}], "points.0.correction"),
        ([{**POINT, "expanded": ""}], "points.0.expanded"),
        ([{**POINT, "expanded": "-1"}], "points.0.expanded"),
        ([{**POINT, "k": "0"}], "points.0.k"),
        ([{**POINT, "dof": "0"}], "points.0.dof"),
        ([{**POINT, "parameters": "1 kHz"}], "points.0.parameters"),
        ([POINT, {**POINT, "nominal": "0.01 kg"}], "points.1.nominal"),
        ([POINT, {**POINT, "nominal": ""}], "points.1.nominal"),
        ([POINT, {"nominal": "20", "correction": "1", "expanded": "1"}], "points"),
    ],
)
def test_a_faulty_point_is_refused_at_its_cell(points, path):
    with pytest.raises(ValidationError) as refusal:
        make_certificate(make_standard(), points)
    assert list(refusal.value.message_dict) == [path]
    assert not StandardCertificate.objects.exists()


def test_impossible_dates_and_a_second_certificate_of_one_day_are_refused():
    standard = make_standard([POINT])
    for fields, path in (
        ({"calibrated_on": days_ago(-1)}, "calibrated_on"),
        ({"calibrated_on": days_ago(100)}, "calibrated_on"),
        ({"calibrated_on": days_ago(5), "due_on": days_ago(6)}, "due_on"),
    ):
        with pytest.raises(ValidationError) as refusal:
            make_certificate(standard, [POINT], **fields)
        assert list(refusal.value.message_dict) == [path]


def test_a_correction_keeps_the_old_entry_and_says_why(technician):
    old = make_certificate(standard := make_standard(), [POINT], external_id="LIMS-1")
    new = correct_certificate(
        certificate=old, fields={}, points=[{**POINT, "value": "10.0100"}], reason="Typo", by=technician
    )
    assert (old.status, old.points.get().value, old.replacement) == ("replaced", "10.0010", new)
    assert (new.number, new.external_id) == (old.number, "LIMS-1")
    assert StandardValues(days_ago(0)).value(standard).value == "10.0100"
    assert history(standard).filter(action="replaced", note="Typo", username="technician").exists()
    with pytest.raises(Conflict, match="already replaced"):
        correct_certificate(certificate=old, fields={}, reason="Again", by=technician)


def test_a_refused_correction_leaves_the_certificate_valid(technician):
    old = make_certificate(make_standard(), [POINT])
    with pytest.raises(ValidationError):
        correct_certificate(certificate=old, fields={"number": ""}, reason="Typo", by=technician)
    assert StandardCertificate.objects.get().status == "valid"


def test_withdrawing_the_latest_certificate_falls_back_on_the_one_before(technician):
    weight = make_reference_weight()
    withdraw_certificate(certificate=weight.certificates.last(), reason="Recalled", by=technician)
    weight.refresh_from_db()
    assert (weight.status, StandardValues(days_ago(0)).value(weight).value) == ("overdue", "9999.990")


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE equipment_certificatepoint SET value = '1'",
        "DELETE FROM equipment_certificatepoint",
        "UPDATE equipment_standardcertificate SET due_on = '2100-01-01'",
    ],
)
def test_the_database_refuses_to_rewrite_a_certificate(statement):
    make_standard([POINT])
    with pytest.raises(DatabaseError, match="permanent"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)


def test_an_auditor_cannot_enter_a_certificate(auditor):
    with pytest.raises(PermissionDenied):
        save_certificate(standard=make_standard(), fields={}, points=[], by=auditor)


def test_a_change_of_unit_converts_the_values_and_one_of_dimension_is_refused(technician):
    weight = make_reference_weight()
    weight.unit = "kg"
    save_standard(record=weight, by=technician)
    assert StandardValues(days_ago(0)).value(weight).value == "10.000005"
    weight.unit = "V"
    with pytest.raises(ValidationError, match="do not fit"):
        save_standard(record=weight, by=technician)


@pytest.mark.parametrize(
    ("fields", "path"),
    [
        ({"drift_limit": "3 V"}, "drift_limit"),
        ({"check_limit": "-3 mg"}, "check_limit"),
        ({"drift_method": "stated"}, "drift_half_width"),
        ({"nominal_unit": "kg"}, "nominal_unit"),
        ({"ranges": [{"low": 5, "high": 1, "specification": "1"}]}, "ranges.0.high"),
        ({"ranges": [{"low": 1, "high": 5, "specification": "1 % * y"}]}, "ranges.0.specification"),
        ({"ranges": [{"low": 1, "high": 5, "specification": "1", "distribution": "normal"}]}, "ranges.0.k"),
        ({"ranges": [{"low": 1, "high": 5, "specification": "1", "parameters": "f = 2 to 1"}]}, "ranges.0.parameters"),
    ],
)
def test_faulty_settings_are_refused_by_field(fields, path):
    with pytest.raises(ValidationError) as refusal:
        make_standard(**fields)
    assert list(refusal.value.message_dict) == [path]

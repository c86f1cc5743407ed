"""Each expected value is the file's own reference value, or is worked out beside it."""

import json
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from certificates.output import certificate_dcc, certificate_pdf
from labcal.cli import main
from labcal.equipment.models import Standard, StandardCertificate
from labcal.equipment.valuation.points import read_point
from labcal.lab.models import StoredFile
from tests.dcc.test_forms import document, named, si, tag
from tests.equipment.factories import make_standard
from tests.output import samples

SAMPLES = Path(__file__).parents[3] / "shared" / "dcc" / "examples"


def sample(name):
    if not SAMPLES.is_dir():
        pytest.skip("The sample certificates are not in ../shared/dcc.")
    return next(SAMPLES.glob(f"{name}*")).read_bytes()


def column(name, values, unit=r"\volt", expanded="", inner=""):
    uncertainty = si("expandedUncXMLList", uncertaintyXMLList=expanded, coverageFactorXMLList="2") if expanded else ""
    real = si("realListXMLList", valueXMLList=values, unitXMLList=unit, inner=uncertainty)
    return tag("quantity", named(name), real, inner)


def made_of(*columns):
    return document(tag("list", *columns)).encode()


@pytest.fixture
def send(api, technician):
    def post(content, *results, **fields):
        fields = {"identifier": "NEW", "name": "Demo"} | fields if "standard" not in fields else fields
        fields |= {"results": json.dumps(results)} if results else {}
        file = SimpleUploadedFile("supplier.bin", content)
        return api(technician).post("/api/v1/dcc-imports/", {"file": file, **fields}, format="multipart")

    return post


def entered(answer):
    """Nominal, true value and U of each stored point, in the standard's units."""
    assert answer.status_code == 201, answer.json()
    certificate = StandardCertificate.objects.get(pk=answer.json()["standard_certificate"])
    points = [read_point(certificate.standard, certificate, each) for each in certificate.points.all()]
    return [(point.nominal, point.value, point.expanded) for point in points]


def decimals(*texts):
    return tuple(text and Decimal(text) for text in texts)


def refusal(answer):
    assert answer.status_code == 400
    assert not StandardCertificate.objects.exists() and not StoredFile.objects.exists()
    return " ".join(error["message"] for error in answer.json()["errors"])


@pytest.mark.parametrize(
    ("name", "pick", "unit", "first"),
    [
        ("gp_temperature_3", {}, "°C", ("33.17", "33.098", "0.061")),
        ("gp_temperature_3", {}, "K", ("306.32", "306.248", "0.061")),
        ("gp_temperature_adjustment", {"result": 1}, "°C", ("33.2", "33.095", "0.89")),
        ("gp_humidity", {"leave_out": [7]}, "%", ("19.7", "20.1", "0.6")),
        ("gp_humidity", {"leave_out": [7]}, "", ("0.197", "0.201", "0.006")),
        ("calserver", {"meaning": "reading"}, "mV", ("10000.04", "10000", "0.035")),
        ("ptb_weight", {"meaning": "value"}, "g", ("10", "10.000006", "0.000004")),
        ("ptb_weight", {"result": 2, "meaning": "value"}, "kg/m³", (None, "8012.8", "3.2")),
        # 26.900 / 1.0094 = 26.6495, where the file has 26.650; and 0.0060 of it is 0.1599.
        ("ptb_pressure", {}, "Pa", ("26.900", "26.6495", "0.160")),
    ],
)
def test_a_sample_gives_the_true_value_at_what_the_standard_shows(send, name, pick, unit, first):
    standard = make_standard(unit=unit)
    assert entered(send(sample(name), {"result": 0, **pick}, standard=standard.pk))[0] == decimals(*first)


def test_a_resistance_thermometer_starts_a_standard_in_ohms_that_is_set_in_celsius(send):
    answer = send(content := sample("gp_pt100"))
    assert entered(answer)[1] == decimals("10.001", "103.9329", "0.0041")
    assert "A formula in the result" in answer.json()["problems"][0]
    standard, certificate = Standard.objects.get(), StandardCertificate.objects.get()
    assert (standard.unit, standard.nominal_unit, standard.interpolation) == ("Ω", "°C", "linear")
    assert (certificate.issuer, str(certificate.due_on)) == ("Kalibrierfirma GmbH", "1959-10-22")
    assert (certificate.file.name, certificate.file.read()) == ("supplier.xml", content)


def test_a_reading_that_comes_twice_on_the_way_up_and_down_is_the_users_to_settle(send):
    assert "Point 1 and point 7 both lie at 19.7 %" in refusal(send(sample("gp_humidity")))


def test_several_results_make_one_certificate(send):
    assert len(entered(send(sample("ptb_pressure"), {"result": 0}, {"result": 1}))) == 14


def test_as_found_and_as_left_are_two_certificates_and_the_second_restarts_the_drift(send):
    content, standard = sample("gp_temperature_adjustment"), make_standard(unit="°C")
    assert "one after the other" in refusal(send(content, {"result": 0}, {"result": 1}, standard=standard.pk))
    entered(send(content, standard=standard.pk)), entered(send(content, {"result": 1}, standard=standard.pk))
    assert [(each.restarts_drift, each.points.first().error) for each in standard.certificates.all()] == [
        (False, "0.105 K"),
        (True, "0.072 K"),
    ]
    assert send(content, standard=standard.pk).status_code == 400


def test_a_dry_run_lists_the_choices_and_writes_nothing(send):
    answer = send(sample("calserver"), dry_run=True).json()
    assert "Choose the result" in answer["errors"][0]["message"]
    assert [(each["meanings"], each["meaning"]) for each in answer["results"][0]["columns"]][1] == (
        ["value", "reading"],
        None,
    )
    answer = send(sample("calserver"), {"result": 1, "meaning": "value"}, dry_run=True).json()
    assert (answer["points"][0]["true_value"], answer["standard"]) == ("10000.2000 Ω", None)
    assert not Standard.objects.exists() and not StoredFile.objects.exists()


def test_a_result_of_another_quantity_or_item_is_not_passed_in_silence(send):
    standard = make_standard(unit="V", serial_number="other")
    assert "standard's unit is V" in refusal(send(sample("gp_temperature_3"), standard=standard.pk))
    assert (
        "Check that the certificate is for"
        in send(sample("calserver"), standard=standard.pk, dry_run=True).json()["notes"][0]
    )


def test_our_own_weight_comes_in_from_its_pdf(send, tmp_path, capsys):
    xml = certificate_dcc(snapshot := samples.weight())
    pdf = certificate_pdf(snapshot, dcc=xml)
    assert entered(send(pdf, {"result": 0, "meaning": "value"})) == [decimals("10000", "10000.025", "0.059")]
    assert StandardCertificate.objects.get().file.read() == xml
    (tmp_path / "a.pdf").write_bytes(pdf)
    assert main(["read", str(tmp_path / "a.pdf"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["certificate_number"] == snapshot.number
    assert "damaged" in send(pdf[:2000]).json()["errors"][0]["message"]
    assert (
        "no Digital Calibration Certificate attached"
        in send(certificate_pdf(snapshot, dcc=None)).json()["errors"][0]["message"]
    )


def test_our_own_thermometer_needs_no_question(send):
    points = entered(send(certificate_dcc(samples.thermometer())))
    assert [point[:2] for point in points[::4]] == [decimals("-20.02", "-20.00"), decimals("180.04", "180.00")]


def test_our_own_multimeter_keeps_the_frequency_of_each_point(send):
    content = certificate_dcc(snapshot := samples.multimeter())
    [place] = [place for place, each in enumerate(snapshot.sections) if each.points[0].parameters][:1]
    entered(send(content, {"result": place}))
    parameter = snapshot.sections[place].points[0].parameters[0]
    assert Standard.objects.get().certificates.get().points.first().parameters == {
        "frequency": f"{parameter.value} {parameter.unit}"
    }


def test_an_error_with_the_sign_of_a_correction_is_asked_about_and_cannot_be_taken_as_an_error(send):
    content = made_of(
        column("Reference", "10.000"), column("Reading", "10.020"), column("Error", "-0.020", expanded="0.002")
    )
    assert "allows: correction." in refusal(send(content))
    assert "allows: correction." in refusal(send(content, {"result": 0, "meaning": "error"}))
    assert entered(send(content, {"result": 0, "meaning": "correction"})) == [decimals("10.020", "10.000", "0.002")]


def test_a_wrong_sign_is_seen_even_where_the_reference_is_a_round_number(send):
    content = made_of(column("Reference", "10"), column("Reading", "10.02"), column("Error", "-0.02", expanded="0.01"))
    assert "Say what" in refusal(send(content))


@pytest.mark.parametrize(("meaning", "value"), [("correction", "100.0003"), ("error", "99.9997")])
def test_a_deviation_from_a_nominal_in_another_unit_takes_the_sign_that_the_user_says(send, meaning, value):
    content = made_of(column("Nominal", "100", r"\milli\metre"), column("Deviation", "0.3", r"\micro\metre", "0.05"))
    assert "Say what" in refusal(send(content))
    assert entered(send(content, {"result": 0, "meaning": meaning})) == [decimals("100", value, "0.00005")]


def test_with_only_a_reference_the_point_lies_at_the_indication(send):
    content = made_of(column("Reference", "20.00", r"\degreecelsius"), column("Error", "50", r"\milli\kelvin", "8"))
    assert entered(send(content, {"result": 0, "meaning": "error"})) == [decimals("20.05", "20.00", "0.008")]


def test_a_relative_error_of_a_ratio_is_not_taken_as_absolute(send):
    # (55 − 50) / 50 = 10 %, and 2 % of 50 % is 1 %.
    percent = r"\percent"
    content = made_of(
        column("Reference", "50.0", percent), column("Reading", "55.0", percent), column("Error", "10.0", percent, "2")
    )
    assert entered(send(content)) == [decimals("55", "50", "1")]


def test_a_relative_uncertainty_needs_its_coverage_factor(send):
    relative = tag(
        "relativeUncertainty", tag("relativeUncertaintySingle", si("value", inner="0.00002"), si("unit", inner=r"\one"))
    )
    content = made_of(column("Measured value", "10.5", inner=relative))
    assert "coverage factor" in refusal(send(content))
    assert entered(send(content, {"result": 0, "k": 2})) == [decimals(None, "10.5", "0.00021")]


def test_notes_and_problems_come_with_their_codes(send):
    content = made_of(column("Reference", "1", expanded="0.1"), column("Nominal", "1"), column("Other", "x"))
    answer = send(content, {"result": 0, "meaning": "value"}, dry_run=True).json()
    assert [message["code"] for message in answer["messages"]] == ["dcc-reference-uncertainty", "dcc-number-invalid"]
    assert [message["message"] for message in answer["messages"]] == answer["notes"] + answer["problems"]
    assert answer["messages"][1]["params"]["text"] == "x"


def test_a_point_that_cannot_be_read_must_be_left_out_on_purpose(send):
    content = made_of(column("Nominal", "1 2 3"), column("Measured value", "1.1 NaN 3.1", expanded="0.1"))
    assert "Point 2" in refusal(send(content, {"result": 0, "meaning": "value"}))
    assert len(entered(send(content, {"result": 0, "meaning": "value", "leave_out": [2]}))) == 2


def test_a_unit_that_starts_with_a_digit_is_no_part_of_the_number(send):
    content = made_of(column("Measured value", "0.500", r"\minute\tothe{-1}", "0.002"))
    assert entered(send(content)) == [decimals(None, "0.5", "0.002")]


def test_a_measured_value_beside_an_unknown_column_of_its_kind_is_asked_about(send):
    assert "Say what" in refusal(send(made_of(column("Vorgabe", "1"), column("Reading", "1.1", expanded="0.1"))))


def test_a_source_whose_setting_is_called_the_reference_can_be_entered_as_one(send):
    content = made_of(
        column("Reference", "10.00"), column("Measured", "10.02"), column("Error", "0.02", expanded="0.01")
    )
    assert entered(send(content, {"result": 0, "nominal": 0, "meaning": "correction"})) == [
        decimals("10", "10.02", "0.01")
    ]


def test_columns_with_unknown_names_are_chosen_by_hand(send):
    content = made_of(column("A", "1 2"), column("B", "1.1 2.1", expanded="0.1"))
    assert "Choose that column" in refusal(send(content))
    assert entered(send(content, {"result": 0, "nominal": 0, "meaning": "value"}))[1] == decimals("2", "2.1", "0.1")


@pytest.mark.parametrize(
    "pick",
    [{"result": 5}, {"result": -1}, {"column": 0}, {"nominal": 9}, {"parameters": [1]}, {"leave_out": [1]}, {"x": 1}],
)
def test_a_choice_that_the_file_does_not_offer_is_refused(send, pick):
    content = made_of(column("Nominal", "1"), column("Measured value", "1.1", expanded="0.1"))
    assert refusal(send(content, {"result": 0, "meaning": "value", **pick}))


@pytest.mark.parametrize(
    "content", [b"a,b", b"<a/>", made_of(column("Reading", "1")), made_of(column("Reading", "1", r"\furlong", "1"))]
)
def test_a_file_with_nothing_to_enter_is_refused(send, content):
    assert refusal(send(content))


def test_the_page_enters_only_what_its_preview_showed(pages, technician, auditor):
    url, client = f"/standards/{make_standard(unit='V').pk}/dcc/", pages(technician)
    content = made_of(column("Nominal", "1"), column("Measured value", "1.1", expanded="0.1"))
    assert pages(auditor).get(url).status_code == 403
    assert "Upload it again" in client.post(url, {"document": "cut short"}).text
    first = client.post(url, {"file": SimpleUploadedFile("a.xml", content)}).context
    form = {"document": first["document"], "results": 0, "r0c1-asked": "", "r0c1-meaning": "value"}
    form |= {"issuer": "Demo", "number": "1", "calibrated_on": "2026-03-04"}
    seen = client.post(url, form).context["entry"].fingerprint
    assert "The preview has changed" in client.post(url, form | {"confirm": seen, "r0c1-meaning": "reading"}).text
    assert client.post(url, form | {"confirm": seen}).status_code == 302
    assert StandardCertificate.objects.get().points.get().value == "1.1 V"

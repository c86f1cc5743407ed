"""From a standard's history and a CMC to the issued certificate, through the API and the real PDF."""

from io import BytesIO

import pytest
from PIL import Image
from pypdf import PdfReader

from certificates.models import Certificate
from certificates.plan import PlanPoint
from certificates.services.sections import new_section
from labcal.lab.jobs import run_pending
from labcal.lab.services.files import store_file
from tests.budgets.factories import approved_budget
from tests.certificates.factories import issued, make_calibration, pdf_text, weight_budget, weight_calibration
from tests.cmc.factories import approved_cmc
from tests.equipment.factories import days_ago, make_certificate, make_reference_weight, take_out_of_service
from tests.traceability.factories import WEIGHING, kilogram, old_standard


def act(api, user, job, verb, **body):
    return api(user).post(f"/api/v1/calibrations/{job.pk}/{verb}/", body, format="json")


def test_ea_4_02_s2_takes_the_certificate_valid_on_its_date_and_gains_the_drift_row(bench, api):
    weight = make_reference_weight()
    later = {"nominal": "10000", "value": "10000.500", "expanded": "90 mg"}
    make_certificate(weight, [later], calibrated_on=days_ago(10))
    revision = weight_budget(bench.technician, bench.manager, weight)
    job = weight_calibration(bench.technician, revision, calibrated_on=days_ago(11))

    assert act(api, bench.technician, job, "submit").status_code == 200
    assert act(api, bench.manager, job, "approve", acknowledge_warnings=True).status_code < 300
    run_pending()

    certificate = Certificate.objects.get()
    (result,) = api(bench.manager).get(f"/api/v1/certificates/{certificate.pk}/?budgets=true").json()["results"]
    rows = {row["name"]: row for row in result["budget"]["result"]["outputs"][0]["contributions"]}
    assert (result["y"], result["U"]) == ("10000.025", "0.059")
    assert (rows["m_S"]["u"], rows["δm_S_drift"]["u"]) == pytest.approx((0.0225, 0.015 / 3**0.5))
    used = weight.certificates.get(calibrated_on=days_ago(100))
    assert used.number in pdf_text(certificate.pdf.read())


def test_the_same_point_used_twice_is_one_input_and_one_correction_in_a_recall(bench):
    weight = kilogram()
    twice = [{"name": name, "from_standard": {"id": str(weight.pk)}} for name in ("a", "b")]
    document = WEIGHING | {"model": "m_X = a + b + δm", "inputs": [*WEIGHING["inputs"], *twice]}
    revision = approved_budget(bench.technician, bench.manager, document)
    certificate = bench.issue(
        bench.draft([new_section(revision, points=[PlanPoint(nominal="1000", readings={"δm": ["0"]})])])
    )
    (point,) = bench.recall(weight, [{"value": "1000.110"}]).items.get(certificate=certificate).points
    # 2·√((2 × 15)² + 20²) mg; two independent inputs would give 58 mg.
    assert (point["old_y"], point["old_U"], point["new_y"]) == ("2000.020", "0.072", "2000.220")


@pytest.mark.parametrize(
    ("days", "words"), [(401, "has no certificate"), (99, "is overdue"), (200, "is out of service"), (100, None)]
)
def test_a_standard_that_is_unfit_on_the_day_blocks_submission_by_name(bench, api, days, words):
    weight = kilogram(identifier="M-77", due_on=days_ago(100))
    take_out_of_service(weight, days_ago(210), days_ago(190))
    answer = act(api, bench.technician, bench.draft([bench.weighing(weight)], days), "submit")
    assert answer.status_code == (400 if words else 200)
    assert not words or f"Standard M-77 Test standard {words}" in answer.json()["errors"][0]["message"]


def test_a_standard_that_fails_between_submission_and_approval_blocks_approval(bench, api):
    job = bench.draft([bench.weighing(weight := kilogram())])
    assert act(api, bench.technician, job, "submit").status_code == 200
    take_out_of_service(weight, days_ago(350))
    answer = act(api, bench.manager, job, "approve", acknowledge_warnings=True)
    assert answer.status_code >= 400 and str(weight) in answer.text
    assert not Certificate.objects.exists()


@pytest.fixture
def accredited_set(bench, lab):
    """Weights of 1 kg and 2 kg, in a lab that may claim 80 mg up to 1 kg."""
    Image.new("RGB", (40, 40), "navy").save(mark := BytesIO(), "PNG")
    lab.accreditation_body, lab.accreditation_number = "Test body", "TEST-123"
    lab.accreditation_mark = store_file(name="mark.png", content=mark.getvalue())
    lab.save()
    claim = {
        "field": "Mass",
        "measurand": "Mass",
        "upper": "1000",
        "unit": "g",
        "absolute": "80",
        "absolute_unit": "mg",
    }
    approved_cmc(bench.technician, bench.manager, **claim)
    return old_standard([{"nominal": at, "correction": "0", "expanded": "30 mg"} for at in ("1000", "2000")])


def images_in(certificate):
    return len(PdfReader(BytesIO(certificate.pdf.read())).pages[0].images)


def test_u_is_raised_to_the_cmc_and_the_mark_goes_with_the_last_accredited_point(bench, api, accredited_set):
    inside, outside = (bench.weighing(accredited_set, nominal=at) for at in ("1000", "2000"))
    mixed = issued(make_calibration(bench.technician, [inside, outside]), bench.manager)
    beyond = issued(make_calibration(bench.technician, [outside]), bench.manager)

    results = api(bench.technician).get(f"/api/v1/certificates/{mixed.pk}/").json()["results"]
    assert [(each["U"], each["raised_to_cmc"], each["accredited"]) for each in results] == [
        ("0.080", True, True),
        ("0.050", False, False),
    ]
    text = pdf_text(mixed.pdf.read())
    assert "0.080" in text and "TEST-123" in text and "outside" in text.lower()
    assert (images_in(mixed), images_in(beyond)) == (1, 0)
    assert "TEST-123" not in pdf_text(beyond.pdf.read())
    (point, _) = (
        bench.recall(accredited_set, [{"nominal": "1000", "value": "1000.1"}]).items.get(certificate=mixed).points
    )
    assert (point["new_y"], point["new_U"]) == ("1000.100", "0.080")

import hashlib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from certificates.services.defaults import set_usual_rule
from labcal.lab.jobs import run_pending
from tests.budgets.factories import draft_budget
from tests.certificates.factories import S2_READINGS, approved, make_rule, pdf_text
from tests.equipment.factories import make_instrument, make_instrument_type, make_reference_weight
from tests.output.test_seal import key_file

JOBS = "/api/v1/calibrations/"


def answer(response, status=200):
    assert response.status_code == status, response.content
    return response.json()


def faults(response, status=400):
    return {error["path"]: error["message"] for error in answer(response, status)["errors"]}


@pytest.fixture
def start(api, technician):
    client = api(technician)
    return lambda **fields: client.post(JOBS, {"instrument": make_instrument().pk, **fields})


def test_a_lims_gets_from_readings_to_the_certificates_files(api, technician, manager, weight_budget, start):
    lims = api(technician)
    job = answer(start(budget=weight_budget.budget_id, readings=S2_READINGS), 201)
    assert [job["results"][0][name] for name in ("y", "U", "k")] == ["10000.025", "0.059", "2.00"]
    assert "DRAFT" in pdf_text(lims.get(f"{job['url']}preview/").getvalue()).upper()
    assert answer(lims.post(f"{job['url']}submit/"))["status"] == "submitted"
    assert lims.post(f"{job['url']}approve/").status_code == 403

    link = answer(api(manager).post(f"{job['url']}approve/"))["certificate"]
    waiting = answer(lims.get(link))
    assert (waiting["number"], waiting["status"], waiting["pdf"]) == ("C-000001", "rendering", None)
    assert lims.get(f"{link}pdf/").status_code == 404
    run_pending()

    certificate = answer(lims.get(link, {"budgets": "true"}))
    assert hashlib.sha256(lims.get(certificate["pdf"]).getvalue()).hexdigest() == certificate["pdf_sha256"]
    assert hashlib.sha256(lims.get(f"{link}snapshot/").getvalue()).hexdigest() == certificate["snapshot_sha256"]
    assert b"digitalCalibrationCertificate" in lims.get(certificate["dcc"]).getvalue()
    assert "C-000001" in pdf_text(lims.get(f"{link}label/").getvalue())
    budget = certificate["results"][0]["budget"]
    assert answer(lims.post("/api/v1/calc/budget/", budget["document"])) == budget["result"]

    draft = answer(lims.post(f"{link}amend/", {"changes": "The order number.", "reason": "It was left out."}), 201)
    assert (draft["status"], draft["amends"]) == ("draft", certificate["id"])
    assert answer(api(manager).post(f"{link}withdraw/", {"reason": "Wrong item."}))["status"] == "withdrawn"
    assert lims.get(f"{link}label/").status_code == 404


def test_json_numbers_keep_their_trailing_zeros(api, technician, weight_budget):
    body = (
        f'{{"instrument": {make_instrument().pk}, "budget": {weight_budget.budget_id}, "readings": {{"δm": [0.010]}}}}'
    )
    job = answer(api(technician).post(JOBS, body, content_type="application/json"), 201)
    assert job["sections"][0]["points"][0]["readings"] == {"δm": ["0.010"]}


def test_a_procedure_is_made_remembered_and_filled_in_order(api, technician, manager, meter_budget):
    lims, instrument = api(technician), make_instrument(instrument_type=make_instrument_type("Voltmeter"))
    set_usual_rule(customer=instrument.customer, rule=make_rule(), by=manager)
    sections = [
        {"budget": meter_budget.budget_id, "tolerance": "±0.1", "points": [{"nominal": nominal}]} for nominal in (1, 10)
    ]
    body = {"name": "Voltmeters", "instrument_types": [instrument.instrument_type_id], "sections": sections}
    procedure = answer(lims.post("/api/v1/procedures/", body), 201)
    assert answer(lims.put(procedure["url"], procedure))["instrument_types"] == [instrument.instrument_type_id]

    points = [{"readings": {"V_iX": "1.050"}}, {"readings": {"V_iX": "10.150"}}]
    job = answer(lims.post(JOBS, {"instrument": instrument.pk, "points": points}), 201)
    assert job["procedure"] == procedure["id"]
    assert [(each["y"], each["verdict"]) for each in job["results"]] == [("0.050", "pass"), ("0.150", "fail")]
    assert answer(lims.put(job["url"], job))["results"] == job["results"]
    assert answer(lims.patch(job["url"], {"decision_rule": None}))["results"][0]["verdict"] is None


def test_another_standard_can_serve(weight_budget, start):
    other = make_reference_weight(identifier="M-77")
    job = answer(start(budget=weight_budget.budget_id, readings=S2_READINGS, standards={"m_S": other.pk}), 201)
    assert job["sections"][0]["standards"] == {"m_S": other.pk}


@pytest.mark.parametrize(
    ("fields", "path", "words"),
    [
        ({"readings": {"dm": [1]}}, "readings.dm", "It has δm"),
        ({"readings": {"δm": ["heavy"]}}, "readings.δm.0", "not a number"),
        ({"readings": {"δm": ["1,500"]}}, "readings.δm.0", "ambiguous"),
        ({"points": [{"tolerance": "tight"}]}, "points.0.tolerance", "Write a tolerance like"),
        ({"points": [{"parameters": {"f": "1"}}]}, "points.0.parameters", "no parameter f"),
        ({"readings": {}, "points": []}, "readings", "not both"),
        ({"sections": []}, "procedure", "choose one"),
        ({"temperature": "21", "temperature_to": "20"}, "temperature_to", "below"),
    ],
)
def test_bad_input_is_refused_by_place_and_leaves_no_job(api, technician, weight_budget, start, fields, path, words):
    assert words in faults(start(budget=weight_budget.budget_id, **fields))[path]
    assert answer(api(technician).get(JOBS))["results"] == []


def test_budgets_is_true_or_false_and_is_checked_before_anything_is_written(api, technician, weighing):
    url, lims = f"{JOBS}{weighing.pk}/", api(technician)
    assert faults(lims.post(f"{url}submit/?budgets=yes")) == {"budgets": "Give true or false."}
    job = answer(lims.get(f"{url}?budgets=false"))
    assert (job["status"], "budget" in job["results"][0]) == ("draft", False)
    assert "budget" in answer(lims.post(f"{url}submit/?budgets=true"))["results"][0]


def test_a_step_that_takes_no_fields_drops_none(api, technician, weighing):
    assert list(faults(api(technician).post(f"{JOBS}{weighing.pk}/submit/", {"comment": "Urgent"}))) == ["comment"]


def test_a_budget_that_is_not_approved_starts_no_job(technician, start):
    assert "no approved revision" in faults(start(budget=draft_budget(technician).budget_id))["budget"]


def test_an_approved_job_can_be_neither_changed_nor_deleted(api, technician, manager, weighing):
    approved(weighing, manager)
    url, lims = f"{JOBS}{weighing.pk}/", api(technician)
    assert "Amend" in faults(lims.patch(url, {"readings": {"δm": ["1"]}}), 409)[""]
    assert lims.delete(url).status_code == 409


def test_attachments_are_added_downloaded_and_removed(api, technician, weighing):
    url, lims = f"{JOBS}{weighing.pk}/attachments/", api(technician)
    upload = {"file": SimpleUploadedFile("log.html", b"<b>20.1</b>")}
    (attachment,) = answer(lims.post(url, upload, format="multipart"))["attachments"]
    download = lims.get(f"{url}{attachment['id']}/")
    assert (download.getvalue(), download["Content-Type"]) == (b"<b>20.1</b>", "application/octet-stream")
    assert lims.delete(f"{url}{attachment['id']}/").status_code == 204
    assert not weighing.attachments.exists()


def test_only_a_quality_manager_writes_decision_rules(api, technician, manager):
    rule = {"name": "Strict", "rule": "guarded", "guard_band": "1,5"}
    assert api(technician).post("/api/v1/decision-rules/", rule).status_code == 403
    assert answer(api(manager).post("/api/v1/decision-rules/", rule), 201)["guard_band"] == "1.5"
    assert "guard_band" in faults(api(manager).post("/api/v1/decision-rules/", rule | {"name": "B", "rule": "simple"}))


def test_a_technician_chooses_a_customers_rule(api, technician, weight_budget):
    lims, instrument, rule = api(technician), make_instrument(), make_rule()
    url = f"/api/v1/decision-rules/for-customer/{instrument.customer_id}/"
    assert answer(lims.put(url, {"decision_rule": rule.pk})) == answer(lims.get(url)) == {"decision_rule": rule.pk}
    job = answer(lims.post(JOBS, {"instrument": instrument.pk, "budget": weight_budget.budget_id}), 201)
    assert job["decision_rule"] == rule.pk
    assert answer(lims.put(url, {"decision_rule": None})) == {"decision_rule": None}


def test_a_rules_customers_are_replaced_only_when_they_are_sent(api, manager):
    lims, customer = api(manager), make_instrument().customer_id
    url = f"/api/v1/decision-rules/{make_rule().pk}/"
    assert answer(lims.patch(url, {"customers": [customer]}))["customers"] == [customer]
    assert answer(lims.patch(url, {"name": "Agreed"}))["customers"] == [customer]
    assert answer(lims.patch(url, {"customers": []}))["customers"] == []


def test_a_section_is_fetched_and_filled_as_a_sheet(api, technician, meter_job):
    lims, first, second = api(technician), meter_job({"1": "1.020"}), meter_job({"1": None})

    def send(name, content, job=second, section=0):
        upload = {"file": SimpleUploadedFile(name, content)}
        return lims.post(f"{JOBS}{job.pk}/sections/{section}/sheet/", upload, format="multipart")

    assert answer(send("filled.xlsx", lims.get(f"{JOBS}{first.pk}/sections/0/sheet/").getvalue()))["row_count"] == 1
    assert "dimensions differ" in str(faults(send("amperes.csv", b"V_iX [mA]\n1.0")))
    assert send("other.csv", b"V_iX\n1.0", section=1).status_code == 404
    assert answer(lims.get(f"{JOBS}{second.pk}/"))["results"][0]["y"] == "0.020"
    answer(lims.post(f"{JOBS}{second.pk}/submit/"))
    assert send("late.csv", b"V_iX\n1.0").status_code == 409


def test_notes_are_reworded_and_put_back(api, manager):
    lims, url = api(manager), "/api/v1/certificate-settings/notes/da/"
    usual = answer(lims.get(url))["notes"]
    assert answer(lims.patch(url, {"notes": {"item_only": "Kun emnet."}}))["notes"] == usual | {
        "item_only": "Kun emnet."
    }
    assert "{p}" in faults(lims.patch(url, {"notes": {"coverage_normal": "{k}"}}))["coverage_normal"]
    assert "no note" in faults(lims.patch(url, {"notes": {"motto": ""}}))["motto"]
    assert answer(lims.patch(url, {"notes": {"item_only": ""}}))["notes"] == usual
    assert lims.get("/api/v1/certificate-settings/notes/fr/").status_code == 404


def test_the_seal_key_is_installed_described_and_removed(api, manager):
    lims, url = api(manager), "/api/v1/certificate-settings/key/"

    def install(password):
        return lims.put(
            url, {"file": SimpleUploadedFile("a.p12", key_file()), "password": password}, format="multipart"
        )

    assert "password is wrong" in faults(install("guess"))["file"]
    assert answer(install("secret"))["subject"] == "Demo own seal"
    assert lims.delete(url).status_code == 204
    assert answer(lims.get(url))["generated"]

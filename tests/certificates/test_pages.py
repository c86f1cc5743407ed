from random import Random

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile

from budgets.services.revisions import approve_revision, save_draft, start_revision
from certificates.evaluation import evaluate
from certificates.models import Calibration, Certificate
from certificates.output.keys import key_in_use
from certificates.services.approval import submit_calibration
from certificates.services.fingerprints import fingerprint
from certificates.services.sections import new_section
from labcal.lab.services.records import history
from tests.certificates.factories import METER, approved, make_calibration, make_procedure, make_rule, meter_section
from tests.cmc.factories import approved_cmc
from tests.conftest import PASSWORD
from tests.equipment.factories import days_ago, make_certificate, make_instrument, make_instrument_type
from tests.queries import queries_of


def queries(client, url):
    client.get(url)
    return len(queries_of(client, url))


def test_lists_take_as_many_queries_for_many_records_as_for_one(meter_job, technician, manager, pages, api):
    def counts():
        approved(meter_job({"1": "1"}), manager)
        submit_calibration(calibration=meter_job({"1": "1"}), by=technician)
        on_pages = [queries(pages(manager), url) for url in ("/", "/calibrations/", "/certificates/")]
        return on_pages + [queries(api(manager), f"/api/v1/{name}/") for name in ("calibrations", "certificates")]

    assert counts() == counts()


def test_the_grid_takes_as_many_queries_for_200_points_as_for_two(meter_job, technician, pages):
    few, many = (meter_job({str(volts): str(volts) for volts in range(count)}) for count in (2, 200))
    assert queries(pages(technician), few.get_absolute_url()) == queries(pages(technician), many.get_absolute_url())


def test_a_repeat_job_starts_with_the_types_procedure_on_the_revision_in_force(
    technician, manager, meter_budget, pages
):
    client, kind = pages(technician), make_instrument_type("Voltmeter")
    procedure = make_procedure(technician, [meter_section(meter_budget, {"1": None})])
    first = {
        "instrument": make_instrument(instrument_type=kind).pk,
        "calibrated_on": days_ago(0),
        "procedure": procedure.pk,
    }
    client.post("/calibrations/new/", first)
    newer = approve_revision(revision=start_revision(revision=meter_budget, by=technician), by=manager)

    form = client.get("/calibrations/new/", {"instrument": make_instrument(instrument_type=kind).pk}).context["form"]
    assert client.post("/calibrations/new/", {each.name: each.value() or "" for each in form}).status_code == 302
    assert [job.sections[0]["revision"] for job in Calibration.objects.all()] == [newer.pk, meter_budget.pk]


def test_the_approval_page_shows_new_results_in_place_of_signing_them(
    weighing, reference_weight, technician, manager, pages
):
    client, url = (
        pages(manager),
        f"{submit_calibration(calibration=weighing, by=technician).get_absolute_url()}approve/",
    )
    signed = {"seen": client.get(url).context["seen"], "version": weighing.version, "password": PASSWORD}
    assert "not your password" in client.post(url, signed | {"password": "wrong"}).text
    make_certificate(
        reference_weight, [{"nominal": "10 kg", "value": "10000.012", "expanded": "45 mg"}], calibrated_on=days_ago(2)
    )

    page = client.post(url, signed)
    assert "was 10000.025 and is now 10000.032" in page.text
    assert not Certificate.objects.exists()
    assert page.context["seen"] == fingerprint(evaluate(weighing))
    assert client.post(url, signed | {"seen": page.context["seen"]}).url == Certificate.objects.get().get_absolute_url()


@pytest.mark.parametrize(
    ("given", "field", "words"),
    [
        ({"tolerance": "tight"}, "tolerance", "Write a tolerance like"),
        ({"abba": "δm"}, "abba", "Clear them first"),
        ({"parameters": "f [zorks]"}, "parameters", "zorks"),
    ],
)
def test_a_fault_in_a_sections_settings_shows_beside_its_field(weighing, technician, pages, given, field, words):
    url = f"{weighing.get_absolute_url()}sections/{weighing.sections[0]['key']}/edit/"
    page = pages(technician).post(
        url, {"stage": "as-found", "output": "m_X", "kind": "value", "version": weighing.version, **given}
    )
    assert words in page.context["form"].errors[field][0]


def test_an_auditor_sees_the_readings_but_no_cells_to_type_in(weighing, auditor, pages):
    page = pages(auditor).get(weighing.get_absolute_url()).text
    assert "0.030" in page
    assert "data-cell" not in page
    assert (
        pages(auditor).post(f"{weighing.get_absolute_url()}save/", {"version": 1}, "application/json").status_code
        == 403
    )


def test_a_procedure_is_not_used_with_a_revision_that_changes_the_meaning_of_its_tolerance(
    technician, manager, meter_budget
):
    procedure = make_procedure(technician, [meter_section(meter_budget, {"1": None}, tolerance="±0.1")])
    draft = start_revision(revision=meter_budget, by=technician)
    save_draft(revision=draft, document=METER | {"outputs": [{"name": "E_X", "unit": "mV"}]}, by=technician)
    approve_revision(revision=draft, by=manager)
    with pytest.raises(ValidationError, match="other units"):
        make_calibration(technician, procedure=procedure)


def test_every_form_opens(weighing, weight_budget, meter_job, technician, manager, pages):
    procedure, key = make_procedure(technician, [new_section(weight_budget)]), weighing.sections[0]["key"]
    certificate, rule = approved(meter_job({"1": "1"}), manager), make_rule("guarded", guard_band="rss")
    forms = {
        weighing: [
            "edit",
            "delete",
            "attach",
            "send-back",
            "sections/new",
            *(f"sections/{key}/{w}" for w in ("edit", "remove", "upload")),
        ],
        procedure: ["edit", "delete", "sections/new", f"sections/{procedure.sections[0]['key']}/upload"],
        certificate: ["amend", "withdraw"],
        rule: ["edit"],
    }
    urls = [f"{record.get_absolute_url()}{word}/" for record, words in forms.items() for word in words]
    urls += [rule.get_absolute_url(), "/decision-rules/", "/procedures/", "/calibrations/?mine=true"]
    urls += [f"/certificate-settings/{page}/" for page in ("notes/da", "key", "key/remove")]
    client = pages(manager)
    assert {url: client.get(url).status_code for url in urls} == dict.fromkeys(urls, 200)


def test_a_customers_default_rule_is_chosen_on_their_page(technician, pages):
    client, instrument, rule = pages(technician), make_instrument(), make_rule()
    done = client.post(f"/decision-rules/for-customer/{instrument.customer_id}/", {"rule": rule.pk}, follow=True)
    assert rule.get_absolute_url() in done.text
    assert (
        client.get("/calibrations/new/", {"instrument": instrument.pk}).context["form"]["decision_rule"].value()
        == rule.pk
    )


AWKWARD = [
    "",
    "0",
    "-0",
    "0e-300",
    "1e300",
    "-1e-300",
    "1" * 250,
    "1,5",
    "1,500",
    "nan",
    "∞",
    "<b>",
    "1e999",
    "1/0",
    "²",
]
TOLERANCES = ["", "0", "1e300 % of reading", "≤ 1e-300 digits", "1 % of reference", "0 … 0", "+1 °F/-1 °F", "1 V^999"]


def test_nothing_typed_in_a_cell_breaks_the_grid_or_is_lost(meter_job, technician, manager, pages):
    approved_cmc(technician, manager)
    job = meter_job({"1": "1"}, {"decision_rule": make_rule("guarded", guard_band="dobbert")}, resolution="0.1")
    client, url, choose = pages(technician), job.get_absolute_url(), Random(1).choice
    point, held = job.sections[0]["points"][0]["key"], {"nominal": "1", "reading:V_iX:0": "1", "tolerance": ""}
    for _ in range(80):
        cell = choose(list(held))
        typed = choose(TOLERANCES if cell == "tolerance" else AWKWARD)
        change = {"point": point, "cell": cell, "old": held[cell], "new": typed}
        ((_, _, held[cell]),) = client.post(
            f"{url}save/", {"version": 0, "changes": [change]}, "application/json"
        ).json()["stored"]
        assert held[cell] == typed or float(held[cell]) == float(typed.replace(",", "."))


def test_the_labs_own_seal_key_is_installed_and_removed_and_the_trail_says_so(administrator, pages, lab, settings):
    client, url = pages(administrator), "/certificate-settings/key/"
    content = key_in_use(key_folder=settings.KEY_FOLDER, lab_name=lab.name).read_bytes()
    assert "cannot be opened" in client.post(url, {"file": SimpleUploadedFile("lab.p12", b"no key")}).text
    assert not client.post(url, {"file": SimpleUploadedFile("lab.p12", content)}, follow=True).context["key"].generated
    assert client.post(f"{url}remove/", follow=True).context["key"].generated
    assert [entry.action for entry in history(lab)[:2]] == ["seal key removed", "seal key installed"]

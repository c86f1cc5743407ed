import pytest

from certificates.proving.services.provings import submit_proving
from tests.conftest import PASSWORD
from tests.equipment.factories import take_out_of_service
from tests.proving.factories import RUNS, standing
from tests.queries import queries_of

PROVINGS = "/api/v1/provings/"


def test_a_flow_computer_posts_runs_until_it_may_stop_and_the_proving_is_approved(bench, api):
    client, manager = api(bench.technician), api(bench.manager)
    start = {"meter": bench.meter.pk, "prover": bench.prover.pk, "product": "Diesel", "flow_rate": 100}
    proving = client.post(PROVINGS, start, format="json").json()
    url = proving["url"]
    assert manager.post(f"/api/v1/budget-revisions/{proving['revision']}/approve/").status_code == 200
    answers = [
        client.post(f"{url}runs/", run, format="json").json()
        for run in ({"k_factor": 3500.1}, {"k_factor": "3499.9"}, {"pulses": 7000, "volume": "2.000"})
    ]
    assert [(each["n"], each["repeatable"], each["runs_needed"]) for each in answers] == [
        (1, False, 2),
        (2, False, 3),
        (3, True, 3),
    ]
    further = client.post(PROVINGS, {"together_with": url, "flow_rate": "200"}, format="json").json()
    assert (further["calibration"], further["product"]) == (proving["calibration"], "Diesel")
    assert client.post(f"{url}submit/").status_code == 400
    assert client.delete(further["url"]).status_code == 204
    submitted = client.post(f"{url}submit/").json()
    assert client.post(f"{url}approve/").status_code == 403
    approved = manager.post(f"{url}approve/", {"fingerprint": submitted["fingerprint"]}, format="json").json()
    assert (approved["status"], approved["mean"], float(approved["result"]["y"])) == ("approved", "3500.0", 3500)
    assert approved["version"] > submitted["version"]
    assert client.get(approved["certificate"]).status_code == 200


def test_the_api_leaves_out_counts_again_edits_and_sets_aside(bench, api):
    url, client, why = f"{PROVINGS}{bench.start(RUNS).pk}/", api(bench.technician), {"reason": "Air"}
    assert client.post(f"{url}runs/2/leave-out/", {}, format="json").status_code == 400
    assert client.post(f"{url}runs/9/leave-out/", why, format="json").status_code == 404
    assert client.post(f"{url}runs/2/leave-out/", why, format="json").json()["n"] == 4
    assert client.post(f"{url}runs/2/count-again/", why, format="json").json()["n"] == 5
    assert client.put(url, client.get(url).json() | {"product": "Petrol"}, format="json").json()["product"] == "Petrol"
    assert client.patch(url, {"proved_on": "2020-01-01"}, format="json").status_code == 400
    assert client.post(f"{url}set-aside/", why, format="json").json()["status"] == "set-aside"
    assert client.post(f"{url}runs/", {"k_factor": "3500"}, format="json").status_code == 409
    assert len(client.get(f"{PROVINGS}?status=set-aside").json()["results"]) == 1
    assert client.get(f"{PROVINGS}planning/?range_percent=0.07").json()["runs_needed"] == 7


@pytest.mark.parametrize(
    ("change", "path"),
    [
        ({"meter": None}, "meter"),
        ({"prover": None}, "prover"),
        ({"product": None}, "product"),
        ({"flow_rate": "-1"}, "flow_rate"),
        ({"flow_unit": "V"}, "flow_unit"),
        ({"unit": "m³"}, "unit"),
        ({"unit": "%/L"}, "unit"),
        ({"proved_on": "2001-01-01"}, "prover"),
    ],
)
def test_a_bad_start_names_its_field_and_leaves_nothing_behind(bench, api, change, path):
    start = {"meter": bench.meter.pk, "prover": bench.prover.pk, "product": "Diesel", "flow_rate": 100} | change
    answer = api(bench.technician).post(PROVINGS, {key: it for key, it in start.items() if it}, format="json")
    assert (answer.status_code, answer.json()["errors"][0]["path"]) == (400, path)
    assert not bench.meter.calibrations.exists()


def test_the_page_keeps_a_refused_run_and_follows_posted_ones(bench, pages):
    proving, client = bench.start("3500.1", product="<b>Diesel</b>"), pages(bench.technician)
    url = proving.get_absolute_url()
    page = client.post(url, {"k_factor": "35oo"})
    assert 'value="35oo"' in page.text
    assert "<b>Diesel" not in page.text
    asking = f"{url}live/?version={page.context['record'].version}&since={page.context['now']}"
    assert client.get(asking).status_code == 204
    bench.run(proving, "3499.9")
    assert "3 runs in all would make this range acceptable" in client.get(asking).text


def test_an_unfit_prover_shows_before_the_first_run(bench, pages):
    take_out_of_service(bench.prover)
    assert "is out of service" in pages(bench.technician).get(bench.start().get_absolute_url()).text


def test_an_auditor_reads_the_page_and_cannot_add_a_run(bench, pages, auditor):
    url = bench.start(RUNS).get_absolute_url()
    assert "Add the run" not in pages(auditor).get(url).text
    assert pages(auditor).post(url, {"k_factor": "3500"}).status_code == 403


def test_the_approval_page_demands_the_justification(bench, pages):
    bench.history("3499.0", "3500.0")
    proving = submit_proving(proving=bench.start("3503.0 3503.0"), by=bench.technician)
    client, url = pages(bench.manager), f"/calibrations/{proving.calibration_id}/approve/"
    shown = client.get(url).context
    sent = {"password": PASSWORD, "seen": shown["seen"], "version": shown["version"]}
    assert "justification" in client.post(url, sent).context["form"].errors
    client.post(url, sent | {"justification": "New rotor"})
    assert standing(proving).is_approved
    assert "New rotor" in client.get(proving.get_absolute_url()).text


@pytest.mark.parametrize("url", ["/provings/", PROVINGS])
def test_the_list_makes_no_query_for_each_row(bench, pages, api, url):
    client = api(bench.technician) if url == PROVINGS else pages(bench.technician)

    def queries():
        client.get(url)
        return len(queries_of(client, url))

    bench.start()
    few = queries()
    bench.history("3500.0", "3500.1")
    assert queries() == few


def test_flow_rates_are_added_edited_set_aside_and_deleted_on_their_pages(bench, pages):
    first, client = bench.start(RUNS), pages(bench.technician)
    settings = {"prover": bench.prover.pk, "product": "Diesel", "flow_unit": "m³/h", "unit": "pulses/m³"}
    adding = f"{first.get_absolute_url()}add-flow-rate/"
    assert 'value="Diesel"' in client.get(adding).text
    assert "already" in client.post(adding, settings | {"flow_rate": "100"}).text
    second = client.post(adding, settings | {"flow_rate": "200"}).url
    assert "at 250 m³/h" in client.post(f"{second}edit/", settings | {"flow_rate": "250"}, follow=True).text
    assert "Set aside:" in client.post(f"{first.get_absolute_url()}set-aside/", {"reason": "Leak"}, follow=True).text
    assert client.post(f"{second}delete/").url == "/provings/"
    for record in (first, first.calibration, bench.meter):
        assert "Diesel at 100 m³/h" in client.get(record.get_absolute_url()).text
    assert 'value="Diesel"' in client.get(f"/provings/new/?meter={bench.meter.pk}").text


def test_a_limit_made_on_its_page_is_the_default_for_planning_and_new_provings(bench, pages, api):
    client = pages(bench.manager)
    limit = {"name": "Custody", "fewest_runs": "5", "range_percent": "0,05", "is_default": "on", "is_active": "on"}
    assert "At least 5 runs within 0.05 %" in client.post("/provings/limits/new/", limit, follow=True).text
    assert "Custody" in client.get("/provings/limits/").text
    assert "acceptable with 5 runs" in client.get("/provings/planning/").text
    assert "not a number" in client.get("/provings/planning/?range_percent=x").text
    start = {"meter": bench.meter.pk, "prover": bench.prover.pk, "product": "Diesel", "flow_rate": 100}
    assert api(bench.technician).post(PROVINGS, start, format="json").json()["runs_needed"] == 5


@pytest.mark.parametrize("runs", ["1e-12 1e12", "3500 3500", "0.0000000000011 0.0000000000012", "1e12 1e12"])
def test_wild_runs_still_give_a_page_and_an_answer(bench, pages, api, runs):
    proving = bench.start(runs)
    assert pages(bench.technician).get(proving.get_absolute_url()).status_code == 200
    assert api(bench.technician).get(f"{PROVINGS}{proving.pk}/").json()["n"] == 2

"""The pages that need no browser, the report, and the API."""

import re
from io import BytesIO

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pypdf import PdfReader

from budgets.handy_units import in_handy_units
from budgets.models import Revision
from budgets.services.importexport import library_examples
from labcal.gum import calculate, documents, examples
from labcal.lab.jobs import run_pending
from tests.budgets.factories import WEIGHT, approved_budget, draft_budget, weight_document
from tests.equipment.factories import days_ago, make_reference_weight
from tests.queries import queries_of

API = "/api/v1/budget-revisions"
LONG = {
    "model": "y = x",
    "inputs": [{"name": "x", "half_width": 1}, *({"name": f"c{n}"} for n in range(20))],
    "coverage": "monte-carlo",
    "monte_carlo": {"trials": 500_000},
}


def test_a_lims_creates_approves_calculates_revises_and_compares(api, technician, manager):
    document = weight_document(make_reference_weight(identifier="M-01"))
    document["inputs"][0]["from_standard"] = {"identifier": "M-01"}
    client = api(technician)
    budget = client.post("/api/v1/budgets/", {"title": "Weight", "document": document}, format="json").json()
    first = f"{API}/{budget['draft_revision']}"
    assert client.post(f"{first}/approve/").status_code == 403
    assert api(manager).post(f"{first}/approve/").json()["status"] == "approved"
    found = client.get(f"{first}/result/").json()
    assert (found["result"]["outputs"][0]["reported"]["U"], found["standards"][0]["input"]) == ("0.059", "m_S")
    assert client.patch(f"{first}/", {"document": WEIGHT}, format="json").status_code == 409
    assert client.delete(f"{first}/").status_code == 409

    second = client.post(f"{first}/revise/").json()["url"]
    client.patch(second, {"document": document | {"rounding": {"digits": 1}}, "note": "One digit"}, format="json")
    assert [change["new"] for change in client.get(f"{second}changes/?against=1").json()["results"]] == ["One"]
    assert client.post(f"{second}submit/").json()["submitted_at"]
    assert [each["id"] for each in client.get("/api/v1/budgets/?status=submitted").json()["results"]] == [budget["id"]]
    assert client.get("/api/v1/budgets/?status=retired").json()["results"] == []
    assert client.post(f"{second}copy/", {"title": "Other"}, format="json").json()["number"] == 1
    assert client.delete(second).status_code == 204


def test_the_api_keeps_a_json_numbers_zeros_and_places_a_fault_in_the_document(api, technician):
    def post(field):
        body = f'{{"title": "T", "document": {{"model": "y = x", "inputs": [{{"name": "x", "{field}": 0.010}}]}}}}'
        return api(technician).post("/api/v1/budgets/", body, content_type="application/json").json()

    assert Revision.objects.get(pk=post("value")["draft_revision"]).document["inputs"][0]["value"] == "0.010"
    assert post("valeu")["errors"][0]["path"] == "document.inputs.0.valeu"


def test_every_example_opens_and_each_budget_among_them_is_copied(pages, api, technician):
    client = api(technician)
    listed = client.get("/api/v1/budgets/examples/").json()["results"]
    assert [each["key"] for each in listed] == [each.key for each in library_examples()]
    for example in library_examples():
        assert pages(technician).get(f"/examples/{example.key}/").status_code == 200
        copied = client.post("/api/v1/budgets/", {"example": example.key}, format="json")
        assert copied.status_code == (201 if example.kind == "budget" else 400)
        if example.kind == "budget":
            result = client.get(f"{API}/{copied.json()['draft_revision']}/result/").json()["result"]
            assert [check.path for check in example.compare(result) if not check.passed] == []


def test_a_long_simulation_is_a_job_and_nothing_is_handed_on_before_it_is_done(api, pages, technician):
    client, draft = api(technician), draft_budget(technician, LONG)
    assert [client.get(f"{API}/{draft.pk}/{part}/").status_code for part in ("result", "report")] == [409, 409]
    assert "Preliminary" in pages(technician).get(draft.get_absolute_url()).text
    job = client.post(f"{API}/{draft.pk}/simulate/").json()
    assert "<progress" in pages(technician).get(draft.get_absolute_url()).text
    run_pending()
    assert client.get(job["url"]).json()["progress"] == 1
    output = client.get(f"{API}/{draft.pk}/result/").json()["result"]["outputs"][0]
    assert (output["U"], output["monte_carlo"]["trials"]) == (pytest.approx(0.95, abs=0.003), 500_000)


def test_a_sweep_gives_u_over_the_range_and_says_where_there_is_none(api, pages, technician):
    inputs = [{"name": "x", "value": 1, "standard": "1 % * x"}]
    draft = draft_budget(technician, {"model": "y = sqrt(x)", "inputs": inputs})
    steps = api(technician).get(f"{API}/{draft.pk}/sweep/?input=x&start=-8&stop=16&steps=3").json()["results"]
    assert "negative" in steps[0]["refusal"]
    assert [step["outputs"][0]["U"] for step in steps[1:]] == pytest.approx([0.02, 0.04])
    page = pages(technician).get(f"{draft.get_absolute_url()}sweep/?input=x&start=-8&stop=16&steps=3").text
    assert "No result at 1 of the 3 steps." in page and "2.000 ± 0.020" in page.replace("\u00a0", " ")


def test_the_report_shows_the_whole_chain_and_carries_a_document_that_gives_its_numbers(
    pages, technician, manager, auditor
):
    weight = make_reference_weight(identifier="M-01")
    revision = approved_budget(technician, manager, weight_document(weight), title="Weight <b>&")
    pdf = PdfReader(BytesIO(pages(auditor).get(f"{revision.get_absolute_url()}report/").getvalue()))
    text = " ".join(" ".join(page.extract_text() for page in pdf.pages).split())
    for wanted in (
        "Weight <b>&, revision 1",
        "Test manager",
        "M-01",
        "Test institute",
        "0.010; 0.030; 0.020",
        "± 0.059",
    ):
        assert wanted in text
    assert (
        calculate("budget", documents.load(pdf.attachments["budget.yaml"][0]))["outputs"][0]["reported"]["U"] == "0.059"
    )


def test_a_budgets_page_shows_a_row_for_each_input_and_for_the_drift(pages, technician, auditor):
    draft = draft_budget(technician, weight_document(make_reference_weight()))
    page = pages(auditor).get(draft.budget.get_absolute_url()).text
    assert re.findall('<tr data-name="(.+?)"', page) == ["m_S", "δm_S_drift", "δm", "δm_C", "δB"]
    assert "8.66\u00a0mg" in page


def test_the_table_of_s4_reads_as_the_guide_prints_it():
    table = in_handy_units(calculate("budget", examples.get("ea-s4").document)["outputs"][0])
    rows = {row["name"]: row["shown"] for row in table["contributions"]}
    assert table["shown"]["u"] == (pytest.approx(34.3, abs=0.05), "nm")
    assert rows["l_S"]["u"] == rows["l_S"]["contribution"] == (pytest.approx(15), "nm")
    assert rows["δl_V"]["sensitivity"] == (pytest.approx(-1), "")
    assert rows["δt"]["sensitivity"] == (pytest.approx(-575), "nm/K")


@pytest.mark.parametrize(("unit", "u", "shown"), [("V", 0.1, "V"), ("V", 0.02, "mV"), ("pH", 0.02, "pH")])
def test_the_table_gives_a_small_uncertainty_a_prefix_if_its_unit_takes_one(unit, u, shown):
    document = {"model": "y = x", "inputs": [{"name": "x", "value": 7, "unit": unit, "standard": u}]}
    assert in_handy_units(calculate("budget", document)["outputs"][0])["shown"]["u"][1] == shown


def test_a_result_gives_the_code_of_each_blocker_and_warning_beside_its_text(api, technician):
    document = weight_document(make_reference_weight(due_on=days_ago(1)))
    document["inputs"][-1]["description"] = "drift"
    result = api(technician).get(f"{API}/{draft_budget(technician, document).pk}/result/").json()
    assert [message["message"] for message in result["messages"]] == result["warnings"]
    overdue, drift, *_ = result["messages"]
    assert (overdue["level"], [overdue["message"]]) == ("blocker", result["blocks"])
    assert (drift["code"], drift["params"]["inputs"]) == ("drift-counted-twice", "δB")


def test_approval_in_the_browser_is_refused_if_the_draft_changed_after_the_page_was_opened(pages, technician, manager):
    draft = draft_budget(technician)
    sent = {"password": "correct horse battery", "version": draft.version - 1}
    assert "after you opened it" in pages(manager).post(f"{draft.get_absolute_url()}approve/", sent).text
    assert Revision.objects.get().is_draft


def test_the_editor_is_told_when_its_draft_was_approved_meanwhile(pages, technician, manager):
    revision = approved_budget(technician, manager)
    sent = {"about": {"title": "Changed"}, "document": {}, "version": 1}
    answer = pages(technician).post(f"{revision.get_absolute_url()}edit/", sent, "application/json").json()
    assert "is approved" in answer["errors"][0]["message"]
    assert Revision.objects.get().budget.title == "10 kg weight"


@pytest.mark.parametrize("address", ["/budgets/", "/api/v1/budgets/", f"{API}/"])
def test_a_list_takes_no_query_for_each_row(pages, api, technician, address):
    client, counts = (api if "api" in address else pages)(technician), []
    for _ in range(3):
        draft_budget(technician)
        counts.append(sum("budgets_" in query for query in queries_of(client, address)))
    assert max(counts) == min(counts) <= 2


_TEXT = st.sampled_from(["", "x", "y", "1", "0", "-1", "1,500", "1e400", "2 V", "x * (", "nominal", "rss", "²", "1 °C"])
_LEAF = _TEXT | st.booleans() | st.none() | st.lists(_TEXT, max_size=2)
_LINK = st.dictionaries(
    st.sampled_from(["id", "nominal", "revision", "output", "shared", "correction"]), _LEAF, max_size=2
)
_OWN = ["value", "unit", "readings", "pooled_sd", "expanded", "k", "lower", "upper", "from_point", "entered", "name"]
_FIELDS = st.dictionaries(st.sampled_from(_OWN), _TEXT | _LEAF, max_size=3)
_INPUT = st.builds(
    lambda own, link: {"name": "x", **own, **link},
    _FIELDS,
    st.dictionaries(st.sampled_from(["from_standard", "from_budget"]), _LINK, max_size=1),
)
_DOCUMENT = st.fixed_dictionaries(
    {"model": st.sampled_from(["y = x", "y = x + m", "y = x + m", "y ="]), "inputs": st.lists(_INPUT, max_size=2)},
    optional={
        "points": st.lists(st.dictionaries(st.sampled_from("xym"), _TEXT | _FIELDS, max_size=2), max_size=2),
        "outputs": st.lists(st.dictionaries(st.sampled_from(["name", "unit", "cmc"]), _TEXT), max_size=1),
        "correlations": st.lists(st.dictionaries(st.sampled_from(["between", "r"]), _LEAF), max_size=1),
        "test_point": st.fixed_dictionaries({"nominal": _TEXT}),
        "monte_carlo": st.fixed_dictionaries({"trials": _TEXT}),
    },
)


def test_any_draft_that_can_be_saved_can_be_previewed_and_opened(pages, technician):
    client, standard = pages(technician), {"name": "m", "from_standard": {"id": make_reference_weight().pk}}

    @settings(max_examples=80, deadline=None, derandomize=True, database=None, suppress_health_check=list(HealthCheck))
    @given(_DOCUMENT, st.booleans())
    def check(document, is_linked):
        sent = {"about": {"title": "T"}, "document": document | {"inputs": document["inputs"] + [standard] * is_linked}}
        assert "errors" in client.post("/budgets/preview/", sent, "application/json").json()
        if url := client.post("/budgets/new/", sent, "application/json").json().get("url"):
            for page in ("", "export/", "sweep/?input=x&start=1&stop=2&steps=2", "sweep/"):
                assert client.get(url + page).status_code in (200, 302)

    check()

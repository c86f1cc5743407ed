"""The pages of CMCs that need no browser, and their API."""

from datetime import date
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import load_workbook
from pypdf import PdfReader

from budgets.cmc.api import examples
from budgets.cmc.issued import record_issued
from budgets.cmc.models import Cmc, Comparison
from labcal.lab.jobs import run_pending
from tests.cmc.factories import ac_matrix, approved_cmc, approved_revision, draft_cmc, voltage_budget
from tests.conftest import PASSWORD
from tests.equipment.factories import make_calibrator
from tests.queries import queries_of

CMCS = "/api/v1/cmcs/"
MARKUP = "=1+1<script>alert(1)</script>"
TYPED = {"measurand": "AC voltage", "lower": "0,1", "upper": "10", "unit": "V", "upper_inclusive": "on"}


def post(client, url, body=None, status=200):
    response = client.post(url, body or {}, format="json")
    assert response.status_code == status, response.content
    return response.json()


@pytest.mark.parametrize("example", examples.CLAIMS, ids=lambda example: example.name)
def test_the_schemas_examples_go_through_the_whole_workflow(api, technician, manager, example):
    writer, approver = api(technician), api(manager)
    url = post(writer, CMCS, example.value, 201)["url"]
    post(approver, f"{url}approve/", status=409)
    post(writer, f"{url}submit/", examples.SUBMISSION.value)
    post(approver, f"{url}send-back/", examples.SENDING_BACK.value)
    assert writer.patch(url, {"remarks": "Mended"}, format="json").json()["remarks"] == "Mended"
    post(writer, f"{url}submit/")
    post(writer, f"{url}approve/", status=403)
    assert post(approver, f"{url}approve/", examples.APPROVAL.value)["status"] == "approved"
    assert writer.patch(url, {"upper": "99"}, format="json").status_code == writer.delete(url).status_code == 409
    post(approver, f"{url}confirm-review/", examples.CONFIRMATION.value)
    post(writer, f"{url}comments/", examples.COMMENT.value, 201)
    second = post(writer, f"{url}revise/", {"remarks": "Next"}, 201)
    assert (second["revision"], second["statement"]) == (2, writer.get(url).json()["statement"])
    assert len(writer.get(f"{url}revisions/").json()["results"]) == 2
    assert post(approver, f"{url}withdraw/", examples.WITHDRAWAL.value)["status"] == "withdrawn"
    events = [each["event"] for each in writer.get(f"{url}comments/").json()["results"]]
    assert events == ["submitted", "sent back", "approved", "reviewed", "", "withdrawn"]
    assert writer.delete(second["url"]).status_code == 204


def test_a_patch_of_one_field_leaves_the_ends_and_the_matrix_as_they_were(api, technician):
    cmc = draft_cmc(technician, **ac_matrix(), upper_inclusive=True, includes_device=False)
    before = api(technician).get(f"{CMCS}{cmc.pk}/").json()
    after = api(technician).patch(before["url"], {"field": "AC"}, format="json").json()
    assert {name for name in before if before[name] != after[name]} == {"field", "version", "updated_at"}


@pytest.mark.parametrize(
    "fault",
    [
        {"lower": "1e999999"},
        {"unit": "furlongs per"},
        {"matrix": {"parameter": "f"}},
        {"matrix": []},
        {"parameters": [{"name": "x", "lower": 1, "upper": 2}]},
        {"parameters": [None]},
        {"form": "formula", "absolute": "", "absolute_unit": "", "formula": "x = 1; y"},
        {"best_device": [{"input": "a", "size": "1"}]},
    ],
)
def test_a_bad_claim_is_a_400(api, technician, fault):
    assert post(api(technician), CMCS, examples.CLAIMS[0].value | fault, 400)["errors"]


def test_the_review_as_data_leads_to_a_supported_revision(api, technician, manager):
    cmc, client = approved_cmc(technician, manager), api(manager)
    url, budget = f"{CMCS}{cmc.pk}/", voltage_budget(technician, manager, make_calibrator())
    post(client, f"{url}support/", {"budget": budget.pk, "best_device": [{"input": "δV", "way": "none"}]})
    at = {"cmc": url, "unit": "mV", "parameters": {"frequency": "1.0 kHz"}}
    comparison = post(client, "/api/v1/cmc-comparisons/", examples.COMPARISON.value | at, 201)
    assert comparison["parameters"] == at["parameters"]
    report = client.post(f"{comparison['url']}report/", {"report": SimpleUploadedFile("r.pdf", b"%PDF")}, "multipart")
    assert b"".join(client.get(report.json()["report"]).streaming_content) == b"%PDF"
    review = client.get(f"{url}review/").json()
    assert review["verdict"] == "not-supported"
    assert review["points"][-1] == {
        "x": "10",
        "parameters": {},
        "claimed": "0.001",
        "computed": "0.0019",
        "supported": False,
    }
    assert review["comparisons"][0]["comparison"]["en"] == pytest.approx(0.013 / 0.05824, rel=1e-4)
    assert [each["id"] for each in client.get(f"{CMCS}?in_doubt=true").json()["results"]] == [cmc.pk]
    assert (review["messages"][0]["code"], review["messages"][0]["message"]) == ("cmc-not-supported", review["summary"])
    second = post(client, f"{url}revise/", review["proposals"][0]["changes"], 201)
    assert client.get(f"{second['url']}review/").json()["verdict"] == "supported"


def test_a_read_only_token_looks_up_a_point(api, technician, manager, auditor):
    cmc, client = approved_cmc(technician, manager, **ac_matrix()), api(auditor, read_only=True)
    found = post(client, f"{CMCS}look-up/", examples.QUESTION.value)
    assert found == {"cmc": cmc.pk, "expanded": "0.0001", "unit": "V", "reason": "", "messages": []}
    outside = post(client, f"{CMCS}look-up/", examples.QUESTION.value | {"parameters": {}})
    assert "frequency" in outside["reason"]
    assert [message["code"] for message in outside["messages"]] == ["scope-parameter-missing"]
    refused = post(client, f"{CMCS}look-up/", examples.QUESTION.value | {"parameters": {"frequency": "high"}}, 400)
    assert refused["errors"][0]["path"] == "parameters.frequency"


def test_the_scope_as_of_a_date_is_the_same_as_data_as_a_workbook_and_as_a_pdf(api, technician, manager):
    first = approved_cmc(technician, manager, absolute="1.70", absolute_unit="mV", remarks=MARKUP)
    approved_revision(first, technician, manager, date(2021, 1, 1), absolute="2.90")
    approved_cmc(technician, manager, **ac_matrix())
    client, query = api(technician), "?on=2020-12-31"
    assert [each["revision"] for each in client.get(f"{CMCS}scope/{query}").json()["results"]] == [1, 1]
    assert client.get(f"{CMCS}scope/?date=2020-12-31").status_code == 400
    sheet = load_workbook(BytesIO(client.get(f"{CMCS}scope/xlsx/{query}").getvalue())).active
    sizes = [cell.value.replace("\u00a0", " ") for cell in sheet["M"][1:]]
    assert sizes == ["1.70 mV", "200 µV/V · |x|", "500 µV/V · |x|", "100 µV/V · |x|"]
    assert (sheet["O2"].value, sheet["O2"].data_type) == (MARKUP, "s")
    pages = PdfReader(BytesIO(client.get(f"{CMCS}scope/pdf/{query}").getvalue())).pages
    text = " ".join(pages[0].extract_text().split())
    assert all(words in text for words in ("2020-12-31", "1.70 mV", "not claimed", MARKUP))
    assert "2.90" not in text


def test_the_form_stores_a_typed_matrix_and_shows_it_again_after_an_error(pages, technician):
    grid = {"matrix-0": ["", "40 to 1000", "", ">1000 to 2e4"], "matrix-1": [">0,1 to 1", "2,50", "", ""]}
    typed = TYPED | grid | {"form": "matrix", "matrix_parameter": "f", "matrix_unit": "Hz", "formula": "left over"}
    typed |= {"parameters-0": ["load", ">5", "Ω"]}
    page = pages(technician).post("/cmcs/new/", typed).content.decode()
    assert "load: Write a range like" in page
    assert 'value="2,50"' in page
    assert pages(technician).post("/cmcs/new/", typed | {"parameters-0": ["load", "50", "Ω"]}).status_code == 302
    cmc = Cmc.objects.get()
    assert [str(cell).replace("\u00a0", " ") for cell in cmc.cells] == ["> 0.1 V to 1 V, f 40 Hz to 1000 Hz, load 50 Ω"]
    assert 'value="2.50"' in pages(technician).get(f"/cmcs/{cmc.pk}/edit/").content.decode()


def test_the_pages_carry_a_claim_from_draft_to_withdrawal(pages, technician, manager):
    cmc = draft_cmc(technician, **ac_matrix(), method=MARKUP)
    url, writer, approver = cmc.get_absolute_url(), pages(technician), pages(manager)

    def step(client, name, /, **fields):
        assert client.get(f"{url}{name}/").status_code == 200
        response = client.post(f"{url}{name}/", {"version": Cmc.objects.get(pk=cmc.pk).version, **fields}, follow=True)
        assert response.redirect_chain, response.context["form"].errors
        assert "<script>alert" not in response.content.decode()

    step(writer, "submit")
    step(writer, "comment", text=MARKUP)
    step(approver, "approve", effective_from="2020-01-01", next_review_on="2021-01-01", password=PASSWORD)
    results = {"version": "", "value": "1.001", "expanded": "0.001", "reference_value": "1", "reference_expanded": "0"}
    step(writer, "comparisons/new", name=MARKUP, measured_on="2020-05-05", nominal="1", parameter_0="50", **results)
    assert Comparison.objects.get().en_with_claim(cmc) == 5
    assert "Not with the claimed U" in writer.get(url).content.decode()
    step(approver, "confirm-review", comment="Holds", next_review_on="2999-01-01")
    step(approver, "withdraw", ends_on="2021-01-01", reason="Sold", password=PASSWORD)
    assert Cmc.objects.get().in_force_text == "2020-01-01 to 2020-12-31"


def test_the_plot_shows_the_claim_the_budget_and_the_values_issued(pages, technician, manager, auditor):
    cmc = approved_cmc(technician, manager, budget=voltage_budget(technician, manager, make_calibrator()))
    point = {"value": "1", "unit": "V", "expanded": "1.0", "expanded_unit": "mV", "raised": True}
    record_issued(revision=cmc, **point, calibrated_on=date(2020, 1, 1), certificate_number="C-9", link="/c/9/")
    plot = pages(auditor).get(cmc.get_absolute_url()).context["plot"]
    assert all(words in plot for words in ("Claimed CMC", "Budget today", "raised to the CMC", "C-9: U = 1\u00a0mV"))


@pytest.mark.parametrize("url", ["/", "/cmcs/", "/scope/", CMCS, f"{CMCS}scope/"])
def test_lists_and_the_home_page_take_no_more_queries_for_more_claims(pages, api, technician, manager, url):
    client, counts = (api if url.startswith(CMCS) else pages)(manager), []
    budget = voltage_budget(technician, manager, make_calibrator())
    for names in ("a", "bcd"):
        for name in names:
            approved_cmc(technician, manager, measurand=name, budget=budget, lower="10")
        run_pending()
        client.get(url)
        counts.append(len(queries_of(client, url)))
    assert counts[0] == counts[1]

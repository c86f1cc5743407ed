"""Every expected number is worked by hand in the comment beside it."""

import pytest
from django.core.exceptions import ValidationError

from certificates.evaluation import evaluate
from certificates.output import certificate_dcc
from certificates.services.approval import approve_calibration, submit_calibration
from certificates.services.issuing import amend_certificate
from certificates.services.plans import save_plan
from certificates.services.rendering import preview_pdf
from certificates.services.verification import recomputation_errors
from labcal.lab.core.errors import Conflict
from labcal.messages import texts
from tests.certificates.factories import pdf_text
from tests.equipment.factories import days_ago
from tests.traceability.factories import kilogram, recomputed, thermometer

LIGHT = [{"value": "999.970"}]
SAID = "a value that was determined later has been used"


def amendment(bench, certificate, **choice):
    return amend_certificate(certificate=certificate, changes="Results", reason="Recall", **choice, by=bench.technician)


def results(job, name="y"):
    return [getattr(row.reported, name) for row in evaluate(job).results]


def warned(job, words):
    return [warning for warning in texts(evaluate(job).warnings) if words in warning]


def test_an_amendment_takes_the_recalls_value_and_its_certificate_says_so(bench):
    weight = kilogram(drift_method="stated", drift_rate="-36.525 mg", drift_half_width="0")
    first = bench.weigh(weight, "-0.080", "±0.1")
    recall = bench.recall(weight, [{"value": "999.970", "expanded": "42 mg"}])

    job = amendment(bench, first)

    assert warned(job, f"recall {recall.pk} gives the value that is used")
    assert SAID in " ".join(pdf_text(preview_pdf(job)).split())
    second = bench.issue(job)
    (point,) = second.snapshot.sections[0].points
    # 999.970 − 0.080, with no predicted drift on top, is below 999.9. U = 2·√(21² + 20²) mg.
    assert (point.y, point.U, point.verdict) == ("999.890", "0.058", "fail")
    assert [SAID.encode() in certificate_dcc(each.snapshot) for each in (first, second)] == [False, True]
    assert not list(recomputation_errors(second.snapshot))
    assert weight.certificates.get().points.get().value == "1000.010"


def test_an_amendment_that_declines_the_recall_keeps_the_certified_value_with_a_warning(bench):
    first = bench.weigh(weight := kilogram())
    bench.recall(weight, LIGHT)
    job = amendment(bench, first, recalls=[])
    assert results(job) == ["1000.010"]
    assert warned(job, "this job does not take it")
    assert not bench.issue(job).snapshot.standards[0].corrected


def test_a_job_submitted_before_the_recall_is_not_approved_unseen(bench):
    job = bench.draft([bench.weighing(weight := kilogram())])
    submit_calibration(calibration=job, by=bench.technician)
    bench.recall(weight, LIGHT)
    with pytest.raises(Conflict, match="has changed since it was submitted"):
        approve_calibration(calibration=job, acknowledge_warnings=True, by=bench.manager)


def test_jobs_outside_the_span_and_on_other_standards_hear_nothing_of_it(bench):
    weight = kilogram()
    bench.recall(weight, LIGHT, since=days_ago(300), until=days_ago(200))
    jobs = [bench.draft([bench.weighing(weight)], days) for days in (301, 300, 200, 199)]
    jobs.append(bench.draft([bench.weighing(kilogram())], 250))
    assert [bool(warned(job, "recall")) for job in jobs] == [False, True, True, False, False]


def test_a_correction_is_interpolated_and_a_point_beyond_the_recall_is_named(bench):
    drift = {"drift_method": "stated", "drift_rate": "0.1461", "drift_half_width": "0"}
    reference = thermometer({"0": "0.00", "100": "0.10", "200": "0.10", "300": "0.00"}, **drift)
    first = bench.compare(reference, {"25": "25.10", "100": "100.10", "250": "250.10"})
    bench.recall(reference, [{"nominal": "100", "correction": "0.300"}])
    job = amendment(bench, first)
    # E = 0.10 − correction − drift, with a drift of 0.040: 0.10 − 0.075 − 0.030, 0.10 − 0.300, 0.10 − 0.050 − 0.040.
    assert results(job) == ["-0.005", "-0.200", "0.010"]
    assert warned(job, "has no corrected value here")[0].startswith("Point 3:")

    second = bench.issue(job)
    again = bench.recall(reference, [{"nominal": "100", "correction": "0.400"}])
    # At 25 °C the drift has been cut once already, so a second recall of the same point must not cut it again.
    assert recomputed(again, second, "new_y", "outcome") == [
        (None, "not-recomputed"),
        ("-0.300", "beyond-u"),
        (None, "not-covered"),
    ]
    # The newer recall, from the standard's certificate: 0.10 − 0.100 − 0.030 and 0.10 − 0.400.
    assert results(amendment(bench, second)) == ["-0.030", "-0.300", "0.010"]


def test_the_chain_is_amended_from_the_top(bench):
    own = bench.weigh(weight := kilogram(), "0.005")
    working = bench.adopt(own).standard
    theirs = bench.weigh(working, "0.005", days=200)
    bench.recall(weight, [{"value": "1000.210"}])
    job, new_job = amendment(bench, theirs), bench.draft([bench.weighing(working)], 10)
    assert results(job) == ["1000.020"]
    assert all(warned(each, f"its certificate {own} is in recall") for each in (job, new_job))

    bench.adopt(bench.issue(amendment(bench, own)), standard=working)

    # 1000.210 + 0.005 + 0.005
    assert results(job) == ["1000.220"]
    assert not warned(job, "recall")


def test_a_small_shift_of_a_working_standard_is_told_only_to_the_amendments_of_those_recalled(bench):
    own = bench.weigh(weight := kilogram())
    working = bench.adopt(own).standard
    theirs = bench.weigh(working, "-0.100", "±0.1", days=200)
    recall = bench.recall(weight, [{"value": "999.990"}])
    # 20 mg is within the working standard's U, and takes 999.910 to 999.890.
    assert [recomputed(recall, each, "outcome") for each in (own, theirs)] == [["stands"], ["verdict-changes"]]
    assert warned(amendment(bench, theirs), "is in recall")
    assert not warned(bench.draft([bench.weighing(working)], 10), "is in recall")


def test_a_job_takes_one_recall_of_a_standard_and_only_within_its_span(bench):
    job = bench.draft([bench.weighing(weight := kilogram())])
    first, second = (bench.recall(weight, LIGHT, until=days_ago(250)) for _ in "12")
    job.recalls = [first.pk, second.pk]
    with pytest.raises(ValidationError, match="Take one of them"):
        save_plan(plan=job, by=bench.technician)
    job.recalls, job.calibrated_on = [first.pk], days_ago(249)
    with pytest.raises(ValidationError, match=f"this calibration is dated {days_ago(249)}"):
        save_plan(plan=job, by=bench.technician)


def test_the_pages_offer_the_recall_ticked_and_let_it_be_unticked(bench, pages):
    client, first = pages(bench.technician), bench.weigh(weight := kilogram())
    address = f"{first.get_absolute_url()}amend/"
    assert "recalls" not in client.get(address).context["form"].fields
    recall = bench.recall(weight, LIGHT)
    assert client.get(address).context["form"]["recalls"].value() == [recall.pk]

    page = client.post(address, {"changes": "Results", "reason": "Recall", "recalls": recall.pk}, follow=True)
    job = page.context["record"]
    assert (results(job), recall.get_absolute_url() in page.text) == (["999.970"], True)

    details = {"amendment_changes": "Results", "amendment_reason": "Recall", "calibrated_on": job.calibrated_on}
    client.post(f"{job.get_absolute_url()}edit/", details | {"version": job.version})
    job.refresh_from_db()
    assert results(job) == ["1000.010"]


def test_the_api_takes_and_drops_a_recall(bench, api):
    lims, first = api(bench.technician), bench.weigh(weight := kilogram())
    recall = bench.recall(weight, LIGHT)
    job = lims.post(f"/api/v1/certificates/{first.pk}/amend/", {"changes": "y", "reason": "R"}, format="json").json()
    assert job["recalls"] == [recall.pk]

    def patched(recalls):
        return lims.patch(job["url"], {"recalls": recalls}, format="json").json()

    assert patched([])["results"][0]["y"] == "1000.010"
    assert patched([f"/api/v1/recalls/{recall.pk}/"])["results"][0]["y"] == "999.970"
    assert patched([recall.pk + 1])["errors"][0]["path"] == "recalls.0"

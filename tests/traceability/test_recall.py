"""Every expected number is worked by hand in the comment beside it."""

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, transaction

from certificates.models.recalls import Recall, RecallOutcome
from certificates.services.issuing import withdraw_certificate
from certificates.services.verification import certificate_errors, recomputation_errors
from certificates.traceability.recall.services import close_recall, customers_to_tell, start_recall
from certificates.traceability.recall.tasks import RecallRun
from labcal.lab.core.errors import Conflict
from labcal.lab.jobs import run_pending
from tests.equipment.factories import days_ago, make_certificate, make_standard
from tests.traceability.factories import kilogram, old_standard, recomputed, thermometer

RESULT = ("old_y", "new_y", "old_U", "new_U")


def test_changed_verdicts_come_first_with_their_customers_and_the_certificates_stay(bench):
    weight = kilogram()
    stands, fails = (bench.weigh(weight, each, "±0.1") for each in ("0.050", "-0.080"))
    frozen = fails.snapshot_json, fails.version

    recall = bench.recall(weight, [{"value": "999.970"}])

    assert [item.certificate for item in recall.items.all()] == [fails, stands]
    # 1000.010 − 0.080 was inside 999.9; 999.970 − 0.080 is not.
    assert recomputed(recall, fails, *RESULT) == [("999.930", "999.890", "0.050", "0.050")]
    assert recomputed(recall, fails, "old_verdict", "new_verdict", "shift") == [("pass", "fail", "-0.040")]
    assert recomputed(recall, stands, "new_y", "new_verdict", "outcome") == [("1000.020", "pass", "stands")]
    assert [each["customer"] for each in customers_to_tell(recall)] == [fails.instrument.customer_id]
    fails.refresh_from_db()
    assert (fails.snapshot_json, fails.version, fails.status) == (*frozen, "issued")
    assert not list(recomputation_errors(fails.snapshot))
    assert not [fault for fault in certificate_errors() if "hash" in fault]


@pytest.mark.parametrize(
    "line",
    [
        {"value": "0.999970 kg"},
        {"nominal": "1 kg", "correction": "-30 mg"},
        {"nominal": "1000", "error": "0.030"},
        {"nominal": "1000", "correction": "-30 ppm"},
    ],
)
def test_a_value_a_correction_and_an_error_in_any_unit_say_the_same(bench, line):
    certificate = bench.weigh(weight := kilogram())
    assert recomputed(bench.recall(weight, [line]), certificate, "new_y") == ["999.970"]


def test_a_result_with_no_verdict_shows_its_shift_against_u_and_a_new_u_is_used(bench):
    certificate = bench.weigh(weight := kilogram())
    recall = bench.recall(weight, [{"value": "1000.085", "expanded": "120 mg", "k": "2.5"}])
    # 2·√(48² + 20²) mg = 104 mg. The shift is 1000.08 − 1000.010, and 1000.085 is a tie that goes to the even digit.
    assert recomputed(recall, certificate, *RESULT) == [("1000.010", "1000.08", "0.050", "0.10")]
    assert recomputed(recall, certificate, "shift_over_U", "new_verdict", "outcome") == [("1.40", None, "beyond-u")]


def test_the_drift_that_was_predicted_is_not_added_to_the_value_that_was_found(bench):
    weight = kilogram(drift_method="stated", drift_rate="-36.525 mg", drift_half_width="0")
    certificate = bench.weigh(weight)
    recall = bench.recall(weight, [{"value": "999.970"}])
    # 100 days at −0.1 mg a day.
    assert recomputed(recall, certificate, "old_y", "new_y") == [("1000.000", "999.970")]


def test_by_default_the_values_as_found_on_the_newer_certificate_count_for_the_interval_before(bench):
    weight = kilogram()
    before = bench.weigh(weight, days=51)
    for correction, adjusted in (("-45", False), ("1", True)):
        point = {"nominal": "1", "correction": correction, "expanded": "30"}
        units = {"unit": "mg", "nominal_unit": "kg"}
        make_certificate(weight, [point], calibrated_on=days_ago(50), restarts_drift=adjusted, **units)
    bench.weigh(weight, days=50)

    recall = bench.recall(weight)

    assert (recall.since, recall.until, recall.items.count()) == (days_ago(400), days_ago(51), 1)
    assert recomputed(recall, before, "new_y", "new_U") == [("999.955", "0.050")]


def test_values_after_an_adjustment_are_never_proposed(bench):
    weight = kilogram()
    make_certificate(weight, [{"nominal": "1000", "value": "1000", "expanded": "1"}], restarts_drift=True)
    with pytest.raises(ValidationError, match="Give the corrected value"):
        bench.recall(weight)


def test_a_corrected_point_reaches_as_far_as_the_standard_interpolates_from_it(bench):
    drift = {"drift_method": "stated", "drift_rate": "0.1461", "drift_half_width": "0"}
    reference = thermometer({"0": "0.00", "100": "0.10", "200": "0.10", "300": "0.00"}, **drift)
    certificate = bench.compare(reference, {"25": "25.10", "100": "100.10", "150": "150.10", "250": "250.10"})

    recall = bench.recall(reference, [{"nominal": "373.15 K", "correction": "300 mK"}])

    # E = 0.10 − correction − drift, and the drift was 0.040. The point at 100 °C goes from 0.140 to 0.300, which
    # lowers E by 0.160 there, by a quarter of that at 25 °C, and by half at 150 °C.
    assert recomputed(recall, certificate, "old_y", "new_y", "outcome") == [
        ("0.035", "-0.005", "stands"),
        ("-0.040", "-0.200", "beyond-u"),
        ("-0.040", "-0.120", "beyond-u"),
        ("0.010", None, "not-covered"),
    ]


def test_old_points_between_the_new_ones_no_longer_count(bench):
    reference = thermometer({"0": "0", "50": "0", "100": "0"})
    certificate = bench.compare(reference, {"50": "50.00"})
    recall = bench.recall(reference, [{"nominal": "0", "correction": "0.1"}, {"nominal": "100", "correction": "0.3"}])
    assert recomputed(recall, certificate, "new_y") == ["-0.200"]


def test_a_fitted_standard_is_fitted_again(bench):
    points = [{"nominal": at, "correction": it, "expanded": "0.03"} for at, it in ((0, 0), (50, "0.003"), (100, 0))]
    reference = old_standard(points, unit="°C", interpolation="fit")
    certificate = bench.compare(reference, {"75": "75.00"})
    lines = [{"nominal": at, "correction": it} for at, it in (("0", "0"), ("50", "0.13"), ("100", "0.20"))]
    # The line through these is 0.11 + 0.002·(t − 50).
    assert recomputed(bench.recall(reference, lines), certificate, "new_y") == ["-0.160"]


def test_only_the_corrected_piece_of_a_set_moves(bench):
    pieces = old_standard([{"nominal": at, "correction": "0", "expanded": "30 mg"} for at in ("500", "1000")])
    certificate = bench.issue(bench.draft([bench.weighing(pieces, nominal=at) for at in ("500", "1000")]))
    recall = bench.recall(pieces, [{"nominal": "1 kg", "value": "1000.020"}])
    assert recomputed(recall, certificate, "point", "new_y") == [(1, None), (2, "1000.020")]
    assert recall.counts() == {RecallOutcome.NOT_COVERED: 1}


def calibrator():
    ranges = [{"name": f"DC {top} V", "low": f"-{top}", "high": top, "specification": "0"} for top in ("3", "30")]
    return old_standard([{"nominal": "10", "value": "10.0010", "expanded": "0.00001"}], unit="V", ranges=ranges)


@pytest.mark.parametrize(
    ("line", "errors"),
    [
        ({"correction": "0.05 %"}, ["-0.0050", "-0.0100", "0.0100"]),
        ({"error": "0.05 %"}, ["0.0050", "0.0100", "-0.0100"]),
        ({"correction": "0.05 % * x + 1 mV"}, ["-0.0060", "-0.0110", "0.0090"]),
        ({"correction": "3 mV"}, ["-0.0030", "-0.0030", "-0.0030"]),
    ],
)
def test_a_calibrator_is_corrected_over_one_range_in_both_polarities(bench, line, errors):
    source = calibrator()
    certificate = bench.issue(bench.draft([bench.voltages(source, ["10", "20", "-20", "2"])]))
    recall = bench.recall(source, [{"range": "DC 30 V", **line}])
    # The meter shows the setting, so its error is the setting less the output. 2 V is on the other range.
    assert recomputed(recall, certificate, "new_y") == [*errors, None]


def test_a_measured_point_goes_before_its_range(bench):
    source = calibrator()
    certificate = bench.issue(bench.draft([bench.voltages(source, ["10", "20"])]))
    recall = bench.recall(source, [{"range": "DC 30 V", "correction": "3 mV"}, {"nominal": "10", "value": "10.007"}])
    assert recomputed(recall, certificate, "new_y") == ["-0.0070", "-0.0030"]


def test_the_shift_and_the_larger_u_pass_through_two_working_standards_beyond_the_span(bench):
    weight = kilogram()
    first = bench.weigh(weight, "0.005")
    second = bench.weigh(bench.adopt(first).standard, "0.005", days=200)
    last = bench.weigh(bench.adopt(second).standard, "0.005", "±0.2", days=100)

    recall = bench.recall(weight, [{"value": "1000.210", "expanded": "42 mg"}], until=days_ago(250))

    # Each step adds 5 mg, and 40 mg of U in quadrature: 30, 50, 64, 75 as issued; 42, 58, 70, 81 now.
    assert [recomputed(recall, each, *RESULT)[0] for each in (first, second, last)] == [
        ("1000.015", "1000.215", "0.050", "0.058"),
        ("1000.020", "1000.220", "0.064", "0.070"),
        ("1000.025", "1000.225", "0.075", "0.081"),
    ]
    assert (recall.items.first().certificate, recall.items.first().through) == (last, f"W-{second.pk} 10 kg weight")


def test_the_sign_turns_twice_through_a_working_thermometer(bench):
    reference = thermometer({"0": "0", "100": "0"})
    own = bench.compare(reference, {"0": "0.00", "100": "100.00"})
    theirs = bench.compare(bench.adopt(own).standard, {"25": "25.00"}, days=200)
    recall = bench.recall(reference, [{"nominal": "0", "correction": "0"}, {"nominal": "100", "correction": "0.4"}])
    # The bath was warmer than was thought, by 0.4 K at 100 °C and 0.1 K at 25 °C, so both thermometers read low.
    assert recomputed(recall, own, "new_y") == ["0.000", "-0.400"]
    assert recomputed(recall, theirs, "new_y") == ["-0.100"]


def test_a_point_with_no_corrected_value_stays_in_doubt_further_down(bench):
    reference = thermometer({"0": "0", "50": "0", "100": "0"})
    own = bench.compare(reference, {"0": "0.00", "50": "50.00", "100": "100.00"})
    theirs = bench.compare(bench.adopt(own).standard, {"25": "25.00"}, days=200)
    recall = bench.recall(reference, [{"nominal": "100", "correction": "0.4"}])
    assert recomputed(recall, theirs, "new_y", "outcome") == [(None, "not-covered")]


def test_a_withdrawn_certificate_still_carries_the_shift_to_those_that_used_it(bench):
    own = bench.weigh(weight := kilogram())
    theirs = bench.weigh(bench.adopt(own).standard, days=200)
    withdraw_certificate(certificate=own, reason="Wrong", by=bench.manager)
    recall = bench.recall(weight, [{"value": "1000.110"}])
    assert recomputed(recall, theirs, "new_y") == ["1000.110"]
    assert recall.counts() == {RecallOutcome.BEYOND_U: 1, RecallOutcome.NO_LONGER_VALID: 1}


def test_a_job_that_was_interrupted_goes_on_and_lists_each_certificate_once(bench):
    own = bench.weigh(weight := kilogram())
    theirs = bench.weigh(bench.adopt(own).standard, days=200)
    recall = start_recall(standard=weight, reason="Light", points=[{"value": "1000.110"}], by=bench.manager)
    RecallRun(recall).recompute_certificate(own.pk)
    with pytest.raises(Conflict, match="running"):
        close_recall(recall=recall, conclusion="Done", by=bench.manager)
    run_pending()
    assert (recall.items.count(), recomputed(recall, theirs, "new_y")) == (2, ["1000.110"])


@pytest.mark.parametrize(
    ("lines", "path", "words"),
    [
        ([{"nominal": "100", "value": "1"}], "points.0.nominal", "has this point"),
        ([{"value": "1 V"}], "points.0.value", "V"),
        ([{"value": "heavy"}], "points.0.value", "not a number"),
        ([{"value": "1", "error": "1"}], "points.0.value", "one of them"),
        ([{"value": "1", "parameters": "f = 1 Hz"}], "points.0.parameters", "these parameters"),
        ([{"nominal": "1000", "value": "1"}, {"nominal": "1 kg", "value": "2"}], "points.1.nominal", "twice"),
        ([{"range": "DC", "error": "1"}], "points.0.range", "no such range"),
    ],
)
def test_a_corrected_value_that_cannot_be_meant_is_refused_at_its_place(bench, lines, path, words):
    with pytest.raises(ValidationError) as caught:
        bench.recall(kilogram(), lines)
    assert words in caught.value.message_dict[path][0]
    assert not Recall.objects.exists()


def test_a_standard_with_no_certificate_has_nothing_to_recall(bench):
    with pytest.raises(ValidationError, match="has no certificate"):
        bench.recall(make_standard(), [{"value": "1"}])


def test_a_recall_is_closed_by_a_manager_and_never_rewritten(bench):
    bench.weigh(weight := kilogram())
    recall = bench.recall(weight, [{"value": "1000"}])
    with pytest.raises(PermissionDenied):
        close_recall(recall=recall, conclusion="Nothing changes.", by=bench.technician)
    close_recall(recall=recall, conclusion="Nothing changes.", by=bench.manager)
    recall.points = []
    for change in (recall.save, recall.items.get().delete):
        with pytest.raises(IntegrityError), transaction.atomic():
            change()

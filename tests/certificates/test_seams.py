"""A number followed from the readings and the standard to what is printed, where one part hands it to the next."""

from copy import deepcopy
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile

from certificates import output, snapshot
from certificates.comparison import overall_verdict
from certificates.evaluation import evaluate
from certificates.models import Attachment, DecisionRule
from certificates.output.statements import rule_name
from certificates.plan import Parameter, PlanPoint
from certificates.services.approval import approve_calibration, submit_calibration
from certificates.services.calibrations import attach
from certificates.services.issuing import amend_certificate
from certificates.services.plans import save_plan
from certificates.services.sections import new_section
from certificates.services.snapshots import draft_snapshot
from certificates.services.verification import certificate_errors
from certificates.tolerances import parse
from labcal.equipment.services.certificates import correct_certificate
from labcal.lab.core.errors import Conflict
from labcal.languages.language import get_language
from labcal.messages import texts
from tests.budgets.factories import approved_budget
from tests.certificates.factories import METER, approved, issued, make_calibration, make_rule, meter_section, pdf_text
from tests.cmc.factories import approved_cmc
from tests.equipment.factories import make_instrument


def voltmeter(model=METER["model"], **output):
    return METER | {"model": model, "outputs": [{"name": "E_X", "unit": "V", **output}]}


def thermometer(unit, result_unit):
    """U = 2 × 0.025 of the readings' unit."""
    return {
        "model": "E_X = t_iX - t_S",
        "outputs": [{"name": "E_X", "unit": result_unit}],
        "test_point": {"nominal": f"20 {unit}"},
        "inputs": [
            {"name": "t_iX", "value": "20", "unit": unit, "entered": True},
            {"name": "t_S", "unit": unit, "from_point": "nominal", "standard": "0.025"},
        ],
    }


@pytest.fixture
def row_of(technician, manager):
    """The one point of a job on that document, under simple acceptance."""

    def evaluated(document, nominal, read, parameters=None, **setup):
        revision = approved_budget(technician, manager, document, measurand="DC voltage", method="Direct")
        point = PlanPoint(
            nominal=nominal, readings={document["inputs"][0]["name"]: [read]}, parameters=parameters or {}
        )
        if parameters:
            setup["parameters"] = [Parameter(name=name) for name in parameters]
        section = new_section(revision, points=[point], **setup)
        return evaluate(make_calibration(technician, [section], decision_rule=make_rule())).results[0]

    return evaluated


@pytest.mark.parametrize(
    ("document", "nominal", "read", "setup", "expected"),
    [
        (voltmeter(), "-10", "-10.050", {}, ("-10.000", "-10.050", "-0.050")),
        (voltmeter(), "10", "10.0123", {}, ("10.000", "10.0123", "0.012")),
        (voltmeter(), "10.001", "10.0135", {}, ("10.001", "10.0135", "0.012")),
        (voltmeter(unit="mV"), "10", "10.050", {}, ("10.000", "10.050", "50")),
        (voltmeter(), "10000", "10.050", {"nominal_unit": "mV"}, ("10000", "10050", "0.050")),
        (
            voltmeter("E_X = V_S - V_iX + δV_iX"),
            "-10",
            "-10.050",
            {"kind": "correction"},
            ("-10.000", "-10.050", "0.050"),
        ),
        (thermometer("°C", "mK"), "-40", "-39.90", {}, ("-40.000", "-39.90", "100")),
        (thermometer("psi", "kPa"), "100", "100.1", {}, ("100.000", "100.1", "0.69")),
    ],
)
def test_the_printed_reference_is_the_standards_value(row_of, document, nominal, read, setup, expected):
    row = row_of(document, nominal, read, **setup)
    assert (row.reported.reference, row.reported.indication, row.reported.y) == expected
    assert row.warnings == []


@pytest.mark.parametrize(
    ("units", "read", "tolerance", "upper", "verdict"),
    [
        (("°C", "°C"), "20.500", "±0.9 °F", "0.500", "pass"),
        (("°F", "°F"), "20.900", "±0.5 K", "0.900", "pass"),
        (("°C", "mK"), "20.501", "±0.5 °C", "500", "fail"),
        (("kPa", "kPa"), "23.448", "±0.5 psi", "3.4473", "fail"),  # 0.5 psi is 3.447 38 kPa
    ],
)
def test_a_tolerance_in_another_unit_has_no_float_noise(row_of, units, read, tolerance, upper, verdict):
    point = row_of(thermometer(*units), "20", read, tolerance=tolerance).reported
    assert (point.tolerance.upper, point.verdict) == (upper, verdict)


@pytest.mark.parametrize(
    ("document", "read", "setup", "words"),
    [
        (voltmeter("E_X = (V_S - V_iX + δV_iX) / V_S", unit="%"), "10.05", {}, "opposite sign"),
        (voltmeter(), "9.950", {"tolerance": "max 5 mV"}, "one-sided"),
        (voltmeter(), "10.050", {"tolerance": "±0.1", "kind": "value"}, "result is far from the nominal"),
        (voltmeter("E_X = V_iX - 10 * V_S + δV_iX"), "100.1", {}, "reference value is far from the nominal"),
        (voltmeter("E_X = V_S - V_iX + δV_iX"), "10", {"tolerance": "+3/-1", "kind": "correction"}, "not symmetric"),
        (
            METER | {"test_point": {"nominal": "1 V", "parameters": {"frequency": "1 kHz"}}},
            "10.050",
            {},
            "the parameter frequency",
        ),
    ],
)
def test_a_point_that_would_mislead_is_warned_of(row_of, document, read, setup, words):
    (warning,) = texts(row_of(document, "10", read, **setup).warnings)
    assert words in warning


def test_a_parameter_with_no_unit_chooses_the_cmc_and_may_be_a_word(row_of, technician, manager):
    span = {"name": "power factor", "lower": "0.5", "upper": "1", "unit": ""}
    approved_cmc(technician, manager, absolute="50", absolute_unit="mV", parameters=[span])
    row = row_of(METER, "10", "10.010", {"power factor": "0,8", "lead": "red"})
    assert (row.reported.U, row.reported.accredited, row.all_blockers) == ("0.050", True, [])


def test_an_observed_difference_is_not_printed_as_an_indication(technician, manager, weight_budget):
    document = deepcopy(weight_budget.document)
    document["outputs"][0]["description"] = "error"
    revision = approved_budget(technician, manager, document)
    assert new_section(revision).indication == ""
    with pytest.raises(ValidationError, match="no indication"):
        make_calibration(technician, [new_section(revision, abba="δm", indication="δm")])


@pytest.mark.parametrize(
    ("found", "left", "setup", "verdict"),
    [
        ([("1", "1.5"), ("2", "2.0")], [("1.0", "1.0")], {}, "pass"),
        ([("1", "1.5"), ("2", "2.5")], [("1", "1.0")], {}, "fail"),
        ([("1", "1.0"), ("1", "1.5")], [("1", "1.0")], {}, "fail"),
        ([("1", "1.5"), ("2", "2.0")], [("1", "1.5")], {"tolerance": ""}, "fail"),
    ],
)
def test_only_a_point_that_was_judged_again_gives_way(technician, meter_budget, found, left, setup, verdict):
    def section(points, **given):
        points = [PlanPoint(nominal=nominal, readings={"V_iX": [read]}) for nominal, read in points]
        return new_section(meter_budget, points=points, **{"tolerance": "±0.1", **given})

    sections = [section(found), section(left, stage="as-left", **setup)]
    evaluation = evaluate(make_calibration(technician, sections, decision_rule=make_rule(), adjustment="Gain."))
    frozen, fails = draft_snapshot(evaluation), verdict == "fail"
    assert overall_verdict(frozen.sections) == verdict
    assert ("See the certificate" in pdf_text(output.label_pdf(frozen))) == fails
    assert any("no as-left result takes its place" in warning for warning in texts(evaluation.warnings)) == fails


@pytest.mark.parametrize(
    ("code", "typed", "expected"),
    [
        ("en", "+-(0,01% rdg + 1 count + 0.5)", "±(0.01 % of reading + 1 digit + 0.5 V)"),
        ("de", "+0.5 % of range/-0", "+0,5 % des Messbereichs / −0 V"),
        ("sv", "max 3 digits", "≤ 3 siffror"),
        ("nb", "-1 % of nominal to 2 % of nominal", "−1 % av nominell verdi … 2 % av nominell verdi"),
        ("hu", "0.1 % of reference + 5 mV", "±(0,1 % a referenciaértékből + 5 mV)"),
    ],
)
def test_a_tolerances_formula_is_worded_in_each_language(code, typed, expected):
    assert " ".join(parse(typed).to_text(get_language(code), "V").split()) == expected


def test_a_danish_certificate_has_its_formula_and_its_self_signed_seal_in_danish(technician, manager, meter_job):
    instrument = make_instrument()
    instrument.customer.language = "da"
    instrument.customer.save()
    job = {"instrument": instrument, "decision_rule": make_rule()}
    setup = {"tolerance": "±(50 ppm of reading + 2 digits)", "resolution": "0.001", "specification": "Datablad 4.1"}
    text = pdf_text(issued(meter_job({"10": "10.001"}, job, **setup), manager).pdf.read())
    assert "Datablad 4.1: ±(50 × 10⁻⁶ af visningen + 2 cifre)" in text
    assert "selvsigneret nøgle" in text
    assert "Fejl = visning − referenceværdi." in text


def test_the_name_of_each_usual_rule_is_translated_and_a_labs_own_is_not(usual_rules):
    def printed(name):
        return rule_name(snapshot.DecisionRule(name=name, parameters={}), get_language("da"))

    assert [rule.name for rule in DecisionRule.objects.all() if printed(rule.name) == rule.name] == []
    assert (printed("Simple acceptance"), printed("As agreed")) == ("Simpel accept", "As agreed")


def correct_the_reference(standard, by):
    """10 000.005 g becomes 10 000.015 g."""
    points = [{"nominal": "10 kg", "value": "10000.015", "expanded": "45 mg"}]
    certificate = standard.certificates.latest("calibrated_on")
    correct_certificate(certificate=certificate, fields={}, points=points, reason="Mistyped.", by=by)


def test_a_standard_corrected_after_submission_stops_the_approval(weighing, reference_weight, technician, manager):
    submit_calibration(calibration=weighing, by=technician)
    correct_the_reference(reference_weight, technician)
    with pytest.raises(Conflict, match=r"the result was 10000\.025 and is now 10000\.035"):
        approve_calibration(calibration=weighing, acknowledge_warnings=True, by=manager)


def test_an_amendment_names_the_results_that_changed_unasked(weighing, reference_weight, technician, manager):
    words = {"changes": "The order number.", "reason": "It was left out.", "by": technician}
    draft = amend_certificate(certificate=issued(weighing, manager), **words)
    assert evaluate(draft).warnings == []
    second = issued(draft, manager)
    assert "changed results" not in pdf_text(second.pdf.read())

    correct_the_reference(reference_weight, technician)
    draft = amend_certificate(certificate=second, **words)
    assert "Point 1: The result is not as on certificate C-000002." in texts(evaluate(draft).warnings)
    third = issued(draft, manager)
    assert "New or changed results: no. 1." in pdf_text(third.pdf.read())
    assert b"New or changed results: no. 1." in third.dcc.read()
    assert (third.snapshot.amendment.replaces, third.snapshot.sections[0].points[0].y) == ("C-000002", "10000.035")
    assert list(certificate_errors()) == []


def test_verification_finds_that_an_approved_attachment_is_gone(weighing, technician, manager):
    attach(calibration=weighing, upload=SimpleUploadedFile("log.csv", b"0.010"), by=technician)
    approved(weighing, manager)
    assert list(certificate_errors()) == []
    Attachment.objects.get().delete()
    (fault,) = certificate_errors()
    assert "attachments are not those that were approved" in fault


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda section: section.update(unit="mV"), "calculated in “V”"),
        (lambda section: section["points"][0]["tolerance"].update(upper="0.2"), "other limits"),
    ],
)
def test_a_snapshot_cannot_print_another_unit_or_limit_than_was_calculated(meter_job, change, words):
    job = meter_job({"1": "1.05"}, {"decision_rule": make_rule()}, tolerance="±0.1")
    fields = draft_snapshot(evaluate(job)).model_dump(mode="json")
    change(fields["sections"][0])
    with pytest.raises(ValueError, match=words):
        snapshot.Snapshot.model_validate(fields)


def test_monte_carlo_coverage_is_held_to_the_cmc_and_judged_on_what_is_printed(row_of, technician, manager):
    approved_cmc(technician, manager, absolute="50", absolute_unit="mV")
    simulated = METER | {"coverage": "monte-carlo", "monte_carlo": {"trials": "20000"}}
    point = row_of(simulated, "10", "10.050", tolerance="≥ 0.04").reported
    assert (point.U, point.interval, point.verdict, point.tolerance.upper) == ("0.050", None, "pass", None)
    assert Decimal(point.indication) - Decimal(point.reference) == Decimal(point.y) == Decimal("0.050")


def test_a_rule_that_is_no_longer_offered_stays_only_where_it_was_agreed(technician, meter_budget, meter_job):
    rule = make_rule()
    job = meter_job({"1": "1"}, {"decision_rule": rule})
    rule.is_active = False
    rule.save()
    save_plan(plan=job, by=technician)
    with pytest.raises(ValidationError, match="no longer offered"):
        make_calibration(technician, [meter_section(meter_budget, {"1": "1"})], decision_rule=rule)


# The CMC of 50 mV is at k = 2, so it is 75 mV at k = 3, and 50 mV × 2.576 / 2 = 64.4 mV at 99 %.
@pytest.mark.parametrize(
    ("coverage", "expanded"),
    [({"coverage": "3"}, "0.075"), ({"probability": "0.99"}, "0.065"), ({"coverage": "1"}, "0.050")],
)
def test_a_larger_coverage_is_no_way_under_the_cmc(row_of, technician, manager, coverage, expanded):
    approved_cmc(technician, manager, absolute="50", absolute_unit="mV")
    assert expanded == row_of(METER | coverage, "10", "10.010").reported.U


def test_what_the_job_records_of_its_circumstances_is_printed_under_its_heading(manager, meter_job):
    recorded = {
        "place": ("Place of calibration", "Hall 2"),
        "condition_on_receipt": ("Condition on receipt", "Cracked"),
        "deviations": ("Deviations from the method", "No warm-up"),
        "customer_information": ("Supplied by the customer", "Its range"),
        "external_information": ("From an outside provider", "Point 1"),
    }
    job = meter_job({"1": "1.0"}, {name: text for name, (_, text) in recorded.items()})
    printed = pdf_text(issued(job, manager).pdf.read())
    assert [pair for pair in recorded.values() if " ".join(pair) not in printed] == []
    assert "not responsible for information supplied by the customer" in printed
    assert "Ambient conditions Not recorded" in printed

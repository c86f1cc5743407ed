"""A working weight, a customer's weight that was calibrated against it, and a recall that reaches both."""

from certificates.models import Calibration, Certificate, DecisionRule
from certificates.plan import PlanPoint
from certificates.services import approval
from certificates.services.calibrations import start_calibration
from certificates.services.sections import new_section
from certificates.traceability.recall.services import start_recall
from certificates.traceability.working_standards import use_as_standard
from labcal.equipment.models import Customer, Instrument, Standard
from labcal.equipment.services.standards import save_standard
from labcal.lab.demo import Demo
from labcal.lab.jobs import runner
from labcal.lab.models import Lab
from labcal.lab.services.records import save_record


def build(demo: Demo) -> None:
    lab, reference = Lab.get(), demo.records["overdue_standard"]
    ourselves = save_record(
        record=Customer(name=lab.name, address=lab.address, country=lab.country), by=demo.technician
    )
    lab_weight = _weight(demo, ourselves, "5 kg working weight", "W5-0003")
    certificate = _weigh(demo, lab_weight, reference, ["0.010", "0.020", "0.015"], days_ago=860)
    render_now(certificate)
    drift = {"drift_method": "stated", "drift_half_width": "10 mg", "interval_months": 48}
    working = save_standard(
        record=Standard(identifier="M-03", name=lab_weight.description, unit="g", **drift), by=demo.manager
    )
    use_as_standard(certificate=certificate, standard=working, by=demo.manager)

    customers_weight = _weight(demo, demo.records["customer"], "5 kg weight, class M1", "W5-0117")
    rule = DecisionRule.objects.get(name="Simple acceptance")
    _weigh(demo, customers_weight, working, ["-0.250", "-0.240", "-0.245"], days_ago=700, rule=rule)
    reason = "Demo: at its last calibration the weight had lost 47 mg, where 5 mg was the largest change before."
    demo.records["recall"] = start_recall(standard=reference, reason=reason, by=demo.manager)


def render_now(certificate: Certificate) -> None:
    """Issue a certificate whose files the next step needs. The other jobs wait until the end."""
    if job := certificate.render_job:
        runner.run(job.pk)


def _weight(demo: Demo, customer: Customer, description: str, serial_number: str) -> Instrument:
    instrument = Instrument(
        customer=customer,
        instrument_type=demo.records["weight"].instrument_type,
        description=description,
        manufacturer="Demo Instruments",
        serial_number=serial_number,
        interval_months=48,
    )
    return save_record(record=instrument, by=demo.technician)


def _weigh(
    demo: Demo,
    weight: Instrument,
    standard: Standard,
    readings: list[str],
    days_ago: int,
    rule: DecisionRule | None = None,
) -> Certificate:
    point = PlanPoint(nominal="5", tolerance="±0.25" if rule else "", readings={"δm": readings})
    section = new_section(demo.records["weight_budget"], standards={"m_S": standard.pk}, points=[point])
    calibration = Calibration(
        instrument=weight, decision_rule=rule, calibrated_on=demo.days_ago(days_ago), temperature="20.3", humidity="45"
    )
    start_calibration(calibration=calibration, sections=[section], by=demo.technician)
    approval.submit_calibration(calibration=calibration, by=demo.technician)
    return approval.approve_calibration(calibration=calibration, acknowledge_warnings=True, by=demo.manager)

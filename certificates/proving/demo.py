"""The demo lab's turbine meter, with its prover, its flow CMC and its history. All runs are made up."""

from decimal import Decimal

from budgets.cmc.models import Cmc
from budgets.cmc.services.drafts import save_cmc
from budgets.cmc.services.workflow import approve_cmc, submit_cmc
from budgets.services.revisions import approve_revision
from certificates.proving.models import Proving, RunLimit
from certificates.proving.services.limits import save_limit
from certificates.proving.services.provings import start_proving, submit_proving
from certificates.proving.services.runs import add_runs, leave_out
from certificates.services.approval import approve_calibration
from certificates.services.plans import save_plan
from labcal.equipment.models import Instrument, InstrumentType, Standard
from labcal.equipment.services.certificates import save_certificate
from labcal.equipment.services.standards import save_standard
from labcal.lab.demo import Demo
from labcal.lab.services.records import save_record

TITLE = "flow meter provings"
OPEN_RUNS = ("3500.1", "3499.9", "3500.0", "3500.2", "3499.8")
SCATTER = ("0.1", "-0.2", "0.0", "0.2", "-0.1")
USUAL_RATE = "120"
HISTORY = {300: {USUAL_RATE: "3500.3"}, 210: {USUAL_RATE: "3499.7"}, 120: {USUAL_RATE: "3500.2"}}
CURVE = {USUAL_RATE: "3499.9", "30": "3503.8", "60": "3501.6", "180": "3499.3", "240": "3499.6"}


def build(demo: Demo) -> None:
    _equipment(demo)
    _cmc(demo)
    limit = RunLimit(name="Demo regulator: five runs within 0.05 %", fewest_runs=5, range_percent="0.05")
    save_limit(record=limit, by=demo.manager)
    for days_ago, factors in (HISTORY | {30: CURVE}).items():
        _issue(demo, days_ago, factors)
    demo.records["open_proving"] = proving = _start(demo, 0, USUAL_RATE)
    add_runs(proving=proving, runs=[{"k_factor": factor} for factor in OPEN_RUNS], by=demo.technician)


def _equipment(demo: Demo) -> None:
    meter = Instrument(
        customer=demo.records["customer"],
        instrument_type=save_record(record=InstrumentType(name="Flow meter"), by=demo.technician),
        description="Turbine flow meter, DN 100",
        manufacturer="Demo Instruments",
        serial_number="DEMO-FT-100",
        interval_months=3,
    )
    demo.records["flow_meter"] = save_record(record=meter, by=demo.technician)
    prover = Standard(identifier="F-01", name="Pipe prover, 10 m³", manufacturer="Demo Standards", unit="L")
    demo.records["prover"] = save_standard(record=prover, by=demo.manager)
    for age, volume in ((1860, "10000.6"), (1130, "10001.3"), (400, "10000.9")):
        day = demo.days_ago(age)
        fields = {"issuer": "Demo Metrology Institute", "number": f"DMI-{day.year}-F-01", "calibrated_on": day}
        fields["due_on"] = demo.days_ago(age - 730)
        points = [{"nominal": "10000", "value": volume, "expanded": "2.0"}]
        save_certificate(standard=prover, fields=fields, points=points, by=demo.manager)


def _cmc(demo: Demo) -> None:
    claim = Cmc(code="F-1", field="Flow", measurand="K-factor", method="Meter proving", lower="10", upper="300")
    claim.unit, claim.form, claim.relative, claim.relative_unit = "m³/h", "relative", "0.023", "%"
    cmc = demo.records["flow_cmc"] = save_cmc(record=claim, by=demo.technician)
    submit_cmc(cmc=cmc, by=demo.technician)
    dates = {"effective_from": demo.days_ago(1400), "next_review_on": demo.days_ago(-200)}
    approve_cmc(cmc=cmc, **dates, comment="Demo: agrees with the schedule of accreditation.", by=demo.manager)


def _start(demo: Demo, days_ago: int, rate: str, first: Proving | None = None) -> Proving:
    proving = Proving(prover=demo.records["prover"], product="Diesel", flow_rate=rate)
    proving.product_temperature, proving.line_pressure = "15.2", "350"
    meter, day = demo.records["flow_meter"], demo.days_ago(days_ago)
    start_proving(proving=proving, meter=meter, proved_on=day, together_with=first, by=demo.technician)
    if proving.revision.is_draft:
        demo.records["proving_budget"] = approve_revision(revision=proving.revision, by=demo.manager)
    return proving


def _issue(demo: Demo, days_ago: int, factors: dict[str, str]) -> None:
    provings: list[Proving] = []
    for rate, factor in factors.items():
        proving = _start(demo, days_ago, rate, first=provings[0] if provings else None)
        provings.append(proving)
        runs = [{"k_factor": str(Decimal(factor) + Decimal(step))} for step in SCATTER]
        add_runs(proving=proving, runs=runs, by=demo.technician)
    if len(provings) > 1:
        (bad_run,) = add_runs(proving=provings[1], runs=[{"k_factor": "3508.9"}], by=demo.technician)
        leave_out(run=bad_run, reason="Air in the line.", by=demo.technician)
    calibration = provings[0].calibration
    calibration.refresh_from_db()
    calibration.method, calibration.temperature = "Proving against a pipe prover", "17.5"
    calibration.condition_on_receipt = "In working order."
    save_plan(plan=calibration, by=demo.technician)
    submit_proving(proving=provings[0], by=demo.technician)
    demo.records["proving_certificate"] = approve_calibration(
        calibration=calibration, acknowledge_warnings=True, by=demo.manager
    )

"""Builds a snapshot: a copy of everything that a certificate prints."""

from datetime import date

from certificates import snapshot
from certificates.evaluation import Evaluation
from certificates.models import CONDITIONS, Attachment, Calibration, DecisionRule, Note
from labcal.equipment.models import Customer, Instrument
from labcal.equipment.services.instruments import next_due
from labcal.gum.version import VERSION
from labcal.lab.models import Lab


def draft_snapshot(evaluation: Evaluation) -> snapshot.Snapshot:
    """Return the snapshot of a complete evaluation.

    It lacks what approval adds: the number, the address of the public page, and who authorised it.
    """
    calibration, lab = evaluation.calibration, Lab.get()
    instrument = calibration.instrument
    customer = instrument.customer
    budgets, sections = evaluation.budgets, evaluation.snapshot_sections
    has_verdicts = any(point.verdict for section in sections for point in section.points)
    description = [calibration.method_description, *(budgets if calibration.method else ())]
    return snapshot.Snapshot(
        service_version=VERSION,
        number=f"Job {calibration.pk}",
        language=customer.language,
        demo=lab.is_demo,
        received_on=calibration.received_on,
        calibrated_from=calibration.calibrated_on,
        calibrated_to=calibration.calibrated_until,
        issued_on=Lab.today(),
        due_on=due_date(calibration) if customer.due_dates_agreed else None,
        lab=_lab(lab),
        customer=_customer(customer),
        order_number=calibration.order_number,
        item=_item(instrument),
        place=calibration.place,
        method=calibration.method or "; ".join(budgets),
        method_description="\n".join(filter(None, description)),
        conditions=[
            snapshot.Condition(name=name, value=value, maximum=getattr(calibration, f"{name}_to") or None, unit=unit)
            for name, unit in CONDITIONS.items()
            if (value := getattr(calibration, name))
        ],
        standards=_standards(evaluation),
        calibrated_by=snapshot.Person(name=str(calibration.technician), role="technician"),
        authorised_by=snapshot.Person(name=""),
        attachments=attachments_of(calibration.pk),
        amendment=_amendment(evaluation),
        decision_rule=_rule(calibration.decision_rule) if has_verdicts and calibration.decision_rule else None,
        notes=dict(Note.objects.filter(language=customer.language).order_by("key").values_list("key", "text")),
        options=snapshot.Options(
            plot=calibration.print_plot,
            annex=calibration.print_budgets,
            relative_uncertainty=calibration.print_relative,
        ),
        sections=sections,
        **{name: getattr(calibration, name) for name in Calibration.TEXTS},
    )


def due_date(calibration: Calibration) -> date | None:
    """Return the date on which the instrument is next due after this calibration, if it has one."""
    return next_due(calibration.instrument, calibration.last_day)


def attachments_of(calibration_id: int) -> list[snapshot.Attachment]:
    """Return the name and hash of each of the calibration's attachments."""
    files = Attachment.objects.filter(calibration=calibration_id).values_list("file__name", "file__sha256")
    return [snapshot.Attachment(name=name, sha256=sha256) for name, sha256 in files]


def _lab(lab: Lab) -> snapshot.Lab:
    copied = ("name", "address", "country", "email", "phone", "accreditation_body", "accreditation_number")
    pictures = {name: file.data_url() for name in ("logo", "accreditation_mark") if (file := getattr(lab, name))}
    return snapshot.Lab(**pictures, **{name: getattr(lab, name) for name in copied})


def _customer(customer: Customer) -> snapshot.Party:
    return snapshot.Party(
        **{name: getattr(customer, name) for name in ("name", "address", "country", "contact", "email", "phone")}
    )


def _item(instrument: Instrument) -> snapshot.Item:
    copied = ("description", "manufacturer", "model", "serial_number", "asset_number")
    return snapshot.Item(**{name: getattr(instrument, name) for name in copied})


def _standards(evaluation: Evaluation) -> list[snapshot.StandardUsed]:
    used = dict.fromkeys((use.standard, use.certificate) for result in evaluation.results for use in result.uses)
    corrected = {use.standard for result in evaluation.results for use in result.corrected}
    return [
        snapshot.StandardUsed(
            name=standard.name,
            identifier=standard.identifier,
            certificate_number=certificate.number,
            calibrated_by=certificate.issuer,
            calibrated_on=certificate.calibrated_on,
            corrected=standard in corrected,
        )
        for standard, certificate in used
    ]


def _rule(rule: DecisionRule) -> snapshot.DecisionRule:
    return snapshot.DecisionRule(name=rule.name, description=rule.description, parameters=rule.parameters)


def _amendment(evaluation: Evaluation) -> snapshot.Amendment | None:
    calibration = evaluation.calibration
    if not (earlier := calibration.amends):
        return None
    return snapshot.Amendment(
        replaces=earlier.number,
        replaces_issued_on=earlier.issued_on,
        replaces_sha256=earlier.dcc.sha256 if earlier.dcc else "",
        changes=calibration.amendment_changes,
        reason=calibration.amendment_reason,
        changed_points=evaluation.amended_points,
    )

"""A standard's stored `due_on` and `concern`, which let lists and the home page do without calculating."""

from collections.abc import Iterator

from labcal.equipment.models import Standard
from labcal.equipment.valuation.evidence import Evidence
from labcal.equipment.valuation.stability import agreements, forecasts, worst_agreement
from labcal.equipment.valuation.values import failed_checks
from labcal.messages import Message, texts, warning


def update_summary(standard: Standard) -> None:
    """Calculate and save the standard's `due_on` and `concern`. Call it after any change that could affect them."""
    standard.refresh_from_db()
    evidence = Evidence.read(standard)
    standard.due_on = evidence.latest.certificate.due_on if evidence.certificates and not evidence.revoked else None
    standard.concern = " ".join(texts(concerns(evidence)))
    standard.save(update_fields=["due_on", "concern"])


def concerns(evidence: Evidence) -> Iterator[Message]:
    """Yield a warning for each reason why the standard counts as drifting."""
    if not evidence.certificates:
        return

    def at(label: str) -> str:
        """Return the part of a template that names the point, where the standard has several."""
        return " at {point}" if label and len(evidence.latest.points) > 1 else ""

    yield from evidence.certificate_warnings
    worst = worst_agreement(agreements(evidence, len(evidence.certificates) - 1))
    if worst and worst.disagrees:
        label = worst.point.label(evidence.standard)
        template = "Its latest certificate disagrees with the prediction" + at(label) + " (En = {en})."
        yield warning("drift-not-as-predicted", template, point=label, en=worst.en_text)
    outside_before_due = [
        (forecast.passes_on(with_band=True), forecast.label)
        for forecast in forecasts(evidence)
        if forecast.is_outside(forecast.since, with_band=True) or forecast.is_outside(forecast.due_on, with_band=True)
    ]
    if outside_before_due:
        day, label = min(outside_before_due)
        template = "It may pass its allowed drift" + at(label) + " from {date}, before it is due."
        yield warning("drift-beyond-limit", template, point=label, date=day)
    for check in failed_checks(evidence):
        template = "It failed its intermediate check of {checked_on}" + at(check.point) + "."
        yield warning("standard-check-failed", template, point=check.point, checked_on=check.checked_on)

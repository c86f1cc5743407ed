"""A standard's stored `due_on` and `concern`, which let lists and the home page do without calculating."""

from collections.abc import Iterator

from labcal.equipment.models import Standard
from labcal.equipment.valuation.evidence import Evidence
from labcal.equipment.valuation.stability import agreements, forecasts, worst_agreement
from labcal.equipment.valuation.values import failed_checks
from labcal.messages import texts


def update_summary(standard: Standard) -> None:
    """Calculate and save the standard's `due_on` and `concern`. Call it after any change that could affect them."""
    standard.refresh_from_db()
    evidence = Evidence.read(standard)
    standard.due_on = evidence.latest.certificate.due_on if evidence.certificates and not evidence.revoked else None
    standard.concern = " ".join(_concern_sentences(evidence)) if evidence.certificates else ""
    standard.save(update_fields=["due_on", "concern"])


def _concern_sentences(evidence: Evidence) -> Iterator[str]:
    """Yield a sentence for each reason why the standard counts as drifting."""

    def at(label: str) -> str:
        return f" at {label}" if label and len(evidence.latest.points) > 1 else ""

    yield from texts(evidence.certificate_warnings)
    worst = worst_agreement(agreements(evidence, len(evidence.certificates) - 1))
    if worst and worst.disagrees:
        label = worst.point.label(evidence.standard)
        yield f"Its latest certificate disagrees with the prediction{at(label)} (En = {worst.en_text})."
    outside_before_due = [
        (forecast.passes_on(with_band=True), forecast.label)
        for forecast in forecasts(evidence)
        if forecast.is_outside(forecast.since, with_band=True) or forecast.is_outside(forecast.due_on, with_band=True)
    ]
    if outside_before_due:
        day, label = min(outside_before_due)
        yield f"It may pass its allowed drift{at(label)} from {day}, before it is due."
    for check in failed_checks(evidence):
        yield f"It failed its intermediate check of {check.checked_on}{at(check.point)}."

"""Finds the recalls that affect an open calibration, and applies their corrected values."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from budgets.resolver.resolve import ResolvedBudget
from budgets.resolver.standards import ResolvedStandard
from certificates.corrections.budget_document import Links, put_corrections
from certificates.corrections.correctors import RecallCorrector, place_of
from certificates.corrections.values import CorrectedValues
from certificates.models import Calibration, Certificate
from certificates.models.recalls import Recall, RecallItem, RecallOutcome
from labcal.errors import InputError
from labcal.lab.core.errors import error_text
from labcal.messages import Message, blocker, warning


def _recalls_on(day: date) -> QuerySet[Recall]:
    """Return the recalls whose period includes the day, newest first."""
    return Recall.objects.filter(since__lte=day, until__gte=day).select_related("standard")


def recalls_of(certificate: Certificate) -> list[Recall]:
    """Return the recalls of the standards that the certificate used directly, newest first."""
    return list(
        _recalls_on(certificate.calibrated_on).filter(standard__in=certificate.standard_uses.values("standard"))
    )


def recalls_for(calibration: Calibration, standards: Collection[Any]) -> list[Recall]:
    """Return the recalls that a calibration with these standards can apply, and any that it applies already."""
    offered = _recalls_on(calibration.calibrated_on).filter(standard__in=standards)
    return list(offered | Recall.objects.filter(pk__in=calibration.recalls))


def usual_recalls(newest_first: list[Recall]) -> list[int]:
    """Return the ids of the recalls that an amendment applies by default: the newest of each standard."""
    return sorted({recall.standard_id: recall.pk for recall in reversed(newest_first)}.values())


def check_recalls(calibration: Calibration) -> None:
    """Sort the calibration's recalls. Raise ValidationError if one is for other dates, or two are for one standard."""
    calibration.recalls = sorted(set(calibration.recalls))
    day = calibration.calibrated_on
    by_standard: dict[int, int] = {}
    for recall in Recall.objects.filter(pk__in=calibration.recalls).select_related("standard").order_by("pk"):
        if not recall.since <= day <= recall.until:
            span = f"holds from {recall.since} to {recall.until}"
            raise ValidationError({"recalls": f"Recall {recall.pk} {span}, and this calibration is dated {day}."})
        if (other := by_standard.setdefault(recall.standard_id, recall.pk)) != recall.pk:
            both = f"Recalls {other} and {recall.pk} both correct {recall.standard}"
            raise ValidationError({"recalls": f"{both}. Take one of them."})


@dataclass
class AppliedRecalls:
    """The uses of standards that recalls corrected at one point, and the warnings about them."""

    corrected: list[ResolvedStandard] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)


class Recalls:
    """Applies recalls to a calibration's points. It caches them, so make a new one for each evaluation."""

    def __init__(self, calibration: Calibration) -> None:
        self.calibration = calibration
        self._correctors: dict[tuple[int, int], RecallCorrector] = {}
        self._working_standard_warnings: dict[int, list[Message]] = {}

    @cached_property
    def recalls_on_day(self) -> list[Recall]:
        return list(_recalls_on(self.calibration.calibrated_on))

    def apply_corrections(self, resolved: ResolvedBudget, links: Links) -> AppliedRecalls:
        """Put the values of the calibration's recalls into the document, and warn of each recall that affects it."""
        applied = AppliedRecalls()
        for use in resolved.uses:
            applied.warnings += self._warnings_for_working_standard(use)
            for recall in self.recalls_on_day:
                if recall.standard_id != use.standard.pk:
                    continue
                params = {"standard": use.standard, "recall": recall.pk}
                if recall.pk not in self.calibration.recalls:
                    if not self._covers(recall, use):
                        continue
                    message = warning(
                        "recall-not-applied",
                        "Standard {standard}: recall {recall} corrects its value on this date, "
                        "and this job does not take it.",
                        **params,
                    )
                elif self._apply_recall(recall, use, resolved, links):
                    applied.corrected.append(use)
                    message = warning(
                        "recall-applied",
                        "Standard {standard}: recall {recall} gives the value that is used, "
                        "in place of its certificate.",
                        **params,
                    )
                else:
                    message = warning(
                        "recall-without-value",
                        "Standard {standard}: recall {recall} has no corrected value here, "
                        "so its certificate's is used.",
                        **params,
                    )
                applied.warnings.append(message)
        return applied

    def _corrector(self, recall: Recall, use: ResolvedStandard) -> RecallCorrector:
        if (key := (recall.pk, use.certificate.pk)) not in self._correctors:
            self._correctors[key] = RecallCorrector(use.certificate, CorrectedValues(recall.standard, recall.points))
        return self._correctors[key]

    def _covers(self, recall: Recall, use: ResolvedStandard) -> bool:
        try:
            return not self._corrector(recall, use).at(place_of(use)).fallback_outcome
        except (ValidationError, InputError):
            return True  # The standard's settings have changed since the recall, which may still apply.

    def _apply_recall(self, recall: Recall, use: ResolvedStandard, resolved: ResolvedBudget, links: Links) -> bool:
        """Put the recall's value into the document, and return whether it has one for this use."""
        try:
            used = [(use.standard, self._corrector(recall, use), place_of(use))]
            return not put_corrections(resolved.document, used, links)[0].fallback_outcome
        except (ValidationError, InputError) as error:
            message = blocker(
                "recall-values-unusable",
                "The values of recall {recall} cannot be used. {error}",
                recall=recall.pk,
                error=error_text(error),
            )
            raise ValidationError([message]) from None

    def _warnings_for_working_standard(self, use: ResolvedStandard) -> list[Message]:
        if not (certificate_id := use.certificate.own_certificate_id):
            return []
        if certificate_id not in self._working_standard_warnings:
            self._working_standard_warnings[certificate_id] = list(self._check_own_certificate(use))
        return self._working_standard_warnings[certificate_id]

    def _check_own_certificate(self, use: ResolvedStandard) -> Iterator[Message]:
        """Yield a warning for each recall that affects the lab's own certificate of a working standard."""
        items = RecallItem.objects.filter(certificate=use.certificate.own_certificate_id).defer("points")
        for item in items.exclude(outcome=RecallOutcome.NO_LONGER_VALID):
            # A shift that leaves the standard's own certificate valid can still change a verdict that depends on it.
            if item.outcome != RecallOutcome.STANDS or item.recall.items.filter(certificate=self.calibration.amends_id):
                message = warning(
                    "recall-of-working-standard",
                    "Standard {standard}: its certificate {certificate} is in recall {recall}, "
                    "with the outcome “{outcome.label}”. Its values are corrected only when that certificate "
                    "is amended, and the new one is used for the standard.",
                    standard=use.standard,
                    certificate=use.certificate.number,
                    recall=item.recall_id,
                    outcome=item.recall_outcome,
                )
                # The API knows an outcome by its slug.
                yield replace(message, params={**message.params, "outcome": item.recall_outcome.slug})

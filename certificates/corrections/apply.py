"""The recalls that bear on a calibration that is still open, and taking their corrected values."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from budgets.services.resolving import Resolved, Use
from certificates.corrections.correctors import Found, place_of
from certificates.corrections.rewriting import Links, put_corrections
from certificates.corrections.values import Findings
from certificates.models import Calibration, Certificate
from certificates.models.recalls import Outcome, Recall, RecallItem
from labcal.errors import InputError
from labcal.lab.errors import error_text
from labcal.messages import Message, blocker, warning


def _spanning(day: date) -> QuerySet[Recall]:
    """The newest first."""
    return Recall.objects.filter(since__lte=day, until__gte=day).select_related("standard")


def recalls_of(certificate: Certificate) -> list[Recall]:
    """Those that correct a standard that it used itself. The newest first."""
    return list(_spanning(certificate.calibrated_on).filter(standard__in=certificate.standard_uses.values("standard")))


def recalls_for(calibration: Calibration, standards: Collection[Any]) -> list[Recall]:
    """Those that a job with these standards can take, and any that it has taken."""
    offered = _spanning(calibration.calibrated_on).filter(standard__in=standards)
    return list(offered | Recall.objects.filter(pk__in=calibration.recalls))


def usual_recalls(newest_first: list[Recall]) -> list[int]:
    """What an amendment takes unless told otherwise: the newest recall of each standard."""
    return sorted({recall.standard_id: recall.pk for recall in reversed(newest_first)}.values())


def check_recalls(calibration: Calibration) -> None:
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
    """What the recalls mean for one point."""

    corrected: list[Use] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)


class Recalls:
    """Reads the recalls once, so make a new one for each evaluation."""

    def __init__(self, calibration: Calibration) -> None:
        self.calibration = calibration
        self._found: dict[tuple[int, int], Found] = {}
        self._carried: dict[int, list[Message]] = {}

    @cached_property
    def spanning(self) -> list[Recall]:
        return list(_spanning(self.calibration.calibrated_on))

    def apply_corrections(self, resolved: Resolved, links: Links) -> AppliedRecalls:
        """Puts the values of the recalls that the job takes into the document, and warns of those that it does not."""
        applied = AppliedRecalls()
        for use in resolved.uses:
            applied.warnings += self._of_working_standard(use)
            for recall in (each for each in self.spanning if each.standard_id == use.standard.pk):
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
                elif self._put(recall, use, resolved, links):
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

    def _corrector(self, recall: Recall, use: Use) -> Found:
        if (key := (recall.pk, use.certificate.pk)) not in self._found:
            self._found[key] = Found(use.certificate, Findings(recall.standard, recall.points))
        return self._found[key]

    def _covers(self, recall: Recall, use: Use) -> bool:
        try:
            return not self._corrector(recall, use).at(place_of(use)).doubt
        except (ValidationError, InputError):
            return True  # The standard has been set up anew since. That does not clear it.

    def _put(self, recall: Recall, use: Use, resolved: Resolved, links: Links) -> bool:
        try:
            used = [(use.standard, self._corrector(recall, use), place_of(use))]
            return not put_corrections(resolved.document, used, links)[0].doubt
        except (ValidationError, InputError) as error:
            message = blocker(
                "recall-values-unusable",
                "The values of recall {recall} cannot be used. {error}",
                recall=recall.pk,
                error=error_text(error),
            )
            raise ValidationError([message]) from None

    def _of_working_standard(self, use: Use) -> list[Message]:
        if not (own := use.certificate.own_certificate_id):
            return []
        if own not in self._carried:
            self._carried[own] = list(self._doubts_about(use))
        return self._carried[own]

    def _doubts_about(self, use: Use) -> Iterator[Message]:
        items = RecallItem.objects.filter(certificate=use.certificate.own_certificate_id).defer("points")
        for item in items.exclude(outcome=Outcome.NO_LONGER_VALID):
            # A shift that leaves the standard's own certificate standing can still turn a verdict further down.
            if item.outcome != Outcome.STANDS or item.recall.items.filter(certificate=self.calibration.amends_id):
                message = warning(
                    "recall-of-working-standard",
                    "Standard {standard}: its certificate {certificate} is in recall {recall}, "
                    "with the outcome “{outcome.label}”. Its values are corrected only when that certificate "
                    "is amended, and the new one is used for the standard.",
                    standard=use.standard,
                    certificate=use.certificate.number,
                    recall=item.recall_id,
                    outcome=item.finding,
                )
                # The API knows an outcome by its slug.
                yield replace(message, params={**message.params, "outcome": item.finding.slug})

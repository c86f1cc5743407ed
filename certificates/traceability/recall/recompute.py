"""Recomputes one certificate from the budget documents in its snapshot, changing only the standard's values."""

from collections import defaultdict
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Any

from django.core.exceptions import ValidationError

from budgets.resolver.splice import Splice
from certificates import snapshot
from certificates.corrections.budget_document import links_in, put_corrections
from certificates.corrections.correctors import Corrector
from certificates.evaluation.layout import load_layouts
from certificates.models import Certificate, StandardUse
from certificates.models.recalls import RecallOutcome
from certificates.traceability.recall.working_standard_corrections import PointIndex
from labcal.gum import InputError, calculate
from labcal.lab.core.errors import error_text
from labcal.quantities.decimals import EXACT
from labcal.quantities.formatting import decimal_text, format_quantity

NOTES = {
    RecallOutcome.NOT_COVERED: (
        "The recall gives no corrected value for a point of the standard that this result rests on."
    ),
    RecallOutcome.NOT_RECOMPUTED: "The working standard's own result could not be recomputed.",
}


@dataclass(frozen=True)
class Comparison:
    """A point as issued and as recomputed. `new` is None where there is nothing to recompute it with."""

    number: int
    section: snapshot.ReportedSection
    old: snapshot.ReportedPoint
    new: snapshot.ReportedPoint | None
    fallback_outcome: RecallOutcome | None
    note: str

    @property
    def shift(self) -> Decimal | None:
        """Return the difference of the reported values, so that a reader can check it."""
        return EXACT.subtract(Decimal(self.new.y), Decimal(self.old.y)) if self.new else None

    @property
    def outcome(self) -> RecallOutcome:
        if self.new and self.new.verdict != self.old.verdict:
            return RecallOutcome.VERDICT_CHANGES
        if self.shift and abs(self.shift) > Decimal(self.old.U):
            return RecallOutcome.BEYOND_U
        return self.fallback_outcome or RecallOutcome.STANDS

    def as_stored(self) -> dict[str, Any]:
        """Return the comparison as the JSON that a RecallItem stores."""
        old, new, shift, section = self.old, self.new, self.shift, self.section
        place = [
            old.label,
            format_quantity(Decimal(old.nominal), section.given_unit) if old.nominal else "",
            *(f"{parameter.name} {parameter.value} {parameter.unit}".strip() for parameter in old.parameters),
        ]
        return {
            "point": self.number,
            "section": ", ".join(filter(None, [section.title, "as left" if section.stage == "as-left" else ""])),
            "place": ", ".join(filter(None, place)),
            "unit": section.unit,
            **{side: getattr(old.tolerance, side) if old.tolerance else None for side in ("lower", "upper")},
            **{f"old_{name}": getattr(old, name) for name in ("y", "U", "verdict")},
            **{f"new_{name}": getattr(new, name) if new else None for name in ("y", "U", "verdict")},
            "shift": None if shift is None else decimal_text(shift),
            "shift_over_U": None if shift is None else f"{abs(shift) / Decimal(old.U):.2f}",
            "outcome": self.outcome.slug,
            "note": self.note,
        }


def recompute(certificate: Certificate, uses: Mapping[StandardUse, Corrector]) -> dict[PointIndex, Comparison]:
    """Return a comparison for each point that depends on those uses of standards."""
    frozen, places, comparisons = certificate.snapshot, defaultdict(list), {}
    for use, corrector in uses.items():
        for place in use.points:
            places[place["section"], place["point"]].append((use.standard, corrector, place))
    budgets = load_layouts(certificate.calibration.get_sections())
    links = lru_cache(lambda position: links_in(Splice(budgets[position].revision.document)))
    for (position, index), used in sorted(places.items()):
        section = frozen.sections[position]
        number = sum(len(earlier.points) for earlier in frozen.sections[:position]) + index + 1
        old, document = section.points[index], deepcopy(section.calculations[index].document)
        try:
            corrections = put_corrections(document, used, links(position))
            if not corrections:
                continue
            fallback = min(
                (correction.fallback_outcome for correction in corrections if correction.fallback_outcome), default=None
            )
            is_corrected = any(
                correction.value is not None or correction.shift or not correction.fallback_outcome
                for correction in corrections
            )
            new = _result(old, document, section.output) if is_corrected else None
            comparisons[position, index] = Comparison(
                number, section, old, new, fallback, NOTES[fallback] if fallback else ""
            )
        except (ValidationError, InputError) as error:
            comparisons[position, index] = Comparison(
                number, section, old, None, RecallOutcome.NOT_RECOMPUTED, error_text(error)
            )
    return comparisons


def _result(old: snapshot.ReportedPoint, document: dict[str, Any], name: str) -> snapshot.ReportedPoint:
    output = next(
        candidate for candidate in calculate("budget", document)["outputs"] if name in ("", candidate["name"])
    )
    kept = ("label", "nominal", "indication", "parameters")
    return snapshot.ReportedPoint.from_output(output, **{field: getattr(old, field) for field in kept})

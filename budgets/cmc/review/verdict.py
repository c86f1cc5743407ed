"""Whether a budget supports a claim, in one word and one sentence."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError

from budgets.cmc.claims.quantities import handy_unit, quantity_text, rounded_up
from budgets.cmc.models import Cmc, SupportCheck
from budgets.cmc.review.computing import Computation, Point
from budgets.models import Revision
from labcal.gum import InputError
from labcal.lab.errors import error_text
from labcal.quantities import conversion

Verdict = SupportCheck.Verdict
MOST_NOTES = 3
SET_SHORTFALL = Decimal("0.01")


@dataclass
class Review:
    cmc: Cmc
    on: date
    verdict: str
    summary: str
    budget_revision: Revision | None = None
    points: list[Point] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    at_nominals: bool = False

    @property
    def tightest(self) -> Point | None:
        return max(self.points, key=lambda point: point.ratio, default=None)


def size_unit(cmc: Cmc, size: Decimal) -> str:
    stated = cmc.absolute_unit or cmc.unit
    return handy_unit(stated, conversion.convert_difference(size, cmc.unit, stated))


def size_text(cmc: Cmc, size: Decimal) -> str:
    """An uncertainty that is given in the unit of the range, with three digits and a handy prefix."""
    unit = size_unit(cmc, size)
    return quantity_text(float(conversion.convert_difference(size, cmc.unit, unit)), unit, 3)


def _first(sentences: list[str]) -> list[str]:
    more = len(sentences) - MOST_NOTES
    return sentences if more <= 1 else [*sentences[:MOST_NOTES], f"There are {more} more like these."]


def _unreached(cmc: Cmc, nominals: list[Decimal]) -> list[str]:
    """A set has nothing between its pieces, but a claim beyond its smallest or largest one rests on nothing."""
    span = cmc.range
    if not nominals or not any(
        end and (last - end) * outwards < -SET_SHORTFALL * abs(end)
        for end, last, outwards in ((span.lower, nominals[0], -1), (span.upper, nominals[-1], 1))
    ):
        return []
    ends = dict.fromkeys(quantity_text(end.normalize(), cmc.unit) for end in (nominals[0], nominals[-1]))
    return [f"The budget's standards reach only {' to '.join(ends)}, and the claim is for {span}."]


def _judge(review: Review, doubts: list[str]) -> tuple[str, str]:
    point, cmc = review.tightest, review.cmc
    if point and not point.is_supported:
        excess = quantity_text(rounded_up((point.ratio - 1) * 100), "%")
        return Verdict.NOT_SUPPORTED, (
            f"At {point.place} the budget gives U = {size_text(cmc, point.computed)}, which is "
            f"{excess} above the claimed {size_text(cmc, point.claimed)}."
        )
    if doubts or not point:
        return Verdict.UNDETERMINED, doubts.pop(0)
    return Verdict.SUPPORTED, (
        f"The claim is nowhere below the budget's U. It is closest at {point.place}: "
        f"{size_text(cmc, point.claimed)} claimed, {size_text(cmc, point.computed)} from the budget."
    )


def review_of(cmc: Cmc, on: date) -> Review:
    if cmc.budget is None:
        return Review(cmc, on, Verdict.NO_BUDGET, "No supporting budget is named, so nothing checks this claim.")
    revision = cmc.budget.approved
    if revision is None:
        return Review(cmc, on, Verdict.UNDETERMINED, f"The budget {cmc.budget} has no approved revision.")
    try:
        work = Computation(cmc, revision, on).run()
    except (InputError, ValidationError) as error:
        return Review(cmc, on, Verdict.UNDETERMINED, error_text(error), revision)
    review = Review(cmc, on, "", "", revision, work.points, at_nominals=bool(work.places.nominals))
    doubts = [*work.blocks, *_first(work.faults), *_unreached(cmc, work.places.nominals)]
    review.verdict, review.summary = _judge(review, doubts)
    review.notes = [*doubts, *_first(list(work.warnings))]
    if len(work.results) == 1 and len({point.x for point in work.points}) > 1:
        review.notes.append(
            "Nothing in the budget follows x, so one result is held against the whole range. "
            "If an input should follow it, give that input the estimate x under “Supporting budget”."
        )
    return review

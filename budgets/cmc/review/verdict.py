"""Decides whether a budget supports a claim, and says why."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError

from budgets.cmc.claims.quantities import prefixed_unit, quantity_text
from budgets.cmc.models import Cmc, SupportCheck
from budgets.cmc.review.computation import Computation, ReviewPoint
from budgets.models import Revision
from labcal.gum import InputError
from labcal.lab.core.errors import error_text
from labcal.messages import Message, warning
from labcal.quantities.conversion import convert_difference
from labcal.quantities.decimals import round_up

Verdict = SupportCheck.Verdict
MAX_NOTES = 3
SET_TOLERANCE = Decimal("0.01")
"""The share by which a claim may go beyond the smallest or largest piece of a set of standards."""


@dataclass
class Review:
    """The verdict on a claim on one date, with the points that it rests on."""

    cmc: Cmc
    on: date
    verdict: str
    summary: Message | str
    """A warning, unless the claim is supported."""
    budget_revision: Revision | None = None
    points: list[ReviewPoint] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    at_nominals: bool = False
    """Whether the budget uses a set of standards, and so has a U only at the nominals of its pieces."""

    @property
    def messages(self) -> list[Message]:
        """Return every warning of the review, starting with the summary if that is one."""
        return [self.summary, *self.notes] if isinstance(self.summary, Message) else self.notes

    @property
    def tightest(self) -> ReviewPoint | None:
        """Return the point where the budget's U is largest in relation to the claim."""
        return max(self.points, key=lambda point: point.ratio, default=None)


def uncertainty_unit(cmc: Cmc, uncertainty: Decimal) -> str:
    """Return the unit in which to show an uncertainty that is given in the unit of the range."""
    stated = cmc.absolute_unit or cmc.unit
    return prefixed_unit(stated, convert_difference(uncertainty, cmc.unit, stated))


def uncertainty_text(cmc: Cmc, uncertainty: Decimal) -> str:
    """Return an uncertainty that is given in the unit of the range as text, with three digits and an SI prefix."""
    unit = uncertainty_unit(cmc, uncertainty)
    return quantity_text(float(convert_difference(uncertainty, cmc.unit, unit)), unit, 3)


def _first_few(messages: list[Message]) -> list[Message]:
    """Return the first few messages, and one that counts the rest."""
    count = len(messages) - MAX_NOTES
    if count <= 1:
        return messages
    return [*messages[:MAX_NOTES], warning("cmc-more-warnings", "There are {count} more like these.", count=count)]


def _reach_warnings(cmc: Cmc, nominals: list[Decimal]) -> list[Message]:
    """Return a warning if the claim goes beyond the smallest or largest piece of a set, where nothing supports it."""
    if not nominals:
        return []
    claimed, smallest, largest = cmc.range, nominals[0], nominals[-1]
    starts_too_low = claimed.lower != 0 and smallest - claimed.lower > SET_TOLERANCE * abs(claimed.lower)
    ends_too_high = claimed.upper != 0 and claimed.upper - largest > SET_TOLERANCE * abs(claimed.upper)
    if not starts_too_low and not ends_too_high:
        return []
    ends = dict.fromkeys(quantity_text(end.normalize(), cmc.unit) for end in (smallest, largest))
    return [
        warning(
            "cmc-beyond-standards",
            "The budget's standards reach only {reach}, and the claim is for {range}.",
            reach=" to ".join(ends),
            range=claimed,
        )
    ]


def _decide(review: Review, unchecked: list[Message]) -> None:
    """Set the review's verdict, summary and notes. `unchecked` says why parts of the claim could not be checked."""
    point, cmc = review.tightest, review.cmc
    review.notes = list(unchecked)
    if point and not point.is_supported:
        review.verdict = Verdict.NOT_SUPPORTED
        review.summary = warning(
            "cmc-not-supported",
            "At {point} the budget gives U = {computed}, which is {excess} above the claimed {claimed}.",
            point=point.place,
            computed=uncertainty_text(cmc, point.computed),
            excess=quantity_text(round_up((point.ratio - 1) * 100), "%"),
            claimed=uncertainty_text(cmc, point.claimed),
        )
    elif unchecked or not point:
        review.verdict = Verdict.UNDETERMINED
        review.summary = review.notes.pop(0)
    else:
        review.verdict = Verdict.SUPPORTED
        review.summary = (
            f"The claim is nowhere below the budget's U. It is closest at {point.place}: "
            f"{uncertainty_text(cmc, point.claimed)} claimed, {uncertainty_text(cmc, point.computed)} from the budget."
        )


def review_of(cmc: Cmc, on: date) -> Review:
    """Return the comparison of the claim with its budget, with the standards as they are on that date."""
    if cmc.budget is None:
        summary = warning("cmc-no-budget", "No supporting budget is named, so nothing checks this claim.")
        return Review(cmc, on, Verdict.NO_BUDGET, summary)
    revision = cmc.budget.approved
    if revision is None:
        summary = warning("cmc-budget-not-approved", "The budget {budget} has no approved revision.", budget=cmc.budget)
        return Review(cmc, on, Verdict.UNDETERMINED, summary)
    try:
        computation = Computation(cmc, revision, on).run()
    except (InputError, ValidationError) as error:
        summary = warning("cmc-budget-not-calculated", "{error}", error=error_text(error))
        return Review(cmc, on, Verdict.UNDETERMINED, summary, revision)
    nominals = computation.sampler.nominals
    review = Review(cmc, on, "", "", revision, computation.points, at_nominals=bool(nominals))
    _decide(review, [*computation.blockers, *_first_few(computation.failures), *_reach_warnings(cmc, nominals)])
    review.notes += _first_few(list(computation.warnings))
    if len(computation.results) == 1 and len({point.x for point in computation.points}) > 1:
        review.notes.append(
            warning(
                "cmc-budget-ignores-x",
                "Nothing in the budget follows x, so one result is held against the whole range. "
                "If an input should follow it, give that input the estimate x under “Supporting budget”.",
            )
        )
    return review

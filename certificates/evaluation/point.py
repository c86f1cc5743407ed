"""Calculates one point: readings + standards + CMC + decision rule → budget document → result."""

import json
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any

from django.core.exceptions import ValidationError

from budgets.cmc.claims.quantities import UNCERTAINTY_DIGITS
from budgets.cmc.lookup import CmcMatch, Scope, changes_for_95_percent
from budgets.resolver.evaluation import without_simulation
from budgets.resolver.resolve import Resolver
from budgets.resolver.standards import ResolvedStandard
from certificates import snapshot
from certificates.corrections.apply import Recalls
from certificates.corrections.budget_document import Links, links_in
from certificates.evaluation.extensions import SECTION_KINDS, SectionKind
from certificates.evaluation.layout import SectionLayout
from certificates.evaluation.parsing import MissingInput, ParsedPoint, missing_inputs_blocker, tolerance_blocker
from certificates.evaluation.plausibility import plausibility_warnings
from certificates.evaluation.reported import PointValues, limits_of, reported_point
from certificates.models import Calibration
from certificates.plan import MAX_POINTS, PlanPoint
from labcal.equipment.models import Standard
from labcal.gum import InputError, calculate
from labcal.lab.core.errors import errors_by_path
from labcal.languages.language import Language, get_language
from labcal.messages import Level, Message, blocker, warning
from labcal.quantities.decimals import exact_decimal
from labcal.quantities.formatting import decimal_text

RAISED_TO_CMC = warning(
    "result-raised-to-cmc",
    "The budget gives a U below the CMC, so the CMC is reported. Check that the budget leaves nothing out.",
)


@lru_cache(maxsize=2 * MAX_POINTS)
def _result_json(document_json: str) -> str:
    return json.dumps(calculate("budget", json.loads(document_json)))


def calculate_cached(document: dict[str, Any]) -> snapshot.Calculation:
    """Return the budget document with its result. Recent results are cached, since they depend on nothing else."""
    text = json.dumps(document)
    return snapshot.Calculation(document=json.loads(text), result=json.loads(_result_json(text)))


@dataclass
class PointResult:
    """A point with its result, or with the reasons why it has none."""

    point: PlanPoint
    kind: SectionKind
    cell_errors: dict[str, Message] = field(default_factory=dict)
    missing_inputs: list[MissingInput] = field(default_factory=list)
    blockers: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    calculation: snapshot.Calculation | None = None
    """The final budget document and its result."""
    reported: snapshot.ReportedPoint | None = None
    """The point as the certificate prints it. None if it has no result."""
    uses: list[ResolvedStandard] = field(default_factory=list)
    """The values that were taken from standards."""
    corrected: list[ResolvedStandard] = field(default_factory=list)
    """Those of `uses` that a recall has corrected."""
    match: CmcMatch | None = None
    """The CMC that covers the point."""
    outside_scope: Message | None = None
    """Why no CMC covers the point."""

    @property
    def output(self) -> dict[str, Any]:
        """Return the calculation's one output, with y, U and k. It is empty if there is no result."""
        return self.calculation.result["outputs"][0] if self.calculation else {}

    @property
    def calculation_warnings(self) -> list[Message]:
        """Return the calculation's warnings, except those that the section's kind ignores."""
        stored = self.calculation.result["warnings"] if self.calculation else []
        ignored = self.kind.ignored_warnings(self.point)
        return [message for message in map(Message.from_dict, stored) if message.code not in ignored]

    @property
    def is_raised(self) -> bool:
        """Return whether the reported U was raised to the CMC, because the budget gave less."""
        return any(message.code == "below-cmc" for message in self.calculation_warnings)

    @property
    def all_blockers(self) -> list[Message]:
        """Return the errors in the cells, what is still to be entered, and `blockers`."""
        missing = [missing_inputs_blocker(self.missing_inputs)] if self.missing_inputs else []
        return [*self.cell_errors.values(), *missing, *self.blockers]

    @property
    def messages(self) -> list[Message]:
        """Return the point's blockers and warnings, each once."""
        return list(dict.fromkeys([*self.all_blockers, *self.warnings]))


def _as_blocker(error: str | Message) -> Message:
    """Return an error that stopped the calculation as a blocker. One that has a code keeps it."""
    if isinstance(error, Message):
        return replace(error, level=Level.BLOCKER)
    return blocker("point-not-calculated", "{error}", error=error)


def _scale_cmc_to_coverage(calculation: snapshot.Calculation, cmc: str) -> str:
    """Return the CMC, scaled up if the result has a wider coverage than 95 %.

    A U at 99 % that only equals the CMC would claim less than the CMC at 95 %, so the lower bound rises with k.
    """
    (output,) = calculation.result["outputs"]
    if not (changes := changes_for_95_percent(output)):
        return cmc
    (at_95_percent,) = calculate_cached(calculation.document | changes).result["outputs"]
    if output["U"] <= at_95_percent["U"]:
        return cmc
    return decimal_text(
        UNCERTAINTY_DIGITS.multiply(Decimal(cmc), exact_decimal(output["U"] / at_95_percent["U"])).normalize()
    )


class SectionEvaluator:
    """Evaluates the points of one section, and loads only once what they share."""

    def __init__(self, calibration: Calibration, layout: SectionLayout, scope: Scope, recalls: Recalls) -> None:
        self.calibration, self.layout, self.section = calibration, layout, layout.section
        self.scope, self.recalls = scope, recalls
        self.kind = SECTION_KINDS[self.section.kind]

    @cached_property
    def customer_language(self) -> Language:
        return get_language(self.calibration.instrument.customer.language)

    @cached_property
    def resolvers(self) -> list[Resolver]:
        """Return a resolver for the first day of work, and one for the last day if that is different.

        The first day's values are used. On the last day the standards must still be fit for use.
        """
        chosen = self.section.standards
        by_id = Standard.objects.in_bulk(chosen.values())
        for name, key in chosen.items():
            if key not in by_id:
                raise ValidationError(f"The standard chosen for {name} has been deleted. Choose another.")
        standards = {name: by_id[key] for name, key in chosen.items()}
        days = dict.fromkeys([self.calibration.calibrated_on, self.calibration.last_day])
        return [Resolver(self.layout.revision.document, day, standards) for day in days]

    @cached_property
    def links(self) -> Links:
        return links_in(self.resolvers[0].splice)

    def evaluate_point(self, point: PlanPoint) -> PointResult:
        """Parse the point's cells and calculate its result. Errors come back as blockers in the result."""
        parsed = ParsedPoint(self.layout, point)
        result = PointResult(point, self.kind, parsed.cell_errors, parsed.missing_inputs, warnings=parsed.warnings)
        # A tolerance that cannot be read does not stop y and U.
        if result.missing_inputs or result.cell_errors.keys() - {"tolerance"}:
            return result
        try:
            self._calculate(result, parsed)
        except (ValidationError, InputError) as error:
            result.blockers += [_as_blocker(message) for _, message in errors_by_path(error)]
        return result

    def _calculate(self, result: PointResult, parsed: ParsedPoint) -> None:
        """Fill in `result` with the calculation, the printed point and their messages."""
        # Put the readings and the standards' values into a budget document.
        resolve_arguments = parsed.values, parsed.nominal, self.section.nominal_unit, parsed.parameters
        resolved = self.resolvers[0].resolve(*resolve_arguments)
        result.uses = list(resolved.uses)
        result.blockers += resolved.blockers
        applied = self.recalls.apply_corrections(resolved, self.links)
        result.corrected = applied.corrected
        result.warnings += [*resolved.warnings, *applied.warnings]
        for resolver in self.resolvers[1:]:
            result.blockers += [
                message for message in resolver.resolve(*resolve_arguments).blockers if message not in result.blockers
            ]
        # The CMC and the tolerance can depend on the result, so calculate it first without them.
        output = next(
            candidate for candidate in resolved.document["outputs"] if candidate["name"] == self.section.output
        )
        output.pop("conformity", None)  # The budget's tolerance is only an example.
        preliminary = calculate_cached(without_simulation(resolved.document) | {"outputs": [output]})
        values = PointValues(parsed, preliminary.result["outputs"][0])
        cmc = self._find_cmc(values, parsed)
        if isinstance(cmc, CmcMatch):
            result.match = cmc
            output["cmc"] = _scale_cmc_to_coverage(preliminary, self.kind.cmc_in_result_unit(cmc, values.output))
        else:
            result.outside_scope = cmc
        limits = self._limits(result, parsed, values)
        if limits and (rule := self.calibration.decision_rule):
            output["conformity"] = rule.parameters | limits.model_dump(exclude_none=True)
        # Calculate again, with the CMC and the decision rule. This is the result that is reported.
        result.calculation = calculate_cached(resolved.document | {"outputs": [output]})
        extra_fields = self.kind.extra_printed_fields(result.point)
        result.reported = reported_point(
            values, result.output, limits, result.match, self.customer_language, **extra_fields
        )
        # The "below-cmc" warning is replaced by one with no figures, so that many raised points share one line.
        result.warnings += [
            *(RAISED_TO_CMC if message.code == "below-cmc" else message for message in result.calculation_warnings),
            *plausibility_warnings(values, result.reported),
        ]
        if not result.output["u"]:
            result.blockers.append(
                blocker("point-without-uncertainty", "The budget gives no uncertainty here, so there is no U.")
            )

    def _find_cmc(self, values: PointValues, parsed: ParsedPoint) -> CmcMatch | Message:
        """Return the CMC that covers the point, or a message that says why none does."""
        if (level := values.cmc_lookup_value) is None:
            return warning("scope-no-nominal", "The point has no nominal value, so no CMC can be found for it.")
        budget, instrument_type = self.layout.revision.budget, self.calibration.instrument.instrument_type_id
        lookups = [
            self.scope.look_up(budget.measurand, budget.method, instrument_type, *quantity, parsed.parameters)
            for quantity in self.kind.cmc_lookup_values(values, level)
        ]
        return next((lookup for lookup in lookups if isinstance(lookup, CmcMatch)), lookups[-1])

    def _limits(self, result: PointResult, parsed: ParsedPoint, values: PointValues) -> snapshot.Limits | None:
        """Return the point's tolerance limits, if it has any. An error is recorded on the tolerance cell."""
        try:
            return limits_of(values, parsed.tolerance) if parsed.tolerance else None
        except ValueError as error:
            result.cell_errors["tolerance"] = tolerance_blocker(error)
            return None

"""One point, from its cells to its result: readings + standards + CMC + decision rule → budget document → result."""

import json
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any

from django.core.exceptions import ValidationError

from budgets.cmc.claims.quantities import SIZE_DIGITS
from budgets.cmc.services.lookup import Match, Scope, to_95_percent
from budgets.services.evaluating import without_simulation
from budgets.services.resolving import Resolver, Use
from certificates import snapshot
from certificates.corrections.apply import Recalls
from certificates.corrections.rewriting import Links, links_in
from certificates.evaluation.extensions import SECTION_KINDS, SectionKind
from certificates.evaluation.layout import Layout
from certificates.evaluation.plausibility import plausibility_warnings
from certificates.evaluation.printing import Values, limits_of, printed_point
from certificates.evaluation.reading import MissingInput, Reading, missing_inputs_blocker, tolerance_blocker
from certificates.models import Calibration
from certificates.plan import MOST_POINTS, Point
from labcal.equipment.models import Standard
from labcal.gum import InputError, calculate
from labcal.lab.errors import errors_by_path
from labcal.messages import Level, Message, blocker, warning
from labcal.pdf.language import Language, language
from labcal.quantities.decimals import exact_decimal
from labcal.quantities.formatting import decimal_text

RAISED = warning(
    "result-raised-to-cmc",
    "The budget gives a U below the CMC, so the CMC is reported. Check that the budget leaves nothing out.",
)


@lru_cache(maxsize=2 * MOST_POINTS)
def _result_json(document_json: str) -> str:
    return json.dumps(calculate("budget", json.loads(document_json)))


def calculated(document: dict[str, Any]) -> snapshot.Calculation:
    """A result is a pure function of its document, so the latest ones are kept."""
    text = json.dumps(document)
    return snapshot.Calculation(document=json.loads(text), result=json.loads(_result_json(text)))


@dataclass
class Row:
    """A point with its result, or with the reasons why it has none."""

    point: Point
    kind: SectionKind
    cell_faults: dict[str, Message] = field(default_factory=dict)
    lacking: list[MissingInput] = field(default_factory=list)
    blocks: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    calculation: snapshot.Calculation | None = None
    printed: snapshot.Point | None = None
    uses: list[Use] = field(default_factory=list)
    corrected: list[Use] = field(default_factory=list)
    """The uses whose value is a recall's."""
    match: Match | None = None
    outside_scope: Message | None = None
    """Why no CMC covers the point."""

    @property
    def output(self) -> dict[str, Any]:
        return self.calculation.result["outputs"][0] if self.calculation else {}

    @property
    def calculation_warnings(self) -> list[Message]:
        stored = self.calculation.result["warnings"] if self.calculation else []
        ignored = self.kind.ignored_warnings(self.point)
        return [message for message in map(Message.from_dict, stored) if message.code not in ignored]

    @property
    def is_raised(self) -> bool:
        """The reported U is the CMC, since the budget gave less."""
        return any(message.code == "below-cmc" for message in self.calculation_warnings)

    @property
    def all_blockers(self) -> list[Message]:
        """Return the errors in the cells, what is still to be entered, and `blocks`."""
        missing = [missing_inputs_blocker(self.lacking)] if self.lacking else []
        return [*self.cell_faults.values(), *missing, *self.blocks]

    @property
    def messages(self) -> list[Message]:
        """Return the point's blockers and warnings, each once."""
        return list(dict.fromkeys([*self.all_blockers, *self.warnings]))


def _as_blocker(error: str | Message) -> Message:
    """Return an error that stopped the calculation as a blocker. One that has a code keeps it."""
    if isinstance(error, Message):
        return replace(error, level=Level.BLOCKER)
    return blocker("point-not-calculated", "{error}", error=error)


def _at_coverage_of(calculation: snapshot.Calculation, cmc: str) -> str:
    """A U at 99 % that only equals the CMC would claim less than it at 95 %, so the floor rises with k."""
    (output,) = calculation.result["outputs"]
    if not (changes := to_95_percent(output)):
        return cmc
    (usual,) = calculated(calculation.document | changes).result["outputs"]
    if output["U"] <= usual["U"]:
        return cmc
    return decimal_text(SIZE_DIGITS.multiply(Decimal(cmc), exact_decimal(output["U"] / usual["U"])).normalize())


class SectionEvaluator:
    def __init__(self, calibration: Calibration, layout: Layout, scope: Scope, recalls: Recalls) -> None:
        self.calibration, self.layout, self.section = calibration, layout, layout.section
        self.scope, self.recalls = scope, recalls
        self.kind = SECTION_KINDS[self.section.kind]

    @cached_property
    def words(self) -> Language:
        return language(self.calibration.instrument.customer.language)

    @cached_property
    def resolvers(self) -> list[Resolver]:
        """For the first day of work, whose values are used, and for the last, when the standards must still be fit."""
        chosen = self.section.standards
        found = Standard.objects.in_bulk(chosen.values())
        for name in (name for name, key in chosen.items() if key not in found):
            raise ValidationError(f"The standard chosen for {name} has been deleted. Choose another.")
        standards = {name: found[key] for name, key in chosen.items()}
        days = dict.fromkeys([self.calibration.calibrated_on, self.calibration.last_day])
        return [Resolver(self.layout.revision.document, day, standards) for day in days]

    @cached_property
    def links(self) -> Links:
        return links_in(self.resolvers[0].splice)

    def row(self, point: Point) -> Row:
        reading = Reading(self.layout, point)
        row = Row(point, self.kind, reading.faults, reading.lacking, warnings=reading.warnings)
        if row.lacking or row.cell_faults.keys() - {"tolerance"}:
            return row
        try:
            self._calculate(row, reading)
        except (ValidationError, InputError) as error:
            row.blocks += [_as_blocker(message) for _, message in errors_by_path(error)]
        return row

    def _calculate(self, row: Row, reading: Reading) -> None:
        place = reading.values, reading.nominal, self.section.nominal_unit, reading.parameters
        resolved = self.resolvers[0].resolve(*place)
        row.uses = list(resolved.uses)
        row.blocks += resolved.blocks
        applied = self.recalls.apply_corrections(resolved, self.links)
        row.corrected = applied.corrected
        row.warnings += [*resolved.warnings, *applied.warnings]
        for resolver in self.resolvers[1:]:
            row.blocks += [block for block in resolver.resolve(*place).blocks if block not in row.blocks]
        # The CMC and the tolerance can depend on the result, so it is found once without them.
        output = next(each for each in resolved.document["outputs"] if each["name"] == self.section.output)
        output.pop("conformity", None)  # The budget's own is only an example.
        first = calculated(without_simulation(resolved.document) | {"outputs": [output]})
        values = Values(reading, first.result["outputs"][0])
        found = self._find_cmc(values, reading)
        if isinstance(found, Match):
            row.match = found
            output["cmc"] = _at_coverage_of(first, self.kind.cmc_in_result_unit(found, values.output))
        else:
            row.outside_scope = found
        limits = self._limits(row, reading, values)
        if limits and (rule := self.calibration.decision_rule):
            output["conformity"] = rule.parameters | limits.model_dump(exclude_none=True)
        row.calculation = calculated(resolved.document | {"outputs": [output]})
        extra_fields = self.kind.extra_printed_fields(row.point)
        row.printed = printed_point(values, row.output, limits, row.match, self.words, **extra_fields)
        # Without its figures, so that two hundred raised points give the approver one line.
        row.warnings += [
            *(RAISED if message.code == "below-cmc" else message for message in row.calculation_warnings),
            *plausibility_warnings(values, row.printed),
        ]
        if not row.output["u"]:
            row.blocks.append(
                blocker("point-without-uncertainty", "The budget gives no uncertainty here, so there is no U.")
            )

    def _find_cmc(self, values: Values, reading: Reading) -> Match | Message:
        if (level := values.level) is None:
            return warning("scope-no-nominal", "The point has no nominal value, so no CMC can be found for it.")
        budget, instrument_type = self.layout.revision.budget, self.calibration.instrument.instrument_type_id
        found = [
            self.scope.look_up(budget.measurand, budget.method, instrument_type, *each, reading.parameters)
            for each in self.kind.cmc_levels(values, level)
        ]
        return next((each for each in found if isinstance(each, Match)), found[-1])

    def _limits(self, row: Row, reading: Reading, values: Values) -> snapshot.Limits | None:
        try:
            return limits_of(values, reading.tolerance) if reading.tolerance else None
        except ValueError as error:
            row.cell_faults["tolerance"] = tolerance_blocker(error)
            return None

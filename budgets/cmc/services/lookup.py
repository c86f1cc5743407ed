"""Finding the CMC that holds at a calibration's point."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError

from budgets.cmc.claims import quantities
from budgets.cmc.claims.cells import Cell
from budgets.cmc.claims.quantities import Conditions, same_kind
from budgets.cmc.models import Cmc
from labcal.equipment.parameters import folded
from labcal.gum import InputError
from labcal.messages import Message, warning
from labcal.quantities import units
from labcal.quantities.conversion import convert_difference
from labcal.quantities.formatting import decimal_text
from labcal.quantities.units import is_ratio

ABOUT_95_PERCENT = (0.95, 0.9545)


@dataclass(frozen=True)
class Match:
    revision: Cmc
    x: Decimal
    """The point, in the unit of the CMC's range, as is `expanded`."""
    expanded: Decimal
    parameters: Conditions

    @property
    def label(self) -> str:
        return self.revision.label

    @property
    def size(self) -> str:
        """The CMC at the point, with its unit."""
        return f"{decimal_text(self.expanded.normalize())} {quantities.unit_of_differences(self.revision.unit)}".strip()

    def size_in(self, unit: str | None) -> str:
        """The CMC as a bare number in an output's unit, which may be that of a relative error."""
        expanded = quantities.SIZE_DIGITS.plus(self.expanded / one_of(unit or "", self.x, self.revision))
        return decimal_text(expanded.normalize())


def one_of(unit: str, x: Decimal, cmc: Cmc) -> Decimal:
    """How much an uncertainty of 1 `unit` is in the unit of the CMC's range, at x."""
    if same_kind(unit, cmc.unit):
        return convert_difference(Decimal(1), unit, cmc.unit)
    if is_ratio(unit) and x:
        return convert_difference(Decimal(1), unit, "") * abs(x)
    raise ValidationError(
        f"The CMC {cmc.label} is {units.parse(cmc.unit).in_words}, so at {quantities.quantity_text(x, cmc.unit)} it "
        f"cannot be held against a result that is {units.parse(unit).in_words}."
    )


def to_95_percent(output: Mapping[str, Any]) -> dict[str, Any]:
    """What must change in the document for this output to be at about 95 %, as a CMC is (ILAC-P14)."""
    least, most = ABOUT_95_PERCENT
    if output["coverage"]["method"] == "fixed":
        return {} if output["k"] == 2 else {"coverage": "auto", "probability": None}
    return {} if least <= output["coverage"]["probability"] <= most else {"probability": None}


def qualifiers(cmc: Cmc) -> set[tuple[str, Any]]:
    """What narrows a CMC. One whose qualifiers include all of another's, and more, takes precedence over it."""
    return {
        (name, value) for name, value in [("method", folded(cmc.method)), ("type", cmc.instrument_type_id)] if value
    }


class Scope:
    """The revisions in force on one date. It reads them once."""

    def __init__(self, on: date) -> None:
        self.on = on

    @cached_property
    def _by_measurand(self) -> dict[str, list[tuple[Cmc, list[Cell]]]]:
        found = defaultdict(list)
        for cmc in Cmc.in_force(self.on):
            found[folded(cmc.measurand)].append((cmc, cmc.cells))
        return found

    def find(
        self,
        measurand: str,
        method: str,
        instrument_type: Any,
        value: Decimal | str | float,
        unit: str | None,
        parameters: Mapping[str, Any] | None = None,
    ) -> Match | None:
        found = self.look_up(measurand, method, instrument_type, value, unit, parameters)
        return found if isinstance(found, Match) else None

    def look_up(
        self,
        measurand: str,
        method: str,
        instrument_type: Any,
        value: Decimal | str | float,
        unit: str | None,
        parameters: Mapping[str, Any] | None = None,
    ) -> Match | Message:
        """Return the match, or a warning that says why the point is outside the scope.

        `instrument_type` is a record, its id or None, and `parameters` gives (value, unit) by name.
        """
        if not measurand.strip():
            return warning("scope-no-measurand", "The budget names no measurand, so no CMC can be found for it.")
        job = {("method", folded(method or "")), ("type", getattr(instrument_type, "pk", instrument_type))}
        named = self._by_measurand.get(folded(measurand), [])
        fitting = [(cmc, cells) for cmc, cells in named if qualifiers(cmc) <= job]
        if not named:
            return warning(
                "scope-no-cmc", "No CMC for “{measurand}” is in force on {date}.", measurand=measurand, date=self.on
            )
        if not fitting:
            return warning(
                "scope-no-cmc-for-method",
                "No CMC for “{measurand}” by this method and for this type of instrument is in force on {date}.",
                measurand=measurand,
                date=self.on,
            )
        point, given = Decimal(str(value)), quantities.conditions(parameters)
        possible = [
            (cmc, cell, x)
            for cmc, cells in fitting
            if (x := quantities.converted(point, unit or "", cmc.unit)) is not None
            for cell in cells
            if cell.may_hold(x, given)
        ]
        if not possible:
            where = [quantities.quantity_text(point, unit or "")]
            where += [f"{name} {quantities.quantity_text(*given[folded(name)])}" for name in parameters or {}]
            return warning(
                "scope-point-not-covered",
                "No CMC for “{measurand}” covers {point}.",
                measurand=measurand,
                point=", ".join(where),
            )
        return _deciding(possible, given)


def _deciding(possible: list[tuple[Cmc, Cell, Decimal]], given: Conditions) -> Match | Message:
    """The narrowest CMC decides, and of two that are narrow in different ways, the one with the larger U."""
    matches = []
    for cmc, cell, x in possible:
        if any(qualifiers(cmc) < qualifiers(other) for other, _, _ in possible):
            continue
        # Falling back on a wider CMC here could give a smaller U only because something was left unsaid.
        if lacking := cell.lacking(given):
            return warning(
                "scope-parameter-missing",
                "The CMC {cmc} depends on {parameters}, which this point does not state.",
                cmc=cmc.label,
                parameters=" and ".join(lacking),
            )
        try:
            expanded = cell.uncertainty(x, given)
        except InputError:
            expanded = Decimal(0)
        if expanded <= 0:
            return warning(
                "scope-formula-fails", "The formula of the CMC {cmc} gives no uncertainty at this point.", cmc=cmc.label
            )
        matches.append(Match(cmc, x, expanded, given))
    unit = matches[0].revision.unit
    return max(matches, key=lambda match: convert_difference(match.expanded, match.revision.unit, unit))

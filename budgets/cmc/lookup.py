"""Finds the CMC that applies at a calibration's point."""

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
from labcal.equipment.parameters import name_key
from labcal.gum import InputError
from labcal.messages import Message, warning
from labcal.quantities import units
from labcal.quantities.conversion import convert_difference
from labcal.quantities.formatting import decimal_text
from labcal.quantities.units import is_ratio

ABOUT_95_PERCENT = (0.95, 0.9545)


@dataclass(frozen=True)
class CmcMatch:
    """The CMC revision that applies at a point, with the U that it claims there."""

    revision: Cmc
    x: Decimal
    """The point, in the unit of the CMC's range, as is `expanded`."""
    expanded: Decimal
    parameters: Conditions

    @property
    def label(self) -> str:
        return self.revision.label

    @property
    def expanded_text(self) -> str:
        """Return the claimed U at the point as text, with its unit."""
        return f"{decimal_text(self.expanded.normalize())} {quantities.unit_of_differences(self.revision.unit)}".strip()

    def expanded_in(self, unit: str | None) -> str:
        """Return the claimed U as a bare number in an output's unit, which may be that of a relative error."""
        expanded = quantities.UNCERTAINTY_DIGITS.plus(
            self.expanded / factor_to_cmc_unit(unit or "", self.x, self.revision)
        )
        return decimal_text(expanded.normalize())


def factor_to_cmc_unit(unit: str, x: Decimal, cmc: Cmc) -> Decimal:
    """Return the factor from an uncertainty in `unit` to one in the unit of the CMC's range, at x."""
    if same_kind(unit, cmc.unit):
        return convert_difference(Decimal(1), unit, cmc.unit)
    if is_ratio(unit) and x:
        return convert_difference(Decimal(1), unit, "") * abs(x)
    raise ValidationError(
        f"The CMC {cmc.label} is {units.parse(cmc.unit).in_words}, so at {quantities.quantity_text(x, cmc.unit)} it "
        f"cannot be held against a result that is {units.parse(unit).in_words}."
    )


def changes_for_95_percent(output: Mapping[str, Any]) -> dict[str, Any]:
    """Return the changes to the document that put this output at about 95 %, as a CMC is (ILAC-P14)."""
    lowest, highest = ABOUT_95_PERCENT
    if output["coverage"]["method"] == "fixed":
        return {} if output["k"] == 2 else {"coverage": "auto", "probability": None}
    return {} if lowest <= output["coverage"]["probability"] <= highest else {"probability": None}


def qualifiers(cmc: Cmc) -> set[tuple[str, Any]]:
    """Return the method and the instrument type that narrow a CMC, as (name, value) pairs.

    A CMC whose qualifiers include all of another's, and more, takes precedence over it.
    """
    pairs = [("method", name_key(cmc.method)), ("type", cmc.instrument_type_id)]
    return {(name, value) for name, value in pairs if value}


class Scope:
    """The CMC revisions in force on one date. They are read from the database once."""

    def __init__(self, on: date) -> None:
        self.on = on

    @cached_property
    def _by_measurand(self) -> dict[str, list[tuple[Cmc, list[Cell]]]]:
        by_measurand = defaultdict(list)
        for cmc in Cmc.in_force(self.on):
            by_measurand[name_key(cmc.measurand)].append((cmc, cmc.cells))
        return by_measurand

    def look_up(
        self,
        measurand: str,
        method: str,
        instrument_type: Any,
        value: Decimal | str | float,
        unit: str | None,
        parameters: Mapping[str, Any] | None = None,
    ) -> CmcMatch | Message:
        """Return the match, or a warning that says why the point is outside the scope.

        `instrument_type` is a record, its id or None, and `parameters` gives (value, unit) by name.
        """
        if not measurand.strip():
            return warning("scope-no-measurand", "The budget names no measurand, so no CMC can be found for it.")
        calibration = {("method", name_key(method or "")), ("type", getattr(instrument_type, "pk", instrument_type))}
        for_measurand = self._by_measurand.get(name_key(measurand), [])
        applicable = [(cmc, cells) for cmc, cells in for_measurand if qualifiers(cmc) <= calibration]
        if not for_measurand:
            return warning(
                "scope-no-cmc", "No CMC for “{measurand}” is in force on {date}.", measurand=measurand, date=self.on
            )
        if not applicable:
            return warning(
                "scope-no-cmc-for-method",
                "No CMC for “{measurand}” by this method and for this type of instrument is in force on {date}.",
                measurand=measurand,
                date=self.on,
            )
        point, given = Decimal(str(value)), quantities.as_conditions(parameters)
        candidates = [
            (cmc, cell, x)
            for cmc, cells in applicable
            if (x := quantities.convert_if_same_kind(point, unit or "", cmc.unit)) is not None
            for cell in cells
            if cell.may_contain(x, given)
        ]
        if not candidates:
            where = [quantities.quantity_text(point, unit or "")]
            where += [f"{name} {quantities.quantity_text(*given[name_key(name)])}" for name in parameters or {}]
            return warning(
                "scope-point-not-covered",
                "No CMC for “{measurand}” covers {point}.",
                measurand=measurand,
                point=", ".join(where),
            )
        return _choose_match(candidates, given)


def _choose_match(candidates: list[tuple[Cmc, Cell, Decimal]], given: Conditions) -> CmcMatch | Message:
    """Return the match of the narrowest CMC. Of two that are narrow in different ways, the larger U decides."""
    matches = []
    for cmc, cell, x in candidates:
        if any(qualifiers(cmc) < qualifiers(other) for other, _, _ in candidates):
            continue
        # Falling back on a wider CMC here could give a smaller U only because a parameter was left out.
        if missing := cell.missing_parameters(given):
            return warning(
                "scope-parameter-missing",
                "The CMC {cmc} depends on {parameters}, which this point does not state.",
                cmc=cmc.label,
                parameters=" and ".join(missing),
            )
        try:
            expanded = cell.uncertainty(x, given)
        except InputError:
            expanded = Decimal(0)
        if expanded <= 0:
            return warning(
                "scope-formula-fails", "The formula of the CMC {cmc} gives no uncertainty at this point.", cmc=cmc.label
            )
        matches.append(CmcMatch(cmc, x, expanded, given))
    unit = matches[0].revision.unit
    return max(matches, key=lambda match: convert_difference(match.expanded, match.revision.unit, unit))

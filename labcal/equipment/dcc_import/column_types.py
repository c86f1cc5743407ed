"""Works out what a column's numbers say about the standard: its true value, its reading, an error or a correction.

A standard's point is a nominal (its marked value, its setting or its reading) and the true value there. A DCC does not
say which of the two a "measured value" is, and "deviation" is written with either sign. So a meaning is used without
asking only if the file's own arithmetic or its dimensions allow no other.
"""

from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum

from labcal.equipment.dcc_import.amounts import Amount, is_ratio, is_same_kind, read_amounts, unit_of
from labcal.equipment.dcc_import.results import ResultTable
from labcal.messages import Message, warning
from labcal.quantities.conversion import temperature_scale


class ColumnMeaning(StrEnum):
    """What the numbers of a column are."""

    VALUE = "value"
    READING = "reading"
    ERROR = "error"
    CORRECTION = "correction"
    RELATIVE_ERROR = "relative-error"
    RELATIVE_CORRECTION = "relative-correction"

    @property
    def is_relative(self) -> bool:
        return self.startswith("relative")

    @property
    def kind(self) -> str:
        """The meaning without "relative", such as `error` for a relative error."""
        return self.removeprefix("relative-")


DESCRIPTIONS = {
    ColumnMeaning.VALUE: "The standard's true value, as for a weight, a resistor or a calibrator's output",
    ColumnMeaning.READING: "What the standard indicated when the other value was applied, as for a meter",
    ColumnMeaning.ERROR: "An error: the indicated or nominal value minus the true value",
    ColumnMeaning.CORRECTION: (
        "A correction, or deviation from nominal: the true value minus the indicated or nominal value"
    ),
    ColumnMeaning.RELATIVE_ERROR: "A relative error: (indicated − true) / true. Not a share of the full scale",
    ColumnMeaning.RELATIVE_CORRECTION: "A relative correction or deviation: (true − nominal) / nominal",
}
_DIFFERENCES = (
    ColumnMeaning.ERROR,
    ColumnMeaning.CORRECTION,
    ColumnMeaning.RELATIVE_ERROR,
    ColumnMeaning.RELATIVE_CORRECTION,
)


@dataclass(frozen=True)
class ColumnOption:
    """A meaning that a column may have."""

    meaning: ColumnMeaning
    axis_column: int | None
    """The column that says where each point lies."""
    axis_is_true_value: bool = False
    """Whether that column holds the true values. Otherwise it holds the nominals."""
    residual: Decimal | None = None
    """How far the file's other columns are from this meaning. None if they do not confirm it."""
    is_certain: bool = False
    warning: Message | None = None

    @property
    def description(self) -> str:
        return DESCRIPTIONS[self.meaning]


def column_options(table: ResultTable, column: int, nominal: int | None = None) -> list[ColumnOption]:
    """Return the meanings that the column may have. `nominal` is the column where the user says the points lie."""
    quantity, roles = table.columns[column], table.by_role(column)
    if nominal is not None:
        roles = {"nominal": nominal}
    differences = []
    if quantity.role not in ("measured", "reference", "nominal"):
        candidates = (_difference_option(table, column, meaning, roles) for meaning in _DIFFERENCES)
        differences = [option for option in candidates if option]
    if "reference" in roles and (fitting := [option for option in differences if option.residual is not None]):
        best = min(option.residual or Decimal(0) for option in fitting)
        certain = [option for option in fitting if option.residual == best and option.meaning.kind == quantity.role]
        return [replace(option, is_certain=certain == [option]) for option in fitting]
    values = _value_options(table, column, roles)
    return differences + values if quantity.role in ("error", "correction") else values + differences


def _value_options(table: ResultTable, column: int, roles: dict[str, int]) -> list[ColumnOption]:
    """Return the ways in which the column may hold true values or readings."""
    role, unit = table.columns[column].role, unit_of(table.columns[column]) or ""
    same_kind = {
        name: index for name, index in roles.items() if is_same_kind(unit_of(table.columns[index]) or "", unit)
    }
    if role == "reference":
        message = warning(
            "dcc-reference-uncertainty",
            "The uncertainty of a reference value may leave out that of the standard's own indication.",
        )
        return [ColumnOption(ColumnMeaning.VALUE, roles.get("measured", roles.get("nominal")), warning=message)]
    applied = same_kind.get("reference", same_kind.get("nominal"))
    if applied is None and "measured" not in same_kind:
        axis_column = roles.get("reference", roles.get("nominal"))
        # A column of the same kind, under a name that is not known, may be what was applied.
        is_alone = not any(
            is_same_kind(unit_of(table.columns[index]) or "", unit) for index in table.other_columns(column)
        )
        if axis_column is None and role in ("error", "correction"):
            # An error cannot be a value when no column says where it applies.
            return []
        return [ColumnOption(ColumnMeaning.VALUE, axis_column, is_certain=role == "measured" and is_alone)]
    if role in ("error", "correction"):
        return []
    options = [ColumnOption(ColumnMeaning.VALUE, same_kind.get("nominal", same_kind.get("measured", applied)))]
    if applied is not None:
        options.append(ColumnOption(ColumnMeaning.READING, applied, axis_is_true_value=True))
    return options


def _difference_option(
    table: ResultTable, column: int, meaning: ColumnMeaning, roles: dict[str, int]
) -> ColumnOption | None:
    """Return the option that the column is this error or correction, or None if no other column suits that."""
    unit = unit_of(table.columns[column]) or ""

    def suits(index: int) -> bool:
        other = unit_of(table.columns[index]) or ""
        if meaning.is_relative:
            # A share of a Celsius temperature has no meaning.
            return is_ratio(unit) and temperature_scale(other) in (None, "K")
        return is_same_kind(unit, other)

    suited = {role: index for role, index in roles.items() if suits(index)}
    pairs = [("measured", "nominal"), ("nominal", "measured")]
    if "reference" in suited:
        pairs = [("measured" if "measured" in suited else "nominal", "reference")]
    for indicated, true in pairs:
        if indicated in suited and true in suited:
            columns = [read_amounts(table.columns[index]) for index in (column, suited[indicated], suited[true])]
            if (residual := _residual(meaning, *columns)) is not None:
                return ColumnOption(meaning, suited[indicated], residual=residual)
    role = next((role for role in ("measured", "reference", "nominal") if role in suited), None)
    if role is None:
        return None
    message = None
    if "measured" in suited and "reference" in suited:
        message = warning(
            "dcc-convention-not-confirmed",
            "The file's indicated and reference values do not give these numbers in this way. Check its convention.",
        )
    return ColumnOption(meaning, suited[role], axis_is_true_value=role == "reference", warning=message)


def _residual(meaning: ColumnMeaning, *columns: list[Amount | None]) -> Decimal | None:
    """Return how far the stated differences are from those of the indicated and true values.

    That is the sum of the residuals, each as a share of what rounding can explain. Return None if it cannot explain one
    of them.
    """
    shares = []
    for stated, indicated, true in zip(*columns, strict=True):
        if stated is None or indicated is None or true is None:
            continue
        unit = indicated.unit
        has_right_unit = is_ratio(stated.unit) if meaning.is_relative else is_same_kind(stated.unit, unit)
        if not (has_right_unit and is_same_kind(true.unit, unit)):
            return None
        expected = (indicated.number - true.value_in(unit)) * (1 if meaning.kind == "error" else -1)
        base = true.value_in(unit) if meaning.kind == "error" else indicated.number
        difference, step = (
            part.difference_in("") * base if meaning.is_relative else part.difference_in(unit)
            for part in (stated, stated.step)
        )
        rounding = (abs(step) + indicated.step.number + true.step.difference_in(unit)) / 2
        shares.append(abs(expected - difference) / rounding)
    return sum(shares, Decimal(0)) if shares and max(shares) <= 1 else None

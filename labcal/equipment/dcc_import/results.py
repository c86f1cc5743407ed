"""The tables of a DCC that could give a standard its points."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from labcal.dcc import Certificate, DccQuantity, Result, main_quantity
from labcal.dcc.columns import states_uncertainty
from labcal.equipment.dcc_import.amounts import is_same_kind, unit_of


class State(Enum):
    """Whether results are from before or after an adjustment or a repair. The value is how a DCC's status starts."""

    AS_FOUND = "before"
    AS_LEFT = "after"
    NOT_STATED = ""

    @property
    def label(self) -> str:
        return {State.AS_FOUND: "As found", State.AS_LEFT: "As left"}.get(self, "")


def point_count(quantity: DccQuantity) -> int:
    """Return the number of points in a column."""
    return len(quantity.values or quantity.texts)


@dataclass(eq=False)
class ResultTable:
    """One table of a result. `index` is its place among the file's tables, and `item` names what was calibrated."""

    index: int
    result: Result
    columns: list[DccQuantity]
    item: str
    is_adjusted: bool = False
    """Whether its values are those after an adjustment or a repair."""

    @property
    def title(self) -> str:
        names = dict.fromkeys(filter(None, [self.item, self.result.measurement, self.result.name]))
        return ": ".join(names) or f"Result {self.index + 1}"

    @cached_property
    def uncertainty_columns(self) -> list[int]:
        """The indexes of the columns that have an uncertainty."""
        return [
            index for index, quantity in enumerate(self.columns) if quantity.values and states_uncertainty(quantity)
        ]

    @property
    def main_column(self) -> int:
        """The column that is selected unless the user chooses another."""
        return main_quantity(self.columns) or 0

    def state(self, column: int) -> State:
        status = self.columns[column].status or self.result.status or ""
        if status.startswith(State.AS_FOUND.value):
            return State.AS_FOUND
        if status.startswith(State.AS_LEFT.value) or self.is_adjusted:
            return State.AS_LEFT
        return State.NOT_STATED

    def name(self, column: int) -> str:
        quantity = self.columns[column]
        return quantity.name or quantity.ref_type or f"Column {column + 1}"

    def label(self, column: int) -> str:
        """Return the column's name with its unit."""
        unit = unit_of(self.columns[column])
        return f"{self.name(column)} [{unit}]" if unit else self.name(column)

    def other_columns(self, column: int) -> list[int]:
        """Return the other columns that have a number for each point of this one."""
        count = point_count(self.columns[column])
        return [
            index
            for index, other in enumerate(self.columns)
            if index != column and point_count(other) == count and other.role != "limit" and unit_of(other) is not None
        ]

    def by_role(self, column: int) -> dict[str, int]:
        """Return the other columns by their roles. A role that two columns have is left out."""
        others = self.other_columns(column)
        roles = [self.columns[index].role for index in others]
        return {role: index for role, index in zip(roles, others, strict=True) if role and roles.count(role) == 1}

    def likely_parameters(self, column: int, taken: list[int]) -> list[int]:
        """Return the columns that look like parameters: no role, no uncertainty, and another kind of quantity."""
        kinds = [unit_of(self.columns[index]) or "" for index in (column, *taken)]
        return [
            index
            for index in self.other_columns(column)
            if index not in (*taken, *self.uncertainty_columns)
            and self.columns[index].values
            and self.columns[index].role is None
            and not any(is_same_kind(unit_of(self.columns[index]) or "", kind) for kind in kinds)
        ]


def result_tables(certificate: Certificate) -> list[ResultTable]:
    """Return the certificate's tables that have a column with an uncertainty."""
    items = {item.id: item.name for item in certificate.items if item.id and len(certificate.items) > 1}
    tables: list[ResultTable] = []
    for result in (*certificate.results, *certificate.as_found_results):
        item = ", ".join(items[item_id] for item_id in result.item_ids if item_id in items)
        for number in dict.fromkeys(column.table for column in result.quantities):
            columns = [column for column in result.quantities if column.table == number]
            if not any(column.role == "nominal" for column in columns):
                # The good-practice examples keep the nominal values in the metadata of another column.
                columns += [other for column in columns for other in column.related if other.role == "nominal"][:1]
            if (table := ResultTable(len(tables), result, columns, item)).uncertainty_columns:
                tables.append(table)
    as_found = [table for table in tables if table.state(table.main_column) is State.AS_FOUND]
    for table in tables:
        table.is_adjusted = bool(as_found) and table not in as_found
    return tables

"""Reads quantities, and the lists in which files lay them out as tables."""

import re
from dataclasses import replace
from itertools import count

from labcal.dcc.model import DccQuantity, Series
from labcal.dcc.roles import role_of
from labcal.dcc.series import PER_POINT_FIELDS, REAL_FORMS, SeriesReader, fits_values, join_series
from labcal.dcc.tree import Element, find_all, find_first, local_name, ref_types, text_of, translated_text
from labcal.messages import warning

_AS_FOUND = re.compile("just|repa|found|result|ergebnis", re.IGNORECASE)
_VALUE_FORMS = (*REAL_FORMS, "hybrid", "complex", "complexList", "complexListXMLList")


def conformity_of(statement: Element) -> list[str]:
    """Return the verdicts of a statement, such as `pass`, as the file writes them."""
    return [
        word for child in statement if local_name(child).startswith("conformity") for word in text_of(child).split()
    ]


def status_of(element: Element) -> str | None:
    """Return the status of an element's results, such as `beforeAdjustment`, if its conditions give just one.

    A condition with values of its own is ignored, since its status belongs to those values.
    """
    conditions = (
        condition
        for condition in find_all(element, "influenceConditions/*")
        if find_first(condition, "data//quantity") is None
    )
    statuses = {text_of(find_first(condition, "status")) for condition in conditions} - {""}
    return statuses.pop() if len(statuses) == 1 else None


def holds_as_found(condition: Element) -> bool:
    """Return whether a condition holds results from before an adjustment or a repair.

    The ambient conditions of that day do not count.
    """
    quantities = list(find_all(condition, "data//quantity"))
    if not quantities or not text_of(find_first(condition, "status")).startswith("before"):
        return False
    description = f"{condition.get('refType', '')} {translated_text(condition, 'name')}"
    roles = {role_of(quantity.get("refType"), translated_text(quantity, "name")) for quantity in quantities}
    return bool(_AS_FOUND.search(description) or roles & {"measured", "error", "correction"})


class QuantityReader(SeriesReader):
    """Reads the quantities of one certificate."""

    def read_columns(self, data: Element | None) -> list[DccQuantity]:
        """Return the quantities under a `data` element. A table written cell by cell is joined into columns."""
        return [] if data is None else self._read_list(data, count(1), 0)

    def read_metadata(self, element: Element) -> tuple[list[str], list[DccQuantity]]:
        """Return the verdicts and the quantities in an element's metadata and influence conditions."""
        statements = list(find_all(element, "measurementMetaData/metaData"))
        conditions = [
            condition for condition in find_all(element, "influenceConditions/*") if not holds_as_found(condition)
        ]
        quantities = []
        for holder in statements + conditions:
            for quantity in self.read_columns(find_first(holder, "data")):
                quantity.name = (
                    quantity.name or translated_text(holder, "name") or translated_text(holder, "declaration")
                )
                if "basic_conformity" not in ref_types(holder):
                    quantity.ref_type = quantity.ref_type or holder.get("refType")
                quantity.role = role_of(quantity.ref_type, quantity.name)
                quantities.append(quantity)
        return [verdict for statement in statements for verdict in conformity_of(statement)], quantities

    def _read_list(self, element: Element, tables: "count[int]", table: int) -> list[DccQuantity]:
        """Return the columns of a list and of the lists in it. `tables` gives each nested list its number."""
        columns: list[DccQuantity] = []
        nested: list[tuple[Element, list[DccQuantity]]] = []
        for child in element:
            if local_name(child) == "quantity":
                columns.append(self._read_quantity(child, table))
            elif local_name(child) == "list":
                nested.append((child, self._read_list(child, tables, next(tables))))
                for quantity in nested[-1][1]:
                    quantity.status = quantity.status or status_of(child)
        rows = [cells for _, cells in nested]
        if len({row.get("refType") for row, _ in nested}) == 1 and _is_table(rows):
            names = [translated_text(row, "name") or None for row, _ in nested]
            return columns + [_join_cells(list(cells), names) for cells in zip(*rows, strict=True)]
        for child, cells in nested:
            columns += self._as_column(child, cells, table) or cells
        return columns

    def _as_column(self, element: Element, cells: list[DccQuantity], table: int) -> list[DccQuantity]:
        """Return a list of similar single values as one column of the table around it, or [] if it is not one."""
        if not _are_rows([[cell] for cell in cells]) or len({cell.unit for cell in cells}) > 1:
            return []
        column = _join_cells(cells, [])
        name, ref_type = column.name or translated_text(element, "name"), column.ref_type or element.get("refType")
        return [replace(column, name=name, ref_type=ref_type, role=role_of(ref_type, name), table=table)]

    def _read_quantity(self, element: Element, table: int) -> DccQuantity:
        forms = [child for child in element if local_name(child) in _VALUE_FORMS]
        if forms and local_name(forms[0]) == "hybrid":
            forms = list(forms[0])
        main, *alternatives = [series for form in forms if (series := self.read(form))] or [Series()]
        name, ref_type = translated_text(element, "name"), element.get("refType")
        if not name and main.labels:
            name = main.labels[0] or ""
        quantity = DccQuantity(**vars(main), name=name, ref_type=ref_type, role=role_of(ref_type, name), table=table)
        quantity.texts = text_of(find_first(element, "charsXMLList")).split()
        if not quantity.texts and (text := translated_text(element, "noQuantity")):
            quantity.texts = [text]
        for other in alternatives:
            if len(other.values) == len(main.values):
                quantity.hybrid_alternatives.append(other)
            else:
                self.warn(
                    element,
                    warning(
                        "dcc-other-unit-count",
                        "“{quantity}” has another number of values in its other unit, which is not read.",
                        quantity=name,
                    ),
                )
        if (relative := find_first(element, "relativeUncertainty/*")) is not None:
            is_list = local_name(relative).lower().endswith("xmllist")
            relative.tag = "realListXMLList" if is_list else "real"
            quantity.relative_uncertainty = self.read(relative)
        quantity.status = status_of(element)
        self._add_metadata(quantity, element)
        return quantity

    def _add_metadata(self, quantity: DccQuantity, element: Element) -> None:
        """Give the quantity its verdicts, its limits and its related quantities."""
        verdicts, others = self.read_metadata(element)
        quantity.conformity_as_written = verdicts
        points = len(quantity.values)
        if verdicts and points > 1 and not fits_values(verdicts, points):
            self.warn(
                element,
                warning(
                    "dcc-conformity-count",
                    "There are {entries} entries of conformity for {values} values, so they are not read.",
                    entries=len(verdicts),
                    values=points,
                ),
            )
        for other in others:
            tokens = (other.ref_type or "").split()
            key = next((token for token in tokens if "limit" in token.lower()), other.ref_type or other.name)
            is_limit = other.role == "limit" and key not in quantity.limits and other.values and points
            if not is_limit:
                quantity.related.append(other)
            elif fits_values(other.values, points):
                if len(other.values) < points:
                    for series in (other, *other.hybrid_alternatives):
                        self._repeat(series, points)
                quantity.limits[key] = other
            else:
                self.warn(
                    element,
                    warning(
                        "dcc-limit-count",
                        "There are {entries} entries of “{limit}” for {values} values, so they are not read.",
                        entries=len(other.values),
                        limit=key,
                        values=points,
                    ),
                )
                quantity.related.append(other)

    def _repeat(self, series: Series, times: int) -> None:
        self.count_values(times)
        for name in ("values", *PER_POINT_FIELDS):
            if entries := getattr(series, name):
                setattr(series, name, entries * times)


def _shape(cell: DccQuantity) -> tuple[object, ...]:
    """Return all that must be equal for two cells to be in the same column."""
    return (
        # A label names a cell, not its column.
        "" if cell.labels == [cell.name] else cell.name,
        cell.ref_type,
        cell.status,
        len(cell.values),
        len(cell.texts),
        len(cell.hybrid_alternatives),
        len(cell.conformity_as_written),
        cell.relative_uncertainty is None,
        [(key, _shape(limit)) for key, limit in cell.limits.items()],
    )


def _is_table(rows: list[list[DccQuantity]]) -> bool:
    """Return whether these lists are the rows of one table."""
    if len(rows) < 2 or not _are_rows(rows):
        return False
    # The cells of a row differ in name or refType. Those of a column do not.
    meanings = {_shape(cell)[:2] for cell in rows[0]}
    if len(meanings) < len(rows[0]) or not any(map(any, meanings)):
        return False
    # A multimeter's points may change unit. The "from" and "to" of temperature and of pressure are no table.
    return any(cell.role for cell in rows[0]) or len({tuple(cell.unit for cell in row) for row in rows}) == 1


def _are_rows(rows: list[list[DccQuantity]]) -> bool:
    """Return whether the rows hold single values of the same shapes, so that they can be joined with nothing lost."""
    if not rows or not rows[0] or any(len(cell.values) + len(cell.texts) != 1 for cell in rows[0]):
        return False
    shape = [_shape(cell) for cell in rows[0]]
    return all([_shape(cell) for cell in row] == shape for row in rows)


def _join_cells(cells: list[DccQuantity], row_names: list[str | None]) -> DccQuantity:
    """Return the cells as one column. The names of their rows become its labels, if it has none."""
    top = cells[0]
    relative = [cell.relative_uncertainty for cell in cells if cell.relative_uncertainty]
    series = join_series(list(cells))
    if any(row_names) and series.values and not series.labels:
        series.labels = row_names
    name = top.name if all(cell.name == top.name for cell in cells) else ""
    return DccQuantity(
        **vars(series),
        name=name,
        ref_type=top.ref_type,
        role=role_of(top.ref_type, name),
        table=top.table,
        status=top.status,
        texts=[text for cell in cells for text in cell.texts],
        hybrid_alternatives=[
            join_series(list(parts)) for parts in zip(*(cell.hybrid_alternatives for cell in cells), strict=True)
        ],
        relative_uncertainty=join_series(relative) if relative else None,
        limits={key: _join_cells([cell.limits[key] for cell in cells], []) for key in top.limits},
        conformity_as_written=[verdict for cell in cells for verdict in cell.conformity_as_written],
        related=[other for cell in cells for other in cell.related],
    )

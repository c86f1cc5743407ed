"""Tables of text boxes in a form, which are typed in or pasted from a spreadsheet.

There are two ways to put one in a form. Both are drawn by `lab/parts/grid_body.html` and run by `js/entry-grid.js`.

- `Grid` is for a list of records, such as a certificate's points. It has named columns, always ends with an empty
  row, and shows a service's errors beside their cells. The boxes of a column are sent as `points-nominal`.
- `GridField` is for a small table that is one field's value, such as a matrix. It grows by buttons, and its errors
  are those of the field. The boxes of a row are sent as `matrix-0`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count, takewhile, zip_longest
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from labcal.lab.core.errors import ErrorCollector, errors_by_path

TextRows = list[list[str]]


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    placeholder: str = ""
    kind: str = "number"
    """The CSS class that sets its width: "short", "number" or "text"."""
    also: tuple[str, ...] = ()
    """Other fields whose errors are shown in this column."""


@dataclass(frozen=True)
class GridCell:
    """One text box, as the template draws it."""

    input_name: str
    text: str
    label_pattern: str
    """What a screen reader says, with `{row}` and `{column}` for the numbers. Empty for a box that is hidden."""
    row_number: int
    column_number: int = 0
    column: Column | None = None
    error: str = ""

    @property
    def label(self) -> str:
        return self.label_pattern.format(row=self.row_number, column=self.column_number)


@dataclass(frozen=True)
class GridLine:
    """One row of boxes, as the template draws it."""

    cells: list[GridCell]

    @property
    def cells_with_errors(self) -> list[GridCell]:
        return [cell for cell in self.cells if cell.error]


class Grid:
    """A list of records in a form. `rows` has what was sent, without empty rows, or else the `initial` rows."""

    has_remove_buttons = True

    def __init__(self, name: str, columns: Sequence[Column], form: forms.BaseForm, initial: Sequence[Any] = ()) -> None:
        self.name, self.columns = name, columns
        self.errors: dict[tuple[int, str], str] = {}
        """The error of each cell that has one, by the row's position and the column's name."""
        if form.is_bound:
            self.rows = self._read_rows(form.data)
        else:
            self.rows = [{column.name: row.get(column.name, "") for column in columns} for row in initial]

    def lines(self) -> list[GridLine]:
        """Return the rows for the template, with an empty one at the end."""
        return [
            GridLine([self._cell(position, column, row.get(column.name, "")) for column in self.columns])
            for position, row in enumerate([*self.rows, {}])
        ]

    def take_errors(self, error: ValidationError, prefix: str = "") -> ValidationError:
        """Keep the errors that belong to cells, and return the others for the form's fields.

        A cell's error has a path such as `points.2.expanded`, after `prefix`.
        """
        column_of = {field: column.name for column in self.columns for field in (column.name, *column.also)}
        others = ErrorCollector()
        for path, message in errors_by_path(error):
            parts = path.removeprefix(prefix).split(".")
            if parts[0] == self.name and len(parts) > 1:
                self.errors[int(parts[1]), column_of.get(parts[-1], self.columns[0].name)] = str(message)
                others.by_path[self.name] = [f"Nothing is saved yet: mend the marked {self.name} below."]
            else:
                others.add(parts[0], message)
        return ValidationError(others.by_path)

    def _read_rows(self, data: Any) -> list[dict[str, str]]:
        names = [column.name for column in self.columns]
        sent_rows = zip_longest(*(data.getlist(f"{self.name}-{name}") for name in names), fillvalue="")
        text_rows = ([text.replace("\0", "").strip() for text in row] for row in sent_rows)
        return [dict(zip(names, row, strict=True)) for row in text_rows if any(row)]

    def _cell(self, position: int, column: Column, text: str) -> GridCell:
        return GridCell(
            input_name=f"{self.name}-{column.name}",
            text=text,
            label_pattern=column.label + ", row {row}",
            row_number=position + 1,
            column=column,
            error=self.errors.get((position, column.name), ""),
        )


class GridWidget(forms.Widget):
    """The widget of a `GridField`. Its value is a list of rows, each a list of texts.

    `labels` maps each column's heading to the `label_pattern` of its boxes. `attrs` may give a CSS class.
    """

    template_name = "lab/parts/grid.html"
    use_fieldset = True
    is_matrix = False

    def __init__(self, labels: dict[str, str], *, min_rows: int, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs)
        self.labels, self.min_rows = labels, min_rows

    def value_from_datadict(self, data: Any, files: Any, name: str) -> TextRows:
        rows = takewhile(bool, (data.getlist(f"{name}-{position}") for position in count()))
        return [[text.strip() for text in row] for row in rows]

    def value_omitted_from_data(self, data: Any, files: Any, name: str) -> bool:
        return False

    def get_context(self, name: str, value: TextRows | None, attrs: Any) -> dict[str, Any]:
        rows = list(value or [])
        while len(rows) < self.min_rows:
            rows.append([])
        width = self.width(rows)
        lines = []
        for position, row in enumerate(rows):
            cells = [
                self.cell(f"{name}-{position}", text, position, column)
                for column, text in enumerate(with_length(row, width))
            ]
            lines.append(GridLine(cells))
        return {"name": name, "widget": self, "grid": {"lines": lines, "is_matrix": self.is_matrix}}

    def width(self, rows: TextRows) -> int:
        """Return the number of columns to draw."""
        return len(self.labels)

    def cell(self, input_name: str, text: str, row: int, column: int) -> GridCell:
        """Return the box at this row and column, both counted from zero."""
        return GridCell(input_name, text, list(self.labels.values())[column], row + 1)


class MatrixWidget(GridWidget):
    """A `GridWidget` whose first row and column are typed headings, and to which columns can be added.

    `labels` has the patterns for a `row_heading`, a `column_heading` and a `cell`.
    It has at least `min_rows` columns too.
    """

    is_matrix = True

    def width(self, rows: TextRows) -> int:
        return max(self.min_rows, *map(len, rows))

    def cell(self, input_name: str, text: str, row: int, column: int) -> GridCell:
        if row and column:
            pattern = self.labels["cell"]
        elif row:
            pattern = self.labels["row_heading"]
        elif column:
            pattern = self.labels["column_heading"]
        else:
            pattern = ""
        return GridCell(input_name, text, pattern, row, column)


class GridField(forms.Field):
    """A field whose value is a table of texts. Give it a `GridWidget` or a `MatrixWidget`."""

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, **options)

    def has_changed(self, initial: Any, data: Any) -> bool:
        return False


def with_length(row: list[str], length: int) -> list[str]:
    """Return the row cut short, or filled up with empty texts, to that length."""
    return row[:length] + [""] * (length - len(row))

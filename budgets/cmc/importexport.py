"""The spreadsheet layout of CMCs. They are imported as drafts, since only a person may approve one."""

import re
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from django.core.exceptions import ValidationError

from budgets.cmc.claims import validation
from budgets.cmc.claims.ranges import format_ends, read_ends
from budgets.cmc.models import Cmc
from budgets.cmc.models.claim import FIELDS_OF_FORM, ClaimForm
from budgets.cmc.services.drafts import revise_cmc, save_cmc
from labcal.errors import quoted
from labcal.lab.importexport.fields import ReadOnlyField, TextWithUnitsField, comparison_key, make_field
from labcal.lab.importexport.layout import Layout
from labcal.lab.importexport.lines import join_lines, split_lines
from labcal.lab.importexport.related import RelatedField
from labcal.lab.importexport.sheet import Sheet, SheetEntry
from labcal.lab.models import User
from labcal.messages import warning
from labcal.sheets import Column, SheetRow, Table


def _name_and_unit(text: str) -> tuple[str, str]:
    if not (match := re.fullmatch(r"(.*)\[(.*)\]", text, re.DOTALL)):
        raise ValidationError(f"Put the unit in brackets after {quoted(text)}: frequency [Hz].")
    return match[1], match[2]


class ParametersField(TextWithUnitsField):
    """A CMC's parameters in one cell, with a line for each."""

    def read(self, table: Table, row: SheetRow, column: Column) -> list[dict[str, Any]]:
        lines = split_lines(super().read(table, row, column))
        if any(len(line) != 2 for line in lines):
            raise ValidationError(self.help_text)
        named = [(*_name_and_unit(name), band) for name, band in lines]
        return validation.clean_parameters(
            [{"name": name, "unit": unit, **read_ends(band)} for name, unit, band in named]
        )

    def to_cell(self, value: Any) -> str:
        return join_lines(
            [f"{parameter['name']} [{parameter['unit']}]", format_ends(parameter)] for parameter in value or ()
        )


class MatrixField(TextWithUnitsField):
    """A CMC's matrix, as a small table in one cell."""

    def read(self, table: Table, row: SheetRow, column: Column) -> dict[str, Any] | None:
        if not (lines := split_lines(super().read(table, row, column))):
            return None
        (corner, *columns), *rows = lines
        name, unit = _name_and_unit(corner)
        bands = [{**read_ends(band), "cells": cells} for band, *cells in rows]
        return validation.clean_matrix(
            {"parameter": name, "unit": unit, "columns": list(map(read_ends, columns)), "rows": bands}
        )

    def to_cell(self, value: Any) -> str:
        if not value:
            return ""
        rows = ([format_ends(row), *(cell or "" for cell in row["cells"])] for row in value["rows"])
        return join_lines([[f"{value['parameter']} [{value['unit']}]", *map(format_ends, value["columns"])], *rows])


def _form_of(values: Mapping[str, Any]) -> str:
    """Return the only form of claim that the filled cells allow."""
    relative = bool(values.get("relative_unit"))
    if values.get("matrix"):
        return ClaimForm.RELATIVE_MATRIX if relative else ClaimForm.MATRIX
    if values.get("at_lower"):
        return ClaimForm.RELATIVE_SPAN if relative else ClaimForm.SPAN
    if values.get("absolute") and values.get("relative"):
        raise ValidationError({"form": "Say how the two terms combine: linear for a sum, or rss."})
    if values.get("formula"):
        return ClaimForm.FORMULA
    return ClaimForm.RELATIVE if values.get("relative") else ClaimForm.CONSTANT


class CmcLayout(Layout):
    kind, model = "cmcs", Cmc
    description = "One row a claim. They come in as drafts, and a change to an approved one starts its next revision."
    matched_by = "code or, lacking one, measurand, method, instrument type and range"
    key_fields = ("code", "measurand", "method", "instrument_type", "lower", "upper", "unit", "parameters")
    distinguishing_fields = ("code",)
    required_fields = ("measurand", "lower", "upper")
    fields = (
        make_field(Cmc, "code", "Code", "CMC code"),
        ReadOnlyField("revision", "Revision"),
        ReadOnlyField("status", "Status"),
        make_field(Cmc, "field", "Field", "Discipline"),
        make_field(Cmc, "measurand", "Measurand", "Quantity", "Measured quantity"),
        make_field(Cmc, "method", "Method", "Procedure"),
        RelatedField(Cmc, "instrument_type", "Instrument type", "Instrument"),
        make_field(Cmc, "lower", "From", "Min", "Minimum", "Lower limit", unit_field="unit"),
        make_field(Cmc, "upper", "To", "Max", "Maximum", "Upper limit", unit_field="unit"),
        make_field(Cmc, "unit", "Unit", "Range unit"),
        make_field(Cmc, "lower_inclusive", "Lower end included"),
        make_field(Cmc, "upper_inclusive", "Upper end included"),
        ParametersField(Cmc, "parameters", help_text="A line for each: frequency [Hz] | >45 to 1000."),
        make_field(Cmc, "form", "Form", help_text="Needed only if there are two terms.", aliases={"sum": "linear"}),
        make_field(Cmc, "absolute", "Absolute term", "a", "CMC", "Expanded uncertainty", unit_field="absolute_unit"),
        make_field(Cmc, "absolute_unit", "Absolute unit"),
        make_field(Cmc, "relative", "Relative term", "b", unit_field="relative_unit"),
        make_field(Cmc, "relative_unit", "Relative unit"),
        TextWithUnitsField(Cmc, "formula"),
        make_field(Cmc, "at_lower", unit_field="absolute_unit"),
        make_field(Cmc, "at_upper", unit_field="absolute_unit"),
        MatrixField(
            Cmc,
            "matrix",
            help_text="frequency [Hz] | 40 to 1000 | >1000 to 5000, then a line a range: 1 to 10 | 20 | 50.",
        ),
        make_field(Cmc, "includes_device", "Includes the best existing device"),
        make_field(Cmc, "remarks", "Remarks", "Notes", "Comments"),
        make_field(Cmc, "external_id"),
    )

    def entries(self, sheet: Sheet) -> list[SheetEntry]:
        """Return an entry for each CMC. Of a code's revisions, only the latest that has not ended is read."""
        live, latest = [], dict[str, int]()
        for entry in super().entries(sheet):
            read_only = sheet.values(entry.row, [self.by_name["revision"], self.by_name["status"]])
            code, number = comparison_key(entry.values.get("code", "")), read_only.get("revision", "")
            revision = int(number) if number.isdecimal() and len(number) < 9 and code else 0
            if read_only.get("status", "").lower() in Cmc.Ending.values:
                sheet.warn(warning("import-cmc-ended", "Rows whose status is superseded or withdrawn are left out."))
                continue
            live.append((entry, code, revision))
            latest[code] = max(revision, latest.get(code, 0))
        if any(revision < latest[code] for _, code, revision in live):
            sheet.warn(
                warning(
                    "import-cmc-older-revision",
                    "Where a code has several revisions in the sheet, only the latest is read.",
                )
            )
        return [entry for entry, code, revision in live if revision == latest[code]]

    def label(self, entry: SheetEntry) -> str:
        return ", ".join(filter(None, [entry.values.get("code"), entry.values["measurand"]]))

    def natural_keys(self, parts: Mapping[str, str]) -> Iterable[Hashable]:
        return [key for key in (parts["code"], tuple(parts[name] for name in self.key_fields[1:])) if any(key)]

    def choose(self, entry: SheetEntry, candidates: list[Any], sheet: Sheet) -> Any:
        """Return the latest revision of the one CMC that the row matches."""
        by_code = {cmc.code: cmc for cmc in candidates}
        latest = super().choose(entry, list(by_code.values()), sheet).revisions()[0]
        if latest.stage == Cmc.Stage.APPROVED:
            sheet.warn(
                warning(
                    "import-cmc-new-revision",
                    "An approved CMC stays in force. Its changes go into a new draft revision.",
                )
            )
        return latest

    def values_to_write(self, entry: SheetEntry, stored: Any) -> dict[str, Any]:
        values = super().values_to_write(entry, stored)
        if stored is None:
            values["form"] = values.get("form") or _form_of(values)
        elif stored.revision > 1 or stored.stage != Cmc.Stage.DRAFT:
            # An external ID stays with the revision that was given it.
            values.pop("external_id", None)
        # A number with no unit is in the unit of the range, whatever unit the stored one had.
        has_absolute_term = any(values.get(name) for name in ("absolute", "at_lower", "at_upper", "matrix"))
        if (
            has_absolute_term
            and not values.get("absolute_unit")
            and "absolute_unit" in FIELDS_OF_FORM[values.get("form") or stored.form]
        ):
            values["absolute_unit"] = entry.values.get("unit", getattr(stored, "unit", ""))
        return values

    def check(self, entry: SheetEntry, sheet: Sheet, by: User) -> None:
        self.save_and_roll_back(entry, sheet, by)

    def save(self, entry: SheetEntry, sheet: Sheet, by: User) -> None:
        if entry.stored and entry.stored.stage == Cmc.Stage.APPROVED:
            changes = self.changed_values(entry)
            if changes.pop("code", None):
                raise ValidationError({"code": "A CMC keeps its code through all its revisions."})
            revise_cmc(cmc=entry.stored, changes=changes, by=by)
        else:
            save_cmc(record=self.build_record(entry), by=by)

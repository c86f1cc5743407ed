"""Putting a standard's corrected value into a budget document, for a recall's list and for an amendment alike."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from budgets.services.splicing import Splice
from certificates.corrections.correctors import Correction, Corrector, Place
from labcal.equipment.models import Standard
from labcal.quantities.conversion import convert_difference, convert_value
from labcal.quantities.formatting import decimal_text

Links = dict[str, dict[str, Any]]
"""A budget's own inputs by name, each with how it takes its standard, if it does."""


def links_in(splice: Splice) -> Links:
    return {row.name: row.fields.get("from_standard") or {} for row in splice.rows}


def put_corrections(
    document: dict[str, Any], used: Sequence[tuple[Standard, Corrector, Place]], links: Links
) -> list[Correction]:
    """Changes the document, and returns the corrections that it made."""
    made, inputs = [], {fields["name"]: fields for fields in document["inputs"]}
    for standard, corrector, place in used:
        if (correction := corrector.at(place)) is None:
            continue
        name = place["input"]
        _correct_value(inputs[name], correction, standard, place if links[name].get("correction") else None)
        drift = re.compile(f"δ?{re.escape(name)}_drift(_[0-9]+)?")
        for row in (fields for key, fields in inputs.items() if key not in links and drift.fullmatch(key)):
            row["value"] = decimal_text(Decimal(row["value"]) * correction.drift_kept)
        made.append(correction)
    return made


def _correct_value(fields: dict[str, Any], correction: Correction, standard: Standard, less: Place | None) -> None:
    """`less` is the place whose nominal is taken off, where the input is the standard's correction."""
    unit = fields.get("unit") or ""
    value = Decimal(fields["value"])
    if correction.value is not None:
        value = convert_value(correction.value, standard.unit, unit)
        if less:
            value -= convert_difference(Decimal(less["nominal"]), less["unit"] or unit, unit)
    fields["value"] = decimal_text(value + convert_difference(correction.shift, standard.unit, unit))
    if (point := correction.uncertainty) and point.expanded and point.k:
        fields |= {
            "expanded": decimal_text(convert_difference(point.expanded, standard.unit, unit)),
            "k": decimal_text(point.k),
        }
        fields.pop("dof", None)
        fields |= {"dof": decimal_text(point.dof)} if point.dof else {}

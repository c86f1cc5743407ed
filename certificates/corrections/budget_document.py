"""Puts a standard's corrected value into a budget document, both for a recall's report and for an amendment."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from budgets.resolver.splice import Splice
from certificates.corrections.correctors import Correction, Corrector, Place
from labcal.equipment.models import Standard
from labcal.quantities.conversion import convert_difference, convert_value
from labcal.quantities.formatting import decimal_text

Links = dict[str, dict[str, Any]]
"""The `from_standard` settings of each of a budget's inputs, by name. They are empty if it uses no standard."""


def links_in(splice: Splice) -> Links:
    """Return how each of the budget's inputs takes its value from a standard."""
    return {row.name: row.fields.get("from_standard") or {} for row in splice.rows}


def put_corrections(
    document: dict[str, Any], used: Sequence[tuple[Standard, Corrector, Place]], links: Links
) -> list[Correction]:
    """Change the document in place, and return the corrections that were made."""
    corrections, inputs = [], {fields["name"]: fields for fields in document["inputs"]}
    for standard, corrector, place in used:
        if (correction := corrector.at(place)) is None:
            continue
        name = place["input"]
        _correct_value(inputs[name], correction, standard, place if links[name].get("correction") else None)
        drift = re.compile(f"δ?{re.escape(name)}_drift(_[0-9]+)?")
        for key, fields in inputs.items():
            if key not in links and drift.fullmatch(key):
                fields["value"] = decimal_text(Decimal(fields["value"]) * correction.drift_kept)
        corrections.append(correction)
    return corrections


def _correct_value(fields: dict[str, Any], correction: Correction, standard: Standard, place: Place | None) -> None:
    """Correct an input's fields. Give `place` if the input is the standard's correction, to subtract its nominal."""
    unit = fields.get("unit") or ""
    value = Decimal(fields["value"])
    if correction.value is not None:
        value = convert_value(correction.value, standard.unit, unit)
        if place:
            value -= convert_difference(Decimal(place["nominal"]), place["unit"] or unit, unit)
    fields["value"] = decimal_text(value + convert_difference(correction.shift, standard.unit, unit))
    if (point := correction.uncertainty) and point.expanded and point.k:
        fields |= {
            "expanded": decimal_text(convert_difference(point.expanded, standard.unit, unit)),
            "k": decimal_text(point.k),
        }
        fields.pop("dof", None)
        if point.dof:
            fields["dof"] = decimal_text(point.dof)

"""Choosing free names for quantities, and renaming them wherever a document mentions them."""

from collections.abc import Iterable, Mapping
from typing import Any

from budgets.documents import Fields
from budgets.documents.inputs import FORMULA_FIELDS, names_used, read_fixed_quantity
from labcal.gum.formula import rename
from labcal.gum.formula.tokens import canonical_name


class UsedNames:
    """The names that are in use in a document."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self.taken = set(map(canonical_name, taken))

    def take(self, wanted: str) -> str:
        """Reserve and return the wanted name, or the first free one of `name_2`, `name_3` and so on."""
        name, count = wanted, 1
        while canonical_name(name) in self.taken:
            count += 1
            name = f"{wanted}_{count}"
        self.taken.add(canonical_name(name))
        return name


def rename_in_formula(formula: Any, names: Mapping[str, str]) -> Any:
    """Return the formula with its quantities renamed. Anything that is not text is returned as it is."""
    if not isinstance(formula, str):
        return formula
    # As the calculation service reads it: in `0.5 kg/m/s` the m is a metre, unless m and s are both quantities.
    is_unit = read_fixed_quantity(formula) and not names_used(formula) <= set(map(canonical_name, names))
    return formula if is_unit else rename(formula, names)


def rename_in_fields(fields: Fields, names: Mapping[str, str]) -> Fields:
    """Return a copy of an input or an output whose formulas use the new names."""
    if not names:
        return fields
    result = fields | {
        field: rename_in_formula(fields[field], names)
        for field in (*FORMULA_FIELDS, "cmc", "nominal")
        if field in fields
    }
    for part in ("conformity", "from_standard"):
        if fields.get(part):
            result[part] = rename_in_fields(fields[part], names)
    if "parameters" in fields:
        result["parameters"] = {
            name: rename_in_formula(formula, names) for name, formula in fields["parameters"].items()
        }
    return result

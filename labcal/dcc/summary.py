"""Turns a certificate into plain data for `labcal read`."""

from dataclasses import fields, is_dataclass
from datetime import date
from typing import Any

from labcal.dcc.columns import lab_unit
from labcal.dcc.model import Certificate, DccQuantity, ReadWarning, Result, Series

# Every quantity has these, so that a reader of the JSON need not test for them. The others appear where stated.
_ALWAYS = ("name", "ref_type", "role", "table", "values", "expanded_uncertainties", "k", "coverage_probability")
_JSON_KEYS = {"ref_type": "refType", "warnings": "problems"}


def summarise(certificate: Certificate) -> dict[str, Any]:
    """Return the certificate as data that is ready for JSON."""
    return {"kind": "dcc", "result_count": len(certificate.results)} | _as_json(certificate)


def _as_json(part: Any) -> Any:
    if isinstance(part, date):
        return part.isoformat()
    if isinstance(part, list):
        return [_as_json(item) for item in part]
    if isinstance(part, dict):
        return {key: _as_json(item) for key, item in part.items()}
    if isinstance(part, ReadWarning):
        return {"line": part.line, **part.message.as_dict()}
    if not is_dataclass(part):
        return part
    data = {field.name: getattr(part, field.name) for field in fields(part)}
    if isinstance(part, Series):
        heading = {name: data[name] for name in _ALWAYS[:4]} if isinstance(part, DccQuantity) else {}
        stated = {name: value for name, value in data.items() if value or name in _ALWAYS}
        if part.unit:
            del stated["units"]
        data = heading | {"values": part.values, "unit": part.unit, "unit_symbol": lab_unit(part.unit)} | stated
    elif isinstance(part, Result):
        data["as_found"] = part.as_found
    return {_JSON_KEYS.get(name, name): _as_json(value) for name, value in data.items()}

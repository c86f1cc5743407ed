"""A program written against a released API keeps working: nothing is lost, and nothing becomes required."""

import gzip
import json
from copy import deepcopy
from pathlib import Path

import pytest
from django.core.management import call_command

RELEASED = sorted((Path(__file__).parent / "released").glob("openapi-*.json.gz"))
PROSE = {"description", "summary", "title", "examples", "example", "tags", "x-spec-enum-id"}
UPPER_BOUNDS = {"maximum", "maxLength", "maxItems"}
LOWER_BOUNDS = {"minimum", "minLength", "minItems"}


def load(path):
    return json.loads(gzip.decompress(path.read_bytes()))


def by_name(parameters):
    return {f"{parameter['in']} {parameter['name']}": parameter for parameter in parameters}


def breaks(old, new, place, *, is_sent):
    """Yield a line for each way in which `new` breaks a program written against `old`.

    `is_sent` says whether the program sends this part, or receives it.
    """
    if not isinstance(old, dict) or not isinstance(new, dict):
        if old != new:
            yield f"{place} was {old!r} and is {new!r}"
        return
    yield from requirement_breaks(old, new, place, is_sent=is_sent)
    for key in old.keys() - PROSE - {"required"}:
        here = f"{place}/{key}"
        if key in UPPER_BOUNDS | LOWER_BOUNDS:
            # An integer's bounds are the database's, and are wider on SQLite than on PostgreSQL.
            limit = max(-(2**15), min(old[key], 2**15 - 1)) if old.get("type") == "integer" else old[key]
            now = new.get(key, limit)
            if now < limit if key in UPPER_BOUNDS else now > limit:
                yield f"{here} is narrower"
        elif key == "format" and old[key] == "int64":
            continue
        elif key not in new:
            yield f"{here} is lost"
        elif key == "properties":
            yield from named_breaks(old[key], new[key], here, is_sent=is_sent)
        elif key == "parameters":
            yield from named_breaks(by_name(old[key]), by_name(new[key]), here, is_sent=True)
        elif key in ("enum", "oneOf", "allOf", "security"):
            yield from (f"{here} has lost {item!r}" for item in old[key] if item not in new[key])
        else:
            yield from breaks(old[key], new[key], here, is_sent=is_sent or key == "requestBody")


def requirement_breaks(old, new, place, *, is_sent):
    was, now = old.get("required"), new.get("required")
    if now is True and was is not True:
        yield f"{place} has become required"
    elif isinstance(was or now, list):
        if is_sent:
            yield from (f"{place}/{name} has become required" for name in set(now or ()) - set(was or ()))
        else:
            yield from (f"{place}/{name} may now be left out" for name in set(was or ()) - set(now or ()))
    added = by_name(new.get("parameters", ())).items() if "operationId" in new else ()
    for name, parameter in added:
        if parameter.get("required") and name not in by_name(old.get("parameters", ())):
            yield f"{place}/{name} is new and required"


def named_breaks(old, new, place, *, is_sent):
    for name, part in old.items():
        if name in new:
            yield from breaks(part, new[name], f"{place}/{name}", is_sent=is_sent)
        else:
            yield f"{place}/{name} is lost"


def schema_breaks(old, new):
    found = list(named_breaks(old["paths"], new["paths"], "", is_sent=False))
    for kind, components in old["components"].items():
        for name, component in components.items():
            found += named_breaks({name: component}, new["components"][kind], kind, is_sent=name.endswith("Request"))
    return found


def test_todays_api_keeps_all_of_every_released_one(db, tmp_path):
    call_command("spectacular", format="openapi-json", file=tmp_path / "schema.json")
    today = json.loads((tmp_path / "schema.json").read_text(encoding="utf-8"))
    assert RELEASED
    for path in RELEASED:
        assert schema_breaks(load(path), today) == []


def approve(schema):
    return schema["paths"]["/api/v1/calibrations/{id}/approve/"]["post"]


def component(schema, name):
    return schema["components"]["schemas"][name]


@pytest.mark.parametrize(
    ("change", "report"),
    [
        (lambda schema: schema["paths"].pop("/api/v1/calibrations/"), "/api/v1/calibrations/ is lost"),
        (lambda schema: schema["paths"]["/api/v1/calibrations/"].pop("post"), "/post is lost"),
        (lambda schema: approve(schema)["parameters"].pop(0), "header Idempotency-Key is lost"),
        (lambda schema: approve(schema)["parameters"][0].update(required=True), "Key has become required"),
        (
            lambda schema: approve(schema)["parameters"].append({"in": "query", "name": "x", "required": True}),
            "query x is new and required",
        ),
        (lambda schema: approve(schema)["requestBody"].update(required=True), "requestBody has become required"),
        (lambda schema: schema["components"]["schemas"].pop("Calibration"), "Calibration is lost"),
        (lambda schema: component(schema, "Calibration")["properties"].pop("blocks"), "blocks is lost"),
        (lambda schema: component(schema, "Customer")["properties"]["name"].update(type="integer"), "was 'string'"),
        (lambda schema: component(schema, "Customer")["properties"]["name"].update(maxLength=1), "is narrower"),
        (lambda schema: component(schema, "Calibration")["properties"]["status"]["enum"].pop(), "has lost 'approved'"),
        (lambda schema: component(schema, "CustomerRequest")["required"].append("email"), "email has become required"),
        (lambda schema: component(schema, "Customer")["required"].remove("name"), "name may now be left out"),
    ],
)
def test_the_comparison_finds_each_kind_of_break(change, report):
    released = load(RELEASED[0])
    changed = deepcopy(released)
    change(changed)
    [found] = schema_breaks(released, changed)
    assert report in found

"""The strict JSON parser of request bodies."""

import json
import math
from collections.abc import Mapping
from typing import IO, Any, NoReturn

from django.conf import settings
from rest_framework import parsers
from rest_framework.exceptions import APIException, ParseError

from labcal.lab.fields import UNSTORABLE

MAX_DEPTH = 40


class TooLarge(APIException):
    status_code = 413


class TypedFloat(float):
    """A JSON number that remembers how it was written, so that 0.010 can be stored with its trailing zero."""

    text: str


def _parse_float(text: str) -> TypedFloat:
    number = TypedFloat(text)
    if math.isinf(number):
        _refuse_constant(text)
    number.text = text
    return number


def _refuse_constant(text: str) -> NoReturn:
    raise ValueError(f"{text[:30]} is not a finite number")


def _check_storable(value: Any, depth: int = 0) -> None:
    """Raise ValueError if the value is nested too deep, or holds text that a database cannot store."""
    if depth > MAX_DEPTH:
        raise ValueError(f"it is nested more than {MAX_DEPTH} deep")
    if isinstance(value, str) and UNSTORABLE.search(value):
        raise ValueError("a string holds a null character or half of a surrogate pair")
    if isinstance(value, dict | list):
        for item in (*value, *value.values()) if isinstance(value, dict) else value:
            _check_storable(item, depth + 1)


def _object_without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = {}
    for key, value in pairs:
        if key in result:
            raise ValueError(f"the key {key!a} is given twice")
        result[key] = value
    return result


class JSONParser(parsers.JSONParser):
    """Refuses a body that is too large or that could not be stored as sent. Its floats are TypedFloats."""

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        body = stream.read(settings.MAX_UPLOAD_BYTES + 1)
        if len(body) > settings.MAX_UPLOAD_BYTES:
            raise TooLarge(f"A request may be at most {settings.MAX_UPLOAD_BYTES >> 20} MB.")
        try:
            data = json.loads(
                body,
                parse_float=_parse_float,
                parse_constant=_refuse_constant,
                object_pairs_hook=_object_without_repeats,
            )
            _check_storable(data)
        except (ValueError, RecursionError) as error:
            raise ParseError(f"The body cannot be read as JSON: {error}.") from None
        return data

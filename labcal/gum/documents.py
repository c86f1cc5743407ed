"""Reading a document from YAML or JSON, and writing one as YAML."""

import codecs
import json
import re
from decimal import Decimal
from typing import Any, NoReturn

import yaml

from labcal.errors import InputError, quoted
from labcal.gum import limits
from labcal.quantities.numbers import PLAIN_NUMBER

_Parser = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# YAML 1.2's core schema. PyYAML's own 1.1 rules read 1e-6 as text, 010 as 8, 1:30 as 90 and NO as false.
_WHOLE = re.compile(r"[-+]?[0-9]{1,30}")
_KEYWORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_PLAIN_TAGS = {None, "!", *(f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "map", "seq", "timestamp"))}


def load(source: str | bytes, *, as_typed: bool = False) -> dict[str, Any]:
    """Return the document in a file's content. With `as_typed`, numbers stay strings and keep their trailing zeros."""
    document = read(source, as_typed=as_typed)
    if not isinstance(document, dict):
        raise InputError("The document must be a mapping of fields, such as model and inputs.")
    return document


def read(source: str | bytes, *, as_typed: bool = False) -> Any:
    """Return what `load` does, for content that need not be a mapping."""
    if len(source) > limits.DOCUMENT_BYTES:
        raise InputError(f"The document is larger than {limits.DOCUMENT_BYTES // 10**6} MB.")
    text = (source if isinstance(source, str) else _decode(source)).lstrip("\ufeff")
    try:
        return _from_json(text, as_typed)
    except json.JSONDecodeError:
        return _from_yaml(text, as_typed)


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"Line {line} is not {encoding.upper()} text. Save the file as UTF-8.") from None


def _from_json(text: str, as_typed: bool) -> Any:
    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for key, value in pairs:
            if key in fields:
                raise InputError(f"The field {quoted(key)} is given twice. Keep one.")
            fields[key] = value
        return fields

    def numeral(typed: str) -> Any:
        return _scalar(typed, as_typed)

    try:
        return json.loads(text, object_pairs_hook=mapping, parse_float=numeral, parse_int=numeral, parse_constant=str)
    except RecursionError:
        raise InputError(f"The document is nested more than {limits.DOCUMENT_DEPTH} deep.") from None


def _scalar(text: str, as_typed: bool) -> Any:
    """Return an unquoted scalar as a number, a boolean, None or text."""
    if PLAIN_NUMBER.fullmatch(text):
        # A number that no float can hold stays text, to be refused by the field that it is in.
        if as_typed or len(text) > 100 or not -307 <= Decimal(text).adjusted() <= 307:
            return text
        return int(text) if _WHOLE.fullmatch(text) else float(text)
    return _KEYWORDS.get(text.lower(), text)


def _from_yaml(text: str, as_typed: bool) -> Any:
    try:
        return _Builder(text, as_typed).document()
    except yaml.MarkedYAMLError as error:
        place = f" at line {error.problem_mark.line + 1}" if error.problem_mark else ""
        hint = " Text that starts with % or holds a colon or brackets needs quotes."
        raise InputError(f"The file is neither YAML nor JSON{place}: {error.problem}.{hint}") from None
    except (yaml.YAMLError, UnicodeError):
        raise InputError("The file is neither YAML nor JSON: it holds characters that are not text.") from None


class _Builder:
    """Builds plain data from the parser's events, so that depth and aliases are counted before they cost anything."""

    def __init__(self, text: str, as_typed: bool) -> None:
        self.events = yaml.parse(text, Loader=_Parser)
        self.as_typed = as_typed
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.written = 0
        self.aliased = 0

    def document(self) -> Any:
        starts = (event for event in self.events if isinstance(event, yaml.DocumentStartEvent))
        documents = [self.value(next(self.events), 0) for _ in starts]
        if len(documents) > 1:
            raise InputError("The file holds several YAML documents. Keep one.")
        return documents[0] if documents else None

    def fail(self, event: Any, message: str) -> NoReturn:
        raise InputError(f"Line {event.start_mark.line + 1}: {message}")

    def value(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            return self.alias(event)
        if depth > limits.DOCUMENT_DEPTH:
            self.fail(event, f"the document is nested more than {limits.DOCUMENT_DEPTH} deep.")
        if event.tag not in _PLAIN_TAGS:
            self.fail(event, f"the YAML tag {quoted(event.tag)} is not allowed. Remove it.")
        before = self.written + self.aliased
        self.written += 1
        if isinstance(event, yaml.ScalarEvent):
            is_text = event.style or event.tag == "tag:yaml.org,2002:str"
            value = event.value if is_text else _scalar(event.value, self.as_typed)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = []
            while not isinstance(item := next(self.events), yaml.SequenceEndEvent):
                value.append(self.value(item, depth + 1))
        else:
            value = self.mapping(depth + 1)
        if event.anchor:
            self.anchors[event.anchor] = value, self.written + self.aliased - before
        return value

    def alias(self, event: Any) -> Any:
        if event.anchor not in self.anchors:
            self.fail(event, f"the alias *{event.anchor} has no complete anchor before it.")
        value, value_count = self.anchors[event.anchor]
        self.aliased += value_count
        if self.aliased > limits.ALIASED_VALUES:
            self.fail(event, f"the YAML aliases repeat more than {limits.ALIASED_VALUES:,} values.")
        return value

    def mapping(self, depth: int) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                self.fail(event, "a field's name must be plain text.")
            if event.value in fields:
                self.fail(event, f"the field {quoted(event.value)} is given twice. Keep one.")
            fields[event.value] = self.value(next(self.events), depth)
        merged = fields.pop("<<", [])
        inherited: dict[str, Any] = {}
        for parent in reversed(merged if isinstance(merged, list) else [merged]):
            if not isinstance(parent, dict):
                self.fail(event, "<< merges mappings only.")
            inherited |= parent
        return inherited | fields


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True

    def text(self, value: str) -> yaml.ScalarNode:
        style = "|" if "\n" in value else None if isinstance(_scalar(value, as_typed=False), str) else "'"
        return self.represent_scalar("tag:yaml.org,2002:str", value, style)


_Dumper.add_representer(str, _Dumper.text)


def dump(document: dict[str, Any]) -> str:
    """Return YAML that `load` reads back the same."""
    data = json.loads(json.dumps(document, default=str))
    # The top level stays in block style even where it holds nothing but scalars.
    flow = None if any(isinstance(value, dict | list) for value in data.values()) else False
    return yaml.dump(data, Dumper=_Dumper, allow_unicode=True, sort_keys=False, default_flow_style=flow, width=120)

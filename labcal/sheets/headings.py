"""Column headings: a name with an optional unit, matched whatever its letter case and spacing."""

import re
import unicodedata
from dataclasses import dataclass

from labcal.errors import quoted

MAX_HEADING_LENGTH = 300
_WITH_UNIT = (
    re.compile(r"(?P<name>[^\[]+?)(?: ?/ ?| in )?\[(?P<unit>[^\]]*)\](?P<rest> ?[#(]?[0-9]*\)?)"),
    re.compile(r"(?P<name>.+?)\((?! ?[0-9]+ ?\))(?P<unit>(?:[^()]|\([^()]*\))*)\)(?P<rest> ?[0-9]*)"),
    re.compile(r"(?P<name>[^/]+) / (?P<unit>\S+)(?P<rest>)"),
)
_WIDE_BRACKETS = str.maketrans("［］（）", "[]()")


@dataclass(frozen=True)
class Column:
    """A column of a table, with its heading split into a name and a unit."""

    position: int
    """From 1, as in the file: 1 is column A."""
    heading: str
    name: str
    unit: str | None

    @classmethod
    def from_heading(cls, position: int, heading: str) -> "Column":
        heading = " ".join(heading.split())
        return cls(position, heading, *split_heading(heading))

    @property
    def letter(self) -> str:
        return column_letter(self.position)

    def __str__(self) -> str:
        return f"column {self.letter} ({quoted(self.heading)})" if self.heading else f"column {self.letter}"


def column_letter(position: int) -> str:
    """Return a column's letters as a spreadsheet shows them: A for 1, and AA for 27."""
    before, last = divmod(position - 1, 26)
    return (column_letter(before) if before else "") + chr(ord("A") + last)


def split_heading(heading: str) -> tuple[str, str | None]:
    """Return the name and the unit of a heading such as `Vi 1 [mV]`, `Vi 1 (mV)` or `Vi 1 / mV`."""
    if len(heading) <= MAX_HEADING_LENGTH:
        for pattern in _WITH_UNIT:
            if match := pattern.fullmatch(heading.translate(_WIDE_BRACKETS)):
                name = f"{match['name'].strip(' _')} {match['rest'].strip()}".strip()
                return name, match["unit"].strip() or None
    return heading, None


def letters_and_digits(name: str) -> str:
    """Return only the name's letters and digits, with one code point each for µ and Ω."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name)))


def heading_key(name: str) -> str:
    """Return a key that is equal for names that differ only in case, spacing or punctuation."""
    return letters_and_digits(name).casefold()


def is_expected(heading: str, keys: frozenset[str]) -> bool:
    """Return whether the heading has one of these keys, ignoring a unit or a repeat's number after it."""
    if not keys or len(heading) > MAX_HEADING_LENGTH:
        return False
    name = split_heading(" ".join(heading.split()))[0]
    spellings = (heading, name, re.sub(r"[0-9]+\)?$", "", name))
    return any(heading_key(spelling) in keys for spelling in spellings)

"""Keeps text as text in a CSV file, which has no types.

Text that a spreadsheet program would run or alter is written after an apostrophe, and read without it.
"""

import re

_AT_RISK = re.compile(
    r"""[=+\-@＝＋－＠]                           # a formula
      | (?: 0[0-9]+ | [0-9]{12,}                 # a number that loses leading zeros, or its last digits
          | [0-9]*\.[0-9]*0 | [0-9]+,[0-9]+      # ... or trailing zeros, or its comma
          | [0-9]+(?:[.,][0-9]+)?[eE][+-]?[0-9]+ # a serial such as 12E4
          | [0-9]{1,2}[-/][0-9]{1,4}             # a range that would become a date
        )\Z""",
    re.VERBOSE,
)
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060\u202a\u202c\x00\x1a"
# U+3000 is the last white-space character in Unicode, so the search for them stops there.
_BLANK = _INVISIBLE + "".join(filter(str.isspace, map(chr, range(0x3001))))


def strip_invisible(text: str) -> str:
    """Return the text without the spaces and invisible characters that copying leaves around it."""
    return text.strip(_BLANK)


def escape(text: str) -> str:
    """Return the text with an apostrophe before it, if a spreadsheet program would run or alter it."""
    return "'" + text if _needs_escape(text) else text


def is_escaped(text: str) -> bool:
    """Return whether the text starts with an apostrophe that `escape` added."""
    return text.startswith("'") and _needs_escape(text)


def _needs_escape(text: str) -> bool:
    # Text that only looks escaped takes one more apostrophe, so that reading removes exactly what writing added.
    bare = text.lstrip("'")
    return bare != strip_invisible(bare) or bool(_AT_RISK.match(bare))

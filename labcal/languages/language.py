"""The languages that documents are printed in. Each has a YAML file, named by its ISO 639-1 code."""

import datetime
import html
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import yaml
from babel import Locale
from babel.dates import format_date
from babel.numbers import get_decimal_symbol
from django.utils.html import conditional_escape
from django.utils.safestring import SafeData, SafeString, mark_safe

from labcal.quantities import printing

PLACEHOLDER = re.compile(r"\{(\w+)\}")
_FOLDER = Path(__file__).parent
_SOFT_HYPHEN = "\u00ad"


@dataclass(frozen=True)
class Language:
    """One language's texts, and its way of writing numbers and dates. A lab may reword `notes`, but not `words`."""

    code: str
    locale: Locale
    decimal_mark: str
    words: dict[str, str]
    notes: dict[str, str]

    def translate(self, key: str, /, **values: str) -> SafeString:
        """Return the text for a key as HTML, with each {name} filled in from `values`."""
        return render_markup(self.words[key].replace("|", ""), **values)

    def heading(self, key: str) -> SafeString:
        """Return the text for a key as the heading of a narrow column, with a soft hyphen wherever it has a |."""
        return render_markup(self.words[key].replace("|", _SOFT_HYPHEN))

    def term(self, name: str, known: tuple[str, ...]) -> str:
        """Return a name translated if it is one of the `known` ones. Any other is the lab's own wording."""
        if name.lower() in known:
            return strip_markup(self.translate(name.lower()))
        # A word begins with a capital, as the headings beside it do. A symbol such as f or pH keeps its case.
        return name[0].upper() + name[1:] if re.match(r"[a-z]{4}", name) else name

    def number(self, number: str) -> str:
        """Return a decimal string with this language's decimal mark and a true minus sign."""
        return printing.print_number(number, self.decimal_mark)

    def percent(self, share: float) -> str:
        """Return a share of one as a percentage: 0.95 is 95 %."""
        return f"{printing.print_shortest(share * 100, self.decimal_mark)}{printing.NO_BREAK}%"

    def date(self, day: datetime.date | None, form: str = "long") -> str:
        """Return a date in one of Babel's forms, or "" for None."""
        return format_date(day, form, self.locale) if day else ""

    def country(self, code: str) -> str:
        """Return the name of the country with this ISO 3166-1 code, or the code if it is unknown."""
        return self.locale.territories.get(code.upper(), code)


def language_names() -> dict[str, str]:
    """Return each language's English name by its code, with English first."""
    codes = sorted((file.stem for file in _FOLDER.glob("*.yaml")), key=lambda code: (code != "en", code))
    return {code: str(Locale.parse(code).english_name) for code in codes}


@cache
def get_language(code: str = "en") -> Language:
    """Return the language with this code. Raise ValueError if there is none."""
    if code not in language_names():
        raise ValueError(f"There is no language {code!r}. Use one of {', '.join(language_names())}.")
    texts = yaml.safe_load((_FOLDER / f"{code}.yaml").read_text(encoding="utf-8"))
    locale = Locale.parse(texts["locale"])
    return Language(code, locale, get_decimal_symbol(locale), texts["words"], texts["notes"])


def english() -> Language:
    """Return the language whose keys and notes all the others follow."""
    return get_language("en")


def render_markup(wording: str, /, **values: str) -> SafeString:
    """Return a text as HTML: escaped, with *k* as a symbol, ~eff~ as a subscript, and each {name} filled in."""
    markup = re.sub(r"\*(\w)\*", r"<var>\1</var>", html.escape(wording))
    markup = re.sub(r"(?<=</var>)~(\w+)~", r"<sub>\1</sub>", markup)
    return mark_safe(PLACEHOLDER.sub(lambda match: conditional_escape(values.get(match[1], match[0])), markup))


def strip_markup(text: str) -> str:
    """Return our own markup as plain text. In it, every `<` that is not a tag is escaped. Other text is left alone."""
    return html.unescape(re.sub("<[^>]*>", "", text)) if isinstance(text, SafeData) else text

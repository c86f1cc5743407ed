"""The languages that documents print in: one file each in `languages/`."""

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
_FOLDER = Path(__file__).with_name("languages")
_SOFT_HYPHEN = "\u00ad"


@dataclass(frozen=True)
class Language:
    code: str
    locale: Locale
    decimal: str
    words: dict[str, str]
    notes: dict[str, str]

    def say(self, key: str, /, **values: str) -> SafeString:
        return marked_up(self.words[key].replace("|", ""), **values)

    def heading(self, key: str) -> SafeString:
        """For a narrow column, where a long word may break."""
        return marked_up(self.words[key].replace("|", _SOFT_HYPHEN))

    def term(self, name: str, known: tuple[str, ...]) -> str:
        """Translate a name that is one of the `known` ones; any other is the lab's own wording."""
        if name.lower() in known:
            return plain(self.say(name.lower()))
        # A word begins with a capital, as the headings beside it do. A symbol such as f or pH keeps its case.
        return name[0].upper() + name[1:] if re.match(r"[a-z]{4}", name) else name

    def number(self, number: str) -> str:
        return printing.print_number(number, self.decimal)

    def percent(self, share: float) -> str:
        return f"{printing.print_shortest(share * 100, self.decimal)}{printing.NO_BREAK}%"

    def date(self, day: datetime.date | None, form: str = "long") -> str:
        return format_date(day, form, self.locale) if day else ""

    def country(self, code: str) -> str:
        return self.locale.territories.get(code.upper(), code)


def language_names() -> dict[str, str]:
    """Each language's code and its English name, English first."""
    codes = sorted((file.stem for file in _FOLDER.glob("*.yaml")), key=lambda code: (code != "en", code))
    return {code: str(Locale.parse(code).english_name) for code in codes}


@cache
def language(code: str = "en") -> Language:
    if code not in language_names():
        raise ValueError(f"There is no language {code!r}. Use one of {', '.join(language_names())}.")
    texts = yaml.safe_load((_FOLDER / f"{code}.yaml").read_text(encoding="utf-8"))
    locale = Locale.parse(texts["locale"])
    return Language(code, locale, get_decimal_symbol(locale), texts["words"], texts["notes"])


def marked_up(wording: str, /, **values: str) -> SafeString:
    """Escape a wording, set *k* as a symbol and ~eff~ as a subscript, then fill in each {name}."""
    markup = re.sub(r"\*(\w)\*", r"<var>\1</var>", html.escape(wording))
    markup = re.sub(r"(?<=</var>)~(\w+)~", r"<sub>\1</sub>", markup)
    return mark_safe(PLACEHOLDER.sub(lambda found: conditional_escape(values.get(found[1], found[0])), markup))


def plain(text: str) -> str:
    """The text of our own markup, in which every `<` that is not a tag has been escaped. Other text is left alone."""
    return html.unescape(re.sub("<[^>]*>", "", text)) if isinstance(text, SafeData) else text

"""The fixed notes, which a lab may reword, and the small phrases that the PDF and the DCC share."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from django.utils.safestring import SafeString

from certificates.snapshot import Condition, ReportedPoint, ReportedSection, Snapshot
from labcal.languages.language import PLACEHOLDER, Language, english, get_language, render_markup, strip_markup
from labcal.quantities.printing import print_quantity, print_unit

CONDITIONS = ("temperature", "humidity", "pressure")
PARAMETERS = ("flow rate", "product", "temperature", "line pressure")
ROLES = ("technician", "quality manager")


def default_notes(code: str) -> dict[str, str]:
    """Return the notes that a lab may reword, by key, in one language."""
    return dict(get_language(code).notes)


def check_note(*, key: str, text: str) -> None:
    """Raise ValueError if a rewording would lose a figure that the note must state, or names one that it lacks."""
    defaults = english().notes
    if key not in defaults:
        raise ValueError(f"There is no note {key!r}. The notes are {', '.join(defaults)}.")
    needed, given = set(PLACEHOLDER.findall(defaults[key])), set(PLACEHOLDER.findall(text))
    if missing := sorted(needed - given):
        raise ValueError(f"The note must contain {{{missing[0]}}}, where the certificate fills in that figure.")
    if unknown := sorted(given - needed):
        raise ValueError(f"This note has no figure {{{unknown[0]}}} to fill in. Take it out.")


def language_of(snapshot: Snapshot) -> Language:
    """Return the snapshot's language, with the lab's own notes in place of the defaults."""
    default = get_language(snapshot.language)
    reworded = {key: text for key, text in snapshot.notes.items() if text.strip()}
    return replace(default, notes=default.notes | reworded)


def render_note(language: Language, key: str, /, **values: str) -> SafeString:
    """Return one of the language's notes as HTML, with each {name} filled in from `values`."""
    return render_markup(language.notes[key], **values)


@dataclass(frozen=True)
class NumberedSection:
    """A section with its printed title, and its points by their numbers, which run through the whole certificate.

    `stage` is None unless the certificate has as-left results.
    """

    section: ReportedSection
    title: str
    stage: str | None
    points: dict[int, ReportedPoint]


def numbered_sections(snapshot: Snapshot, language: Language) -> Iterator[NumberedSection]:
    """Yield each section of the snapshot, numbered."""
    adjusted = any(section.stage == "as-left" for section in snapshot.sections)
    first = 1
    for section in snapshot.sections:
        stage = section.stage if adjusted else None
        title = " – ".join(filter(None, [section.title, strip_markup(language.translate(stage)) if stage else ""]))
        yield NumberedSection(section, title, stage, dict(enumerate(section.points, start=first)))
        first += len(section.points)


def point_numbers(numbers: Iterable[int], language: Language) -> SafeString:
    """Return rising numbers as text such as "no. 1–5, 9"."""
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    return language.translate(
        "points", numbers=", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    )


def printed_specification(point: ReportedPoint) -> str:
    """Return the point's specification with ppm as × 10⁻⁶. Data sheets say ppm, but a certificate does not."""
    return re.sub(r"(?<=[0-9])\s*ppm\b", "\u00a0×\u00a010⁻⁶", point.specification)


def condition_value(condition: Condition, language: Language) -> str:
    """Return an environmental condition as text: a value or a range, with its half-width if it has one."""
    value, unit = language.number(condition.value), print_unit(condition.unit)
    if condition.maximum is not None:
        value = strip_markup(
            language.translate(
                "span", low=print_quantity(value, unit), high=print_quantity(language.number(condition.maximum), unit)
            )
        )
        return (
            f"{value}, ± {print_quantity(language.number(condition.half_width), unit)}"
            if condition.half_width
            else value
        )
    return print_quantity(
        f"({value} ± {language.number(condition.half_width)})" if condition.half_width else value, unit
    )

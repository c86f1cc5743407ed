"""Who, what, when and how: the facts that ISO/IEC 17025 7.8.2 asks for, as pairs of a heading and its text."""

from collections.abc import Sequence

from django.utils.html import format_html

from certificates.output.statements import verdict_counts
from certificates.output.wording import CONDITIONS, NumberedSection, condition_value, render_note
from certificates.snapshot import Party, Snapshot
from labcal.languages.language import Language, strip_markup
from labcal.pdf.tables import Column, fitted_table

Facts = list[tuple[str, str]]


def cover_facts(snapshot: Snapshot, sections: Sequence[NumberedSection], language: Language) -> list[Facts]:
    """Return the first page's facts in groups: the item, the customer, the work, and the verdicts."""
    item, first, last = snapshot.item, snapshot.calibrated_from, snapshot.calibrated_to
    days = language.date(first) if last in (None, first) else f"{language.date(first)} – {language.date(last)}"
    groups = [
        {
            "item": _with_bold_heading(item.description, item.details),
            "manufacturer": item.manufacturer,
            "model": item.model,
            "serial_number": item.serial_number,
            "asset_number": item.asset_number,
        },
        {
            "customer": _with_bold_heading(snapshot.customer.name, _address(snapshot.customer, snapshot.lab, language)),
            "order_number": snapshot.order_number,
        },
        {
            "received_on": language.date(snapshot.received_on),
            "calibrated_on": days,
            "place": snapshot.place or ", ".join(filter(None, [snapshot.lab.name, *snapshot.lab.address.splitlines()])),
            "due_on": language.translate("due_agreed", date=language.date(snapshot.due_on)) if snapshot.due_on else "",
        },
        {"conformity": _verdict_summary(sections, language) if snapshot.decision_rule else ""},
    ]
    return [facts for group in groups if (facts := _with_headings(group, language))]


def calibration_facts(snapshot: Snapshot, language: Language) -> Facts:
    """Return the facts of the calibration itself: its method, its conditions and what others supplied."""
    conditions = [
        f"{language.term(condition.name, CONDITIONS)}: {condition_value(condition, language)}"
        for condition in snapshot.conditions
    ]
    supplied = snapshot.customer_information
    if supplied:
        disclaimer = render_note(language, "customer_information")
        supplied = format_html('{}\n<span class="note">{}</span>', supplied, disclaimer)
    facts = {
        "method": _with_bold_heading(snapshot.method, snapshot.method_description),
        "deviations": snapshot.deviations or language.translate("none"),
        "condition_on_receipt": snapshot.condition_on_receipt,
        "adjustment": snapshot.adjustment,
        "conditions": "\n".join(conditions) or language.translate("not_recorded"),
        "customer_information": supplied,
        "external_information": snapshot.external_information,
    }
    return _with_headings(facts, language)


def standards_table(snapshot: Snapshot, language: Language) -> str:
    """Return the table of the standards that were used, or "" if there are none."""
    standards = snapshot.standards
    cells = {
        "standard": [standard.name for standard in standards],
        "identifier": [standard.identifier for standard in standards],
        "number": [standard.certificate_number for standard in standards],
        "calibrated_by": [standard.calibrated_by for standard in standards],
        "calibrated_on": [language.date(standard.calibrated_on, "medium") for standard in standards],
    }
    columns = [Column(language.heading(key), column, text=True) for key, column in cells.items() if any(column)]
    return fitted_table(columns) if columns else ""


def _verdict_summary(sections: Sequence[NumberedSection], language: Language) -> str:
    """Return a line of counts for each stage, so that the reader does not first meet a failure on the last page."""
    has_stages = any(numbered.stage for numbered in sections)
    lines = []
    for stage, counts in verdict_counts(sections, language, with_numbers=False).items():
        line = " · ".join(strip_markup(count).replace(" ", "\u00a0") for count in counts)
        lines.append(f"{strip_markup(stage)}\u00a0– {line}" if has_stages else line)
    return "\n".join(lines)


def _with_headings(facts: dict[str, str], language: Language) -> Facts:
    """Return the facts that are not empty, each with its translated heading."""
    return [(language.translate(key), text) for key, text in facts.items() if text.strip()]


def _with_bold_heading(name: str, rest: str) -> str:
    return format_html("<b>{}</b>\n{}", name, rest.strip()) if rest.strip() else format_html("<b>{}</b>", name)


def _address(party: Party, lab: Party, language: Language) -> str:
    abroad = language.country(party.country) if party.country != lab.country else ""
    return "\n".join(
        filter(
            None, [party.contact, party.address.strip(), abroad, " · ".join(filter(None, [party.email, party.phone]))]
        )
    )

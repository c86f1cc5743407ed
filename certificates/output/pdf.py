"""The certificate and the instrument's label, as PDF."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import segno
from django.utils.html import format_html
from django.utils.safestring import mark_safe

from certificates.comparison import overall_verdict
from certificates.output import statements
from certificates.output.facts import calibration_facts, cover_facts, standards_table
from certificates.output.plots import figures
from certificates.output.results import result_table, runs_table
from certificates.output.wording import (
    ROLES,
    NumberedSection,
    language_of,
    numbered_sections,
    point_numbers,
    render_note,
)
from certificates.snapshot import Person, Snapshot
from labcal.gum import typeset
from labcal.languages.language import Language, strip_markup
from labcal.pdf import Attachment, render_pdf
from labcal.pdf.budget import budget_table_context, result_html
from labcal.quantities.printing import print_unit

_MAX_SPACED_COVER_LINES = 19  # lines; with more they are set closer, so that the authorisation stays on the first page
_AMENDMENT_LINES = 3  # the height of the box that names the replaced certificate


def file_stem(snapshot: Snapshot) -> str:
    """Return the certificate's number as a file name. A number may hold slashes."""
    return re.sub(r"[^A-Za-z0-9._-]+", "-", snapshot.number).strip(".-") or "certificate"


def certificate_pdf(snapshot: Snapshot, *, dcc: bytes | None, draft: bool = False, self_signed: bool = False) -> bytes:
    """Return the certificate as PDF/A-3, not yet sealed, with the DCC embedded if one is given.

    `self_signed` says whether the key that will seal it is self-signed, which the certificate then states.
    """
    language = language_of(snapshot)
    sections = list(numbered_sections(snapshot, language))
    context = (
        _common_context(snapshot, language)
        | _cover_context(snapshot, sections, language, draft)
        | _results_context(snapshot, sections, language)
    )
    context |= {
        "self_signed": self_signed,
        "changed_results": statements.changed_results_note(snapshot, language),
        "calibration": calibration_facts(snapshot, language),
        "standards": standards_table(snapshot, language),
        "corrected": [
            statements.corrected_standard_note(standard, language)
            for standard in snapshot.standards
            if standard.corrected
        ],
        "annex": list(_annex(sections, language)) if snapshot.options.annex else [],
    }
    embedded = [Attachment(f"{file_stem(snapshot)}.xml", dcc, "Digital Calibration Certificate", "Data")] if dcc else []
    return render_pdf("pdf/certificate.html", context, attachments=embedded)


def label_pdf(snapshot: Snapshot) -> bytes:
    """Return the label, 62 mm × 29 mm. It refers to the certificate if the item's verdict is anything but a pass."""
    language = language_of(snapshot)
    context = _common_context(snapshot, language) | {
        "calibrated": language.date(snapshot.calibrated_to or snapshot.calibrated_from, "medium"),
        "due": language.date(snapshot.due_on, "medium"),
        "limited": overall_verdict(snapshot.sections) not in ("", "pass"),
    }
    return render_pdf("pdf/label.html", context)


def _common_context(snapshot: Snapshot, language: Language) -> dict[str, Any]:
    url = snapshot.verification_url
    return {
        "snapshot": snapshot,
        "lab": snapshot.lab,
        "title": strip_markup(language.translate("title")),
        "reference": snapshot.number,
        "words": {key: language.translate(key) for key in language.words},
        "notes": {key: render_note(language, key) for key in language.notes},
        "qr": segno.make_qr(url, error="m").svg_data_uri(border=0) if url else "",
    }


def _cover_context(
    snapshot: Snapshot, sections: Sequence[NumberedSection], language: Language, draft: bool
) -> dict[str, Any]:
    lab, amendment = snapshot.lab, snapshot.amendment
    replaces = ""
    if amendment:
        day = language.date(amendment.replaces_issued_on)
        replaces = language.translate("replaces_dated" if day else "replaces", number=amendment.replaces, date=day)
    cover = cover_facts(snapshot, sections, language)
    lines = sum(1 + len(line) // 80 for facts in cover for _, text in facts for line in strip_markup(text).splitlines())
    if amendment:
        lines += _AMENDMENT_LINES
    return {
        "draft": draft,
        "watermark": language.translate("draft") if draft else "",
        "logo": lab.logo,
        "address": [line for line in (*lab.address.splitlines(), language.country(lab.country)) if line.strip()],
        "contacts": [contact for contact in (lab.phone, lab.email, lab.website) if contact],
        "accreditation": statements.accreditation_statement(snapshot, language),
        "page_count": language.translate(
            "page", page=mark_safe('<span class="page"></span>'), pages=mark_safe('<span class="pages"></span>')
        ),
        "replaces": replaces,
        "cover": cover,
        "crowded": lines > _MAX_SPACED_COVER_LINES,
        "general_notes": statements.general_notes(snapshot, language),
        "issued_on": language.date(snapshot.issued_on),
        "people": [
            _signature("calibrated_by", snapshot.calibrated_by, language),
            # A draft has not been authorised by anyone.
            _signature("authorised_by", None if draft else snapshot.authorised_by, language),
        ],
    }


def _signature(key: str, person: Person | None, language: Language) -> tuple[str, str, str]:
    """Return the heading, the name and the role."""
    if person is None:
        return language.translate(key), "", ""
    return language.translate(key), person.name, language.term(person.role, ROLES)


def _results_context(snapshot: Snapshot, sections: Sequence[NumberedSection], language: Language) -> dict[str, Any]:
    coverage = statements.coverage_notes(snapshot, language)
    letters = {kind: f"({chr(ord('a') + index)})" for index, kind in enumerate(coverage)} if len(coverage) > 1 else {}
    rule = snapshot.decision_rule
    return {
        "sections": [_section_context(snapshot, numbered, language, letters) for numbered in sections],
        "coverage": [(letters.get(kind, ""), text) for kind, text in coverage.items()],
        "verdicts": list(statements.verdict_counts(sections, language).items()) if rule else [],
        "rule_name": statements.rule_name(rule, language) if rule else "",
        "rule": statements.rule_in_words(rule, language) if rule else "",
    }


def _section_context(
    snapshot: Snapshot, numbered: NumberedSection, language: Language, letters: Mapping[statements.CoverageKind, str]
) -> dict[str, Any]:
    section = numbered.section
    stated = result_html(section.outputs()[0], print_unit(section.unit), language) if len(section.points) == 1 else ""
    return {
        "table": result_table(snapshot, numbered, language, letters),
        "short": len(section.points) <= 12,
        "stated": stated,
        "notes": statements.table_notes(numbered, language, mark_scope=statements.is_accredited(snapshot)),
        "remark": section.remark,
        "runs": runs_table(numbered, language),
        "figures": figures(snapshot, numbered, language),
    }


def _annex(sections: Sequence[NumberedSection], language: Language) -> Iterator[dict[str, Any]]:
    """Yield the budget of every point, with the model wherever it differs from the one before."""
    model = None
    for numbered in sections:
        section = numbered.section
        documents = []
        for calculation in section.calculations:
            points = calculation.result.get("points")
            documents += [calculation.document] * (len(points) if points else 1)
        for (number, point), document, output in zip(
            numbered.points.items(), documents, section.outputs(), strict=True
        ):
            where = format_html("{} {}", language.translate("point"), point_numbers([number], language))
            caption = " · ".join(filter(None, [strip_markup(where), numbered.title, point.label]))
            yield {
                "model": mark_safe(typeset.model(document["model"])) if document["model"] != model else "",
                "budget": budget_table_context(output, document, language=language, caption=caption),
            }
            model = document["model"]

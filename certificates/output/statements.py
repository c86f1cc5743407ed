"""What a certificate says about its results: accreditation, coverage and conformity (ISO/IEC 17025 7.8.4, 7.8.6)."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, get_args

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe
from scipy import special

from certificates.output.wording import NumberedSection, point_numbers, printed_specification, render_note
from certificates.snapshot import DecisionRule, ReportedPoint, Snapshot, StandardUsed, Verdict
from labcal.languages.language import Language, english, render_markup
from labcal.pdf.budget import print_dof
from labcal.quantities.printing import print_shortest

_USUAL_PROBABILITY = 0.9545
_GUARD_BANDS = {
    "rss": "*w* = *T* − √(*T*² − *U*²)",
    "dobbert": "*w* = *U* · [1.04 − exp(0.38 · ln(*T*/*U*) − 0.54)], *w* ≥ 0",
}

CoverageKind = tuple[str, SafeString]  # the method, and the probability in words


def all_points(snapshot: Snapshot) -> list[ReportedPoint]:
    return [point for section in snapshot.sections for point in section.points]


def is_accredited(snapshot: Snapshot) -> bool:
    """Return whether the certificate may refer to the accreditation, which needs a result in its scope (ILAC-P8)."""
    return bool(snapshot.lab.accreditation_number) and any(point.accredited for point in all_points(snapshot))


def accreditation_statement(snapshot: Snapshot, language: Language) -> str:
    """Return the line that names the accreditation, or "" if the certificate may not refer to it."""
    if not is_accredited(snapshot):
        return ""
    lab = snapshot.lab
    if not lab.accreditation_body:
        return f"ISO/IEC 17025: {lab.accreditation_number}"
    return language.translate("accreditation", body=lab.accreditation_body, number=lab.accreditation_number)


def corrected_standard_note(standard: StandardUsed, language: Language) -> SafeString:
    return language.translate("standard_corrected", standard=f"{standard.identifier} {standard.name}".strip())


def general_notes(snapshot: Snapshot, language: Language) -> list[SafeString]:
    """Return the first page's notes, on the accreditation and on what the results apply to."""
    keys = ["accredited" if is_accredited(snapshot) else "not_accredited"]
    if is_accredited(snapshot) and not all(point.accredited for point in all_points(snapshot)):
        keys.append("outside_scope")
    return [render_note(language, key) for key in [*keys, "item_only"]]


def changed_results_note(snapshot: Snapshot, language: Language) -> str:
    """Return the sentence that names the results that an amendment changes, or "" if there are none.

    ISO/IEC 17025 7.8.8.1 has every change identified, whether or not its author knew of it.
    """
    if not snapshot.amendment or not snapshot.amendment.changed_points:
        return ""
    return language.translate("changed_results", points=point_numbers(snapshot.amendment.changed_points, language))


def coverage_probability(point: ReportedPoint) -> float:
    """Return the point's coverage probability.

    A fixed k may come without one. It is then what that k covers at the effective degrees of freedom.
    """
    coverage, k = point.coverage, float(point.k)
    share = coverage.probability or 2 * float(special.stdtr(coverage.dof or 1e12, k)) - 1
    return min(round(share, 4), 0.9999) if coverage.method == "fixed" else share


def coverage_method(point: ReportedPoint) -> str:
    """Return the point's coverage method. A t distribution with infinite degrees of freedom is called normal."""
    return "normal" if (point.coverage.method, point.coverage.dof) == ("student", None) else point.coverage.method


def coverage_kind(point: ReportedPoint, language: Language) -> CoverageKind:
    """Return the method and the probability in words. Points that have the same share one note."""
    share = coverage_probability(point)
    if round(share, 4) == _USUAL_PROBABILITY:
        return coverage_method(point), language.translate("approximately", value=language.percent(0.95))
    if point.coverage.method == "fixed":
        return "fixed", language.translate(
            "approximately", value=language.percent(round(share, 3) if share < 0.999 else share)
        )
    return coverage_method(point), render_markup(language.percent(share))


def coverage_notes(snapshot: Snapshot, language: Language) -> dict[CoverageKind, SafeString]:
    """Return one note for each method and probability that is really used (EA-4/02 6.1, 6.2)."""
    groups = defaultdict(list)
    for point in all_points(snapshot):
        groups[coverage_kind(point, language)].append(point)
    return {
        (method, p): render_note(
            language,
            f"coverage_{method}",
            p=p,
            k=_value_or_see_table("*k*", {language.number(point.k) for point in points}, language),
            dof=_value_or_see_table("*ν*~eff~", {print_dof(point.coverage.dof) for point in points}, language),
        )
        for (method, p), points in groups.items()
    }


def _value_or_see_table(name: str, values: set[str], language: Language) -> SafeString:
    if len(values) == 1:
        return render_markup(name + "\u00a0=\u00a0{value}", value=next(iter(values)))
    return render_markup(name + " ({where})", where=language.translate("see_table"))


def rule_name(rule: DecisionRule, language: Language) -> str:
    """Return the rule's name, translated if it is one of those that every lab starts with."""
    default_names = {text: key for key, text in english().words.items() if key.startswith("named_")}
    return language.translate(default_names[rule.name]) if rule.name in default_names else rule.name


def rule_in_words(rule: DecisionRule, language: Language) -> SafeString:
    """Return the rule in sentences, from the parameters that were used, so that a reader can check each verdict."""
    parameters: dict[str, Any] = {name: value for name, value in rule.parameters.items() if value is not None}
    kind, guard = parameters.get("rule", "simple"), parameters.get("guard", 1)
    sentences = [language.translate(f"rule_{kind}", minimum=language.percent(float(parameters.get("minimum", 0.95))))]
    is_guarded = kind not in ("simple", "probability")
    if is_guarded:
        factor = "" if guard in _GUARD_BANDS or float(guard) == 1 else f"{print_shortest(float(guard))}\u00a0"
        formula = _GUARD_BANDS.get(guard, f"*w*\u00a0=\u00a0{factor}*U*").replace(".", language.decimal_mark)
        sentences.append(language.translate("guard", formula=render_markup(formula)))
    if "minimum_tur" in parameters:
        sentences.append(
            language.translate(
                "minimum_tur", minimum=print_shortest(float(parameters["minimum_tur"]), language.decimal_mark)
            )
        )
    if "minimum_tur" in parameters or (is_guarded and guard in _GUARD_BANDS):
        sentences.append(language.translate("half_width"))
    sentences.append(language.translate("on_limit"))
    return format_html_join(" ", "{}", ([sentence] for sentence in sentences))


def verdict_counts(
    sections: Sequence[NumberedSection], language: Language, *, with_numbers: bool = True
) -> dict[str, list[SafeString]]:
    """Return, for each stage, how many results got each verdict. `with_numbers` adds the points' numbers."""
    stages: dict[str, dict[int, ReportedPoint]] = defaultdict(dict)
    for numbered in sections:
        stages[language.translate(numbered.stage or "results")] |= {
            n: point for n, point in numbered.points.items() if point.verdict
        }
    counts = defaultdict(list)
    for stage, points in stages.items():
        for verdict in get_args(Verdict):
            if numbers := [number for number, point in points.items() if point.verdict == verdict]:
                count = language.translate(
                    "count", verdict=language.translate(verdict), count=str(len(numbers)), total=str(len(points))
                )
                counts[stage].append(
                    format_html("{} ({})", count, point_numbers(numbers, language)) if with_numbers else count
                )
    return dict(counts)


def table_notes(numbered: NumberedSection, language: Language, *, mark_scope: bool) -> list[str]:
    """Return the notes under one table: the result's sign, specifications, remarks, and points outside the scope."""
    specifications, remarks = defaultdict(list), defaultdict(list)
    for number, point in numbered.points.items():
        specifications[printed_specification(point)].append(number)
        remarks[point.remark].append(number)
    section = numbered.section
    is_difference = section.kind in ("error", "correction") and any(point.reference for point in section.points)
    notes: list[str] = [language.translate(f"{section.kind}_is")] if is_difference else []
    for key, numbers_by_text in (("specification", specifications), ("remarks", remarks)):
        for text, numbers in numbers_by_text.items():
            if not text:
                continue
            if len(numbers) == len(numbered.points):
                notes.append(format_html("{}: {}", language.translate(key), text))
            else:
                notes.append(format_html("{}, {}: {}", language.translate(key), point_numbers(numbers, language), text))
    if mark_scope and (outside := [number for number, point in numbered.points.items() if not point.accredited]):
        sentence = mark_safe(render_note(language, "outside_scope").removesuffix("."))
        notes.append(format_html("{} ({}).", sentence, point_numbers(outside, language)))
    return notes

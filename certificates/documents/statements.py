"""What a certificate says about its results: accreditation, coverage and conformity (ISO/IEC 17025 7.8.4, 7.8.6)."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, get_args

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe
from scipy import special

from certificates.documents.wording import Part, note, point_numbers, specification
from certificates.snapshot import DecisionRule, Point, Snapshot, StandardUsed, Verdict
from labcal.pdf.budget import whole_dof
from labcal.pdf.language import Language, language, marked_up
from labcal.quantities import printing

_USUAL_PROBABILITY = 0.9545
_GUARD_BANDS = {
    "rss": "*w* = *T* − √(*T*² − *U*²)",
    "dobbert": "*w* = *U* · [1.04 − exp(0.38 · ln(*T*/*U*) − 0.54)], *w* ≥ 0",
}

CoverageKind = tuple[str, SafeString]  # the method, and the probability in words


def all_points(snapshot: Snapshot) -> list[Point]:
    return [point for section in snapshot.sections for point in section.points]


def is_accredited(snapshot: Snapshot) -> bool:
    """A certificate with no result inside the scope may not refer to the accreditation at all (ILAC-P8)."""
    return bool(snapshot.lab.accreditation_number) and any(point.accredited for point in all_points(snapshot))


def accreditation(snapshot: Snapshot, words: Language) -> str:
    if not is_accredited(snapshot):
        return ""
    lab = snapshot.lab
    if not lab.accreditation_body:
        return f"ISO/IEC 17025: {lab.accreditation_number}"
    return words.say("accreditation", body=lab.accreditation_body, number=lab.accreditation_number)


def corrected_standard(standard: StandardUsed, words: Language) -> SafeString:
    return words.say("standard_corrected", standard=f"{standard.identifier} {standard.name}".strip())


def general_notes(snapshot: Snapshot, words: Language) -> list[SafeString]:
    keys = ["accredited" if is_accredited(snapshot) else "not_accredited"]
    if is_accredited(snapshot) and not all(point.accredited for point in all_points(snapshot)):
        keys.append("outside_scope")
    return [note(words, key) for key in [*keys, "item_only"]]


def changed_results(snapshot: Snapshot, words: Language) -> str:
    """ISO/IEC 17025 7.8.8.1: what an amendment changes is identified, whether or not its author knew of it."""
    changed = snapshot.amendment and snapshot.amendment.changed_points
    return words.say("changed_results", points=point_numbers(changed, words)) if changed else ""


def probability(point: Point) -> float:
    """A fixed k may come without one: it is then what that k covers at the effective degrees of freedom."""
    coverage, k = point.coverage, float(point.k)
    share = coverage.probability or 2 * float(special.stdtr(coverage.dof or 1e12, k)) - 1
    return min(round(share, 4), 0.9999) if coverage.method == "fixed" else share


def method_of(point: Point) -> str:
    """The t-distribution with infinite degrees of freedom is the normal one, and is called so."""
    return "normal" if (point.coverage.method, point.coverage.dof) == ("student", None) else point.coverage.method


def coverage_kind(point: Point, words: Language) -> CoverageKind:
    share = probability(point)
    if round(share, 4) == _USUAL_PROBABILITY:
        return method_of(point), words.say("approximately", value=words.percent(0.95))
    if point.coverage.method == "fixed":
        return "fixed", words.say("approximately", value=words.percent(round(share, 3) if share < 0.999 else share))
    return method_of(point), marked_up(words.percent(share))


def coverage_notes(snapshot: Snapshot, words: Language) -> dict[CoverageKind, SafeString]:
    """One note for each method and probability really used (EA-4/02 6.1, 6.2)."""
    groups = defaultdict(list)
    for point in all_points(snapshot):
        groups[coverage_kind(point, words)].append(point)
    return {
        (method, p): note(
            words,
            f"coverage_{method}",
            p=p,
            k=_figure("*k*", {words.number(point.k) for point in points}, words),
            dof=_figure("*ν*~eff~", {whole_dof(point.coverage.dof) for point in points}, words),
        )
        for (method, p), points in groups.items()
    }


def _figure(name: str, values: set[str], words: Language) -> SafeString:
    if len(values) == 1:
        return marked_up(name + "\u00a0=\u00a0{value}", value=next(iter(values)))
    return marked_up(name + " ({where})", where=words.say("see_table"))


def rule_name(rule: DecisionRule, words: Language) -> str:
    """The names that every lab starts with are translated."""
    usual = {text: key for key, text in language().words.items() if key.startswith("named_")}
    return words.say(usual[rule.name]) if rule.name in usual else rule.name


def rule_in_words(rule: DecisionRule, words: Language) -> SafeString:
    """Spelt out from the parameters that were used, so that a reader can redo each verdict."""
    given: dict[str, Any] = {name: value for name, value in rule.parameters.items() if value is not None}
    kind, guard = given.get("rule", "simple"), given.get("guard", 1)
    sentences = [words.say(f"rule_{kind}", minimum=words.percent(float(given.get("minimum", 0.95))))]
    guarded = kind not in ("simple", "probability")
    if guarded:
        factor = "" if guard in _GUARD_BANDS or float(guard) == 1 else f"{printing.print_shortest(float(guard))}\u00a0"
        formula = _GUARD_BANDS.get(guard, f"*w*\u00a0=\u00a0{factor}*U*").replace(".", words.decimal)
        sentences.append(words.say("guard", formula=marked_up(formula)))
    if "minimum_tur" in given:
        sentences.append(
            words.say("minimum_tur", minimum=printing.print_shortest(float(given["minimum_tur"]), words.decimal))
        )
    if "minimum_tur" in given or (guarded and guard in _GUARD_BANDS):
        sentences.append(words.say("half_width"))
    sentences.append(words.say("on_limit"))
    return format_html_join(" ", "{}", ([sentence] for sentence in sentences))


def verdict_counts(parts: Sequence[Part], words: Language, *, which: bool = True) -> dict[str, list[SafeString]]:
    """For each stage, how many results got each verdict, and which."""
    stages: dict[str, dict[int, Point]] = defaultdict(dict)
    for part in parts:
        stages[words.say(part.stage or "results")] |= {n: point for n, point in part.points.items() if point.verdict}
    counts = defaultdict(list)
    for stage, points in stages.items():
        for verdict in get_args(Verdict):
            if chosen := [number for number, point in points.items() if point.verdict == verdict]:
                count = words.say("count", verdict=words.say(verdict), count=str(len(chosen)), total=str(len(points)))
                counts[stage].append(format_html("{} ({})", count, point_numbers(chosen, words)) if which else count)
    return dict(counts)


def table_notes(part: Part, words: Language, *, mark_scope: bool) -> list[str]:
    """The result's sign, and the specifications, remarks and limits of scope that belong under one table."""
    specifications, remarks = defaultdict(list), defaultdict(list)
    for number, point in part.points.items():
        specifications[specification(point)].append(number)
        remarks[point.remark].append(number)
    section = part.section
    is_difference = section.kind in ("error", "correction") and any(point.reference for point in section.points)
    notes: list[str] = [words.say(f"{section.kind}_is")] if is_difference else []
    notes += [
        format_html("{}: {}", words.say(key), text)
        if len(chosen) == len(part.points)
        else format_html("{}, {}: {}", words.say(key), point_numbers(chosen, words), text)
        for key, texts in (("specification", specifications), ("remarks", remarks))
        for text, chosen in texts.items()
        if text
    ]
    if mark_scope and (outside := [number for number, point in part.points.items() if not point.accredited]):
        sentence = mark_safe(note(words, "outside_scope").removesuffix("."))
        notes.append(format_html("{} ({}).", sentence, point_numbers(outside, words)))
    return notes

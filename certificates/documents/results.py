"""The tables of results. A column appears only if some point has something in it."""

import math
from collections.abc import Mapping, Sequence

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from certificates.documents.limits import ends, printed_limits
from certificates.documents.relative import relative_uncertainties
from certificates.documents.statements import CoverageKind, coverage_kind, is_accredited, method_of
from certificates.documents.wording import PARAMETERS, Part
from certificates.snapshot import Point, Quantity, Snapshot
from labcal.pdf.budget import over_unit, printed_unit, whole_dof, with_unit
from labcal.pdf.language import Language, marked_up
from labcal.pdf.tables import Column, fitted_table, is_legible
from labcal.quantities import printing
from labcal.quantities.numbers import is_plain_number

_MOST_PARAMETER_COLUMNS = 4


def result_table(snapshot: Snapshot, part: Part, words: Language, letters: Mapping[CoverageKind, str]) -> SafeString:
    """`letters` lead from each k to its note, where the certificate has more than one.

    A table too wide to read is printed as two: what was set and read, and then what came of it.
    """
    points, mark_scope = part.section.points, is_accredited(snapshot)
    marked = [f"{number}{' †' * (mark_scope and not point.accredited)}" for number, point in part.points.items()]
    place = Column(words.heading("point_number"), marked, text=True, wraps=False)
    label = Column(words.heading("point"), [point.label for point in points], text=True)
    settings = [label, *_parameter_columns(points, words), *_given_columns(part, words)]
    results = [
        _result_column(part, words),
        *_uncertainty_columns(snapshot, part, words, letters),
        *_conformity_columns(snapshot, part, words),
    ]
    settings, results = ([column for column in columns if any(column.cells)] for columns in (settings, results))
    groups = [settings, results] if settings and not is_legible([place, *settings, *results]) else [settings + results]
    classes = [point.verdict or "" for point in points] if snapshot.decision_rule else []
    tables = [fitted_table([place, *group], caption=part.title) for group in groups[:-1]]
    tables.append(fitted_table([place, *groups[-1]], row_classes=classes, caption=part.title))
    return format_html_join("", "{}", zip(tables))


def runs_table(part: Part, words: Language) -> str:
    """The runs behind each K-factor of a proving, with those left out and why."""
    provings = {number: point.proving for number, point in part.points.items() if point.proving}
    if not provings:
        return ""
    counted = [[words.number(run.value) for run in each.runs if not run.excluded_because] for each in provings.values()]
    left_out = [
        format_html_join(
            "",
            '<br><span class="note">{}</span>',
            (
                [words.say("excluded", value=words.number(run.value), reason=run.excluded_because)]
                for run in each.runs
                if run.excluded_because
            ),
        )
        for each in provings.values()
    ]
    listed = [format_html("{}{}", "; ".join(runs), more) for runs, more in zip(counted, left_out, strict=True)]
    return fitted_table(
        [
            Column(words.heading("point_number"), list(map(str, provings)), text=True, wraps=False),
            Column(words.heading("runs"), [str(len(runs)) for runs in counted], marked_up("*n*")),
            Column(words.heading("run_values"), listed, printed_unit(part.section.unit), text=True),
            Column(
                words.heading("run_range"), _aligned([each.range_percent for each in provings.values()], words), "%"
            ),
            Column(
                words.heading("run_limit"), _aligned([each.limit_percent for each in provings.values()], words), "%"
            ),
        ]
    )


def setting(parameter: Quantity, words: Language) -> str:
    return words.number(parameter.value) if is_plain_number(parameter.value) else parameter.value


def _aligned(values: Sequence[str | None], words: Language) -> list[str]:
    return printing.align_numbers(["" if value is None else words.number(value) for value in values])


def _parameter_columns(points: Sequence[Point], words: Language) -> list[Column]:
    settings = [{(each.name, each.unit): each for each in point.parameters} for point in points]
    keys = list(dict.fromkeys(key for each in settings for key in each))
    if len(keys) > _MOST_PARAMETER_COLUMNS:
        listed = [
            "; ".join(
                f"{words.term(each.name, PARAMETERS)} {with_unit(setting(each, words), printed_unit(each.unit))}"
                for each in point.parameters
            )
            for point in points
        ]
        return [Column("", listed, text=True)]
    columns = []
    for name, unit in keys:
        cells = [setting(each[name, unit], words) if (name, unit) in each else "" for each in settings]
        text = any(not is_plain_number(each[name, unit].value) for each in settings if (name, unit) in each)
        columns.append(
            Column(
                words.term(name, PARAMETERS), cells if text else printing.align_numbers(cells), printed_unit(unit), text
            )
        )
    return columns


def _given_columns(part: Part, words: Language) -> list[Column]:
    section = part.section
    unit = printed_unit(section.given_unit)
    return [
        Column(words.heading(name), _aligned([getattr(point, name) for point in section.points], words), unit)
        for name in ("nominal", "reference", "indication")
    ]


def _result_column(part: Part, words: Language) -> Column:
    section = part.section
    ys = _aligned([point.y for point in section.points], words)
    return Column(section.quantity or words.heading(section.kind), ys, printed_unit(section.unit))


def _uncertainty_columns(
    snapshot: Snapshot, part: Part, words: Language, letters: Mapping[CoverageKind, str]
) -> list[Column]:
    points, unit = part.section.points, printed_unit(part.section.unit)
    # An asymmetric interval is not y ± U, so its U goes without the sign.
    expanded = [
        f"{printing.DIGIT_SPACE if point.interval else '±'} {cell}"
        for point, cell in zip(points, _aligned([point.U for point in points], words), strict=True)
    ]
    factors: Sequence[str] = _aligned([point.k for point in points], words)
    if letters:
        factors = [f"{k} {letters[coverage_kind(point, words)]}" for point, k in zip(points, factors, strict=True)]
    dofs = [whole_dof(point.coverage.dof) if method_of(point) == "student" else "" for point in points]
    relative, relative_unit = (
        relative_uncertainties(part.section) if snapshot.options.relative_uncertainty else ([], "")
    )
    return [
        Column(words.heading("expanded_uncertainty"), expanded, over_unit("*U*", unit)),
        Column(words.heading("relative_uncertainty"), _aligned(relative, words), relative_unit),
        Column(words.heading("interval"), printed_limits([point.interval for point in points], words), unit),
        Column(words.heading("coverage_factor"), factors, marked_up("*k*")),
        Column("", printing.align_numbers(dofs), marked_up("*ν*~eff~")),
    ]


def _conformity_columns(snapshot: Snapshot, part: Part, words: Language) -> list[Column]:
    points, unit = part.section.points, printed_unit(part.section.unit)
    columns = [Column(words.heading("tolerance"), printed_limits([point.tolerance for point in points], words), unit)]
    if snapshot.decision_rule is None:
        return columns
    if any(point.acceptance and ends(point.acceptance) != ends(point.tolerance) for point in points):
        columns.append(
            Column(words.heading("acceptance"), printed_limits([point.acceptance for point in points], words), unit)
        )
    if snapshot.decision_rule.parameters.get("rule") == "probability":
        shares = [(output.get("conformity") or {}).get("probability") for output in part.section.outputs()]
        # Rounded down, so that 94.96 % does not print as the 95.0 % that would have passed.
        percents = [None if share is None else f"{min(math.floor(share * 1e4), 9999) / 100:.2f}" for share in shares]
        columns.append(Column("", _aligned(percents, words), marked_up("*p*~c~ / %")))
    verdicts = [words.say(point.verdict) if point.verdict else "" for point in points]
    return [*columns, Column(words.heading("verdict"), verdicts, text=True)]

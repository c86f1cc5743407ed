"""The tables of results. A column appears only if some point has something in it."""

import math
from collections.abc import Mapping, Sequence

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from certificates.output.limits import limit_values, print_limits
from certificates.output.relative import relative_uncertainties
from certificates.output.statements import CoverageKind, coverage_kind, coverage_method, is_accredited
from certificates.output.wording import PARAMETERS, NumberedSection
from certificates.snapshot import ParameterValue, ReportedPoint, Snapshot
from labcal.languages.language import Language, render_markup
from labcal.pdf.budget import heading_with_unit, print_dof
from labcal.pdf.tables import Column, fitted_table, is_legible
from labcal.quantities.numbers import is_plain_number
from labcal.quantities.printing import DIGIT_SPACE, align_numbers, print_quantity, print_unit

_MAX_PARAMETER_COLUMNS = 4


def result_table(
    snapshot: Snapshot, numbered: NumberedSection, language: Language, letters: Mapping[CoverageKind, str]
) -> SafeString:
    """Return a section's table of results. `letters` lead from each k to its note, if there are several notes.

    A table that is too wide to read is printed as two: what was set and read, and then the results.
    """
    points, mark_scope = numbered.section.points, is_accredited(snapshot)
    marked = [
        f"{number} †" if mark_scope and not point.accredited else str(number)
        for number, point in numbered.points.items()
    ]
    number_column = Column(language.heading("point_number"), marked, text=True, wraps=False)
    label = Column(language.heading("point"), [point.label for point in points], text=True)
    given = [label, *_parameter_columns(points, language), *_given_columns(numbered, language)]
    results = [
        _result_column(numbered, language),
        *_uncertainty_columns(snapshot, numbered, language, letters),
        *_conformity_columns(snapshot, numbered, language),
    ]
    given, results = ([column for column in columns if any(column.cells)] for columns in (given, results))
    groups = [given, results] if given and not is_legible([number_column, *given, *results]) else [given + results]
    classes = [point.verdict or "" for point in points] if snapshot.decision_rule else []
    tables = [fitted_table([number_column, *group], caption=numbered.title) for group in groups[:-1]]
    tables.append(fitted_table([number_column, *groups[-1]], row_classes=classes, caption=numbered.title))
    return format_html_join("", "{}", ([table] for table in tables))


def runs_table(numbered: NumberedSection, language: Language) -> str:
    """Return the table of the runs behind each K-factor, with those left out and why, or "" if it is no proving."""
    provings = {number: point.proving for number, point in numbered.points.items() if point.proving}
    if not provings:
        return ""
    counted = [
        [language.number(run.value) for run in proving.runs if not run.excluded_because]
        for proving in provings.values()
    ]
    left_out = [
        format_html_join(
            "",
            '<br><span class="note">{}</span>',
            (
                [language.translate("excluded", value=language.number(run.value), reason=run.excluded_because)]
                for run in proving.runs
                if run.excluded_because
            ),
        )
        for proving in provings.values()
    ]
    texts = [format_html("{}{}", "; ".join(runs), excluded) for runs, excluded in zip(counted, left_out, strict=True)]
    return fitted_table(
        [
            Column(language.heading("point_number"), list(map(str, provings)), text=True, wraps=False),
            Column(language.heading("runs"), [str(len(runs)) for runs in counted], render_markup("*n*")),
            Column(language.heading("run_values"), texts, print_unit(numbered.section.unit), text=True),
            Column(
                language.heading("run_range"),
                _aligned_numbers([proving.range_percent for proving in provings.values()], language),
                "%",
            ),
            Column(
                language.heading("run_limit"),
                _aligned_numbers([proving.limit_percent for proving in provings.values()], language),
                "%",
            ),
        ]
    )


def _print_parameter(parameter: ParameterValue, language: Language) -> str:
    return language.number(parameter.value) if is_plain_number(parameter.value) else parameter.value


def _aligned_numbers(values: Sequence[str | None], language: Language) -> list[str]:
    return align_numbers(["" if value is None else language.number(value) for value in values])


def _parameter_columns(points: Sequence[ReportedPoint], language: Language) -> list[Column]:
    """Return a column for each parameter, such as a frequency, or one column of text if there are too many."""
    by_point = [{(parameter.name, parameter.unit): parameter for parameter in point.parameters} for point in points]
    keys = list(dict.fromkeys(key for parameters in by_point for key in parameters))
    if len(keys) > _MAX_PARAMETER_COLUMNS:
        return [Column("", [_parameters_as_text(point, language) for point in points], text=True)]
    columns = []
    for name, unit in keys:
        parameters = [of_point.get((name, unit)) for of_point in by_point]
        cells = [_print_parameter(parameter, language) if parameter else "" for parameter in parameters]
        is_text = any(not is_plain_number(parameter.value) for parameter in parameters if parameter)
        heading = language.term(name, PARAMETERS)
        columns.append(Column(heading, cells if is_text else align_numbers(cells), print_unit(unit), is_text))
    return columns


def _parameters_as_text(point: ReportedPoint, language: Language) -> str:
    texts = []
    for parameter in point.parameters:
        value = print_quantity(_print_parameter(parameter, language), print_unit(parameter.unit))
        texts.append(f"{language.term(parameter.name, PARAMETERS)} {value}")
    return "; ".join(texts)


def _given_columns(numbered: NumberedSection, language: Language) -> list[Column]:
    """Return the columns of nominal values, reference values and indications."""
    section = numbered.section
    unit = print_unit(section.given_unit)
    return [
        Column(
            language.heading(name), _aligned_numbers([getattr(point, name) for point in section.points], language), unit
        )
        for name in ("nominal", "reference", "indication")
    ]


def _result_column(numbered: NumberedSection, language: Language) -> Column:
    section = numbered.section
    ys = _aligned_numbers([point.y for point in section.points], language)
    return Column(section.quantity or language.heading(section.kind), ys, print_unit(section.unit))


def _uncertainty_columns(
    snapshot: Snapshot, numbered: NumberedSection, language: Language, letters: Mapping[CoverageKind, str]
) -> list[Column]:
    points, unit = numbered.section.points, print_unit(numbered.section.unit)
    # An asymmetric interval is not y ± U, so its U goes without the sign.
    expanded = [
        f"{DIGIT_SPACE if point.interval else '±'} {cell}"
        for point, cell in zip(points, _aligned_numbers([point.U for point in points], language), strict=True)
    ]
    factors: Sequence[str] = _aligned_numbers([point.k for point in points], language)
    if letters:
        factors = [f"{k} {letters[coverage_kind(point, language)]}" for point, k in zip(points, factors, strict=True)]
    dofs = [print_dof(point.coverage.dof) if coverage_method(point) == "student" else "" for point in points]
    relative, relative_unit = (
        relative_uncertainties(numbered.section) if snapshot.options.relative_uncertainty else ([], "")
    )
    return [
        Column(language.heading("expanded_uncertainty"), expanded, heading_with_unit("*U*", unit)),
        Column(language.heading("relative_uncertainty"), _aligned_numbers(relative, language), relative_unit),
        Column(language.heading("interval"), print_limits([point.interval for point in points], language), unit),
        Column(language.heading("coverage_factor"), factors, render_markup("*k*")),
        Column("", align_numbers(dofs), render_markup("*ν*~eff~")),
    ]


def _conformity_columns(snapshot: Snapshot, numbered: NumberedSection, language: Language) -> list[Column]:
    points, unit = numbered.section.points, print_unit(numbered.section.unit)
    columns = [
        Column(language.heading("tolerance"), print_limits([point.tolerance for point in points], language), unit)
    ]
    if snapshot.decision_rule is None:
        return columns
    if any(point.acceptance and limit_values(point.acceptance) != limit_values(point.tolerance) for point in points):
        columns.append(
            Column(language.heading("acceptance"), print_limits([point.acceptance for point in points], language), unit)
        )
    if snapshot.decision_rule.parameters.get("rule") == "probability":
        shares = [(output.get("conformity") or {}).get("probability") for output in numbered.section.outputs()]
        # Rounded down, so that 94.96 % does not print as the 95.0 % that would have passed.
        percents = [None if share is None else f"{min(math.floor(share * 1e4), 9999) / 100:.2f}" for share in shares]
        columns.append(Column("", _aligned_numbers(percents, language), render_markup("*p*~c~ / %")))
    verdicts = [language.translate(point.verdict) if point.verdict else "" for point in points]
    return [*columns, Column(language.heading("verdict"), verdicts, text=True)]

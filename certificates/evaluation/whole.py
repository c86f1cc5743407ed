"""All the points of a calibration."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from budgets.cmc.services.lookup import Scope
from budgets.models import Revision
from certificates import comparing, snapshot
from certificates.corrections.apply import Recalls
from certificates.evaluation.extensions import READINGS_SOURCES, SECTION_KINDS
from certificates.evaluation.findings import Finding, Level, check_calibration
from certificates.evaluation.layout import Layout, layouts
from certificates.evaluation.rows import Row, SectionEvaluator
from certificates.models import Calibration, Certificate


@dataclass
class EvaluatedSection:
    layout: Layout
    rows: list[Row]

    def frozen(self, *, needs_title: bool) -> snapshot.Section:
        section, rows = self.layout.section, self.rows
        return snapshot.Section(
            title=self.layout.title if needs_title else section.title,
            stage=section.stage,
            kind=section.kind,
            quantity=section.quantity,
            output=rows[0].output["name"],
            unit=rows[0].output["unit"] or "",
            value_unit=section.nominal_unit,
            remark=section.remark,
            calculations=[row.calculation for row in rows if row.calculation],
            points=[row.printed for row in rows if row.printed],
        )


@dataclass
class Evaluation:
    calibration: Calibration
    sections: list[EvaluatedSection]

    @property
    def rows(self) -> list[Row]:
        return [row for section in self.sections for row in section.rows]

    @property
    def is_complete(self) -> bool:
        """Every point has a result, so that there is a certificate to preview."""
        return bool(self.sections) and all(
            each.rows and all(row.printed for row in each.rows) for each in self.sections
        )

    @property
    def budgets(self) -> list[str]:
        return list(dict.fromkeys(str(section.layout.revision) for section in self.sections))

    @cached_property
    def frozen(self) -> list[snapshot.Section]:
        """The sections of a complete evaluation, as the certificate keeps them."""
        needs_title = len(self.budgets) > 1
        return [section.frozen(needs_title=needs_title) for section in self.sections]

    @cached_property
    def amended_points(self) -> list[int]:
        """An amendment is calculated anew, so a standard's record or a rule that has changed since can change these."""
        earlier = self.calibration.amends
        return comparing.changed_points(self.frozen, earlier.snapshot.sections) if earlier else []

    @cached_property
    def findings(self) -> list[Finding]:
        return [
            *(Finding(Level.BLOCK, message) for message in self._by_point(lambda row: row.obstacles)),
            *(Finding(Level.WARNING, message) for message in self._by_point(lambda row: row.warnings)),
            *dict.fromkeys(self._of_sections()),
            *(Finding(Level.WARNING, message) for message in self._of_results()),
            *check_calibration(self.calibration),
            *(finding for source in READINGS_SOURCES for finding in source.check(self.calibration)),
        ]

    def messages(self, level: Level) -> list[str]:
        return [finding.message for finding in self.findings if finding.level is level]

    @property
    def blocks(self) -> list[str]:
        return self.messages(Level.BLOCK)

    @property
    def warnings(self) -> list[str]:
        return self.messages(Level.WARNING)

    @property
    def to_justify(self) -> list[str]:
        return self.messages(Level.JUSTIFY)

    def _by_point(self, messages: Callable[[Row], Iterable[str]]) -> Iterator[str]:
        """Each message once, with the points that it is about."""
        rows, places = self.rows, defaultdict(list)
        for number, row in enumerate(rows, start=1):
            for message in dict.fromkeys(messages(row)):
                places[message].append(number)
        for message, numbers in places.items():
            yield f"{_points(numbers)}: {message}" if len(rows) > 1 else message

    def _of_sections(self) -> Iterator[Finding]:
        if not self.sections:
            advice = " Add a section." if self.calibration.is_edited_in_grid else ""
            yield Finding(Level.BLOCK, f"There are no results.{advice}")
        for each in self.sections:
            if not each.rows:
                yield Finding(Level.BLOCK, f"The section “{each.layout.title}” has no points. Add one, or remove it.")
            if each.layout.revision.status == Revision.Status.RETIRED:
                yield Finding(Level.WARNING, f"The budget {each.layout.revision} has been retired.")
        if self._is_adjusted and not self.calibration.adjustment.strip():
            yield Finding(Level.WARNING, "There are as-left results, but nothing says what was adjusted or repaired.")

    @property
    def _is_adjusted(self) -> bool:
        return any(each.layout.section.stage == "as-left" for each in self.sections)

    def _of_results(self) -> Iterator[str]:
        if not self.is_complete:
            return
        if self.amended_points:
            yield f"{_points(self.amended_points)}: The result is not as on certificate {self.calibration.amends}."
        standing = comparing.verdicts_as_left(self.frozen) if self._is_adjusted else ()
        if failing := [n for n, section, point in standing if section.stage != "as-left" and point.verdict != "pass"]:
            yield f"{_points(failing)}: It did not pass as found, and no as-left result takes its place."


def _points(numbers: list[int]) -> str:
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    listed = ", ".join(f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs)
    return f"Points {listed}" if numbers[1:] else f"Point {listed}"


def as_issued(certificate: Certificate) -> Evaluation:
    """An approved calibration's readings, beside the results that its certificate froze."""
    calibration, sections = certificate.calibration, []
    for layout, frozen in zip(layouts(calibration.get_sections()), certificate.snapshot.sections, strict=True):
        found = zip(layout.section.points, frozen.points, frozen.calculations, strict=True)
        kind = SECTION_KINDS[layout.section.kind]
        rows = [Row(point, kind, printed=printed, calculation=calculation) for point, printed, calculation in found]
        sections.append(EvaluatedSection(layout, rows))
    return Evaluation(calibration, sections)


def evaluate(calibration: Calibration, *, only: set[str] | None = None) -> Evaluation:
    """With `only`, just the points that have those keys."""
    scope, recalls, sections = Scope(calibration.calibrated_on), Recalls(calibration), []
    for layout in layouts(calibration.get_sections()):
        points = [point for point in layout.section.points if only is None or point.key in only]
        evaluator = SectionEvaluator(calibration, layout, scope, recalls)
        sections.append(EvaluatedSection(layout, [evaluator.row(point) for point in points]))
    return Evaluation(calibration, sections)

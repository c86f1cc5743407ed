"""All the points of a calibration."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from budgets.cmc.services.lookup import Scope
from budgets.models import Revision
from certificates import comparing, snapshot
from certificates.corrections.apply import Recalls
from certificates.evaluation.checks import check_calibration
from certificates.evaluation.extensions import READINGS_SOURCES, SECTION_KINDS
from certificates.evaluation.layout import Layout, layouts
from certificates.evaluation.rows import Row, SectionEvaluator
from certificates.models import Calibration, Certificate
from labcal.messages import Level, Message, blocker, warning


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
    def messages(self) -> list[Message]:
        """Return all the blockers, warnings and things to justify."""
        return [
            *self._by_point(lambda row: row.all_blockers),
            *self._by_point(lambda row: row.warnings),
            *self.general_messages,
        ]

    @cached_property
    def general_messages(self) -> list[Message]:
        """Return the messages that come from no single row."""
        return [
            *dict.fromkeys(self._check_sections()),
            *self._check_results(),
            *check_calibration(self.calibration),
            *(message for source in READINGS_SOURCES for message in source.check(self.calibration)),
        ]

    @property
    def blocks(self) -> list[Message]:
        return self._of_level(Level.BLOCKER)

    @property
    def warnings(self) -> list[Message]:
        return self._of_level(Level.WARNING)

    @property
    def to_justify(self) -> list[Message]:
        return self._of_level(Level.JUSTIFY)

    def _of_level(self, level: Level) -> list[Message]:
        return [message for message in self.messages if message.level is level]

    def _by_point(self, messages_of: Callable[[Row], Iterable[Message]]) -> Iterator[Message]:
        """Yield each message once, with the points that it is about. The text of a lone point does not name it."""
        rows, points = self.rows, defaultdict(list)
        for number, row in enumerate(rows, start=1):
            for message in dict.fromkeys(messages_of(row)):
                points[message].append(number)
        for message, numbers in points.items():
            yield _naming_points(message, numbers) if len(rows) > 1 else with_points(message, numbers)

    def _check_sections(self) -> Iterator[Message]:
        if not self.sections and self.calibration.is_edited_in_grid:
            yield blocker("calibration-without-sections", "There are no results. Add a section.")
        elif not self.sections:
            yield blocker("calibration-without-results", "There are no results.")
        for section in self.sections:
            layout = section.layout
            if not section.rows:
                yield blocker(
                    "section-without-points",
                    "The section “{section}” has no points. Add one, or remove it.",
                    section=layout.title,
                )
            if layout.revision.status == Revision.Status.RETIRED:
                yield warning(
                    "section-budget-retired", "The budget {revision} has been retired.", revision=layout.revision
                )
        if self._is_adjusted and not self.calibration.adjustment.strip():
            yield warning(
                "adjustment-not-described", "There are as-left results, but nothing says what was adjusted or repaired."
            )

    @property
    def _is_adjusted(self) -> bool:
        return any(each.layout.section.stage == "as-left" for each in self.sections)

    def _check_results(self) -> Iterator[Message]:
        if not self.is_complete:
            return
        if self.amended_points:
            message = warning(
                "amendment-changes-result",
                "The result is not as on certificate {certificate}.",
                certificate=self.calibration.amends,
            )
            yield _naming_points(message, self.amended_points)
        standing = comparing.verdicts_as_left(self.frozen) if self._is_adjusted else ()
        if failing := [n for n, section, point in standing if section.stage != "as-left" and point.verdict != "pass"]:
            message = warning(
                "as-left-result-missing", "It did not pass as found, and no as-left result takes its place."
            )
            yield _naming_points(message, failing)


def with_points(message: Message, numbers: list[int]) -> Message:
    """Return the message with the numbers of its points in the parameter `points`."""
    return replace(message, params={**message.params, "points": tuple(numbers)})


def _naming_points(message: Message, numbers: list[int]) -> Message:
    return replace(with_points(message, numbers), text=f"{format_points(numbers)}: {message}")


def format_points(numbers: list[int]) -> str:
    """Return text such as `Point 2` or `Points 1–3, 7`."""
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    listed = ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"Points {listed}" if len(numbers) > 1 else f"Point {listed}"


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

"""Evaluates all the points of a calibration, and collects their messages. Start at `evaluate`."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from budgets.cmc.lookup import Scope
from budgets.models import Revision
from certificates import comparison, snapshot
from certificates.corrections.apply import Recalls
from certificates.evaluation.checks import check_calibration
from certificates.evaluation.extensions import READINGS_SOURCES, SECTION_KINDS
from certificates.evaluation.layout import SectionLayout, load_layouts
from certificates.evaluation.point import PointResult, SectionEvaluator
from certificates.models import Calibration, Certificate
from labcal.messages import Level, Message, blocker, warning


@dataclass
class EvaluatedSection:
    """A section's layout, and a result for each of its points."""

    layout: SectionLayout
    results: list[PointResult]

    def to_snapshot(self, *, needs_title: bool) -> snapshot.ReportedSection:
        """Return the section as a snapshot stores it. With `needs_title`, an untitled one takes its budget's title."""
        section, results = self.layout.section, self.results
        return snapshot.ReportedSection(
            title=self.layout.title if needs_title else section.title,
            stage=section.stage,
            kind=section.kind,
            quantity=section.quantity,
            output=results[0].output["name"],
            unit=results[0].output["unit"] or "",
            value_unit=section.nominal_unit,
            remark=section.remark,
            calculations=[result.calculation for result in results if result.calculation],
            points=[result.reported for result in results if result.reported],
        )


@dataclass
class Evaluation:
    """The results of a calibration, with its blockers and warnings. It is never stored."""

    calibration: Calibration
    sections: list[EvaluatedSection]

    @property
    def results(self) -> list[PointResult]:
        """Return the result of every point, in the order of the certificate."""
        return [result for section in self.sections for result in section.results]

    @property
    def is_complete(self) -> bool:
        """Return whether every point has a result, so that there is a certificate to preview."""
        return bool(self.sections) and all(
            section.results and all(result.reported for result in section.results) for section in self.sections
        )

    @property
    def budgets(self) -> list[str]:
        """Return the names of the budget revisions that are used, each once."""
        return list(dict.fromkeys(str(section.layout.revision) for section in self.sections))

    @cached_property
    def snapshot_sections(self) -> list[snapshot.ReportedSection]:
        """Return the sections as a snapshot stores them. The evaluation must be complete."""
        needs_title = len(self.budgets) > 1
        return [section.to_snapshot(needs_title=needs_title) for section in self.sections]

    @cached_property
    def amended_points(self) -> list[int]:
        """Return the numbers of the points that differ from the certificate that is being amended.

        An amendment is calculated again, so a later change to a standard's record or a rule can change a point.
        """
        earlier = self.calibration.amends
        return comparison.changed_points(self.snapshot_sections, earlier.snapshot.sections) if earlier else []

    @cached_property
    def messages(self) -> list[Message]:
        """Return all the blockers, warnings and things to justify."""
        return [
            *self._by_point(lambda result: result.all_blockers),
            *self._by_point(lambda result: result.warnings),
            *self.general_messages,
        ]

    @cached_property
    def general_messages(self) -> list[Message]:
        """Return the messages that come from no single point."""
        return [
            *dict.fromkeys(self._check_sections()),
            *self._check_results(),
            *check_calibration(self.calibration),
            *(message for source in READINGS_SOURCES for message in source.check(self.calibration)),
        ]

    @property
    def blockers(self) -> list[Message]:
        return self._of_level(Level.BLOCKER)

    @property
    def warnings(self) -> list[Message]:
        return self._of_level(Level.WARNING)

    @property
    def to_justify(self) -> list[Message]:
        return self._of_level(Level.JUSTIFY)

    def _of_level(self, level: Level) -> list[Message]:
        return [message for message in self.messages if message.level is level]

    def _by_point(self, messages_of: Callable[[PointResult], Iterable[Message]]) -> Iterator[Message]:
        """Yield each message once, with the points that it is about. The text of a lone point does not name it."""
        results, points = self.results, defaultdict(list)
        for number, result in enumerate(results, start=1):
            for message in dict.fromkeys(messages_of(result)):
                points[message].append(number)
        for message, numbers in points.items():
            yield _prefix_with_points(message, numbers) if len(results) > 1 else with_points(message, numbers)

    def _check_sections(self) -> Iterator[Message]:
        if not self.sections and self.calibration.is_edited_in_grid:
            yield blocker("calibration-without-sections", "There are no results. Add a section.")
        elif not self.sections:
            yield blocker("calibration-without-results", "There are no results.")
        for section in self.sections:
            layout = section.layout
            if not section.results:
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
        return any(section.layout.section.stage == "as-left" for section in self.sections)

    def _check_results(self) -> Iterator[Message]:
        if not self.is_complete:
            return
        if self.amended_points:
            message = warning(
                "amendment-changes-result",
                "The result is not as on certificate {certificate}.",
                certificate=self.calibration.amends,
            )
            yield _prefix_with_points(message, self.amended_points)
        final_verdicts = comparison.verdicts_as_left(self.snapshot_sections) if self._is_adjusted else ()
        if failing := [
            number
            for number, section, point in final_verdicts
            if section.stage != "as-left" and point.verdict != "pass"
        ]:
            message = warning(
                "as-left-result-missing", "It did not pass as found, and no as-left result takes its place."
            )
            yield _prefix_with_points(message, failing)


def with_points(message: Message, numbers: list[int]) -> Message:
    """Return the message with the numbers of its points in the parameter `points`."""
    return replace(message, params={**message.params, "points": tuple(numbers)})


def _prefix_with_points(message: Message, numbers: list[int]) -> Message:
    return replace(with_points(message, numbers), text=f"{format_points(numbers)}: {message}")


def format_points(numbers: list[int]) -> str:
    """Return text such as `Point 2` or `Points 1–3, 7`."""
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    listed = ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"Points {listed}" if len(numbers) > 1 else f"Point {listed}"


def evaluation_as_issued(certificate: Certificate) -> Evaluation:
    """Return an approved calibration's readings with the results stored in its snapshot. Nothing is calculated."""
    calibration, sections = certificate.calibration, []
    for layout, stored in zip(load_layouts(calibration.get_sections()), certificate.snapshot.sections, strict=True):
        triples = zip(layout.section.points, stored.points, stored.calculations, strict=True)
        kind = SECTION_KINDS[layout.section.kind]
        results = [
            PointResult(point, kind, reported=reported, calculation=calculation)
            for point, reported, calculation in triples
        ]
        sections.append(EvaluatedSection(layout, results))
    return Evaluation(calibration, sections)


def evaluate(calibration: Calibration, *, only: set[str] | None = None) -> Evaluation:
    """Calculate the calibration's points from today's records. With `only`, take just the points with those keys."""
    scope, recalls, sections = Scope(calibration.calibrated_on), Recalls(calibration), []
    for layout in load_layouts(calibration.get_sections()):
        points = [point for point in layout.section.points if only is None or point.key in only]
        evaluator = SectionEvaluator(calibration, layout, scope, recalls)
        sections.append(EvaluatedSection(layout, [evaluator.evaluate_point(point) for point in points]))
    return Evaluation(calibration, sections)

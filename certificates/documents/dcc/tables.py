"""The results as columns. An XML list cannot have gaps, so a section is split wherever its points differ in form."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from typing import Any, NamedTuple

from certificates.documents import statements
from certificates.documents.dcc.elements import Element, Writer, number, token
from certificates.documents.wording import PARAMETERS, Part
from certificates.snapshot import Limits, Point, Section, Snapshot
from labcal.quantities import printing
from labcal.quantities.numbers import is_plain_number

_RESULT_TYPES = {"error": "basic_measurementError", "correction": "basic_correction"}
# The schema has no word for a result that is neither: "noPass" says that conformity was not shown, and no more.
_VERDICTS = {
    "pass": "pass",
    "conditional-pass": "conditionalPass",
    "undetermined": "noPass",
    "conditional-fail": "conditionalFail",
    "fail": "fail",
}
_DISTRIBUTIONS = {"student": "student-t", "fixed": "unspecified"}


class _Row(NamedTuple):
    place: int
    point: Point
    output: dict[str, Any]


def tables(snapshot: Snapshot, part: Part, write: Writer) -> Iterator[Element]:
    rows = map(_Row, part.points, part.section.points, part.section.outputs())
    for _, alike in groupby(rows, lambda row: _form(row.point)):
        yield write.dcc("list", *_columns(snapshot, part.section, list(alike), write))


def _form(point: Point) -> tuple[object, ...]:
    optional = (point.nominal, point.reference, point.indication, point.verdict, *_limits(point).values())
    parameters = [(each.name, each.unit, is_plain_number(each.value)) for each in point.parameters]
    return [value is None for value in optional], parameters, _is_interval(point)


def _limits(point: Point) -> dict[tuple[str, str], str | None]:
    return {
        (kind, side): getattr(getattr(point, kind) or Limits(), side)
        for kind in ("tolerance", "acceptance")
        for side in ("lower", "upper")
    }


def _is_interval(point: Point) -> bool:
    # D-SI has no coverage factor below 1.
    return point.interval is not None or Decimal(point.k) < 1


def _columns(snapshot: Snapshot, section: Section, rows: Sequence[_Row], write: Writer) -> Iterator[Element]:
    points = [row.point for row in rows]
    yield write.dcc(
        "quantity", write.name("point_number"), write.dcc("charsXMLList", " ".join(str(row.place) for row in rows))
    )
    yield from _parameters(points, write)
    # Where y is itself the measured value, the indication must not be taken for it.
    indication = "basic_measuredValue" if section.kind in _RESULT_TYPES else "basic_indicationValue"
    for name, ref_type in (
        ("nominal", "basic_nominalValue"),
        ("reference", "basic_referenceValue"),
        ("indication", indication),
    ):
        if getattr(points[0], name) is not None:
            values = write.values((getattr(point, name) for point in points), section.given_unit)
            yield write.dcc("quantity", write.name(name), values, refType=ref_type)
    labels = [token(point.label) for point in points] if any(point.label for point in points) else []
    yield write.dcc(
        "quantity",
        write.text("name", section.quantity.strip() or write.words.say(section.kind)),
        write.values(
            (point.y for point in points), section.unit, _uncertainty(rows, write), labels=write.listed("label", labels)
        ),
        write.dcc("measurementMetaData", _conformity(snapshot, section, points, write)),
        refType=_RESULT_TYPES.get(section.kind, "basic_measuredValue"),
    )


def _parameters(points: Sequence[Point], write: Writer) -> Iterator[Element]:
    for index, first in enumerate(points[0].parameters):
        values = [point.parameters[index].value for point in points]
        if is_plain_number(first.value):
            content = write.values(values, first.unit)
        else:
            content = write.dcc("charsXMLList", " ".join(token(f"{value} {first.unit}") for value in values))
        yield write.dcc("quantity", write.text("name", write.words.term(first.name, PARAMETERS)), content)


def _uncertainty(rows: Sequence[_Row], write: Writer) -> Element:
    points = [row.point for row in rows]
    coverage = (
        write.listed(
            "coverageProbability", (printing.print_shortest(statements.probability(point)) for point in points)
        ),
        write.listed(
            "distribution", (_DISTRIBUTIONS.get(method, method) for method in map(statements.method_of, points))
        ),
    )
    if not _is_interval(points[0]):
        expanded = write.listed("uncertainty", (number(point.U) for point in points))
        return write.si(
            "expandedUncXMLList", expanded, write.listed("coverageFactor", (point.k for point in points)), *coverage
        )
    lows, highs = zip(*map(_interval, points), strict=True)
    standard = write.listed("standardUnc", (number(f"{row.output['u']:.3g}") for row in rows))
    return write.si(
        "coverageIntervalXMLList",
        standard,
        write.listed("intervalMin", lows),
        write.listed("intervalMax", highs),
        *coverage,
    )


def _interval(point: Point) -> tuple[str, str]:
    given, y, expanded = point.interval or Limits(), Decimal(point.y), Decimal(point.U)
    return number(given.lower or str(y - expanded)), number(given.upper or str(y + expanded))


def _conformity(snapshot: Snapshot, section: Section, points: Sequence[Point], write: Writer) -> Element:
    decided = snapshot.decision_rule is not None
    limits = [_limits(point) for point in points]
    quantities = [
        write.dcc(
            "quantity",
            write.name(kind),
            write.values((str(each[kind, side]) for each in limits), section.unit),
            refType=f"basic_{kind}Limit{side.capitalize()}",
        )
        for (kind, side), value in limits[0].items()
        if value is not None and (decided or kind == "tolerance")
    ]
    verdicts = " ".join(_VERDICTS[point.verdict] for point in points if point.verdict and decided)
    if not (quantities or verdicts):
        return None
    return write.dcc(
        "metaData",
        write.text("declaration", write.words.say("conformity" if verdicts else "tolerance")),
        write.dcc("conformityXMLList", verdicts),
        write.dcc("data", *quantities),
        refType="basic_conformity",
    )

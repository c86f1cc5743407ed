"""The results as columns. An XML list cannot have gaps, so a section is split wherever its points differ in form."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from typing import Any, NamedTuple

from certificates.output import statements
from certificates.output.dcc.elements import Element, Writer, xml_number, xml_token
from certificates.output.wording import PARAMETERS, NumberedSection
from certificates.snapshot import Limits, ReportedPoint, ReportedSection, Snapshot
from labcal.quantities.numbers import is_plain_number
from labcal.quantities.printing import print_shortest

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


class _NumberedPoint(NamedTuple):
    number: int
    point: ReportedPoint
    output: dict[str, Any]


def tables(snapshot: Snapshot, numbered: NumberedSection, writer: Writer) -> Iterator[Element]:
    """Yield a `list` element for each run of points that have the same form."""
    rows = map(_NumberedPoint, numbered.points, numbered.section.points, numbered.section.outputs())
    for _, same_form in groupby(rows, lambda row: _form(row.point)):
        yield writer.dcc("list", *_columns(snapshot, numbered.section, list(same_form), writer))


def _form(point: ReportedPoint) -> tuple[object, ...]:
    """Return a key that is equal for points that have the same columns."""
    optional = (point.nominal, point.reference, point.indication, point.verdict, *_limits(point).values())
    parameters = [(parameter.name, parameter.unit, is_plain_number(parameter.value)) for parameter in point.parameters]
    return [value is None for value in optional], parameters, _is_interval(point)


def _limits(point: ReportedPoint) -> dict[tuple[str, str], str | None]:
    """Return the point's four limits, keyed by kind (tolerance or acceptance) and side."""
    return {
        (kind, side): getattr(getattr(point, kind) or Limits(), side)
        for kind in ("tolerance", "acceptance")
        for side in ("lower", "upper")
    }


def _is_interval(point: ReportedPoint) -> bool:
    """Return whether the uncertainty is given as an interval: it is asymmetric, or k is below D-SI's minimum of 1."""
    return point.interval is not None or Decimal(point.k) < 1


def _columns(
    snapshot: Snapshot, section: ReportedSection, rows: Sequence[_NumberedPoint], writer: Writer
) -> Iterator[Element]:
    points = [row.point for row in rows]
    yield writer.dcc(
        "quantity", writer.name("point_number"), writer.dcc("charsXMLList", " ".join(str(row.number) for row in rows))
    )
    yield from _parameters(points, writer)
    # Where y is itself the measured value, the indication must not be taken for it.
    indication = "basic_measuredValue" if section.kind in _RESULT_TYPES else "basic_indicationValue"
    for name, ref_type in (
        ("nominal", "basic_nominalValue"),
        ("reference", "basic_referenceValue"),
        ("indication", indication),
    ):
        if getattr(points[0], name) is not None:
            values = writer.values((getattr(point, name) for point in points), section.given_unit)
            yield writer.dcc("quantity", writer.name(name), values, refType=ref_type)
    labels = [xml_token(point.label) for point in points] if any(point.label for point in points) else []
    yield writer.dcc(
        "quantity",
        writer.text("name", section.quantity.strip() or writer.language.translate(section.kind)),
        writer.values(
            (point.y for point in points),
            section.unit,
            _uncertainty(rows, writer),
            labels=writer.xml_list("label", labels),
        ),
        writer.dcc("measurementMetaData", _conformity(snapshot, section, points, writer)),
        refType=_RESULT_TYPES.get(section.kind, "basic_measuredValue"),
    )


def _parameters(points: Sequence[ReportedPoint], writer: Writer) -> Iterator[Element]:
    for index, first in enumerate(points[0].parameters):
        values = [point.parameters[index].value for point in points]
        if is_plain_number(first.value):
            content = writer.values(values, first.unit)
        else:
            content = writer.dcc("charsXMLList", " ".join(xml_token(f"{value} {first.unit}") for value in values))
        yield writer.dcc("quantity", writer.text("name", writer.language.term(first.name, PARAMETERS)), content)


def _uncertainty(rows: Sequence[_NumberedPoint], writer: Writer) -> Element:
    points = [row.point for row in rows]
    coverage = (
        writer.xml_list(
            "coverageProbability", (print_shortest(statements.coverage_probability(point)) for point in points)
        ),
        writer.xml_list(
            "distribution", (_DISTRIBUTIONS.get(method, method) for method in map(statements.coverage_method, points))
        ),
    )
    if not _is_interval(points[0]):
        expanded = writer.xml_list("uncertainty", (xml_number(point.U) for point in points))
        return writer.si(
            "expandedUncXMLList", expanded, writer.xml_list("coverageFactor", (point.k for point in points)), *coverage
        )
    lows, highs = zip(*map(_interval, points), strict=True)
    standard = writer.xml_list("standardUnc", (xml_number(f"{row.output['u']:.3g}") for row in rows))
    return writer.si(
        "coverageIntervalXMLList",
        standard,
        writer.xml_list("intervalMin", lows),
        writer.xml_list("intervalMax", highs),
        *coverage,
    )


def _interval(point: ReportedPoint) -> tuple[str, str]:
    interval, y, expanded = point.interval or Limits(), Decimal(point.y), Decimal(point.U)
    return xml_number(interval.lower or str(y - expanded)), xml_number(interval.upper or str(y + expanded))


def _conformity(
    snapshot: Snapshot, section: ReportedSection, points: Sequence[ReportedPoint], writer: Writer
) -> Element:
    has_rule = snapshot.decision_rule is not None
    limits = [_limits(point) for point in points]
    quantities = [
        writer.dcc(
            "quantity",
            writer.name(kind),
            writer.values((str(point_limits[kind, side]) for point_limits in limits), section.unit),
            refType=f"basic_{kind}Limit{side.capitalize()}",
        )
        for (kind, side), value in limits[0].items()
        if value is not None and (has_rule or kind == "tolerance")
    ]
    verdicts = " ".join(_VERDICTS[point.verdict] for point in points if point.verdict and has_rule)
    if not (quantities or verdicts):
        return None
    return writer.dcc(
        "metaData",
        writer.text("declaration", writer.language.translate("conformity" if verdicts else "tolerance")),
        writer.dcc("conformityXMLList", verdicts),
        writer.dcc("data", *quantities),
        refType="basic_conformity",
    )

"""Compares results: as left with as found, and an amendment's with those that it replaces.

Points are numbered straight through the sections, from 1, as the certificate prints them.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from decimal import Decimal
from typing import get_args

from certificates.snapshot import Limits, ReportedPoint, ReportedSection, Verdict


def _numbered_points(sections: Sequence[ReportedSection]) -> Iterator[tuple[int, ReportedSection, ReportedPoint]]:
    pairs = ((section, point) for section in sections for point in section.points)
    return ((number, section, point) for number, (section, point) in enumerate(pairs, start=1))


def _optional_decimal(number: str | None) -> Decimal | None:
    return None if number is None else Decimal(number)


def _function_key(section: ReportedSection) -> Hashable:
    """Return a key that is equal for sections that measure the same function of the instrument."""
    return section.title, section.kind, section.output, section.unit, section.given_unit


def _point_key(section: ReportedSection, point: ReportedPoint) -> Hashable:
    return _function_key(section), point.label, _optional_decimal(point.nominal), tuple(point.parameters)


def sections_as_left(sections: Sequence[ReportedSection]) -> dict[int, ReportedSection]:
    """Return the sections that describe the item as it was left, by position. A standard can use their values.

    An adjustment makes all the as-found values of that function invalid.
    """
    adjusted = {_function_key(section) for section in sections if section.stage == "as-left"}
    return {
        position: section
        for position, section in enumerate(sections)
        if section.stage == "as-left" or _function_key(section) not in adjusted
    }


def verdicts_as_left(sections: Sequence[ReportedSection]) -> Iterator[tuple[int, ReportedSection, ReportedPoint]]:
    """Yield the number, section and point of each verdict that holds for the item as it was left.

    Several points may have the same settings, as on the way up and down, and nothing says which of them was repeated.
    Their as-found verdicts are then replaced only if all were repeated.
    """
    judged = [(number, section, point) for number, section, point in _numbered_points(sections) if point.verdict]
    unrepeated: Counter[Hashable] = Counter()
    for _, section, point in judged:
        unrepeated[_point_key(section, point)] += -1 if section.stage == "as-left" else 1
    for number, section, point in judged:
        if section.stage == "as-left" or unrepeated[_point_key(section, point)] > 0:
            yield number, section, point


def overall_verdict(sections: Sequence[ReportedSection]) -> str:
    """Return the worst verdict on the item as it was left, or "" if there is none."""
    return max(
        (str(point.verdict) for *_, point in verdicts_as_left(sections)), key=get_args(Verdict).index, default=""
    )


def _result_key(section: ReportedSection, point: ReportedPoint) -> Hashable:
    limits = point.tolerance or Limits()
    figures = point.nominal, point.reference, point.indication, point.y, point.U, point.k, limits.lower, limits.upper
    settings = section.stage, section.kind, section.unit, section.given_unit, tuple(point.parameters)
    return settings, tuple(map(_optional_decimal, figures)), point.verdict, point.accredited


def changed_points(sections: Sequence[ReportedSection], earlier: Sequence[ReportedSection]) -> list[int]:
    """Return the numbers of the points whose figures, verdict or accreditation are not among the earlier results."""
    earlier_keys = {_result_key(section, point) for _, section, point in _numbered_points(earlier)}
    return [
        number
        for number, section, point in _numbered_points(sections)
        if _result_key(section, point) not in earlier_keys
    ]

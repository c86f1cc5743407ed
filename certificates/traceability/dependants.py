"""Finds the certificates that depend on a standard, directly or through working standards.

Each standard's uses are read in the order of the index on (standard, date) and merged, so a page costs the same however
many certificates the lab has.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import groupby, islice
from typing import NamedTuple, Self

from django.db.models import Q, QuerySet

from certificates.models import Certificate, StandardUse
from labcal.equipment.models import Standard, StandardCertificate

CHUNK = 500


class Position(NamedTuple):
    """A certificate's place in the list, which also serves as the cursor for paging."""

    calibrated_on: date
    certificate_id: int

    def __str__(self) -> str:
        return f"{self.calibrated_on}.{self.certificate_id}"

    @classmethod
    def read(cls, text: str) -> Self:
        """Parse a cursor. Raise ValueError if it is invalid."""
        day, _, key = text.partition(".")
        if not 0 <= int(key) < 2**62:
            raise ValueError(text)
        return cls(date.fromisoformat(day), int(key))


@dataclass(frozen=True)
class Dependant:
    """A certificate that depends on the standard."""

    certificate: Certificate
    is_direct: bool
    through: list[Standard]
    """The working standards that it used itself and that rest on the standard."""

    @property
    def position(self) -> Position:
        return Position(self.certificate.calibrated_on, self.certificate.pk)


@dataclass(frozen=True)
class Dependants:
    """The certificates that depend on a standard.

    `since` and `until` limit the use of the standard itself. A working standard that was calibrated in that span counts
    for as long as it is used.
    """

    standard: Standard
    since: date = date.min
    until: date = date.max

    def is_direct(self, use: StandardUse) -> bool:
        return use.standard_id == self.standard.pk and self.since <= use.calibrated_on <= self.until

    @cached_property
    def carriers(self) -> dict[int, StandardCertificate]:
        """Return the working standards' certificates that depend on the standard, by id, whatever their status."""
        issued_here = StandardCertificate.objects.filter(own_certificate_id__isnull=False).order_by()
        uses = (
            StandardUse.objects.filter(certificate__in=issued_here.values("own_certificate_id"))
            .defer("points")
            .order_by()
        )
        entries, users, waiting = defaultdict(list), defaultdict(list), []
        for entry in issued_here.select_related("standard"):
            entries[entry.own_certificate_id].append(entry)
        for use in uses:
            users[use.standard_certificate_id].append(use.certificate_id)
            if self.is_direct(use):
                waiting.append(use.certificate_id)
        carriers = {}
        while waiting:
            # Each entry is removed when it is visited, so that a cycle ends.
            for entry in entries.pop(waiting.pop(), ()):
                carriers[entry.pk] = entry
                waiting += users[entry.pk]
        return carriers

    def _streams(self) -> Iterator[tuple[QuerySet, date, Standard | None]]:
        yield StandardUse.objects.filter(standard=self.standard, calibrated_on__lte=self.until), self.since, None
        by_standard = defaultdict(list)
        for entry in self.carriers.values():
            by_standard[entry.standard].append(entry)
        for standard, entries in by_standard.items():
            # No calibration is approved outside its standard's dates, so these bounds lose nothing and spare a scan.
            first, last = min(entry.calibrated_on for entry in entries), max(entry.due_on for entry in entries)
            uses = StandardUse.objects.filter(standard=standard, calibrated_on__lte=last)
            yield uses.filter(standard_certificate__in=entries), first, standard

    def places(self, after: Position | None = None, chunk: int = CHUNK) -> Iterator[tuple[Position, list]]:
        """Yield each certificate's position, oldest first, with the working standards that lead to it.

        In that list, None stands for a direct use.
        """
        streams = [
            _in_order(uses, max(Position(first, 0), after or Position(first, 0)), standard, chunk)
            for uses, first, standard in self._streams()
        ]
        for position, group in groupby(heapq.merge(*streams, key=_position), _position):
            yield position, [standard for _, standard in group]

    def all(self, after: Position | None = None, chunk: int = CHUNK) -> Iterator[Dependant]:
        """Yield the dependent certificates, oldest first."""
        places = self.places(after, chunk + 1)
        certificates = Certificate.objects.select_related("instrument__customer").defer(*Certificate.BULKY).order_by()
        while batch := list(islice(places, chunk)):
            by_id = certificates.in_bulk([position.certificate_id for position, _ in batch])
            for position, standards in batch:
                yield Dependant(
                    by_id[position.certificate_id], None in standards, [standard for standard in standards if standard]
                )

    def page(self, size: int, after: Position | None = None) -> tuple[list[Dependant], Position | None]:
        """Return one page, and the position that the next page starts after (None on the last page)."""
        dependants = list(islice(self.all(after, size + 1), size + 1))
        return dependants[:size], dependants[size - 1].position if len(dependants) > size else None


def _position(pair: tuple[Position, Standard | None]) -> Position:
    return pair[0]


def _in_order(
    uses: QuerySet, after: Position, standard: Standard | None, chunk: int
) -> Iterator[tuple[Position, Standard | None]]:
    ordered = uses.order_by(*Position._fields).values_list(*Position._fields)
    while True:
        later = Q(calibrated_on__gt=after.calibrated_on) | Q(certificate_id__gt=after.certificate_id)
        positions = [Position(*row) for row in ordered.filter(later, calibrated_on__gte=after.calibrated_on)[:chunk]]
        yield from ((position, standard) for position in positions)
        if len(positions) < chunk:
            return
        after = positions[-1]

"""Corrects a working standard's values, from the recomputed results on that standard's own certificate."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError

from certificates.comparison import sections_as_left
from certificates.corrections.correctors import CertificateReader, Correction, Place, is_same_place
from certificates.models.recalls import RecallOutcome
from certificates.snapshot import Snapshot
from certificates.traceability.standard_points import to_standard_point
from labcal.equipment.models import StandardCertificate
from labcal.equipment.services.certificates import clean_point
from labcal.equipment.valuation.points import StandardPoint, read_point
from labcal.errors import InputError

PointIndex = tuple[int, int]
"""A section's position in a snapshot, and a point's in that."""


class WorkingStandardCorrector:
    """The corrector for a working standard. Its points shift by as much as the results on its certificate did."""

    def __init__(
        self,
        entry: StandardCertificate,
        issued: Snapshot,
        results: Mapping[PointIndex, tuple[Any, RecallOutcome | None]],
    ) -> None:
        """Work out the corrected points.

        `results` has each point of `issued` that depends on the recalled standard: its recomputed result, and the
        outcome that says why that is unreliable, if it is.
        """
        self.rule = CertificateReader(entry)
        self.points: list[StandardPoint] = []
        self.fallbacks: list[RecallOutcome | None] = []
        self.touched: list[bool] = []
        sources = list(self._sources(issued))
        for stored in self.rule.points:
            matches = [source for source in sources if is_same_place(source[2], stored)]
            if not matches:
                # Someone has corrected the entry by hand, so nothing says how this point came about.
                self._add(stored, RecallOutcome.NOT_RECOMPUTED, touched=True)
                continue
            key, by_reading, old = min(matches, key=lambda source: abs(source[2].value - stored.value))
            if key not in results:
                self._add(stored, None, touched=False)
                continue
            printed, fallback = results[key]
            new = self._point(issued.sections[key[0]], printed, by_reading)
            moved = replace(stored if new.expanded == old.expanded else new, nominal=stored.nominal)
            self._add(replace(moved, value=stored.value + new.value - old.value), fallback, touched=True)

    def _add(self, point: StandardPoint, fallback: RecallOutcome | None, *, touched: bool) -> None:
        self.points.append(point)
        self.fallbacks.append(fallback)
        self.touched.append(touched)

    def _point(self, section: Any, printed: Any, by_reading: bool) -> StandardPoint:
        entry, standard = self.rule.entry, self.rule.standard
        row = clean_point(entry, to_standard_point(section, printed, standard, by_reading=by_reading))
        return read_point(standard, entry, row)

    def _sources(self, issued: Snapshot) -> Iterator[tuple[PointIndex, bool, StandardPoint]]:
        """Yield each point that the issued results could have given this standard."""
        for position, section in sections_as_left(issued.sections).items():
            for number, printed in enumerate(section.points):
                for by_reading in (True, False):
                    try:
                        yield (position, number), by_reading, self._point(section, printed, by_reading)
                    except (ValidationError, InputError):
                        continue  # A result in another quantity than this standard's.

    def at(self, place: Place) -> Correction | None:
        """Return the correction at this place, or None if the recall does not affect it."""
        rule = self.rule
        if not rule.share(rule.points, self.touched, place):
            return None
        old, new = rule.read(rule.points, place), rule.read(self.points, place)
        fallbacks = [
            fallback
            for fallback in set(filter(None, self.fallbacks))
            if rule.share(rule.points, [other == fallback for other in self.fallbacks], place)
        ]
        return Correction(
            shift=new.value - old.value,
            uncertainty=None if new.expanded == old.expanded else new,
            fallback_outcome=min(fallbacks, default=None),
        )

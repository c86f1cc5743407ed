"""Reads D-SI values, with their units and uncertainties, in any of the forms that the schema has had."""

from collections.abc import Sized
from dataclasses import fields

from labcal.dcc.columns import lab_unit
from labcal.dcc.model import PerPoint, ReadWarning, Series
from labcal.dcc.tree import DccError, Element, find_all, find_first, local_name, text_of
from labcal.messages import Message, warning
from labcal.quantities.numbers import is_plain_number

MAX_VALUES = 1_000_000
REAL_FORMS = ("real", "constant", "realList", "realListXMLList", "list")
PER_POINT_FIELDS = [field.name for field in fields(Series) if field.name != "values"]
_FIELDS = {
    "unit": "units",
    "listUnit": "units",
    "uncertainty": "expanded_uncertainties",
    "valueExpandedMU": "expanded_uncertainties",
    "coverageFactor": "k",
    "coverageProbability": "coverage_probability",
    "distribution": "distribution",
    "standardUnc": "standard_uncertainties",
    "valueStandardMU": "standard_uncertainties",
    "intervalMin": "interval_min",
    "intervalMax": "interval_max",
    "label": "labels",
}
_NOT_NUMBERS = ("units", "distribution", "labels")
_NOT_NEGATIVE = ("expanded_uncertainties", "standard_uncertainties", "k", "coverage_probability")


class SeriesReader:
    """Reads D-SI elements, and collects a warning for each one that cannot be read."""

    def __init__(self) -> None:
        self.warnings: list[ReadWarning] = []
        self._units_seen: set[str] = set()
        self._value_count = 0

    def warn(self, element: Element, message: Message) -> None:
        self.warnings.append(ReadWarning(element.sourceline, message))

    def count_values(self, values: int) -> None:
        """Count these values, and raise DccError once the file has too many."""
        self._value_count += values
        if self._value_count > MAX_VALUES:
            raise DccError(f"The file is too large: it has more than {MAX_VALUES} values.")

    def read(self, element: Element) -> Series | None:
        """Return the values of an element, or None if they are not real numbers."""
        form = local_name(element)
        if form not in REAL_FORMS:
            self.warn(
                element,
                warning("dcc-value-not-real", "A value given as <{tag}> is not read: only real numbers are.", tag=form),
            )
            return None
        if form == "list":
            parts = (self.read(child) for child in element if local_name(child) not in ("label", "dateTime"))
            return join_series([part for part in parts if part])
        if form == "realList":
            series = join_series([self._read_values(real, inherited=element) for real in find_all(element, "real")])
            self._warn_of_covariances(element)
            return series
        return self._read_values(element)

    def _per_value(self, element: Element, entries: list[str], count: int) -> list[str] | None:
        """Return one entry for each of `count` values, or None if there are too many or too few."""
        if fits_values(entries, count):
            return entries * count if len(entries) == 1 else entries
        self.warn(
            element,
            warning(
                "dcc-entry-count",
                "There are {entries} entries of <{tag}> for {values} values, so they are not read.",
                entries=len(entries),
                tag=local_name(element),
                values=count,
            ),
        )
        return None

    def _read_values(self, element: Element, inherited: Element | None = None) -> Series:
        value_element = find_first(element, "valueXMLList" if local_name(element).endswith("XMLList") else "value")
        series = Series(values=[] if value_element is None else _entries(value_element))
        self.count_values(len(series.values))
        if value_element is None or not series.values:
            self.warn(element, warning("dcc-value-missing", "A quantity has no value."))
            return series
        self._check_numbers(value_element, series.values)
        sources = _field_elements(inherited) | _field_elements(element)
        for name, source in sources.items():
            entries = _entries(source)
            if name == "labels" and len(entries) not in (1, len(series.values)):
                entries = [text_of(source)]
            if name not in _NOT_NUMBERS:
                self._check_numbers(source, entries, allow_negative=name not in _NOT_NEGATIVE)
            setattr(series, name, self._per_value(source, entries, len(series.values)))
        self._check_units(sources.get("units", element), series, is_stated="units" in sources)
        self._warn_of_covariances(element)
        return series

    def _check_numbers(self, element: Element, entries: list[str], *, allow_negative: bool = True) -> None:
        """Warn of the first entry that is not a number, or is negative where that is not allowed."""
        for position, entry in enumerate(entries, start=1):
            if is_plain_number(entry) and (allow_negative or not entry.startswith("-")):
                continue
            params = {"position": position, "tag": local_name(element), "text": entry[:40]}
            if allow_negative:
                message = warning(
                    "dcc-number-invalid", "Entry {position} of <{tag}>, “{text}”, is not a number.", **params
                )
            else:
                message = warning(
                    "dcc-uncertainty-invalid",
                    "Entry {position} of <{tag}>, “{text}”, is not a number of zero or more.",
                    **params,
                )
            self.warn(element, message)
            return

    def _check_units(self, element: Element, series: Series, *, is_stated: bool) -> None:
        if not is_stated:
            self.warn(element, warning("dcc-unit-missing", "A quantity has no unit."))
        for unit in sorted(set(filter(None, series.units or ())) - self._units_seen):
            self._units_seen.add(unit)
            if lab_unit(unit) is None:
                self.warn(element, warning("dcc-unit-invalid", "“{unit}” is not a D-SI unit.", unit=unit[:100]))

    def _warn_of_covariances(self, element: Element) -> None:
        for child in element:
            if "Region" in local_name(child) or "Multivariate" in local_name(child):
                self.warn(
                    child,
                    warning("dcc-covariance-not-read", "An uncertainty given as a covariance matrix is not read."),
                )


def fits_values(entries: Sized, count: int) -> bool:
    """Return whether there is an entry for each of `count` values, or a single one that applies to them all."""
    return len(entries) in (1, count)


def _entries(element: Element) -> list[str]:
    text = text_of(element)
    if local_name(element).endswith("XMLList"):
        return text.split()
    return [text] if text else []


def _field_elements(element: Element | None) -> dict[str, Element]:
    """Return the element that gives each field of a Series.

    They are looked for at any depth, since the wrappers around an uncertainty differ between schema versions.
    """
    if element is None:
        return {}
    sources: dict[str, Element] = {}
    for child in element:
        name = local_name(child).removesuffix("XMLList")
        if name == "real" or "Region" in name or "Multivariate" in name:
            continue
        if name in _FIELDS and text_of(child):
            # A constant's uncertainty is a standard one.
            is_standard = name == "uncertainty" and local_name(element) == "constant"
            sources["standard_uncertainties" if is_standard else _FIELDS[name]] = child
        else:
            sources |= _field_elements(child)
    return sources


def join_series(parts: list[Series]) -> Series:
    """Return one series that holds the parts, one after another."""
    series = Series(values=[value for part in parts for value in part.values])
    for name in PER_POINT_FIELDS:
        entries: PerPoint = [entry for part in parts for entry in getattr(part, name) or [None] * len(part.values)]
        setattr(series, name, entries if any(entries or ()) else None)
    return series

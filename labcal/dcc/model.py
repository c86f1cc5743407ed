"""The data classes that hold what a certificate says. Numbers are the file's own text, and units are D-SI."""

from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from labcal.messages import Message

Role = Literal["nominal", "reference", "measured", "error", "correction", "limit"]
PerPoint = list[str | None] | None
"""One entry for each value, even where the file gives one for all; None where the file gives none."""


@dataclass(frozen=True)
class ReadWarning:
    """A warning about a part of the file that could not be read, with its line in the XML."""

    line: int | None
    message: Message


@dataclass(kw_only=True)
class Series:
    """Values in one system of units, with their uncertainties."""

    values: list[str] = field(default_factory=list)
    units: PerPoint = None
    expanded_uncertainties: PerPoint = None
    k: PerPoint = None
    coverage_probability: PerPoint = None
    distribution: PerPoint = None
    standard_uncertainties: PerPoint = None
    interval_min: PerPoint = None
    interval_max: PerPoint = None
    labels: PerPoint = None

    @property
    def unit(self) -> str | None:
        """The unit, where all the values have the same one."""
        return self.units[0] if self.units and len(set(self.units)) == 1 else None

    @property
    def has_uncertainty(self) -> bool:
        return bool(self.expanded_uncertainties or self.standard_uncertainties)


@dataclass(kw_only=True)
class DccQuantity(Series):
    """A column of a result, or a single value."""

    name: str = ""
    ref_type: str | None = None
    role: Role | None = None
    table: int = 0
    """Columns with the same number belong to the same table."""
    status: str | None = None
    """As a result's status, where the file gives it for this column or its table."""
    texts: list[str] = field(default_factory=list)
    """What the file gives in place of numbers."""
    hybrid_alternatives: list[Series] = field(default_factory=list)
    relative_uncertainty: Series | None = None
    limits: dict[str, "DccQuantity"] = field(default_factory=dict)
    conformity_as_written: list[str] = field(default_factory=list)
    related: list["DccQuantity"] = field(default_factory=list)
    """The other quantities among its metadata and influence conditions."""


@dataclass(kw_only=True)
class Result:
    """One result of a measurement, or one influence condition, with its columns."""

    name: str
    ref_type: str | None = None
    measurement: str = ""
    """The name of the measurement that the result belongs to."""
    item_ids: list[str] = field(default_factory=list)
    status: str | None = None
    """As in the file: beforeAdjustment, afterAdjustment, beforeRepair or afterRepair."""
    quantities: list[DccQuantity] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)
    conformity_as_written: list[str] = field(default_factory=list)
    related: list[DccQuantity] = field(default_factory=list)

    @property
    def as_found(self) -> bool:
        """Whether the values are from before an adjustment or a repair."""
        return (self.status or "").startswith("before")


@dataclass(frozen=True)
class Identification:
    """A number that names an item or a certificate, such as a serial number."""

    issuer: str
    name: str
    value: str


@dataclass(kw_only=True)
class Item:
    """An item that was calibrated, or a piece of measuring equipment."""

    id: str | None
    name: str
    manufacturer: str
    model: str
    serial_number: str
    identifications: list[Identification]


@dataclass(kw_only=True)
class Statement:
    """A statement or a method."""

    ref_type: str | None
    text: str
    norms: list[str]
    conformity_as_written: list[str]
    quantities: list[DccQuantity]


@dataclass(kw_only=True)
class Certificate:
    """All that was read from one Digital Calibration Certificate."""

    schema_version: str
    certificate_number: str
    identifications: list[Identification]
    previous_certificate: str
    lab_name: str
    lab_code: str
    customer_name: str
    responsible_persons: list[str]
    calibration_date: date | None
    """The last day of the calibration."""
    begin_date: date | None
    receipt_date: date | None
    issue_date: date | None
    recalibration_date: date | None
    items: list[Item]
    equipment: list[Item]
    methods: list[Statement]
    statements: list[Statement]
    conditions: list[Result]
    results: list[Result]
    as_found_results: list[Result]
    """Results that the file keeps under an influence condition, from before an adjustment or a repair."""
    warnings: list[ReadWarning]

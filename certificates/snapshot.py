"""Everything that a certificate prints, frozen at approval.

The PDF, the DCC and the label are functions of a snapshot alone. Snapshots are stored for ever, so format 1 may gain
fields that have defaults, and nothing else may change. What is stored and hashed is `model_dump_json()`.
Numbers that are printed are decimal strings with a point, and print with exactly those digits.
"""

import datetime
from decimal import ROUND_CEILING, ROUND_FLOOR
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, model_validator

from labcal.quantities.decimals import EXACT, exact_decimal, last_place
from labcal.quantities.formatting import decimal_text
from labcal.quantities.numbers import PLAIN_NUMBER

Number = Annotated[str, StringConstraints(pattern=f"^{PLAIN_NUMBER.pattern}$")]
Picture = Annotated[str, StringConstraints(pattern=r"^(data:image/(png|jpeg|svg\+xml);base64,[A-Za-z0-9+/=]+)?$")]
Verdict = Literal["pass", "conditional-pass", "undetermined", "conditional-fail", "fail"]


class FrozenModel(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Party(FrozenModel):
    name: str
    address: str = ""  # may have several lines
    country: str = ""  # ISO 3166 two-letter code
    contact: str = ""  # a person or department
    email: str = ""
    phone: str = ""


class Lab(Party):
    website: str = ""
    logo: Picture = ""
    accreditation_mark: Picture = ""  # printed only if some point is inside the accredited scope
    accreditation_body: str = ""
    accreditation_number: str = ""  # empty for a lab that is not accredited


class Item(FrozenModel):
    description: str  # what it is: "Digital multimeter"
    manufacturer: str = ""
    model: str = ""
    serial_number: str = ""
    asset_number: str = ""  # the customer's own identification
    details: str = ""  # range, resolution, class


class ParameterValue(FrozenModel):
    """A setting that a result holds for, such as a frequency or a flow rate."""

    name: str
    value: str  # a decimal string, or free text such as "Diesel"
    unit: str = ""


class Condition(FrozenModel):
    """An ambient condition: a value, perhaps ± a half-width, or the span from `value` to `maximum`."""

    name: str  # "temperature", "humidity" and "pressure" are translated; anything else prints as it stands
    value: Number
    maximum: Number | None = None
    half_width: Number | None = None
    unit: str = ""


class StandardUsed(FrozenModel):
    name: str
    identifier: str = ""  # the lab's own number, or the serial number
    certificate_number: str = ""
    calibrated_by: str = ""
    calibrated_on: datetime.date | None = None
    corrected: bool = False  # a recall's value was used in place of the certificate's


class Person(FrozenModel):
    name: str
    role: str = ""  # job title; "technician" and "quality manager" are translated


class Amendment(FrozenModel):
    replaces: str  # the earlier certificate's number
    replaces_issued_on: datetime.date | None = None
    replaces_sha256: str = ""  # of the earlier DCC, for the new DCC to point at
    changes: str
    reason: str
    changed_points: list[int] = []  # by number: the results that the earlier certificate does not have


class Attachment(FrozenModel):
    """A file kept with the calibration. It is not printed: its hash is here so that it cannot be changed unseen."""

    name: str
    sha256: str


class DecisionRule(FrozenModel):
    name: str
    description: str = ""  # the lab's own words; the rule itself is written from `parameters`, in the language
    parameters: dict[str, Any]  # rule, guard, minimum, minimum_tur, as under `conformity` in a budget document


class Options(FrozenModel):
    plot: bool = False  # the results against their tolerance
    annex: bool = False  # the budget of each point
    relative_uncertainty: bool = False


class Limits(FrozenModel):
    lower: Number | None = None
    upper: Number | None = None


class Coverage(FrozenModel):
    method: Literal["normal", "student", "rectangular", "trapezoidal", "monte-carlo", "fixed"]
    probability: float | None = None  # from 0 to 1
    dof: float | None = None  # effective degrees of freedom; None is infinite


class Run(FrozenModel):
    value: Number  # the K-factor, in the section's unit
    excluded_because: str = ""  # empty for a run that counts


class Proving(FrozenModel):
    """The runs behind one K-factor."""

    runs: list[Run]
    range_percent: Number
    limit_percent: Number


class ReportedPoint(FrozenModel):
    """One point's result, as the certificate prints it. What was typed for it is a `plan.PlanPoint`."""

    label: str = ""
    nominal: Number | None = None  # these three are in the section's `value_unit`
    reference: Number | None = None
    indication: Number | None = None
    parameters: list[
        ParameterValue
    ] = []  # a column each; a proving gives its flow rate first, the x of the meter's curve
    y: Number  # y, U and k are the service's `reported` strings
    U: Number
    k: Number
    interval: Limits | None = None  # the coverage interval, only where Monte Carlo found it asymmetric
    coverage: Coverage
    tolerance: Limits | None = None  # limits on y, in the section's `unit`
    acceptance: Limits | None = None  # the limits after the guard band
    specification: str = ""  # where the tolerance comes from: "±(0.01 % of reading + 2 digits)"
    verdict: Verdict | None = None
    accredited: bool = True  # inside the accredited scope; ignored when the lab is not accredited
    cmc: Number | None = None  # the CMC that U was compared with, in the section's `unit`
    cmc_record: str = ""  # which record and revision that was
    remark: str = ""
    proving: Proving | None = None

    @classmethod
    def from_output(cls, output: dict[str, Any], **fields: Any) -> Self:
        """Return the point for one output of a calculation. `fields` add the rest, and may replace the limits."""
        reported, coverage, conformity = output["reported"], output["coverage"], output["conformity"]
        calculated = {name: reported[name] for name in ("y", "U", "k")} | {
            "interval": _interval(reported),
            "coverage": Coverage(
                method=coverage["method"],
                probability=coverage["probability"] or coverage["achieved"],
                dof=output["dof"],
            ),
            "cmc": _optional_decimal_text(output["cmc"]),
        }
        if conformity:
            tolerance = Limits(
                **{side: _optional_decimal_text(limit) for side, limit in conformity["tolerance"].items()}
            )
            acceptance = _acceptance(conformity["acceptance"], tolerance, reported["y"])
            calculated |= {"tolerance": tolerance, "acceptance": acceptance, "verdict": conformity["verdict"]}
        return cls.model_validate(calculated | fields)


def _optional_decimal_text(number: float | None) -> str | None:
    return None if number is None else decimal_text(exact_decimal(number).normalize())


def _interval(reported: dict[str, str]) -> Limits | None:
    return Limits(lower=reported["low"], upper=reported["high"]) if "low" in reported else None


def _acceptance(exact: dict[str, Any], tolerance: Limits, y: str) -> Limits:
    """Return the acceptance limits, rounded inwards to the last place of y or of the tolerance.

    No reported y can lie in the part that this cuts off.
    """
    place = min(last_place(number) for number in (y, tolerance.lower, tolerance.upper) if number)
    rounded = {
        side: decimal_text(exact_decimal(exact[side]).quantize(place, inwards, EXACT))
        for side, inwards in (("lower", ROUND_CEILING), ("upper", ROUND_FLOOR))
        if exact[side] is not None
    }
    return Limits(**rounded)


class Calculation(FrozenModel):
    """A budget document and what `calculate("budget", document)` gave, both verbatim."""

    document: dict[str, Any]
    result: dict[str, Any]


class ReportedSection(FrozenModel):
    """One table of results on the certificate, with the calculations behind it."""

    title: str = ""
    stage: Literal["as-found", "as-left"] | None = None  # printed only if the certificate has an as-left section
    kind: Literal["error", "correction", "value", "k-factor"] = "error"  # what y is
    quantity: str = ""  # the heading over y, such as "Conventional mass"; by default the translated kind
    output: str = ""  # the budget's output that y is; by default the first
    unit: str  # of y, U and the limits
    value_unit: str | None = None  # of nominal, reference and indication, where it is not `unit`
    remark: str = ""
    # One document with `points`, or one document a point, or a mix: end to end they give one result a point.
    calculations: list[Calculation]
    points: list[ReportedPoint] = Field(min_length=1)

    @property
    def given_unit(self) -> str:
        """Return the unit of the nominal value, the reference and the indication."""
        return self.unit if self.value_unit is None else self.value_unit

    def outputs(self) -> list[dict[str, Any]]:
        """Return the calculation's full output for each point, in the order of `points`."""
        results = [
            point_result
            for calculation in self.calculations
            for point_result in calculation.result.get("points") or [calculation.result]
        ]
        return [output for result in results for output in self._own_output(result["outputs"])]

    def _own_output(self, outputs: list[dict[str, Any]]) -> list[dict[str, Any]]:
        return [output for output in outputs if self.output in ("", output["name"])][:1]

    @model_validator(mode="after")
    def _check_points_match_calculations(self) -> Self:
        outputs = self.outputs()
        if len(outputs) != len(self.points):
            raise ValueError(f"The section has {len(self.points)} points but {len(outputs)} calculated results.")
        for number, (point, output) in enumerate(zip(self.points, outputs, strict=True), start=1):
            if (unit := output["unit"] or "") != self.unit:
                raise ValueError(f"The section is in “{self.unit}”, but point {number} was calculated in “{unit}”.")
            results = {name: output["reported"][name] for name in ("y", "U", "k")}
            results["interval"] = _interval(output["reported"])
            if point.verdict:
                results["verdict"] = (output["conformity"] or {}).get("verdict")
            for name, calculated in results.items():
                if (printed := getattr(point, name)) != calculated:
                    raise ValueError(f"Point {number} has {name} = {printed}, but its calculation gave {calculated}.")
            if point.verdict and not _are_same_limits(point.tolerance or Limits(), output["conformity"]["tolerance"]):
                raise ValueError(f"Point {number} has other limits than those that its verdict was taken against.")
        return self


def _are_same_limits(printed: Limits, applied: dict[str, float | None]) -> bool:
    return all((limit and float(limit)) == applied[side] for side, limit in printed)


class Snapshot(FrozenModel):
    """The whole content of one certificate."""

    format: Literal[1] = 1
    service_version: str  # of the calculation service
    number: str
    language: str = "en"
    verification_url: str = ""  # where the QR code leads; a draft has none
    demo: bool = False  # says on every page that this is no real calibration

    received_on: datetime.date | None = None
    calibrated_from: datetime.date
    calibrated_to: datetime.date | None = None  # the last day, if the work took several
    issued_on: datetime.date
    due_on: datetime.date | None = None  # only if the customer agreed to one (ISO/IEC 17025 7.8.4.3)

    lab: Lab
    customer: Party
    order_number: str = ""  # the customer's reference
    item: Item
    place: str = ""  # empty: at the lab's own address
    condition_on_receipt: str = ""
    method: str  # the procedure's name and revision
    method_description: str = ""
    deviations: str = ""  # additions to, deviations and exclusions from the method
    adjustment: str = ""  # what was adjusted or repaired between as-found and as-left
    conditions: list[Condition] = []
    standards: list[StandardUsed] = []
    customer_information: str = ""  # data that the customer supplied (7.8.2.2)
    external_information: str = ""  # results from an outside provider (7.8.2.1 p)
    remarks: str = ""
    attachments: list[Attachment] = []

    calibrated_by: Person
    authorised_by: Person
    one_person: bool = False  # the same person did both, as a one-person lab may

    amendment: Amendment | None = None
    decision_rule: DecisionRule | None = None  # None: no statement of conformity
    notes: dict[str, str] = {}  # the lab's rewording of fixed notes in this language, by key
    options: Options = Options()
    sections: list[ReportedSection] = Field(min_length=1)

"""The spreadsheets that tracing and recalls export, each as a header and its rows."""

from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from certificates.models.recalls import OUTCOMES_TO_NOTIFY, Recall, RecallOutcome
from certificates.traceability.dependants import Dependants
from certificates.traceability.recall.services import customers_to_tell

Sheet = tuple[Sequence[str], Iterable[Sequence[Any]]]

OUTCOMES = {outcome.slug: outcome for outcome in RecallOutcome}
CUSTOMER = {"Customer": "name", "Contact": "contact", "E-mail": "email", "Phone": "phone"}
CERTIFICATE = ("Certificate", "Status", "Calibrated on", "Instrument", "Serial number", *CUSTOMER, "Through")
POINT = {
    "Point": "point",
    "Section": "section",
    "At": "place",
    "Unit": "unit",
    "Lower limit": "lower",
    "Upper limit": "upper",
    "Issued y": "old_y",
    "Issued U": "old_U",
    "Issued verdict": "old_verdict",
    "Recomputed y": "new_y",
    "Recomputed U": "new_U",
    "Recomputed verdict": "new_verdict",
    "Shift": "shift",
    "Shift / U": "shift_over_U",
    "Note": "note",
}
NUMBERS = {"lower", "upper", "old_y", "old_U", "new_y", "new_U", "shift", "shift_over_U"}


def _customer(customer: Any) -> list[str]:
    return [getattr(customer, name) for name in CUSTOMER.values()]


def _certificate(certificate: Any, customer: Any, through: str) -> list[Any]:
    item = certificate.instrument.description, certificate.instrument.serial_number
    return [certificate.number, certificate.status, certificate.calibrated_on, *item, *_customer(customer), through]


def dependant_certificates(dependants: Dependants) -> Sheet:
    rows = (
        [
            *_certificate(
                dependant.certificate, dependant.certificate.instrument.customer, "; ".join(map(str, dependant.through))
            ),
            dependant.is_direct,
            dependant.certificate.verdict,
        ]
        for dependant in dependants.all()
    )
    return (*CERTIFICATE, "Used directly", "Verdict"), rows


def dependant_customers(dependants: Dependants) -> Sheet:
    counts = Counter(dependant.certificate.instrument.customer for dependant in dependants.all())
    return (*CUSTOMER, "Certificates"), ([*_customer(customer), count] for customer, count in counts.most_common())


def listed_items(recall: Recall) -> Any:
    """Return the recall's items, without their certificates' large fields."""
    bulky = ("certificate__snapshot_json", "certificate__decisions")
    return recall.items.select_related("certificate__instrument", "customer").defer(*bulky)


def recall_points(recall: Recall) -> Sheet:
    """Return a sheet with a row for each point. Certificates whose verdicts would change come first."""
    rows = (
        [
            item.recall_outcome.label,
            OUTCOMES[point["outcome"]].label if point else "",
            *_certificate(item.certificate, item.customer, item.through),
            *(Decimal(point[key]) if key in NUMBERS and point.get(key) else point.get(key) for key in POINT.values()),
        ]
        for item in listed_items(recall).iterator(chunk_size=200)
        for point in item.points or [{}]
    )
    return ("Certificate's outcome", "Point's outcome", *CERTIFICATE, *POINT), rows


def recall_customers(recall: Recall) -> Sheet:
    """Return a sheet of the customers who must be told, with their certificates' numbers."""
    numbers: dict[int, list[str]] = {}
    for customer, number in recall.items.filter(outcome__in=OUTCOMES_TO_NOTIFY).values_list(
        "customer", "certificate__number"
    ):
        numbers.setdefault(customer, []).append(number)
    rows = (
        [
            *(row[f"customer__{name}"] for name in CUSTOMER.values()),
            row["certificates"],
            row["verdict_changes"],
            ", ".join(numbers.get(row["customer"], ())),
        ]
        for row in customers_to_tell(recall)
    )
    return (*CUSTOMER, "Certificates", "With a changed verdict", "Certificate numbers"), rows


DEPENDANT_SHEETS = {"certificates": dependant_certificates, "customers": dependant_customers}
RECALL_SHEETS = {"points": recall_points, "customers": recall_customers}

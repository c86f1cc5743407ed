"""What this app adds to the side bar, the search, the home page, the Import page and the daily jobs."""

from collections.abc import Iterator
from typing import Any

from django.db.models import F
from django.urls import reverse

from labcal.equipment import tasks  # noqa: F401 (importing it registers the daily job)
from labcal.equipment.dates import due_status
from labcal.equipment.models import Customer, Instrument, Standard, StandardCertificate
from labcal.equipment.services import due
from labcal.equipment.views.standards import StandardList
from labcal.lab.core import registry
from labcal.lab.core.access import Role
from labcal.lab.core.registry import Action, DashboardCard, FirstStep, NavigationLink, Notice, OtherImport
from labcal.lab.models import Lab


def instruments_due(user: Any, limit: int) -> Iterator[Notice]:
    today = Lab.today()
    for instrument in due.instruments_to_expect(today).select_related("customer")[:limit]:
        detail = f"{instrument.customer}, due on {instrument.due_on}"
        yield Notice(str(instrument), instrument.get_absolute_url(), detail, instrument.status_on(today))


def standards_due_or_drifting(user: Any, limit: int) -> Iterator[Notice]:
    today = Lab.today()
    standards = Standard.objects.filter(due.standards_needing_attention(today))
    for standard in standards.order_by(F("due_on").asc(), "id")[:limit]:
        status = due_status(standard.due_on, today) or "drifting"
        detail = f"Due on {standard.due_on}. {standard.concern}".strip()
        yield Notice(str(standard), standard.get_absolute_url(), detail, status)


def add_certificate_url() -> str:
    """Return the page for a certificate of the first standard, or for a new standard if there is none."""
    if standard := Standard.objects.first():
        return reverse("equipment:standard-certificate", args=[standard.pk])
    return reverse("equipment:standard-new")


registry.NAVIGATION += [
    NavigationLink("Calibrate", "Instruments", "equipment:instrument-list", 40),
    NavigationLink("Calibrate", "Instrument types", "equipment:instrumenttype-list", 45),
    NavigationLink("Calibrate", "Customers", "equipment:customer-list", 50),
    NavigationLink("Metrology", "Standards", "equipment:standard-list", 10),
]
registry.SEARCHABLE_MODELS += [Instrument, Customer, Standard, StandardCertificate]
registry.DASHBOARD_CARDS += [
    DashboardCard(
        "Instruments due",
        (Role.TECHNICIAN,),
        instruments_due,
        "equipment:instrument-list?due=true&sort=due_on",
        30,
        "None is due in the next 30 days.",
    ),
    DashboardCard(
        "Standards due or drifting",
        (Role.MANAGER,),
        standards_due_or_drifting,
        "equipment:standard-list?needs_attention=true",
        40,
        "None is drifting, or due in the next 30 days.",
    ),
]
registry.FIRST_STEPS += [
    FirstStep(
        "Add a standard with its certificate",
        "Its value, uncertainty and drift then flow into your budgets.",
        add_certificate_url,
        StandardCertificate.objects.exists,
        30,
    ),
    FirstStep(
        "Register an instrument",
        "The item to calibrate. Its customer is added on the same page.",
        lambda: reverse("equipment:instrument-new"),
        Instrument.objects.exists,
        60,
    ),
]
registry.ACTIONS[Standard].append(
    lambda _, standard: [Action("Upload a DCC", reverse("equipment:standard-dcc", args=[standard.pk]), "rare")]
)
registry.ACTIONS[StandardList].append(lambda *_: [Action("New from a DCC", reverse("equipment:standard-from-dcc"))])
registry.OTHER_IMPORTS.append(
    OtherImport(
        "Digital Calibration Certificates",
        "A supplier's XML, or a PDF that has it attached. For a standard that you already have, upload it on its page.",
        "New standard",
        "equipment:standard-from-dcc",
    )
)

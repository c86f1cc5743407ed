"""Registers this app's navigation links, dashboard cards, first steps, panels and checks with `labcal.lab`."""

from collections.abc import Iterator
from typing import Any

from django.urls import reverse

from budgets.models import Budget
from certificates.models import Calibration, Certificate, Procedure
from certificates.services import rendering  # noqa: F401  Importing declares the job.
from certificates.services.verification import certificate_errors
from certificates.traceability import registrations  # noqa: F401
from certificates.views import panels
from certificates.views.calibrations import CALIBRATIONS_FOR_LISTS
from labcal.equipment.models import Customer, Instrument, InstrumentType
from labcal.lab.core import registry
from labcal.lab.core.access import Right, Role
from labcal.lab.core.registry import DashboardCard, FirstStep, NavigationLink, Notice, Verification

Status = Calibration.Status
LIST = "certificates:calibration-list"


def my_drafts(user: Any, limit: int) -> Iterator[Notice]:
    for calibration in CALIBRATIONS_FOR_LISTS.filter(technician=user, status=Status.DRAFT)[:limit]:
        yield Notice(
            str(calibration),
            calibration.get_absolute_url(),
            f"{calibration.instrument.customer}, {calibration.calibrated_on}",
        )


def sent_back(user: Any, limit: int) -> Iterator[Notice]:
    for calibration in CALIBRATIONS_FOR_LISTS.filter(technician=user, status=Status.SENT_BACK)[:limit]:
        yield Notice(
            str(calibration), calibration.get_absolute_url(), calibration.sent_back_reason[:120], calibration.status
        )


def awaiting_approval(user: Any, limit: int) -> Iterator[Notice]:
    for calibration in CALIBRATIONS_FOR_LISTS.filter(status=Status.SUBMITTED).order_by("id")[:limit]:
        yield Notice(
            str(calibration),
            calibration.get_absolute_url(),
            f"{calibration.instrument.customer}, by {calibration.technician}",
            "submitted",
        )


def first_calibration_url(*statuses: str) -> str:
    """Return the URL of a calibration with one of the statuses, or else of the page that starts one."""
    if calibration := CALIBRATIONS_FOR_LISTS.filter(status__in=statuses).first():
        return calibration.get_absolute_url()
    latest = Instrument.objects.order_by("pk").last()
    return reverse("certificates:calibration-new") + (f"?instrument={latest.pk}" if latest else "")


registry.NAVIGATION += [
    NavigationLink("Calibrate", "Calibrations", LIST, 10),
    NavigationLink("Calibrate", "Certificates", "certificates:certificate-list", 20),
    NavigationLink("Metrology", "Procedures", "certificates:procedure-list", 30),
    NavigationLink("Quality", "Decision rules", "certificates:decisionrule-list", 30),
    NavigationLink("Lab", "Certificate settings", "certificates:settings", 30, Right.CONFIGURE),
]
registry.SEARCHABLE_MODELS += [Certificate, Calibration, Procedure]
registry.DASHBOARD_CARDS += [
    DashboardCard("Calibrations awaiting approval", (Role.MANAGER,), awaiting_approval, f"{LIST}?status=submitted", 5),
    DashboardCard("Sent back to you", (Role.TECHNICIAN,), sent_back, f"{LIST}?status=sent-back&mine=true", 10),
    DashboardCard("Your drafts", (Role.TECHNICIAN,), my_drafts, f"{LIST}?status=draft&mine=true", 15, in_digest=False),
]
registry.FIRST_STEPS += [
    FirstStep(
        "Calibrate it and submit the job",
        "Type or paste the readings. The result follows as you type.",
        lambda: first_calibration_url(Status.DRAFT, Status.SENT_BACK),
        lambda: Calibration.objects.filter(status__in=(Status.SUBMITTED, Status.APPROVED)).exists(),
        70,
    ),
    FirstStep(
        "Approve the job",
        "That issues the certificate, as a PDF and as a DCC.",
        lambda: first_calibration_url(Status.SUBMITTED),
        Certificate.objects.exists,
        80,
        Right.APPROVE,
    ),
]
registry.VERIFICATIONS += [Verification("Certificates", certificate_errors, Certificate.objects.count)]
registry.ACTIONS[Instrument].append(panels.calibrate)
registry.ACTIONS[Budget].append(panels.use_budget)
registry.PANELS[Instrument].append(panels.instrument_panel)
registry.PANELS[InstrumentType].append(panels.type_panel)
registry.PANELS[Customer].append(panels.customer_panel)

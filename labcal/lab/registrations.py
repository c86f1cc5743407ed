"""What the lab app registers: its navigation links, dashboard cards, first steps and verifications."""

from collections.abc import Iterator
from typing import Any

from django.urls import reverse
from django.utils.text import capfirst

import labcal.lab.dashboard
import labcal.lab.tasks  # noqa: F401  Importing these two declares their jobs.
from labcal.lab.core import guards, registry
from labcal.lab.core.access import Right, Role, has_right
from labcal.lab.core.registry import DashboardCard, FirstStep, NavigationLink, Notice, Verification
from labcal.lab.models import AuditEntry, Job, Lab, StoredFile, User
from labcal.lab.services.audit import chain_errors
from labcal.lab.services.files import file_errors
from labcal.lab.ui import display


def failed_jobs(user: Any, limit: int) -> Iterator[Notice]:
    for job in Job.objects.filter(status=Job.Status.FAILED).defer("arguments", "result")[:limit]:
        yield Notice(job.title, job.get_absolute_url(), job.error[:120], job.status)


def latest_changes(user: Any, limit: int) -> Iterator[Notice]:
    for entry in AuditEntry.objects.all()[:limit]:
        detail = f"{entry.action} {display.format_value(entry.at)}"
        if entry.username:
            detail += f" by {entry.username}"
        yield Notice(entry.record_label, entry.trail_url, f"{capfirst(entry.record_kind)} {detail}")


def trigger_errors() -> Iterator[str]:
    """Yield a sentence for each guard trigger that the database lacks."""
    for name in guards.missing():
        yield f"The database trigger {name} is missing. `labcal serve` or `manage.py migrate` puts it back."


def is_staffed() -> bool:
    """Return whether the lab has somebody to do the work and somebody who may approve it."""
    workers = [user for user in User.objects.filter(is_active=True) if has_right(user, Right.ENTER)]
    return any(has_right(user, Right.APPROVE) for user in workers) and (len(workers) > 1 or Lab.get().one_person)


registry.NAVIGATION += [
    NavigationLink("Quality", "Software validation", "lab:validation-list", 70),
    NavigationLink("Quality", "Audit trail", "lab:audit", 80),
    NavigationLink("Lab", "Lab profile", "lab:lab", 10),
    NavigationLink("Lab", "Users", "lab:user-list", 20, Right.INSPECT),
    NavigationLink("Lab", "Webhooks", "lab:webhook-list", 70, Right.ADMINISTER),
    NavigationLink("Lab", "Background jobs", "lab:job-list", 80, Right.INSPECT),
]
registry.DASHBOARD_CARDS += [
    DashboardCard(
        "Failed background jobs", (Role.MANAGER, Role.ADMINISTRATOR), failed_jobs, "lab:job-list?status=failed", 90
    ),
    DashboardCard(
        "Latest changes", (Role.AUDITOR, Role.ADMINISTRATOR), latest_changes, "lab:audit", 95, in_digest=False
    ),
]
registry.FIRST_STEPS += [
    FirstStep(
        "Fill in the lab profile",
        "Certificates print its address and accreditation, and take their date from its time zone.",
        lambda: reverse("lab:lab-edit"),
        lambda: bool(Lab.get().address),
        10,
        Right.ADMINISTER,
    ),
    FirstStep(
        "Add a colleague",
        "One person does the work, and another, a quality manager, approves it. If you work alone, say so in the lab "
        "profile and be the quality manager yourself.",
        lambda: reverse("lab:user-new"),
        is_staffed,
        20,
        Right.ADMINISTER,
    ),
]
registry.VERIFICATIONS += [
    Verification("Stored files", file_errors, StoredFile.objects.count),
    Verification("Audit entries", chain_errors, AuditEntry.objects.count),
    Verification("Database triggers", trigger_errors, guards.count),
]

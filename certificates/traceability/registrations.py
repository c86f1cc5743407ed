"""Registers the navigation, dashboard card, panels and buttons of traceability and recalls."""

from collections.abc import Iterator
from typing import Any

from certificates.models import Certificate
from certificates.models.recalls import Recall
from certificates.traceability import signals  # noqa: F401  Importing connects the receivers.
from certificates.traceability.recall import tasks  # noqa: F401  Importing declares the job.
from certificates.traceability.views import recalls, tracing
from labcal.equipment.models import Standard, StandardCertificate
from labcal.lab.core import registry
from labcal.lab.core.access import Role
from labcal.lab.core.registry import DashboardCard, NavigationLink, Notice

LIST = "certificates:recall-list"


def recall_notices(user: Any, limit: int) -> Iterator[Notice]:
    """Yield a notice for each standard that a revoked certificate blocks, and each recall that is not closed."""
    revoked = StandardCertificate.objects.filter(status=StandardCertificate.Status.REVOKED)
    for entry in revoked.filter(standard__due_on=None, standard__retired_on=None).select_related("standard")[:limit]:
        yield Notice(str(entry.standard), entry.standard.get_absolute_url(), entry.reason, "revoked")
    for recall in recalls.RECALLS.exclude(status=Recall.Status.CLOSED)[:limit]:
        yield Notice(str(recall), recall.get_absolute_url(), f"{recall.since} to {recall.until}", recall.status)


registry.NAVIGATION.append(NavigationLink("Quality", "Recalls", LIST, 40))
registry.SEARCHABLE_MODELS.append(Recall)
registry.DASHBOARD_CARDS.append(
    DashboardCard("Recalls and revoked certificates", (Role.MANAGER,), recall_notices, LIST, 25)
)
registry.PANELS[Certificate].append(tracing.certificate_panel)
registry.PANELS[Standard].append(recalls.standard_panel)
registry.ACTIONS[Certificate].append(tracing.certificate_actions)
registry.ACTIONS[Standard].append(tracing.standard_actions)
registry.ACTIONS[StandardCertificate].append(tracing.standard_certificate_actions)

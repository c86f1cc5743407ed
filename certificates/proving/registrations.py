"""Registers proving's section kind, checks, panels and navigation with the apps beneath it."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse

from certificates.evaluation.extensions import READINGS_SOURCES, SECTION_KINDS, ReadingsSource
from certificates.models import Calibration
from certificates.proving import signals  # noqa: F401  Importing connects the receivers.
from certificates.proving.models import Proving
from certificates.proving.section_kind import KFactorKind
from certificates.proving.services.checks import check_provings
from certificates.proving.services.provings import copy_to_amendment
from certificates.proving.views.detail import control_panel
from certificates.proving.views.provings import LISTED
from certificates.views.approval import Approve
from labcal.equipment.models import Instrument
from labcal.lab.core import registry
from labcal.lab.core.registry import Action, NavigationLink

MAX_LISTED = 10


def _panel(provings: Any, more: str) -> str:
    context = {"provings": list(provings[:MAX_LISTED]), "more": f"{reverse('proving:proving-list')}?{more}"}
    return render_to_string("proving/panel.html", context) if context["provings"] else ""


def meter_panel(request: HttpRequest, meter: Instrument) -> str:
    return _panel(LISTED.filter(calibration__instrument=meter), f"meter={meter.pk}")


def calibration_panel(request: HttpRequest, calibration: Calibration) -> str:
    return (
        _panel(LISTED.filter(calibration=calibration), f"calibration={calibration.pk}")
        if calibration.readings_url
        else ""
    )


def prove_again(request: HttpRequest, meter: Instrument) -> Iterator[Action]:
    if Proving.objects.filter(calibration__instrument=meter).exists():
        yield Action("Prove", f"{reverse('proving:proving-new')}?meter={meter.pk}")


SECTION_KINDS["k-factor"] = KFactorKind("K-factor")
READINGS_SOURCES.append(ReadingsSource(check=check_provings, copy_to_amendment=copy_to_amendment))
registry.NAVIGATION.append(NavigationLink("Calibrate", "Provings", "proving:proving-list", 30))
registry.SEARCHABLE_MODELS.append(Proving)
registry.ACTIONS[Instrument].append(prove_again)
registry.PANELS[Instrument].append(meter_panel)
registry.PANELS[Calibration].append(calibration_panel)
registry.PANELS[Approve].append(control_panel)

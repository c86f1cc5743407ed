"""The routes of the upload, and the buttons that lead to them."""

from django.urls import path, reverse

from labcal.equipment.dcc_import.api import DccImport
from labcal.equipment.dcc_import.views import upload_dcc
from labcal.equipment.models import Standard
from labcal.equipment.views.standards import StandardList
from labcal.lab.core.registry import ACTIONS, OTHER_IMPORTS, Action, OtherImport

urlpatterns = [
    path("standards/from-dcc/", upload_dcc, name="standard-from-dcc"),
    path("standards/<int:pk>/dcc/", upload_dcc, name="standard-dcc"),
    path("api/v1/dcc-imports/", DccImport.as_view(), name="dcc-import"),
]

ACTIONS[Standard].append(
    lambda _, standard: [Action("Upload a DCC", reverse("equipment:standard-dcc", args=[standard.pk]), "rare")]
)
ACTIONS[StandardList].append(lambda *_: [Action("New from a DCC", reverse("equipment:standard-from-dcc"))])
OTHER_IMPORTS.append(
    OtherImport(
        "Digital Calibration Certificates",
        "A supplier's XML, or a PDF that has it attached. For a standard that you already have, upload it on its page.",
        "New standard",
        "equipment:standard-from-dcc",
    )
)

"""The routes of the DCC upload."""

from django.urls import path

from labcal.equipment.dcc_import.api import DccImport
from labcal.equipment.dcc_import.views import upload_dcc

urlpatterns = [
    path("standards/from-dcc/", upload_dcc, name="standard-from-dcc"),
    path("standards/<int:pk>/dcc/", upload_dcc, name="standard-dcc"),
    path("api/v1/dcc-imports/", DccImport.as_view(), name="dcc-import"),
]

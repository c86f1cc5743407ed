"""The pages and the API routes of this app."""

from django.urls import path

from labcal.equipment.api import views
from labcal.equipment.dcc_import import urls as dcc_import
from labcal.equipment.views import certificates, instruments, standard_detail, standards
from labcal.lab.ui.routing import record_routes

app_name = "equipment"

urlpatterns = [
    *dcc_import.urlpatterns,
    *record_routes(
        "customers",
        "customer",
        listing=instruments.CustomerList,
        detail=instruments.CustomerDetail,
        edit=instruments.CustomerEdit,
        delete=instruments.CustomerDelete,
    ),
    *record_routes(
        "instrument-types",
        "instrumenttype",
        listing=instruments.InstrumentTypeList,
        detail=instruments.InstrumentTypeDetail,
        edit=instruments.InstrumentTypeEdit,
        delete=instruments.InstrumentTypeDelete,
    ),
    *record_routes(
        "instruments",
        "instrument",
        listing=instruments.InstrumentList,
        detail=instruments.InstrumentDetail,
        delete=instruments.InstrumentDelete,
    ),
    path("instruments/new/", instruments.InstrumentNew.as_view(), name="instrument-new"),
    path("instruments/<int:pk>/edit/", instruments.InstrumentEdit.as_view(), name="instrument-edit"),
    *record_routes(
        "standards",
        "standard",
        listing=standards.StandardList,
        detail=standard_detail.StandardDetail,
        ranges=standards.RangesEdit,
        certificate=certificates.CertificateNew,
        delete=standards.StandardDelete,
    ),
    path("standards/new/", standards.StandardNew.as_view(), name="standard-new"),
    path("standards/<int:pk>/edit/", standards.StandardEdit.as_view(), name="standard-edit"),
    path("standards/<int:standard>/check/", standards.CheckNew.as_view(), name="intermediatecheck-new"),
    path("standards/<int:standard>/out-of-service/", standards.OutageEdit.as_view(), name="outage-new"),
    path("standards/checks/<int:pk>/delete/", standards.CheckDelete.as_view(), name="intermediatecheck-delete"),
    path("standards/outages/<int:pk>/edit/", standards.OutageEdit.as_view(), name="outage-edit"),
    *record_routes(
        "standards/certificates",
        "standardcertificate",
        listing=certificates.CertificateList,
        detail=certificates.CertificateDetail,
        correct=certificates.CertificateCorrect,
        withdraw=certificates.CertificateWithdraw,
        attach=certificates.CertificateAttach,
        file=certificates.certificate_file,
    ),
]
api_viewsets = {
    "customers": views.CustomerViewSet,
    "instrument-types": views.InstrumentTypeViewSet,
    "instruments": views.InstrumentViewSet,
    "standards": views.StandardViewSet,
    "standard-certificates": views.StandardCertificateViewSet,
    "standard-checks": views.CheckViewSet,
    "standard-outages": views.OutageViewSet,
}

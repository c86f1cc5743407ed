"""The URLs of the pages and the API for tracing and recalls."""

from django.urls import path

from certificates.traceability.api import views
from certificates.traceability.views import recalls, tracing
from labcal.lab.ui.routing import record_routes

urlpatterns = [
    path("standards/<int:pk>/dependants/", tracing.dependants, name="standard-dependants"),
    path("standards/<int:pk>/recall/", recalls.RecallStart.as_view(), name="standard-recall"),
    path("certificates/<int:pk>/use-as-standard/", tracing.UseAsStandard.as_view(), name="certificate-use-as-standard"),
    *record_routes(
        "recalls", "recall", listing=recalls.RecallList, detail=recalls.RecallDetail, close=recalls.RecallClose
    ),
]
# The first two take the place of the viewsets that they extend.
api_viewsets = {
    "certificates": views.TracedCertificateViewSet,
    "standards": views.TracedStandardViewSet,
    "recalls": views.RecallViewSet,
}

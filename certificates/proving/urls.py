"""The URLs of the proving pages and API."""

from django.urls import path

from certificates.proving.api.views import ProvingViewSet, RunLimitViewSet
from certificates.proving.views import detail, limits, provings
from labcal.lab.ui.routing import record_routes

app_name = "proving"

urlpatterns = [
    path("provings/new/", provings.ProvingStart.as_view(), name="proving-new"),
    path("provings/planning/", limits.planning, name="planning"),
    path("provings/<int:pk>/edit/", provings.ProvingEdit.as_view(), name="proving-edit"),
    *record_routes(
        "provings",
        "proving",
        listing=provings.ProvingList,
        detail=detail.ProvingDetail,
        live=detail.live,
        add_flow_rate=provings.AddFlowRate,
        set_aside=provings.SetAside,
        delete=provings.ProvingDelete,
        submit=provings.Submit,
    ),
    path("provings/runs/<int:pk>/leave-out/", provings.LeaveOut.as_view(), name="run-leave-out"),
    path("provings/runs/<int:pk>/count-again/", provings.CountAgain.as_view(), name="run-count-again"),
    *record_routes(
        "provings/limits", "runlimit", listing=limits.LimitList, detail=limits.LimitDetail, edit=limits.LimitEdit
    ),
]
api_viewsets = {"provings": ProvingViewSet, "run-limits": RunLimitViewSet}

"""The URLs of the pages of CMCs and the scope, and their API routes."""

from django.urls import path

from budgets.cmc.api.views import CmcViewSet, ComparisonViewSet
from budgets.cmc.views import records, steps
from budgets.cmc.views.review import CmcReview
from budgets.cmc.views.scope import scope
from labcal.lab.ui.routing import record_routes

app_name = "cmc"

urlpatterns = [
    *record_routes(
        "cmcs",
        "cmc",
        listing=records.CmcList,
        detail=CmcReview,
        edit=records.CmcEdit,
        delete=records.CmcDelete,
        support=records.Support,
        submit=steps.Submit,
        send_back=steps.SendBack,
        approve=steps.Approve,
        withdraw=steps.Withdraw,
        confirm_review=steps.ConfirmReview,
        revise=steps.Revise,
        comment=steps.AddComment,
    ),
    path("cmcs/<int:pk>/proposals/<slug:kind>/", steps.AdoptProposal.as_view(), name="cmc-adopt"),
    path("cmcs/<int:cmc>/comparisons/new/", records.ComparisonEdit.as_view(), name="comparison-new"),
    path("cmcs/comparisons/<int:pk>/edit/", records.ComparisonEdit.as_view(), name="comparison-edit"),
    path("cmcs/comparisons/<int:pk>/delete/", records.ComparisonDelete.as_view(), name="comparison-delete"),
    path("cmcs/comparisons/<int:pk>/report/", records.comparison_report, name="comparison-report"),
    path("scope/", scope, name="scope"),
]
api_viewsets = {"cmcs": CmcViewSet, "cmc-comparisons": ComparisonViewSet}

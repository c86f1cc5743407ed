"""The URLs of the pages of budgets and examples, and their API routes."""

from django.urls import path

from budgets.api.views import BudgetViewSet, RevisionViewSet
from budgets.views import budgets, editor, examples, exports, revisions
from labcal.lab.ui.routing import record_routes

app_name = "budgets"

_REVISION_ROUTES = record_routes(
    "budgets/revisions",
    "revision",
    listing=budgets.BudgetList,
    detail=revisions.RevisionDetail,
    compare=revisions.Compare,
    submit=revisions.Submit,
    approve=revisions.Approve,
    retire=revisions.Retire,
    revise=revisions.Revise,
    copy=revisions.Copy,
    delete=revisions.Delete,
    simulate=revisions.Simulate,
    report=exports.report,
    export=exports.export,
    sweep=exports.Sweep,
)

urlpatterns = [
    *record_routes("budgets", "budget", listing=budgets.BudgetList, detail=revisions.BudgetDetail),
    path("budgets/<int:pk>/edit/", budgets.BudgetEdit.as_view(), name="budget-edit"),
    path("budgets/new/", editor.editor, name="budget-new"),
    path("budgets/import/", budgets.upload, name="budget-import"),
    path("budgets/preview/", editor.live_preview, name="preview"),
    *_REVISION_ROUTES,
    path("budgets/revisions/<int:pk>/edit/", editor.editor, name="revision-edit"),
    path("examples/", examples.listing, name="example-list"),
    path("examples/fit/", examples.fit, name="fit"),
    path("examples/<slug:key>/", examples.detail, name="example"),
    path("examples/<slug:key>/copy/", examples.copy, name="example-copy"),
]
api_viewsets = {"budgets": BudgetViewSet, "budget-revisions": RevisionViewSet}

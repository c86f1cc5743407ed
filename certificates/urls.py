from typing import Any

from django.urls import URLPattern, path

from certificates.api import VIEWSETS
from certificates.api.settings import NotesView, SealKeyView
from certificates.models import Calibration, Procedure
from certificates.traceability import urls as traceability
from certificates.views import approval, calibrations, certificates, grid, procedures, rules, sections, settings
from labcal.lab.ui.routing import record_routes

app_name = "certificates"

SECTION_VIEWS: dict[str, Any] = {
    "edit": sections.SectionEdit,
    "remove": sections.SectionRemove,
    "up": sections.SectionUp,
    "as-left": sections.SectionAsLeft,
    "upload": sections.SectionUpload,
}


def grid_routes(prefix: str, model: Any) -> list[URLPattern]:
    name, at, given, records = model._meta.model_name, f"{prefix}/<int:pk>", {"model": model}, model.objects.all()
    return [
        path(f"{at}/grid/", grid.part, given | {"name": "sections"}, f"{name}-grid"),
        path(f"{at}/summary/", grid.part, given | {"name": "summary"}, f"{name}-summary"),
        path(f"{at}/save/", grid.save, given, f"{name}-save"),
        path(f"{at}/paste/", grid.paste, given, f"{name}-paste"),
        path(f"{at}/points/<slug:key>/", grid.budget, given, f"{name}-point"),
        path(f"{at}/sections/new/", sections.SectionNew.as_view(queryset=records), name=f"{name}-section-new"),
        path(f"{at}/sections/<slug:key>/sheet/", sections.section_sheet, given, f"{name}-section-sheet"),
        *(
            path(f"{at}/sections/<slug:key>/{word}/", view.as_view(queryset=records), name=f"{name}-section-{word}")
            for word, view in SECTION_VIEWS.items()
        ),
    ]


urlpatterns = [
    path("calibrations/new/", calibrations.CalibrationStart.as_view(), name="calibration-new"),
    path("calibrations/<int:pk>/edit/", calibrations.CalibrationEdit.as_view(), name="calibration-edit"),
    *record_routes(
        "calibrations",
        "calibration",
        listing=calibrations.CalibrationList,
        detail=calibrations.CalibrationDetail,
        delete=calibrations.CalibrationDelete,
        attach=calibrations.Attach,
        preview=approval.preview,
        submit=approval.Submit,
        take_back=approval.TakeBack,
        send_back=approval.SendBack,
        approve=approval.Approve,
    ),
    *grid_routes("calibrations", Calibration),
    path("calibrations/attachments/<int:pk>/", calibrations.attachment, name="attachment"),
    path("calibrations/attachments/<int:pk>/remove/", calibrations.Detach.as_view(), name="attachment-remove"),
    *record_routes(
        "certificates",
        "certificate",
        listing=certificates.CertificateList,
        detail=certificates.CertificateDetail,
        amend=certificates.Amend,
        withdraw=certificates.Withdraw,
    ),
    *(
        path(f"certificates/<int:pk>/{kind}/", certificates.file, {"kind": kind}, f"certificate-{kind}")
        for kind in ("pdf", "dcc", "label", "snapshot")
    ),
    path("verify/<slug:token>/", certificates.public, name="public"),
    *record_routes(
        "procedures",
        "procedure",
        listing=procedures.ProcedureList,
        detail=procedures.ProcedureDetail,
        edit=procedures.ProcedureEdit,
        delete=procedures.ProcedureDelete,
    ),
    *grid_routes("procedures", Procedure),
    path("procedures/for-type/<int:pk>/", procedures.ChooseUsualProcedure.as_view(), name="usual-procedure"),
    *record_routes(
        "decision-rules", "decisionrule", listing=rules.RuleList, detail=rules.RuleDetail, edit=rules.RuleEdit
    ),
    path("decision-rules/for-customer/<int:pk>/", rules.ChooseUsualRule.as_view(), name="usual-rule"),
    path("certificate-settings/", settings.overview, name="settings"),
    path("certificate-settings/notes/<slug:language>/", settings.Notes.as_view(), name="notes"),
    path("certificate-settings/key/", settings.InstallKey.as_view(), name="key-install"),
    path("certificate-settings/key/remove/", settings.RemoveKey.as_view(), name="key-remove"),
    path("api/v1/certificate-settings/notes/<slug:language>/", NotesView.as_view()),
    path("api/v1/certificate-settings/key/", SealKeyView.as_view()),
    *traceability.urlpatterns,
]
api_viewsets = VIEWSETS | traceability.api_viewsets

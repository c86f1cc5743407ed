"""The routes of the import pages and of exports."""

from django.urls import path

from labcal.lab.importexport import api, views

urlpatterns = [
    path("imports/", views.import_list, name="import-list"),
    path("imports/<int:pk>/", views.preview, name="import"),
    path("imports/<int:pk>/file/", views.download_file, name="import-file"),
    path("imports/<slug:kind>/", views.upload, name="import-new"),
    path("imports/<slug:kind>/template.<slug:file_format>", views.download_template, name="import-template"),
    path("api/v1/exports/<slug:kind>.<slug:file_format>", api.Export.as_view(), name="export"),
]

"""The API views for imports and exports."""

from typing import Any

from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from labcal.lab.api.base import BaseAPIView, ReadOnlyViewSet, no_body
from labcal.lab.api.pagination import SinglePagePagination
from labcal.lab.core.registry import IMPORT_LAYOUTS
from labcal.lab.importexport.serializers import ImportSerializer, KindSerializer, NewImportSerializer
from labcal.lab.importexport.services import confirm_import, start_import
from labcal.lab.models import Import
from labcal.lab.services.files import read_upload
from labcal.lab.ui.downloads import SHEET_FORMATS, XLSX, download_sheet
from labcal.sheets import SheetError

EXAMPLE = {"kind": "instruments", "file": "instruments.xlsx", "dry_run": True, "columns": {"Tag": "asset_number"}}


class ImportViewSet(ReadOnlyViewSet):
    """Spreadsheets that were previewed or imported."""

    queryset = Import.objects.defer("content")
    serializer_class = ImportSerializer
    filterset_class = None
    parser_classes = [MultiPartParser]

    @extend_schema(
        request=NewImportSerializer,
        responses={201: ImportSerializer, 202: ImportSerializer},
        examples=[OpenApiExample("A dry run", EXAMPLE, request_only=True, media_type="multipart/form-data")],
    )
    def create(self, request: Request) -> Response:
        """Import a spreadsheet, all or nothing, or with `dry_run` only say what that would do.

        A large file is answered with 202: fetch `url` until `status` is neither `checking` nor `importing`. A small
        one with errors is answered with 400, unless it is a dry run. An error's `path` is its cell, such as `C3`.
        """
        options = dict(self.validated_body(NewImportSerializer))
        file, kind, dry_run = options.pop("file"), options.pop("kind"), options.pop("dry_run")
        record = start_import(
            kind=kind, name=file.name, content=read_upload(file), options=options, dry_run=dry_run, by=self.user
        )
        if record.status == Import.Status.REFUSED and not dry_run:
            raise SheetError(record.report["errors"])
        return self.respond(record, 202 if record.is_busy else 201)

    @extend_schema(responses={200: ImportSerializer, 202: ImportSerializer})
    @no_body
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        """Import what a dry run showed. If records have changed since, `status` is `ready` again, with a new report."""
        record = confirm_import(record=self.get_object(), by=self.user)
        return self.respond(record, 202 if record.is_busy else 200)

    @extend_schema(responses=KindSerializer(many=True))
    @action(detail=False, pagination_class=SinglePagePagination)
    def kinds(self, request: Request) -> Response:
        """List what can be imported and exported, with the columns of each kind."""
        return self.respond_with_list(IMPORT_LAYOUTS.values(), KindSerializer)


class Export(BaseAPIView):
    @extend_schema(
        operation_id="exports_retrieve",
        parameters=[
            OpenApiParameter("kind", str, "path", enum=list(IMPORT_LAYOUTS)),
            OpenApiParameter("file_format", str, "path", enum=SHEET_FORMATS),
        ],
        responses={(200, "text/csv"): bytes, (200, XLSX): bytes},
    )
    def get(self, request: Request, kind: str, file_format: str) -> Any:
        """Export all the records of a kind, in the layout that can be imported again."""
        if kind not in IMPORT_LAYOUTS or file_format not in SHEET_FORMATS:
            raise NotFound(f"Ask for one of {', '.join(IMPORT_LAYOUTS)}, as .csv or .xlsx.")
        layout = IMPORT_LAYOUTS[kind]
        return download_sheet(layout.header, layout.rows(layout.model.objects.order_by("pk")), kind, file_format)

"""The API actions that download and upload a section of a calibration or a procedure as a spreadsheet."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from certificates.evaluation.layout import SectionLayout, load_layouts
from certificates.models import Calibration, Plan
from certificates.services import sheets
from labcal.lab.api.base import ViewSet
from labcal.lab.api.serializers import Serializer
from labcal.lab.importexport.report import question_list
from labcal.lab.importexport.serializers import QuestionSerializer
from labcal.lab.services.files import read_upload
from labcal.lab.ui.downloads import XLSX, download_sheet

SECTION = OpenApiParameter("section", int, OpenApiParameter.PATH, description="Its position in `sections`, from 0.")


class SheetSerializer(Serializer):
    file = serializers.FileField(help_text="CSV, TSV, xlsx, xls or ods.")
    decimal_mark = serializers.ChoiceField(
        [".", ","], required=False, help_text="Needed only if the file's numbers do not show it."
    )
    sheet = serializers.CharField(required=False, help_text="Its name, if the workbook has several that would fit.")


class SheetReadSerializer(Serializer):
    row_count = serializers.IntegerField()
    assumptions = QuestionSerializer(
        many=True, help_text="What labcal assumed. Each lists the choice that it made first."
    )


def _layout(plan: Plan, position: str) -> SectionLayout:
    sections = {str(index): section for index, section in enumerate(plan.get_sections())}
    if position not in sections:
        raise NotFound(f"There is no such section. There are {len(sections)}, counted from 0.")
    return load_layouts([sections[position]])[0]


class PlanViewSet(ViewSet):
    @extend_schema(parameters=[SECTION], responses={(200, XLSX): bytes})
    @action(detail=True, url_path="sections/(?P<section>[0-9]+)/sheet", parser_classes=[MultiPartParser])
    def sheet(self, request: Request, pk: str, section: str) -> Any:
        """Download the section's points as a sheet to fill in and send back."""
        plan = self.get_object()
        header, rows = sheets.as_sheet(_layout(plan, section), readings=isinstance(plan, Calibration))
        return download_sheet(header, rows, "Readings", "xlsx")

    @extend_schema(parameters=[SECTION], request=SheetSerializer, responses=SheetReadSerializer)
    @sheet.mapping.post
    def read_sheet(self, request: Request, pk: str, section: str) -> Response:
        """Fill the section from a sheet, all or nothing. A row goes to the point with its nominal value."""
        plan, answers = self.get_object(), dict(self.validated_body(SheetSerializer))
        layout, upload = _layout(plan, section), answers.pop("file")
        table = sheets.open_sheet(layout, read_upload(upload), upload.name, **answers)
        rows = sheets.import_sheet(plan=plan, key=layout.section.key, table=table, by=self.user)
        return Response({"row_count": rows, "assumptions": question_list(table.assumptions)})

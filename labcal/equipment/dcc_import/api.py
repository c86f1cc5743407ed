"""The API view that enters a DCC."""

from typing import Any

from django.core.exceptions import ValidationError
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from labcal.equipment.dcc_import.amounts import unit_of
from labcal.equipment.dcc_import.column_types import column_options
from labcal.equipment.dcc_import.results import ResultTable
from labcal.equipment.dcc_import.serializers import DccImportSerializer, NewDccImportSerializer
from labcal.equipment.dcc_import.services import enter_dcc
from labcal.equipment.dcc_import.upload import Upload
from labcal.lab.api.base import BaseAPIView
from labcal.lab.services.files import read_upload
from labcal.messages import texts

EXAMPLE = {"file": "weight.xml", "standard": 3, "results": [{"result": 0, "meaning": "value"}]}


def _result(table: ResultTable) -> dict[str, Any]:
    columns = []
    for index, quantity in enumerate(table.columns):
        possible = column_options(table, index) if index in table.uncertainty_columns else []
        columns.append(
            {
                "column": index,
                "name": table.name(index),
                "unit": unit_of(quantity),
                "values": quantity.values or quantity.texts,
                "meanings": [option.meaning for option in possible],
                "meaning": next((option.meaning for option in possible if option.is_certain), None),
            }
        )
    state = table.state(table.main_column).label
    return {
        "result": table.index,
        "title": table.title,
        "state": state,
        "column": table.main_column,
        "columns": columns,
    }


class DccImport(BaseAPIView):
    parser_classes = [MultiPartParser]

    @extend_schema(
        request=NewDccImportSerializer,
        responses={200: DccImportSerializer, 201: DccImportSerializer},
        examples=[OpenApiExample("A weight", EXAMPLE, request_only=True, media_type="multipart/form-data")],
    )
    def post(self, request: Request) -> Response:
        """Enter a supplier's Digital Calibration Certificate as a standard's certificate.

        A dry run answers 200 with the file's results, the meanings that each column may have, and any `errors`.
        `value` is the standard's true value, `reading` what it indicated, `error` the indicated or nominal value
        minus the true value, and `correction` the opposite.
        """
        data = dict(self.validated_body(NewDccImportSerializer))
        file, dry_run, selection_fields = data.pop("file"), data.pop("dry_run"), data.pop("results", None)
        new_standard = {name: data.pop(name) for name in ("identifier", "name", "unit") if name in data}
        if ("standard" in data) == bool(new_standard):
            raise ValidationError({"standard": "Give either a standard, or the identifier of a new one."})
        standard, upload = data.pop("standard", new_standard), Upload(read_upload(file), file.name)
        selections = upload.selections(selection_fields)
        entry = enter_dcc(
            upload=upload, standard=standard, selections=selections, fields=data, dry_run=dry_run, by=self.user
        )
        if not dry_run:
            entry.errors.raise_any()
        answer = entry.fields | {
            "standard": entry.standard.pk,
            "standard_certificate": entry.certificate.pk if entry.certificate else None,
            "results": [_result(table) for table in upload.tables],
            "points": entry.points,
            "notes": texts(entry.warnings),
            "problems": texts(upload.warnings),
            "messages": [*entry.warnings, *upload.warnings],
            "errors": entry.error_list(),
        }
        return Response(DccImportSerializer(answer).data, 200 if dry_run else 201)

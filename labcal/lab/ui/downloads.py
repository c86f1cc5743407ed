"""Responses that carry files. Whatever a file holds, a browser saves it and never runs it."""

import re
from collections.abc import Iterable, Sequence
from io import BytesIO
from tempfile import TemporaryFile
from typing import Any

from django.http import FileResponse, HttpResponseBase, StreamingHttpResponse
from django.utils.http import content_disposition_header

from labcal.lab.models import StoredFile
from labcal.sheets.writing import csv_chunks, write_xlsx

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
SHEET_FORMATS = ("csv", "xlsx")


def _as_download(response: HttpResponseBase, name: str) -> Any:
    response["Content-Disposition"] = content_disposition_header(True, re.sub(r"[\x00-\x1f\x7f/\\]", "_", name)) or ""
    response["Content-Security-Policy"] = "default-src 'none'; sandbox"
    return response


def download(content: bytes, name: str, content_type: str) -> FileResponse:
    """Return a response that the browser saves under that name."""
    return _as_download(FileResponse(BytesIO(content), content_type=content_type), name)


def download_stored(file: StoredFile) -> FileResponse:
    """Return a stored file as a download. Only a harmless content type is passed on."""
    harmless = file.content_type in ("application/pdf", "application/xml", "image/png", "image/jpeg")
    return download(file.read(), file.name, file.content_type if harmless else "application/octet-stream")


def download_sheet(header: Sequence[str], rows: Iterable[Sequence[Any]], name: str, file_format: str) -> Any:
    """Return the rows as a download in one of SHEET_FORMATS. They are never all in memory at once."""
    if file_format == "csv":
        response = StreamingHttpResponse(csv_chunks(header, rows), content_type="text/csv; charset=utf-8")
        return _as_download(response, f"{name}.csv")
    file = TemporaryFile()  # noqa: SIM115  The response closes it.
    write_xlsx(header, rows, file, title=name)
    file.seek(0)
    return _as_download(FileResponse(file, content_type=XLSX), f"{name}.xlsx")

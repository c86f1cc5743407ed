"""The base of every list page, with search, filters, sorting, paging and export."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.text import capfirst
from django.views.generic import TemplateView
from django_tables2 import LazyPaginator, RequestConfig
from django_tables2.rows import BoundRow

from labcal.lab.core.access import Right
from labcal.lab.core.registry import ACTIONS, Action, import_layout_of
from labcal.lab.ui.downloads import SHEET_FORMATS, download_sheet
from labcal.lab.ui.filters import RecordFilter

ROWS_PER_PAGE = 50


def _export_value(value: Any, zone: Any) -> Any:
    if isinstance(value, datetime):
        return timezone.make_naive(value, zone).replace(microsecond=0)
    return value if value is None or isinstance(value, bool | int | Decimal | date) else str(value)


class RecordList(TemplateView):
    queryset: QuerySet
    table_class: Any
    filterset_class: Any = RecordFilter
    title = ""
    introduction = ""
    empty = ""
    """The text that says what to do first, shown when there are no records at all."""
    template_name = "lab/list.html"
    read_right = Right.READ

    def get_queryset(self) -> QuerySet:
        return self.queryset.all()

    def get_title(self) -> str:
        return self.title or str(capfirst(self.get_queryset().model._meta.verbose_name_plural))

    def actions(self) -> list[Action]:
        """Return the buttons at the top of the page."""
        return []

    def up(self) -> Action | None:
        """Return the link back, for a list that is not in the side bar."""
        return None

    def export(self, records: QuerySet) -> tuple[Sequence[str], Iterable[Sequence[Any]]]:
        """Return the header and the rows of the exported sheet.

        The columns are those of the model's import layout if it has one, and otherwise those of the table.
        """
        if layout := import_layout_of(records.model):
            return layout.header, layout.rows(records)
        table, zone = self.table_class(records.none()), timezone.get_current_timezone()
        columns = [column for column in table.columns if not column.column.exclude_from_export]

        def rows() -> Iterator[list[Any]]:
            for record in records.iterator(chunk_size=1000):
                row = BoundRow(record, table)
                yield [_export_value(row.get_cell_value(column.name), zone) for column in columns]

        return [str(column.header) for column in columns], rows()

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        filters = self.filterset_class(request.GET, self.get_queryset(), request=request)
        records = filters.qs if filters.is_valid() else filters.queryset.none()
        if request.GET.get("export") in SHEET_FORMATS:
            return download_sheet(*self.export(records), self.get_title(), request.GET["export"])
        table = self.table_class(records)
        # The lazy paginator never counts the rows. Counting is what makes a long list slow.
        paging = {"per_page": ROWS_PER_PAGE, "paginator_class": LazyPaginator}
        RequestConfig(request, paginate=paging).configure(table)
        fields = sorted(
            (field for field in filters.form if field.name not in filters.api_only), key=lambda field: field.name != "q"
        )
        layout = import_layout_of(records.model)
        import_actions = [Action("Import", reverse("lab:import-new", args=[layout.kind]))] if layout else []
        context = self.get_context_data(
            title=self.get_title(),
            up=self.up(),
            table=table,
            filter_fields=fields,
            kept_filters=[(name, request.GET[name]) for name in filters.api_only if name in request.GET],
            is_filtered=any(request.GET.get(name) for name in filters.filters),
            actions=[
                *import_actions,
                *(action for get_actions in ACTIONS[type(self)] for action in get_actions(request, None)),
                *self.actions(),
            ],
        )
        return self.render_to_response(context)

"""Searching records by the words in their `search_text`, which is case-folded so that Ø finds ø on SQLite too."""

import logging
import unicodedata
from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.db import DatabaseError, connection, transaction
from django.db.models import Q, QuerySet

logger = logging.getLogger(__name__)

MAX_WORDS = 8
MAX_LISTED_IDS = 500
# Long lists with no `search_text`, which their filters search with `icontains`.
SEARCHED_COLUMNS = (("lab_auditentry", "record_label"), ("lab_auditentry", "action"), ("lab_job", "title"))


def normalise_search_text(text: str) -> str:
    """Return the text in the form that is stored and searched: normalised, case-folded and with no null characters."""
    return unicodedata.normalize("NFKC", text).casefold().replace("\0", "")


def _contains_word(model: Any, word: str, path: str = "") -> Q:
    """Return the condition that a record, or one of its `search_related` records, contains the word."""
    condition = Q(**{f"{path}search_text__contains": word})
    for name in model.search_related:
        related = model._meta.get_field(name).related_model
        matches = related.objects.filter(_contains_word(related, word)).order_by().values_list("pk", flat=True)
        # A short list of ids lets PostgreSQL combine two indexes. Where many match, a join soon fills the page. A
        # subquery under OR would read the whole table in either case.
        ids = list(matches[: MAX_LISTED_IDS + 1])
        if len(ids) <= MAX_LISTED_IDS:
            condition |= Q(**{f"{path}{name}__in": ids})
        else:
            condition |= _contains_word(related, word, f"{path}{name}__")
    return condition


def search(records: QuerySet, text: str) -> QuerySet:
    """Return the records that contain every word of the text."""
    for word in normalise_search_text(text).split()[:MAX_WORDS]:
        records = records.filter(_contains_word(records.model, word))
    return records


def _indexed_expressions() -> Iterator[tuple[str, str, str]]:
    """Yield the table, the index's name and the SQL expression of everything that is searched."""
    for model in apps.get_models():
        if getattr(model, "search_fields", None):
            yield model._meta.db_table, "search", "search_text"
    for table, column in SEARCHED_COLUMNS:
        yield table, f"{column}_search", f'upper("{column}")'


def create_indexes(**_: Any) -> None:
    """Create the trigram indexes on PostgreSQL. If pg_trgm cannot be installed, only log a warning."""
    if connection.vendor != "postgresql":
        return
    tables = connection.introspection.table_names()
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
            for table, name, text in _indexed_expressions():
                if table in tables:
                    cursor.execute(
                        f'CREATE INDEX IF NOT EXISTS "{table}_{name}" ON "{table}" USING gin ({text} gin_trgm_ops)'
                    )
    except DatabaseError as error:
        logger.warning("Search will be slow in a large lab until pg_trgm is installed in the database: %s", error)

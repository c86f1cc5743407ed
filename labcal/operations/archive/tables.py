"""Dumping and loading a table's rows as lines of JSON, which are the same for SQLite and PostgreSQL."""

import base64
import json
from collections.abc import Iterator
from typing import Any

from django.db import connection, models
from django.db.models.functions import Cast

PART_BYTES = 4 << 20


def fields_by_column(model: Any) -> dict[str, Any]:
    """Return the model's stored fields by column name."""
    return {field.column: field for field in model._meta.local_concrete_fields if not field.generated}


def _as_text(value: Any) -> str:
    # Not Django's JSON encoder: it cuts times to the millisecond, and the audit trail's hashes cover microseconds.
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def dump(model: Any) -> Iterator[bytes]:
    """Yield the table's rows in parts of about PART_BYTES."""
    # JSON goes as its text, which keeps the spelling of its numbers and tells null from NULL.
    columns = [
        Cast(field.name, models.TextField()) if isinstance(field, models.JSONField) else field.attname
        for field in fields_by_column(model).values()
    ]
    part = bytearray()
    for row in model._base_manager.order_by("pk").values_list(*columns).iterator(chunk_size=200):
        part += json.dumps(row, default=_as_text).encode() + b"\n"
        if len(part) >= PART_BYTES:
            yield bytes(part)
            part.clear()
    if part:
        yield bytes(part)


def _for_database(field: Any, value: Any) -> Any:
    if value is None or isinstance(field, models.JSONField):
        return value
    return field.get_db_prep_save(field.to_python(value), connection)


def load(model: Any, columns: list[str], part: bytes) -> None:
    """Insert the rows of one part that `dump` gave."""
    fields, quote = [fields_by_column(model)[column] for column in columns], connection.ops.quote_name
    rows = [
        [_for_database(field, value) for field, value in zip(fields, json.loads(line), strict=True)]
        for line in part.splitlines()
    ]
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns))})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "sqlite":
            cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(columns))})", rows)
            return
        with cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)


def last_id(model: Any) -> int | None:
    """Return the highest id that the table has ever used, or None if it has used none."""
    if not model._meta.auto_field:
        return None
    table, column = model._meta.db_table, model._meta.auto_field.column
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [table])
        else:
            cursor.execute("SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))", [table, column])
        sequence_value = cursor.fetchone()[0]
    # A row that was given its id, as the lab profile is, does not move PostgreSQL's sequence.
    return max(sequence_value or 0, model._base_manager.aggregate(last=models.Max("pk"))["last"] or 0) or None


def set_last_id(model: Any, value: int) -> None:
    """Make the table's next id follow this one."""
    table, column = model._meta.db_table, model._meta.auto_field.column
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, value])
        else:
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [table, column, value])

"""Database triggers that refuse to change or delete what must be permanent.

A model declares `guard = Guard(...)`. The triggers are created again after every migration, not inside one, because
SQLite drops a table's triggers whenever a migration rebuilds the table.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.db import connection, transaction

PREFIX = "labcal_guard_"
REFUSE_FUNCTION = """CREATE OR REPLACE FUNCTION labcal_refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
RAISE EXCEPTION 'This record of % is permanent', TG_TABLE_NAME
USING ERRCODE = 'integrity_constraint_violation'; END $$"""


@dataclass(frozen=True)
class Guard:
    """Says what may still change in a model's rows. With no arguments, nothing may change and no row may be deleted."""

    mutable: tuple[str, ...] = ()
    """Fields that may still change."""
    once: tuple[str, ...] = ()
    """Nullable fields that may be filled in, and then never change."""
    when: tuple[str, tuple[str, ...]] | None = None
    """A field and its values: only rows in those states are guarded."""


def _conditions(model: Any) -> dict[str, str]:
    """Return the SQL conditions under which an UPDATE and a DELETE are refused."""
    guard, differs = model.guard, "IS NOT" if connection.vendor == "sqlite" else "IS DISTINCT FROM"
    unguarded = {*guard.mutable, "updated_at", "version", "search_text", "external_id"}
    changes = [
        f'(OLD."{field.column}" {differs} NEW."{field.column}"'
        + (f' AND OLD."{field.column}" IS NOT NULL)' if field.name in guard.once else ")")
        for field in model._meta.concrete_fields
        if field.name not in unguarded
    ]
    guarded = "1 = 1"
    if guard.when:
        name, states = guard.when
        guarded = f'OLD."{name}" IN ({", ".join(repr(str(state)) for state in states)})'
    return {"UPDATE": f"{guarded} AND ({' OR '.join(changes)})", "DELETE": guarded}


def _triggers() -> Iterator[tuple[str, str]]:
    """Yield the name and the CREATE statement of each trigger that the models need."""
    tables = connection.introspection.table_names()
    for model in apps.get_models():
        table = model._meta.db_table
        if not hasattr(model, "guard") or table not in tables:
            continue
        conditions = _conditions(model)
        if connection.vendor == "sqlite":
            # INSERT OR REPLACE deletes a row without firing its delete trigger.
            conditions["INSERT"] = f'EXISTS (SELECT 1 FROM "{table}" WHERE id = NEW.id)'
            action = f"BEGIN SELECT RAISE(ABORT, 'This record of {table} is permanent'); END"
        else:
            conditions["TRUNCATE"] = "1 = 1"
            action = "EXECUTE FUNCTION labcal_refuse()"
        for event, condition in conditions.items():
            name, level = f"{PREFIX}{event.lower()}_{table}"[:63], "STATEMENT" if event == "TRUNCATE" else "ROW"
            yield (
                name,
                f'CREATE TRIGGER "{name}" BEFORE {event} ON "{table}" FOR EACH {level} WHEN ({condition}) {action}',
            )


def _installed() -> dict[str, str]:
    """Return the table of each guard trigger that is in the database, by the trigger's name."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT name, tbl_name FROM sqlite_master WHERE type = 'trigger'")
        else:
            cursor.execute(
                "SELECT tgname, relname FROM pg_trigger JOIN pg_class ON pg_class.oid = tgrelid"
                " WHERE pg_table_is_visible(tgrelid) AND tgenabled <> 'D'"
            )
        return {name: table for name, table in cursor.fetchall() if name.startswith(PREFIX)}


def count() -> int:
    """Return how many triggers the models need."""
    return len(list(_triggers()))


def missing() -> list[str]:
    """Return the names of the triggers that the models need and the database lacks."""
    return sorted({name for name, _ in _triggers()} - set(_installed()))


def remove() -> None:
    """Drop every guard trigger."""
    with connection.cursor() as cursor:
        for name, table in _installed().items():
            cursor.execute(f'DROP TRIGGER "{name}"' + ("" if connection.vendor == "sqlite" else f' ON "{table}"'))


@transaction.atomic
def install() -> None:
    """Replace the guard triggers with those that the models need now."""
    remove()
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(REFUSE_FUNCTION)
        for _, statement in list(_triggers()):
            if connection.vendor == "postgresql":
                statement = statement.replace("CREATE", "CREATE OR REPLACE", 1)
            cursor.execute(statement)


def before_migration(plan: list[Any] | None = None, **_: Any) -> None:
    if plan:
        remove()


def after_migration(plan: list[Any] | None = None, **_: Any) -> None:
    if plan or missing():
        install()

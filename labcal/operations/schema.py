"""Which migrations a database has had, and the models as they were at that point."""

from collections.abc import Iterable
from typing import Any

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

Migration = tuple[str, str]


def applied_migrations() -> list[Migration]:
    """Return the (app, name) of each migration that the database has had."""
    return sorted(MigrationRecorder(connection).applied_migrations())


def unknown_migrations(migrations: Iterable[Migration]) -> list[str]:
    """Return the names of the migrations that this version does not have. They must come from a later version."""
    known = MigrationLoader(None).graph.nodes
    return [".".join(migration) for migration in migrations if migration not in known]


def needs_migrating() -> bool:
    """Return whether the database lacks a migration of this version."""
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def models_at(migrations: list[Migration]) -> dict[str, Any]:
    """Return the models as they are after those migrations, by table name."""
    state = MigrationLoader(None).project_state(migrations)
    models = state.apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in models if model._meta.managed and not model._meta.proxy}


def has_lab_data() -> bool:
    """Return whether the database has a user or an audit entry. A server that was only started has neither."""
    with connection.cursor() as cursor:
        for table in {"lab_user", "lab_auditentry"}.intersection(connection.introspection.table_names()):
            cursor.execute(f"SELECT 1 FROM {table} LIMIT 1")
            if cursor.fetchone():
                return True
    return False


def rebuild_at(migrations: list[Migration]) -> None:
    """Drop all tables, and create empty ones as those migrations leave them."""
    cascade = " CASCADE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)}{cascade}")
        executor = MigrationExecutor(connection)
        plan = executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
        steps = [(step, backwards) for step, backwards in plan if (step.app_label, step.name) in migrations]
        executor.migrate(None, plan=steps)
        if connection.vendor == "postgresql":
            # A migration that adds a foreign key has it checked at once for the rest of the transaction.
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")
        # A migration may have put in rows, which the archive has too.
        for table in models_at(migrations):
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(table)}")

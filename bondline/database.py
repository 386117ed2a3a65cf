"""Creating and migrating the database, which every command that needs one does first."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor
from django.dispatch import Signal
from filelock import FileLock

from bondline.errors import Unavailable

_ADVISORY_LOCK = int.from_bytes(b"bondline", "big")

#: Sent at each start, once the schema is today's and before any other process may go on.
database_prepared = Signal()


def prepare_database(*, upgrade: bool = True) -> None:
    """Without `upgrade`, a database that exists is left as it is."""
    try:
        settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
        with _alone():
            # The cache table comes last, so a first start that was cut short is finished by the next.
            exists = settings.CACHES["default"]["LOCATION"] in connection.introspection.table_names()
            if not exists or (upgrade and _is_behind()):
                call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
                call_command("createcachetable", verbosity=0)
            if upgrade:
                database_prepared.send(None)
    except OSError as error:
        raise Unavailable(f"{settings.DATA_DIR}: the data folder cannot be used: {error.strerror}.") from None
    except DatabaseError as error:
        raise Unavailable(f"The database cannot be used: {error}") from None


def _is_behind() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


@contextmanager
def _alone() -> Iterator[None]:
    """Web servers and workers that start together take turns, and all but the first find nothing to do."""
    if connection.vendor != "postgresql":
        with FileLock(settings.DATA_DIR / "migrate.lock"):
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_ADVISORY_LOCK])
    try:
        yield
    finally:
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_ADVISORY_LOCK])

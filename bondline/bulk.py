"""Many rows at once. The ORM compiles SQL for every value, which costs more than judging the records."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.backends.base.base import BaseDatabaseWrapper
from pydantic_core import to_json

_AS_THEY_ARE = {"CharField": str, "TextField": str, "BooleanField": bool}
# SQLite plans a short list better when it can count the items.
_MOST_PARAMETERS = 200


class Among(models.Lookup):  # type: ignore[type-arg]
    """`filter(Among("code", codes))` is `code__in=codes` for text, as one parameter however many they are."""

    prepare_rhs = False

    def __init__(self, column: str, texts: Iterable[str]) -> None:
        super().__init__(models.F(column), list(texts))

    def as_sqlite(self, compiler: Any, connection: BaseDatabaseWrapper) -> tuple[str, list[Any]]:
        column, _ = self.process_lhs(compiler, connection)
        return f"{column} IN (SELECT value FROM json_each(%s))", [json.dumps(self.rhs)]

    def as_postgresql(self, compiler: Any, connection: BaseDatabaseWrapper) -> tuple[str, list[Any]]:
        column, _ = self.process_lhs(compiler, connection)
        return f"{column} = ANY(%s)", [self.rhs]


def _select(model: type[models.Model], names: Sequence[str], /, **wanted: object) -> list[tuple[Any, ...]]:
    """`filter(**wanted).order_by().values_list(*names)`, for the look-ups that every write repeats.

    A wanted value that is a collection of texts means any of them. JSON comes back as its text.
    """
    connection = connections[DEFAULT_DB_ALIAS]
    quote, meta = connection.ops.quote_name, model._meta
    conditions: list[str] = []
    parameters: list[Any] = []
    for name, value in wanted.items():
        field: Any = meta.get_field(name)
        if isinstance(value, str) or not isinstance(value, Iterable):
            test, given = "= %s", [field.get_db_prep_value(value, connection)]
        elif not (texts := list(map(str, value))):
            return []
        elif connection.vendor == "postgresql":
            test, given = "= ANY(%s)", [texts]
        elif len(texts) > _MOST_PARAMETERS:
            test, given = "IN (SELECT value FROM json_each(%s))", [json.dumps(texts)]
        else:
            test, given = f"IN ({', '.join(['%s'] * len(texts))})", texts
        conditions.append(f"{quote(field.column)} {test}")
        parameters += given
    fields: list[Any] = [meta.get_field(name) for name in names]
    columns = ", ".join(
        f"CAST({quote(field.column)} AS text)" if isinstance(field, models.JSONField) else quote(field.column)
        for field in fields
    )
    with connection.cursor() as cursor:
        sql = f"SELECT {columns} FROM {quote(meta.db_table)} WHERE {' AND '.join(conditions)}"
        cursor.execute(sql, parameters)
        rows: list[tuple[Any, ...]] = cursor.fetchall()
    for place, field in enumerate(fields):
        if rows and not isinstance(field, models.CharField | models.IntegerField | models.JSONField):
            column = field.get_col(meta.db_table)
            for convert in connection.ops.get_db_converters(column) + column.get_db_converters(connection):
                rows = [(*r[:place], convert(r[place], column, connection), *r[place + 1 :]) for r in rows]
    return rows


def _adapted(
    field: models.Field[Any, Any], column: Sequence[Any], connection: BaseDatabaseWrapper
) -> Sequence[Any]:
    """`get_db_prep_save` of each value, but not for what it would leave alone, nor for the same one again."""
    is_count = isinstance(field, models.IntegerField)
    plain = int if is_count else _AS_THEY_ARE.get(field.get_internal_type())
    if set(map(type, column)) == {plain}:
        return column
    distinct = dict(zip(map(id, column), column, strict=True))
    adapted = {key: field.get_db_prep_save(value, connection) for key, value in distinct.items()}
    return [adapted[id(value)] for value in column]


def insert_values(model: type[models.Model], names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Insert rows given as the values of the fields `names`. Only the database's defaults fill the others."""
    connection = connections[DEFAULT_DB_ALIAS]
    fields: list[Any] = [model._meta.get_field(name) for name in names]
    columns = list(zip(*rows, strict=True))
    if not columns:
        return
    adapted = [_adapted(field, column, connection) for field, column in zip(fields, columns, strict=True)]
    cells = list(zip(*adapted, strict=True))
    quote = connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(quote(field.column) for field in fields)})"
    connection.validate_no_broken_transaction()
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in cells:
                    copy.write_row(row)
        else:
            cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(fields))})", cells)


def insert(rows: Sequence[models.Model]) -> None:
    """As `bulk_create`, inside a transaction, for rows of one model that already have their primary keys."""
    meta = rows[0]._meta
    names = [field.attname for field in meta.concrete_fields]
    insert_values(
        type(rows[0]), names, ([field.pre_save(row, True) for field in meta.concrete_fields] for row in rows)
    )
    for row in rows:
        row._state.adding, row._state.db = False, DEFAULT_DB_ALIAS


def update_values(model: type[models.Model], changes: Mapping[int, Mapping[str, Any]]) -> None:
    """By primary key, set the same fields of each row. Values are plain: text, numbers or JSON."""
    if not changes:
        return
    connection = connections[DEFAULT_DB_ALIAS]
    quote = connection.ops.quote_name
    fields: list[Any] = [model._meta.get_field(name) for name in next(iter(changes.values()))]

    def cell(field: models.Field[Any, Any], value: Any) -> Any:
        return to_json(value).decode() if isinstance(field, models.JSONField) and value is not None else value

    assigned = ", ".join(f"{quote(field.column)} = %s" for field in fields)
    table, key = quote(model._meta.db_table), quote(str(model._meta.pk.column))
    with connection.cursor() as cursor:
        cursor.executemany(
            f"UPDATE {table} SET {assigned} WHERE {key} = %s",
            [[*(cell(field, values[field.name]) for field in fields), pk] for pk, values in changes.items()],
        )

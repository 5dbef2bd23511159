"""Read and write one row without the ORM's query builder.

Every save of an answer runs four statements, and the ORM takes longer to build each than the database to run it.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any, TypeVar

from django.db import connections
from django.db.models import Model

M = TypeVar("M", bound=Model)


def read_row(model: type[M], rest: str, values: Sequence[Any], more: Sequence[str] = ()) -> tuple[M | None, list[Any]]:
    """`rest` follows "FROM the_table own". Also gives the values of the `more` columns."""
    connection, fields = connections["default"], model._meta.concrete_fields
    columns = ", ".join([*(f'own."{field.column}"' for field in fields), *more])
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {columns} FROM {model._meta.db_table} own {rest}", values)
        if (row := cursor.fetchone()) is None:
            return None, []
    cells = list(row[: len(fields)])
    for place, column, convert in _converters(model):
        cells[place] = convert(cells[place], column, connection)
    return model.from_db("default", [field.attname for field in fields], cells), list(row[len(fields) :])


def write_row(row: Model) -> None:
    """As `save`, for a model whose key the database gives."""
    connection, table, is_new = connections["default"], row._meta.db_table, row.pk is None
    if not connection.features.can_return_columns_from_insert:
        row.save()
        return
    fields, columns, marks = _written(type(row))
    values = [field.get_db_prep_save(field.pre_save(row, is_new), connection) for field in fields]
    with connection.cursor() as cursor:
        if is_new:
            cursor.execute(f"INSERT INTO {table} ({columns}) VALUES ({marks}) RETURNING id", values)
            (row.pk,), row._state.adding = cursor.fetchone(), False
        else:
            cursor.execute(f"UPDATE {table} SET ({columns}) = ({marks}) WHERE id = %s", [*values, row.pk])


@cache
def _written(model: type[Model]) -> tuple[list[Any], str, str]:
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    return fields, ", ".join(f'"{field.column}"' for field in fields), ", ".join(["%s"] * len(fields))


@cache
def _converters(model: type[Model]) -> list[tuple[int, Any, Any]]:
    connection: Any = connections["default"]
    columns = [field.get_col(model._meta.db_table) for field in model._meta.concrete_fields]
    return [
        (place, column, convert)
        for place, column in enumerate(columns)
        for convert in connection.ops.get_db_converters(column) + column.get_db_converters(connection)
    ]

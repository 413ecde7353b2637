"""Gives each kind of record in schemas/ a SQLModel table of the same shape."""

from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import AwareDatetime, create_model
from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Date,
    Index,
    PrimaryKeyConstraint,
    Table,
    Time,
)
from sqlmodel import Field, SQLModel

from schemas.records import Record, registers
from store.columns import ExactNumber, UtcMoment, Words
from store.database import table_of

_COLUMN_TYPES: dict[Any, Any] = {
    str: Words,
    int: BigInteger,
    bool: Boolean,
    Decimal: ExactNumber,
    date: Date,
    time: Time,
    datetime: UtcMoment,
    AwareDatetime: UtcMoment,
}


@dataclass(frozen=True)
class Layout:
    table: Table
    nested: set[str]
    """The fields that are stored as JSON."""

    def row(self, record: Record) -> dict[str, Any]:
        if not self.nested:
            return vars(record)
        return vars(record) | record.model_dump(mode="json", include=self.nested, by_alias=False)


def _layout(kind: type[Record]) -> Layout:
    columns = {name: _column(field.annotation) for name, field in kind.model_fields.items()}
    indexes = [Index(f"{kind.register_name}_by_{'_'.join(names[1:])}", *names) for names in kind.indexes]
    fields: dict[str, Any] = {name: (Any, Field(sa_column=column)) for name, column in columns.items()}
    for name in kind.key_fields:
        columns[name].primary_key = True
    row = create_model(
        f"{kind.__name__}Row",
        __base__=SQLModel,
        __cls_kwargs__={"table": True},
        __namespace__={
            "__tablename__": kind.register_name,
            "__table_args__": (PrimaryKeyConstraint(*kind.key_fields), *indexes),
        },
        **fields,
    )
    return Layout(table_of(row), {name for name, column in columns.items() if isinstance(column.type, JSON)})


def _column(annotation: Any, nullable: bool = False) -> Column[Any]:
    origin, args = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _column(args[0], nullable)
    if origin in (Union, UnionType) and len(args) == 2 and args[1] is NoneType:
        return _column(args[0], nullable=True)
    bare = type(args[0]) if origin is Literal else annotation
    return Column(_COLUMN_TYPES.get(bare, JSON(none_as_null=True)), nullable=nullable)


LAYOUTS = {kind: _layout(kind) for kind in registers().values()}
TABLES = {kind: layout.table for kind, layout in LAYOUTS.items()}

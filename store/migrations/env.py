from typing import Any, Literal

from alembic import context
from sqlalchemy import TypeDecorator
from sqlmodel import SQLModel

from schemas.discovery import modules_of
from store.columns import Words


def render_item(kind: str, item: Any, _: Any) -> str | Literal[False]:
    """A revision names plain SQL types, so that it keeps its meaning when ours change."""
    if item is Words:
        return "WORDS"
    return f"sa.{item.impl_instance!r}" if kind == "type" and isinstance(item, TypeDecorator) else False


modules_of("store", skip="store.migrations")
context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=SQLModel.metadata,
    render_as_batch=True,
    render_item=render_item,
)
with context.begin_transaction():
    context.run_migrations()

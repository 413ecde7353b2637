"""Whose records a reader may see, in markets where brokers act for clients."""

from typing import Annotated

from fastapi import Depends

from api.auth import Reader, whose
from api.backend import Backend, TheBackend
from schemas.commands import OVERSEER_ROLES, Actor
from schemas.money.banking import DepositAccount
from schemas.values import Code


def circle_of(backend: Backend, market: str, reader: Actor) -> tuple[str, ...]:
    """A member and its clients."""
    with backend.registers() as registers:
        managed = registers.select(DepositAccount, market=market, broker=reader.name)
    return tuple(dict.fromkeys((reader.name, *(account.member for account in managed))))


def _members(
    market: Code, reader: Reader, backend: TheBackend, member: Code | None = None
) -> str | tuple[str, ...] | None:
    if reader.role in OVERSEER_ROLES:
        return member
    circle = circle_of(backend, market, reader)
    return circle if member is None else member if member in circle else whose(reader, member)


Members = Annotated[str | tuple[str, ...] | None, Depends(_members)]
"""A filter on `member`: the one asked for, or else the reader and its clients; for staff and auditors, everyone."""

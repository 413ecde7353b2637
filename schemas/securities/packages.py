"""A package of orders that the exchange sends to a book, one at a time, on a member's behalf."""

from decimal import Decimal
from enum import StrEnum, auto
from typing import Any, Literal

from pydantic import ConfigDict, Field

from schemas.commands import Command
from schemas.process import ProcessId
from schemas.records import Record
from schemas.securities.commands import EnterOrder, OnBehalf
from schemas.values import Code, Count, Figure, Model, Moment, Ref, Side, TimeOfDay


def package_process(market: str, member: str, ref: str) -> ProcessId:
    return ProcessId(market=market, kind="package", name=f"{member}.{ref}")


class Deviation(Model):
    percent: Figure | None = None
    """In percent of the best opposite price."""
    absolute: Figure | None = None
    """In units of price."""


class PackageTerms(OnBehalf):
    instrument: Code
    """The security."""
    side: Side
    """Whether the orders buy or sell."""
    lots: Count
    """The lots of all the orders together."""
    start: TimeOfDay = Field(alias="from")
    """When the window opens today."""
    end: TimeOfDay = Field(alias="to")
    """When the window closes."""
    orders: Count | None = None
    """How many orders to send."""
    interval_seconds: Count | None = None
    """The time between two orders, as the other way to give their number."""
    price: Figure | None = None
    """The limit of every order. Without it they are market orders."""
    deviation: Deviation | None = None
    """How far a limit order may go past the best opposite price."""
    variation_percent: Figure = Decimal(0)
    """How far the time and size of each order vary at random."""


_TERMS: dict[str, Any] = {"instrument": "SBER", "side": "buy", "lots": 90, "from": "11:00", "to": "12:00", "orders": 6}


class SubmitPackage(Command, PackageTerms):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "twap-1", **_TERMS}]})
    do = "package"


class ReplacePackage(Command, PackageTerms):
    """End the package, and register these terms as its next version."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "twap-1-b", **_TERMS, "lots": 60}]})
    do = "replace_package"


class WithdrawPackage(Command):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "stop-1"}]})
    do = "withdraw_package"


class Slice(Command):
    """One order of a package, on its way to the book."""

    do = "slice"
    roles = ("process",)

    member: Code
    package: Ref
    version: int
    number: int
    order: EnterOrder
    deviation: Deviation | None
    until: Moment


class SliceOutcome(Command):
    do = "slice_outcome"
    roles = ("process",)

    version: int
    lots: int
    traded: int
    refusal: str | None


class PackageProgress(PackageTerms):
    member: str
    ref: str
    version: int
    status: Literal["scheduled", "running", "filled", "expired", "withdrawn", "replaced"]
    opens_at: Moment
    closes_at: Moment
    planned_orders: int
    sent_orders: int = 0
    traded: int = 0
    pending: int = 0
    """The lots of orders that the book has not answered yet."""
    last_refusal: str | None = None


class OrderPackage(Record, PackageProgress):
    register_name = "order_packages"
    key_fields = ("market", "member", "ref", "version")

    next_at: Moment | None
    """When the next order goes. It may be random, so no route shows it."""


class PackageMoment(StrEnum):
    NEXT_ORDER = "send"
    WINDOW_CLOSES = "expire"


class PackageStep(StrEnum):
    SEND_NEXT_ORDER = auto()
    EXPIRE_PACKAGE = auto()

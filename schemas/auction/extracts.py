"""Extracts from the registers of orders and agreements, and reports on filed orders."""

from datetime import date as Date
from enum import StrEnum, auto
from typing import Literal

from pydantic import ConfigDict

from schemas.commands import Command
from schemas.process import ProcessId
from schemas.records import Record
from schemas.values import Day, Moment

ExtractKind = Literal["orders", "agreements", "filed-orders"]


def extracts_process(market: str, day: Date) -> ProcessId:
    return ProcessId(market=market, kind="register_extracts", name=day.isoformat())


def order_report_process(market: str, member: str) -> ProcessId:
    return ProcessId(market=market, kind="order_report", name=member)


class SessionEnded(Command):
    """One of the day's mini-sessions has ended, or will not be held."""

    do = "session_ended"
    roles = ("process",)

    ended_at: Moment
    bidders: list[str] = []
    parties: list[str] = []


class RequestOrderReport(Command):
    """Ask for a report on all your orders of a period, the refused ones included."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"ref": "report-1", "since": "2027-03-01", "until": "2027-03-31"}]}
    )
    do = "request_order_report"
    roles = ("trading", "viewing")

    since: Day
    until: Day


class ExtractDay(Record):
    """Who is owed extracts for a trading day."""

    register_name = "extract_days"
    key_fields = ("market", "date")

    date: Date
    ended_at: Moment
    """When the last of its mini-sessions so far ended."""
    bidders: list[str]
    parties: list[str]
    issue_at: Moment | None


class RegisterExtract(Record):
    """A document that the exchange has issued. Its rows are the member's, up to the moment of issue."""

    register_name = "register_extracts"
    key_fields = ("market", "member", "id")
    indexes = (("market", "issued_at"),)

    member: str
    id: str
    type: ExtractKind
    since: Date
    until: Date
    issued_at: Moment
    due_at: Moment


class ExtractsMoment(StrEnum):
    ISSUE = "issue"


class ExtractsStep(StrEnum):
    ISSUE_EXTRACTS = auto()

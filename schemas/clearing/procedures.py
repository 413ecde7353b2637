"""The processes around a clearing house: clearings, margin calls, close-outs and porting."""

from datetime import date
from enum import StrEnum, auto
from typing import Literal

from schemas.clearing.codes import ClusterCode
from schemas.clearing.commands import ByStaff, example
from schemas.clearing.derivatives import ClearingKind
from schemas.clearing.registers import ClearingStep, ClearingTime, Ground
from schemas.commands import Command
from schemas.process import ProcessId
from schemas.records import Record
from schemas.values import Code, Exact, Model, Moment, Text, TimeOfDay


def clearing_process(market: str, clearing: str) -> ProcessId:
    return ProcessId(market=market, kind="clearing", name=clearing)


def call_process(market: str, call: str) -> ProcessId:
    return ProcessId(market=market, kind="margin_call", name=call)


def close_out_process(market: str, close_out: str) -> ProcessId:
    return ProcessId(market=market, kind="close_out", name=close_out)


def porting_process(market: str, cluster: str) -> ProcessId:
    return ProcessId(market=market, kind="porting", name=cluster)


class BetweenProcesses(Command):
    roles = ("process",)


class Finding(Model):
    """What a step did, and why."""

    clause: str
    text: str
    figures: dict[str, Exact] = {}


class TakeStep(BetweenProcesses):
    """A procedure has the house take a step. One that the house has finished is ignored."""

    do = "take_step"

    step: str


class StepTaken(BetweenProcesses):
    do = "step_taken"

    step: str
    finding: Finding
    finished: bool = True
    """A long step is taken in parts."""
    wait_until: Moment | None = None


class Hasten(BetweenProcesses):
    """What a procedure waits for may no longer hold it up."""

    do = "hasten"


class CallOff(BetweenProcesses):
    do = "call_off"

    finding: Finding


class ProcedureStep(Record):
    register_name = "procedure_steps"
    key_fields = ("market", "process", "entry")

    process: str
    entry: int
    at: Moment
    step: str
    clause: str
    text: str
    figures: dict[str, Exact]


class Progress(Record):
    key_fields = ("market", "id")

    id: str
    began_at: Moment
    ended_at: Moment | None = None
    status: str
    """The work that the house has been asked for, or ready, waiting, done or called_off."""
    steps: list[str]
    """The work that is not finished. The workflow gives it its order."""
    wakes_at: Moment | None = None
    """When the house can be asked for more, or its report is overdue."""
    waits_for: str | None = None


class BeginClearing(BetweenProcesses):
    do = "begin_clearing"

    time: ClearingTime
    steps: list[ClearingStep]
    finding: Finding


class ClearingSession(Progress):
    register_name = "clearing_sessions"
    indexes = (("market", "began_at"),)

    day: date
    kind: ClearingKind


class BeginCloseOut(BetweenProcesses):
    do = "begin_close_out"

    member: str
    account: str
    ground: Ground
    finding: Finding


class CloseOut(Progress):
    register_name = "close_outs"
    indexes = (("market", "member", "began_at"),)

    member: str
    account: str
    ground: Ground


class CallTerms(Model):
    member: str
    account: str
    clearing: str
    """The clearing that issued it."""
    amount: Exact
    """The shortfall when it was issued."""
    due_at: Moment
    latest_at: Moment
    """When the clearing that follows the deadline begins."""


class IssueCall(BetweenProcesses, CallTerms):
    do = "issue_call"


class ExtendCall(ByStaff):
    model_config = example(ref="extend-1", to="18:30", reason="The settlement bank's link is down")
    do = "extend_call"

    to: TimeOfDay
    """The new deadline, on the day of the old one."""
    reason: Text


class CallOverdue(BetweenProcesses):
    do = "call_overdue"

    account: str


class EndCall(BetweenProcesses):
    do = "end_call"

    outcome: Literal["met", "closed_out"]
    finding: Finding


MarginCallStatus = Literal["open", "overdue", "met", "closed_out"]


class MarginCall(Record, CallTerms):
    register_name = "margin_calls"
    key_fields = ("market", "id")
    indexes = (("market", "member", "issued_at"), ("market", "status"))

    id: str
    issued_at: Moment
    status: MarginCallStatus
    """An overdue call waits for its close-out."""
    reminder_at: Moment | None = None
    ended_at: Moment | None = None
    reason: str | None = None
    """Why it was extended, or how it ended."""


class ApplyForPorting(Command):
    """As a cluster's owner, ask that another member take it over. A second application replaces the first."""

    model_config = example(ref="port-1", receiver="RESCUE", ground="The member is being closed out")
    do = "apply_for_porting"

    receiver: Code
    ground: Text


class ConsentToPorting(Command):
    """As the receiving member, give first your draft consent, and after trading your final one."""

    model_config = example(ref="draft-1", final=False)
    do = "consent_to_porting"

    final: bool = False
    new_cluster: ClusterCode | None = None
    """The code that the cluster is to have with you; the first free one if it is left out."""


class RevokePorting(Command):
    model_config = example(ref="revoke-1")
    do = "revoke_porting"


class DeclinePorting(ByStaff):
    model_config = example(ref="decline-1", reason="The ground does not exist")
    do = "decline_porting"

    reason: Text


class BarForPorting(BetweenProcesses):
    do = "bar_for_porting"

    cluster: str
    bars: Literal["opening", "orders"] | None


class PortCluster(BetweenProcesses):
    do = "port_cluster"

    cluster: str
    receiver: str
    new_cluster: str | None


class PortingReport(BetweenProcesses):
    do = "porting_report"

    outcome: Literal["ported", "declined", "later"]
    new_cluster: str | None = None
    reason: str | None = None


PortingStatus = Literal[
    "awaiting_draft_consent",
    "awaiting_close",
    "awaiting_consent",
    "awaiting_transfer",
    "ported",
    "lapsed",
    "revoked",
    "declined",
]


class Porting(Record):
    register_name = "portings"
    key_fields = ("market", "cluster", "number")

    cluster: str
    number: int
    member: str
    owner: str
    receiver: str
    ground: str
    applied_at: Moment
    last_day: date
    """The last day on which the receiver can consent."""
    status: PortingStatus
    due_at: Moment | None
    new_cluster: str | None = None
    reason: str | None = None


class PortedPosition(Model):
    section: str
    instrument: str
    lots: int


class PortingStatement(Model):
    """What a receiving member is asked to take over."""

    porting: Porting
    cash: dict[str, Exact]
    margin: Exact
    positions: list[PortedPosition]


class CallMoment(StrEnum):
    DUE = "due"
    REMINDER = "remind"


class CallStep(StrEnum):
    DECLARE_CALL_OVERDUE = auto()
    REMIND_HOUSE = auto()


class PortingMoment(StrEnum):
    """Each ends the status that is its value."""

    DRAFT_CONSENT_DUE = "awaiting_draft_consent"
    END_OF_TRADING = "awaiting_close"
    CONSENT_DUE = "awaiting_consent"
    TRANSFER = "awaiting_transfer"


class PortingStep(StrEnum):
    ASK_AGAIN_OR_LAPSE = auto()
    ASK_FOR_CONSENT = auto()
    LAPSE_PORTING = auto()
    ORDER_TRANSFER = auto()


class ProcedureMoment(StrEnum):
    """When the house can be asked for a piece of work, whose name is the value."""

    EXPIRY = "expiry"
    SETTLEMENT = "settlement"
    TRANSFERS = "transfers"
    CALLS = "calls"

    CANCELLATION = "cancellation"
    BOOK = "book"
    BALANCING = "balancing"
    CURRENCY = "currency"

    REPORT_DUE = "overdue"
    """When the house should have reported on the work that it was asked for."""


class HouseStep(StrEnum):
    EXECUTE_EXPIRIES = auto()
    SETTLE_ACCOUNTS = auto()
    CARRY_OUT_TRANSFERS = auto()
    ISSUE_MARGIN_CALLS = auto()

    CANCEL_ACTIVE_ORDERS = auto()
    CLOSE_IN_BOOK = auto()
    CLOSE_BY_BALANCING = auto()
    SELL_CURRENCY = auto()

    REPORT_OVERDUE_STEP = auto()

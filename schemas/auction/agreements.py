"""An agreement after the auction: its delivery, what registries say of it, and applications to void it."""

from enum import StrEnum, auto
from typing import Annotated, Literal

from pydantic import ConfigDict, Field, StringConstraints

from schemas.auction.commands import Holdings
from schemas.auction.registers import Agreement
from schemas.commands import Command
from schemas.interventions.corrections import Correct
from schemas.process import ProcessId
from schemas.records import Record
from schemas.values import Code, Exact, Figure, Model, Moment, Ref, Text

AgreementStatus = Literal["concluded", "delivered", "not_delivered", "void"]
Digits = Annotated[str, StringConstraints(pattern=r"^[0-9A-Z]{5,20}$")]


def agreement_process(market: str, agreement: str) -> ProcessId:
    return ProcessId(market=market, kind="agreement", name=agreement)


def requisites_process(market: str, member: str) -> ProcessId:
    return ProcessId(market=market, kind="member_requisites", name=member)


class ReportPerformance(Command):
    """The client says whether the goods were delivered."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "delivery-1", "delivered": True}]})
    do = "report_delivery"

    delivered: bool
    """Whether they were."""
    reason: Text | None = None
    """Why they were not."""


class CorrectDelivery(Correct):
    """A report of delivery was wrong. The fees follow, and whoever was told of it is told again."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"ref": "undo-1", "status": "concluded", "reason": "Another agreement was meant"}]
        }
    )
    do = "correct_delivery"

    status: Literal["concluded", "delivered", "not_delivered"] = "concluded"
    """How the agreement really stands. While it is concluded, a report is awaited."""


class NoteVoiding(Command):
    """Tells a series that one of its agreements is void."""

    do = "note_voiding"
    roles = ("process",)

    agreement: str


class ApplyToVoid(Command):
    """A party asks the exchange to treat the agreement as never concluded, because of a technical failure."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "void-1", "reason": "The price was misshown"}]})
    do = "apply_to_void"

    reason: Text


class DecideVoiding(Command):
    model_config = ConfigDict(
        json_schema_extra={"examples": [{"ref": "board-4", "void": True, "reason": "The failure is confirmed"}]}
    )
    do = "decide_voiding"
    roles = ("staff",)

    void: bool
    reason: Text


class RegistryAnswer(Command):
    roles = ("registry",)


class ConfirmSellerHoldings(RegistryAnswer, Holdings):
    """The registry says what the seller holds."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "doc-18", "marked": "1000"}]})
    do = "confirm_seller_holdings"


class ConfirmTransfer(RegistryAnswer):
    """The registry has moved the units to the buyer's account."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "doc-19"}]})
    do = "confirm_transfer"


class ReportShipment(RegistryAnswer):
    """An operator says how a document that names the agreement stands. A later report replaces an earlier."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"ref": "s-1", "document": "SDIZ-7", "status": "redeemed", "quantity": "200"}]}
    )
    do = "report_shipment"

    document: Ref
    """The number of the grain's accompanying document, or of the order for carriage."""
    status: Text
    quantity: Figure = Field(ge=0)


class Voiding(Model):
    applicant: str
    reason: str
    filed_at: Moment
    decide_by: Moment
    status: Literal["pending", "overdue", "upheld", "rejected"]
    decided_at: Moment | None = None
    grounds: str | None = None


class Performance(Record):
    """What has become of an agreement. One that nothing has happened to has no row."""

    register_name = "agreement_performances"
    key_fields = ("market", "agreement")

    agreement: str
    """The agreement's id."""
    status: AgreementStatus = "concluded"
    """How it stands."""
    reason: str | None = None
    """Why it was not delivered, or is void."""
    seller_holdings: Holdings | None = None
    """What the registry has said that the seller holds."""
    transferred_at: Moment | None = None
    """When the registry confirmed the transfer."""
    voidings: list[Voiding] = []
    """The applications to void it."""

    def undecided(self) -> Voiding | None:
        return next((each for each in self.voidings if each.decided_at is None), None)


class Shipment(Record):
    register_name = "agreement_shipments"
    key_fields = ("market", "agreement", "operator", "document")

    agreement: str
    operator: str
    document: str
    status: str
    quantity: Exact
    reported_at: Moment


class StandingAgreement(Agreement):
    status: AgreementStatus


class CompanyNumbers(Model):
    tax_number: Digits
    """In Russia, the INN."""
    tax_registration_code: Digits | None = None
    """The KPP."""
    state_registration_number: Digits | None = None
    """The OGRN."""


class SetRequisites(Command, CompanyNumbers):
    """The numbers by which outside operators know a member."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "numbers-1", "tax_number": "7700000000"}]})
    do = "set_requisites"
    roles = ("staff",)


class Requisites(Record, CompanyNumbers):
    register_name = "member_requisites"
    key_fields = ("market", "member")

    member: Code


class AgreementMoment(StrEnum):
    VOIDING_DECISION_DUE = "decide"


class AgreementStep(StrEnum):
    REPORT_OVERDUE_VOIDING = auto()

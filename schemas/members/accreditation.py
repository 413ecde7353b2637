"""Accreditation: how a firm becomes a trading participant, or a participant's client."""

from enum import StrEnum, auto
from typing import Annotated, Literal

from pydantic import ConfigDict, Field

from schemas.commands import Command
from schemas.members.admission import Email
from schemas.members.signatures import Sha256
from schemas.money.banking import IBAN, BankAccount
from schemas.process import ProcessId
from schemas.records import Record
from schemas.values import Code, Model, Moment, Text

AccreditationStatus = Literal["under_review", "awaiting_documents", "awaiting_originals", "accredited", "refused"]


def accreditation_process(market: str, code: str) -> ProcessId:
    return ProcessId(market=market, kind="accreditation", name=code)


class Applicant(Model):
    code: Code
    """The code that the firm will have as a member."""
    name: Text
    """Its legal name."""
    resident: bool = True
    """Whether it is a resident."""
    email: Email | None = None
    """Where the exchange sends documents."""
    bank_account: BankAccount
    """The account that its deposits will come from."""
    broker: Code | None = None
    """The trading participant whose client it will be, if it will not trade by itself."""


class WithDocuments(Command):
    roles = ("trading", "staff")

    documents: Annotated[dict[Code, Sha256], Field(max_length=50)]
    """Your uploads, by the names that the rules give the documents."""


class SeekAccreditation(WithDocuments, Applicant):
    """A broker files for its client. Staff file for a firm that has no key yet."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "ref": "a-1",
                    "code": "MILL",
                    "name": "Mill LLC",
                    "bank_account": IBAN,
                    "documents": {"accession": "0" * 64},
                }
            ]
        }
    )
    do = "seek_accreditation"


class SupplyDocuments(WithDocuments):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "more-1", "documents": {"charter": "0" * 64}}]})
    do = "supply_documents"


class RequestDocuments(Command):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "ask-1", "wanted": "The charter"}]})
    do = "request_documents"
    roles = ("staff",)

    wanted: Text


class GrantAccreditation(Command):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "board-1"}]})
    do = "grant_accreditation"
    roles = ("staff",)


class RefuseAccreditation(Command):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "board-2", "grounds": "No power of attorney"}]})
    do = "refuse_accreditation"
    roles = ("staff",)

    grounds: Text


class ConfirmOriginals(Command):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "post-1"}]})
    do = "confirm_originals"
    roles = ("staff",)


class Accreditation(Record, Applicant):
    register_name = "accreditations"
    key_fields = ("market", "code")

    documents: dict[str, str]
    """The hashes of the uploads, by name."""
    status: AccreditationStatus
    """How far it has come."""
    filed_at: Moment
    """When the application was received."""
    decided_at: Moment | None = None
    """When the board decided."""
    due_at: Moment | None = None
    """When the decision, or the originals, are due."""
    overdue: bool = False
    """Whether that deadline has passed."""
    note: str | None = None
    """What the board asked for, or its grounds for refusing."""


class AccreditationMoment(StrEnum):
    DECISION_DUE = "decision"
    ORIGINALS_DUE = "originals"


class AccreditationStep(StrEnum):
    REPORT_OVERDUE_DECISION = auto()
    ENFORCE_ORIGINALS = auto()

"""Members, and their admission to a market."""

from typing import Annotated, ClassVar, Literal

from pydantic import ConfigDict, StringConstraints

from schemas.commands import Command, Role
from schemas.interventions.suspensions import WithCause
from schemas.process import ProcessId
from schemas.records import Record
from schemas.values import Code, Model, Moment, Text

Email = Annotated[str, StringConstraints(pattern=r"^[\w.+'-]+@[\w-]+(\.[\w-]+)*$", max_length=254)]

TERMINATION = "termination"
"""The cause by which a process takes a termination back. The member's suspensions then stand as they did."""


def member_process(market: str, code: str) -> ProcessId:
    return ProcessId(market=market, kind="member", name=code)


class Particulars(Model):
    code: Code
    """The member's code. It names the same firm in every market."""
    name: Text
    """The member's legal name."""
    client: bool = False
    """Whether the member may propose auctions."""
    resident: bool = True
    """Whether the member is a resident."""
    email: Email | None = None
    """Where the exchange sends documents."""


class Member(Record, Particulars):
    register_name = "members"
    key_fields = ("market", "code")

    status: Literal["admitted", "suspended", "terminated"]
    """The state of the member's admission."""
    since: Moment
    """When that state began."""
    reason: str | None = None
    """Why the admission was suspended or terminated."""


class Admit(Command, Particulars):
    """Admit a firm, or change a member's particulars."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"ref": "admit-1", "code": "AGRO", "name": "Agro LLC", "client": True}]}
    )
    do = "admit"
    roles = ("staff", "process")


class ChangeOfAdmission(Command):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "board-7", "reason": "Board decision 7"}]})
    roles: ClassVar[tuple[Role, ...]] = ("staff", "process")

    reason: Text


class Suspend(ChangeOfAdmission, WithCause):
    do = "suspend"


class Reinstate(ChangeOfAdmission, WithCause):
    """End one suspension. The member is admitted again once none stands."""

    do = "reinstate"


class Terminate(ChangeOfAdmission):
    do = "terminate"


class MemberChanged(Command):
    """Tells a process that a member's admission or funds have changed. It reads the registers for the rest."""

    do = "member_changed"
    roles = ("process",)

    member: Code

"""A command, who sent it, and the answer that it got."""

from typing import Any, ClassVar, Literal

from schemas.values import Model, Moment, Ref

Role = Literal["trading", "viewing", "staff", "auditor", "registry", "process"]
MEMBER_ROLES: tuple[Role, ...] = ("trading", "viewing")
OVERSEER_ROLES: tuple[Role, ...] = ("staff", "auditor")

SYSTEM = "system"
"""Stands in for the clause where Tradehall itself refuses, and the rule files cite none for it."""


class Actor(Model):
    name: str
    """A member's code, a person's name, or the id of the process that sent a message."""
    role: Role
    key_id: str | None = None
    """The public identifier of the key that was used. It is no part of the key."""

    @property
    def sender(self) -> str:
        """Whose refs these are. Staff named like a member do not share that member's."""
        return self.name if self.role in MEMBER_ROLES else f"{self.role}:{self.name}"

    @staticmethod
    def name_in(sender: str) -> str:
        return sender.split(":", 1)[-1]


class Command(Model):
    do: ClassVar[str]
    roles: ClassVar[tuple[Role, ...]] = ("trading",)

    ref: Ref
    """Your own name for this command. Sent again, it gets the first answer and changes nothing."""


class Envelope(Model):
    """A command on its way. Workflows carry the fields unread, so a new field cannot break replay."""

    by: Actor
    do: str
    ref: str
    fields: dict[str, Any]

    @classmethod
    def of(cls, command: Command, by: Actor) -> "Envelope":
        fields = command.model_dump(mode="json", exclude={"ref"}, exclude_defaults=True)
        return cls(by=by, do=command.do, ref=command.ref, fields=fields)

    @property
    def origin(self) -> str:
        """For people to read. A process's refs are left out, as they look like clauses."""
        return self.by.name if self.by.role == "process" else f"{self.by.name}, ref '{self.ref}'"

    def size(self) -> int:
        """Its bytes in a payload."""
        return len(self.__pydantic_serializer__.to_json(self))


class Breach(Model):
    """A rule that was broken."""

    rule: str
    clause: str
    message: str
    values: dict[str, str | None] = {}
    """The facts that the rule compared."""


class Answer(Model):
    ref: str
    outcome: Literal["accepted", "refused", "conflict", "failed"]
    """A conflict is a ref that was used before for something else. A failure is Tradehall's own fault."""
    at: Moment
    entry: int
    """The decision's number in the process's journal."""
    edition: str
    """The hash of the rules that decided."""
    breaches: list[Breach] = []
    result: dict[str, Any] = {}

"""What the exchange sends out: webhooks to registries, and mail to members. Each recipient has a queue."""

from typing import Annotated, Any, Literal, Self
from urllib.parse import urlsplit

from pydantic import ConfigDict, Field, SecretStr, StringConstraints, model_validator

from schemas.commands import Command
from schemas.process import ProcessId
from schemas.records import Record
from schemas.values import Count, Model, Moment, Ref

TRANSMIT = "transmit"
MAILBOX = "mail."
"""With a member's code, this names its queue. A webhook's queue is named by a code, which has no dot."""

DispatchStatus = Literal["pending", "sent", "rejected", "skipped"]


def webhook_process(market: str, recipient: str) -> ProcessId:
    return ProcessId(market=market, kind="dispatch", name=recipient)


def mail_process(market: str, member: str) -> ProcessId:
    return webhook_process(market, MAILBOX + member)


class Enqueue(Command):
    do = "enqueue"
    roles = ("process",)

    topic: str
    body: dict[str, Any]


class Transmitted(Command):
    """How the sending of the queue's first message ended."""

    do = "transmitted"
    roles = ("process",)

    number: int
    status: Literal["sent", "rejected", "skipped"]
    detail: str


class Resend(Command):
    """Put a message at the end of its queue again. It keeps its id."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "again-1", "number": 1}]})
    do = "resend"
    roles = ("staff",)

    number: Count


class WebhookAddress(Model):
    """Neither the address nor the secret is ever shown again, or enters a history or the journal."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"ref": "address-1", "url": "https://registry.example/hooks", "secret": "change-me-" * 4}]
        }
    )

    ref: Ref
    url: Annotated[str, StringConstraints(pattern=r"^https?://[!-~]+$", max_length=2000)]
    """Plain http is taken only for this machine."""
    secret: SecretStr = Field(min_length=32, max_length=200)
    """Signs each message. The recipient must have the same."""

    @model_validator(mode="after")
    def _safe(self) -> Self:
        parts = urlsplit(self.url)
        if not parts.hostname or parts.username or parts.port == 0:
            raise ValueError("the url needs a host, and must hold no user name or password")
        if parts.scheme == "http" and parts.hostname not in ("localhost", "127.0.0.1", "::1"):
            raise ValueError("the url must start with https://")
        if not (self.secret.get_secret_value().isascii() and self.secret.get_secret_value().isprintable()):
            raise ValueError("the secret must be printable ASCII")
        return self


class AddressSet(Command):
    do = "address_set"
    roles = ("staff",)

    host: str
    fingerprint: str
    """Tells a repeat of the request from another with the same ref."""


class DispatchQueue(Record):
    register_name = "dispatch_queues"
    key_fields = ("market", "recipient")

    recipient: str
    host: str | None = None
    """Where its webhooks go. Until staff set an address, they wait."""
    queued: int = 0
    """How many messages it has had."""
    done: int = 0
    """How many of them have left it."""
    overdue_at: Moment | None = None
    """When staff are told that its first message is stuck."""


class Dispatch(Record):
    register_name = "dispatches"
    key_fields = ("market", "recipient", "number")

    recipient: str
    number: int
    id: str
    """The same in every attempt and repeat, so that the recipient can drop what it has had."""
    topic: str
    body: dict[str, Any]
    queued_at: Moment
    status: DispatchStatus = "pending"
    detail: str | None = None
    ended_at: Moment | None = None

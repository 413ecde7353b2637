"""The double-entry ledger. An asset is a currency or a security."""

from decimal import Decimal

from pydantic import ConfigDict

from schemas.commands import Command
from schemas.interventions.corrections import Reverse
from schemas.process import ProcessId
from schemas.records import Record
from schemas.values import Code, Count, Exact, Figure, Moment

OUTSIDE = "@outside"
"""The other side of what enters or leaves the exchange. Accounts that are no member's start with @."""
EXCHANGE = "@exchange"


def owner_of(account: str) -> str:
    """A member's main account is named by its code, and any others as CODE:anything."""
    return account.partition(":")[0]


def funds_process(market: str, member: str) -> ProcessId:
    return ProcessId(market=market, kind="funds", name=member)


class Balance(Record):
    register_name = "balances"
    key_fields = ("market", "account", "asset")
    indexes = (("market", "member"),)
    shared = True

    member: str
    account: str
    asset: str
    total: Exact = Decimal(0)
    """What the account has, with what is blocked."""
    blocked: Exact = Decimal(0)
    """The sum of the account's holds."""

    @property
    def free(self) -> Decimal:
        return self.total - self.blocked


class Hold(Record):
    """Why part of a balance is blocked."""

    register_name = "holds"
    key_fields = ("market", "account", "asset", "reason")
    indexes = (("market", "member"),)
    shared = True

    member: str
    account: str
    asset: str
    reason: str
    amount: Exact
    active: bool
    """Whether any of it is still held."""


class Posting(Record):
    """One side of a movement. It names no counterparty, because trading may be anonymous."""

    register_name = "postings"
    key_fields = ("market", "process", "entry", "line", "account")
    indexes = (("market", "member", "at"),)

    process: str
    entry: int
    line: int
    at: Moment
    member: str
    account: str
    asset: str
    amount: Exact
    """Negative for the payer. The two rows of a line sum to zero."""
    purpose: str


class Transfer(Command):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "payment-881", "amount": "50000"}]})
    roles = ("staff",)

    amount: Figure
    asset: Code | None = None
    """A currency or a security; the market's currency if it is left out."""


class Deposit(Transfer):
    do = "deposit"


class PayOut(Transfer):
    do = "pay_out"


class ReverseTransfer(Reverse):
    """Take back a deposit or a pay-out that was recorded wrongly."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "undo-1", "entry": 1, "reason": "Mistyped"}]})
    do = "reverse_transfer"

    entry: Count
    """The `entry` of its answer, which the account's statement shows too."""

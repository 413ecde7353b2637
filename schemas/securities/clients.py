"""What staff record about a member of a securities market: its clients, its accounts and its functions."""

from pydantic import ConfigDict

from schemas.commands import Command
from schemas.process import ProcessId
from schemas.records import Record
from schemas.values import Code, Figure, Model


def clients_process(market: str, member: str) -> ProcessId:
    return ProcessId(market=market, kind="clients", name=member)


def ledger_account(member: str, account: str | None) -> str:
    return f"{member}:{account}" if account else member


class ClientParticulars(Model):
    code: Code
    """The short code that the member puts in orders."""
    person: Code
    """Who the client is, the same at every member: a tax number, or the code of a client that is itself a member."""
    trust: bool = False
    """Whether the code stands for funds that the member holds in trust for that person."""
    resident: bool = True
    """Whether the client is a resident."""
    qualified: bool = False
    """Whether the client is a qualified investor."""
    credit_institution: bool = False
    """Whether the client is a credit institution."""
    cross_trades_approved: bool = False
    """Whether this trust fund may trade with the person's others, or this client negotiate with itself."""


class MemberClient(Record, ClientParticulars):
    register_name = "member_clients"
    key_fields = ("market", "member", "code")

    member: str
    """The member whose client it is."""


class RegisterClient(Command, ClientParticulars):
    """Register a client, or change its particulars."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "c-1", "code": "K1", "person": "7701234567"}]})
    do = "register_client"
    roles = ("staff",)


class Functions(Model):
    market_maker: bool = False
    """Whether the member has a market maker's agreement with the exchange."""
    price_maintenance: bool = False
    """Whether the member has shown the exchange an agreement with an issuer."""
    liquidity_provider: bool = False
    """Whether the member may place quotes."""


class MemberFunctions(Record, Functions):
    register_name = "member_functions"
    key_fields = ("market", "member")

    member: str


class AssignFunctions(Command, Functions):
    """Replaces all of the member's functions."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "f-1", "market_maker": True}]})
    do = "assign_functions"
    roles = ("staff",)


class TradingAccount(Record):
    register_name = "trading_accounts"
    key_fields = ("market", "member", "code")

    member: str
    code: str
    type: str


class OpenAccount(Command):
    """A further account. The ledger names it by the member's code, a colon and this code."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "a-1", "code": "foreign", "type": "C"}]})
    do = "open_account"
    roles = ("staff",)

    code: Code
    type: Code


class FundAccount(Command):
    """Move money or securities from the member's main account to another, or back with a negative amount."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "m-1", "account": "foreign", "amount": "5000"}]})
    do = "fund_account"
    roles = ("staff",)

    account: Code
    amount: Figure
    asset: Code | None = None
    """The market's currency if it is left out."""

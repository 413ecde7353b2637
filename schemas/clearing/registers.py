"""A clearing house's three levels of registers, and its reports. Only the house's own process writes them."""

from datetime import date
from decimal import Decimal
from typing import Any, Literal

from schemas.clearing.commands import AccountType, Bar, ClusterType, Deliverable, Netting, RestrictionTerms
from schemas.clearing.derivatives import ClearingKind
from schemas.records import Record
from schemas.values import Exact, Model, Moment

ZERO = Decimal(0)

Level = Literal["account", "cluster", "section"]
ClearingStep = Literal["expiry", "settlement", "transfers", "calls"]
Ground = Literal["delivery", "margin call", "suspension"]
"""Why positions are closed by force, from the narrowest ground to the widest."""


class ClearingTime(Model):
    day: date
    kind: ClearingKind
    at: Moment

    @property
    def id(self) -> str:
        return f"{self.day}.{self.kind}"


class Underway(ClearingTime):
    steps: list[ClearingStep]
    """Those that are not finished. The clearing's workflow gives them their order."""
    after: str = ""
    """The last settlement account that the present step has dealt with."""


class CurrencyRate(Model):
    rate: Exact
    value: Exact
    """What a unit counts for as collateral; nothing once it has left the list."""
    next_rate: Exact | None = None


class SpreadCredits(Model):
    calendar: Exact
    inter_contract: Exact


class ClearingHouse(Record):
    register_name = "clearing_houses"
    key_fields = ("market",)

    edition: str
    """The rules from which the contracts were listed."""
    currency: str
    rates: dict[str, CurrencyRate]
    credits: SpreadCredits
    opens_at: Moment | None
    """When the trading day begins, while that is ahead."""
    next_clearing: ClearingTime
    clearing: Underway | None = None


class ClearingMember(Record):
    register_name = "clearing_members"
    key_fields = ("market", "member")

    member: str
    identifier: str
    """The two symbols that begin the codes of all its registers."""
    fund_contribution: Exact = ZERO
    fund_required: Exact = ZERO
    fund_due_at: Moment | None = None
    """When the open call for the default fund must be met."""
    suspended_for_fund: bool = False
    """Whether it is suspended because its contribution was used."""
    closing_only: Literal["staff", "default fund"] | None = None
    """Why it may only close positions."""
    closing_only_since: date | None = None
    delivery_accounts: dict[Deliverable, str] = {}

    @property
    def main_section(self) -> str:
        return f"{self.identifier}00000"


class AccountOwner(Record):
    register_name = "account_owners"
    key_fields = ("market", "owner")

    owner: str
    clearing_member: bool
    frozen: bool = False


class Covered(Record):
    """What the registers of all three levels show."""

    code: str
    member: str
    cash: dict[str, Exact] = {}
    """Collateral, by currency."""
    limit: Exact | None = None
    """The trading limit (TL)."""
    margin: Exact = ZERO
    """The required margin (G), with active orders."""
    free: Exact | None = None
    """The limit less the margin (SZ)."""
    open: bool = True


class Default(Model):
    close_out: str
    ground: Ground
    instruments: list[str] = []
    """The only contracts to close, where delivery is the ground."""
    call_overdue: bool = False
    owner_waits_until: Moment
    waiting: bool = False
    cancelled_orders: int = 0
    closed_lots: int = 0

    @property
    def has_forced(self) -> bool:
        """Whether the house has acted on the account's margin call."""
        return self.ground != "delivery" and bool(self.closed_lots or (self.call_overdue and self.cancelled_orders))


class SettlementAccount(Covered):
    register_name = "settlement_accounts"
    key_fields = ("market", "code")
    indexes = (("market", "member"),)

    type: AccountType
    ledger_account: str
    blocked: dict[str, Exact] = {}
    """The collateral that cannot be paid out, by currency."""
    tax: Exact = ZERO
    unsettled_loss: Exact = ZERO
    """What trades since the last clearing have lost against the settlement prices, and forfeits owed."""
    debt: Exact = ZERO
    overdue_debt: Exact = ZERO
    """The part of the debt that the last night clearing left."""
    restricted: bool = False
    margin_call: str | None = None
    default: Default | None = None


class Cluster(Covered):
    register_name = "clearing_clusters"
    key_fields = ("market", "code")
    indexes = (("market", "member"), ("market", "owner"))

    account: str
    type: ClusterType
    owner: str | None = None
    named_owner: str | None = None
    """An owner who has yet to sign."""
    netting: Netting = Netting()
    set_limit: Exact | None = None
    checked: bool = True
    cluster_restriction: RestrictionTerms = RestrictionTerms()
    sections_restriction: RestrictionTerms = RestrictionTerms()
    restricted: Bar | None = None
    porting_bars: Bar | None = None
    frozen: bool = False


class Dues(Model):
    """What a clearing settles. A positive amount is received, a negative one paid."""

    variation_margin: Exact = ZERO
    premiums: Exact = ZERO
    exchange_fees: Exact = ZERO
    clearing_fees: Exact = ZERO
    forfeits: Exact = ZERO
    fines: Exact = ZERO

    @property
    def net(self) -> Decimal:
        return sum(vars(self).values(), ZERO)

    def __add__(self, other: "Dues") -> "Dues":
        return self.model_copy(update={name: getattr(other, name) + own for name, own in vars(self).items()})


NO_DUES = Dues()


class ClearingSection(Covered):
    register_name = "clearing_sections"
    key_fields = ("market", "code")
    indexes = (("market", "member"), ("market", "cluster"))

    cluster: str
    client: str | None = None
    liquidation: bool = False
    """Whether it is where balancing trades are recorded."""
    accrued: Dues = NO_DUES
    """Fees and forfeits that wait for the next clearing."""
    settled: Dues = NO_DUES
    """What the last clearing settled."""
    delivery_margin: Exact = ZERO
    """The part of the margin that secures deliveries."""
    restricted: Bar | None = None


class ClearingInstruction(Record):
    """A command that a later clearing carries out."""

    register_name = "clearing_instructions"
    key_fields = ("market", "member", "ref")
    indexes = (("market", "status"),)

    member: str
    ref: str
    entry: int
    do: str
    terms: dict[str, Any]
    due_at: Moment | None
    """When its clearing begins. None for one that waits for a contract to expire."""
    status: Literal["pending", "done", "declined"] = "pending"
    reason: str | None = None


class ClearingReport(Record):
    """One register as a clearing left it."""

    register_name = "clearing_reports"
    key_fields = ("market", "clearing", "level", "code")
    indexes = (("market", "member", "clearing"), ("market", "owner"))

    clearing: str
    level: Level
    code: str
    member: str
    owner: str | None
    dues: Dues
    net: Exact
    """The net claim, or the net obligation if it is negative."""
    cash: dict[str, Exact]
    limit: Exact | None
    margin: Exact
    free: Exact | None
    debt: Exact | None


class PositionReport(Record):
    """One position as a clearing marked it."""

    register_name = "position_reports"
    key_fields = ("market", "clearing", "section", "instrument")
    indexes = (("market", "member", "clearing"),)

    clearing: str
    section: str
    instrument: str
    member: str
    lots: int
    price: Exact | None
    """None if the clearing had no price for the contract."""
    variation_margin: Exact
    premium: Exact


class PostedCollateral(Record):
    """The ledger knows only the account of a posting, and its reversal needs the section."""

    register_name = "posted_collateral"
    key_fields = ("market", "entry")

    entry: int
    section: str

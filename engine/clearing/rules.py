"""The sections of the rule files that a clearing house reads."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import product
from typing import TYPE_CHECKING, Annotated, Self, TypeVar

from pydantic import Field, model_validator

from engine.book.sharing import AtOnePrice
from engine.clearing import facts
from engine.rules.calendar import Calendar, DueTime
from engine.rules.checks import Checks
from engine.rules.documents import suggest
from engine.rules.expressions import Condition, Formula, Sum
from engine.rules.sections import Cited, Section
from engine.rules.validation import Advice, Path
from schemas.clearing.commands import ClusterType, Netting
from schemas.clearing.derivatives import ClearingKind, ContractTerms, NotNegative, Positive
from schemas.clearing.registers import ClearingTime
from schemas.values import Code, Figure, Model, Ref, TimeOfDay

if TYPE_CHECKING:
    from engine.rules.edition import Edition

F = TypeVar("F")
Share = Annotated[Figure, Field(ge=0, le=1)]
Minutes = Annotated[int, Field(ge=0, le=1440)]
Days = Annotated[int, Field(ge=0, le=100)]


class ClearingDay(Section, Cited):
    """The times of a settlement day."""

    key = "clearing_day"

    trading_opens: TimeOfDay
    """When trading begins."""
    day_clearing: TimeOfDay
    """When trading pauses for the day clearing."""
    trading_resumes: TimeOfDay
    """When it goes on, if the clearing has ended."""
    night_clearing: TimeOfDay
    """When trading ends and the night clearing begins."""
    step_overdue_minutes: int = Field(ge=1, le=1440)
    """After how long staff are told that a step of a clearing or close-out has not been taken."""
    rows_per_part: int = Field(ge=1, le=10**6)
    """How many positions, orders and registers a clearing deals with at a time. It never splits an account."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if not self.trading_opens < self.day_clearing <= self.trading_resumes < self.night_clearing:
            raise Advice("the times are out of order", "Give them as they follow each other in a day.")
        return self

    def clearings_after(self, moment: datetime, calendar: Calendar) -> Iterator[ClearingTime]:
        kinds: tuple[ClearingKind, ...] = ("day", "night")
        for day in _settlement_days(moment, calendar):
            for kind, at in zip(kinds, (self.day_clearing, self.night_clearing), strict=True):
                if (begins := calendar.moment(day, at)) > moment:
                    yield ClearingTime(day=day, kind=kind, at=begins)

    def next_trading(self, moment: datetime, calendar: Calendar) -> datetime:
        """`moment` itself while trading is open."""
        periods = ((self.trading_opens, self.day_clearing), (self.trading_resumes, self.night_clearing))
        return next(
            max(moment, calendar.moment(day, begins))
            for day in _settlement_days(moment, calendar)
            for begins, ends in periods
            if moment < calendar.moment(day, ends)
        )


def _settlement_days(moment: datetime, calendar: Calendar) -> Iterator[date]:
    day = calendar.day_of(moment) - timedelta(days=1)
    while True:
        yield (day := calendar.shifted(day, 1))


class PointValue(Cited):
    value: Formula[facts.TickFacts]
    """What one price point is worth. A price times this is rounded to 0.01 before prices are compared."""


class Derivatives(Section, Cited):
    """The futures and options that are traded and cleared."""

    key = "derivatives"
    needs = (
        *("clearing_day", "margin", "derivative_orders", "restrictions", "clearing_registers", "collateral"),
        *("default_fund", "clearing_fees", "clearing_debts", "position_transfers", "margin_calls", "close_out"),
        *("option_exercise", "deliveries", "porting", "listed_owners"),
    )

    point_value: PointValue
    listed: dict[Ref, ContractTerms]
    """The contracts, by code."""

    def disagreements(self, edition: "Edition") -> Iterator[tuple[Path, Advice]]:
        futures = {code: terms for code, terms in self.listed.items() if not terms.option}
        for code, terms in self.listed.items():
            if (self.point_value.value.value(facts.TickFacts(terms.tick, terms.tick_value)) or 0) <= 0:
                yield ("listed", code), Advice("a price point is worth nothing", "Check tick and tick_value.")
            if not terms.option:
                continue
            where = ("listed", code, "option", "future")
            if (future := futures.get(terms.option.future)) is None:
                yield (
                    where,
                    Advice(f"there is no future '{terms.option.future}'", suggest(terms.option.future, futures)),
                )
            elif expiry_order(terms) > expiry_order(future):
                yield where, Advice("the option outlives its future", "Give it a last_day no later than the future's.")


def expiry_order(terms: ContractTerms) -> tuple[date, bool]:
    return terms.last_day or date.max, terms.expires_at == "night"


class ClusterDefaults(Cited, Netting):
    """How a cluster's margin is computed until its member chooses otherwise."""


class MarginMethod(Section, Cited):
    """Required margin is the worst loss over every pair of a price move and a volatility factor."""

    key = "margin"

    price_moves: list[Annotated[Figure, Field(ge=-10, le=10)]] = Field(min_length=1, max_length=50)
    """As shares of each future's risk range."""
    volatility_factors: list[Annotated[Figure, Field(gt=0, le=10)]] = Field(min_length=1, max_length=10)
    """What each option's volatility is multiplied by."""
    calendar_spread_credit: Share
    """Under netting, the share of a gain in one future that offsets a loss in another on the same asset."""
    inter_contract_credit: Share
    """The same between related assets."""
    related_assets: dict[Code, list[Code]] = {}
    """Groups of underlying assets that form inter-contract spreads."""
    days_of_open_ended_option: int = Field(ge=0, le=4000)
    """The time to expiry at which an option with no last day is valued."""
    clusters: ClusterDefaults

    @property
    def scenarios(self) -> list[tuple[Decimal, Decimal]]:
        return list(product(self.price_moves, self.volatility_factors))


class DerivativeOrders(Section):
    """Registering an order."""

    key = "derivative_orders"

    checks: Checks[facts.ContractOrderFacts]
    at_one_price: AtOnePrice | None = None
    """How the orders at one price share an incoming one, if not by time."""


class AccountRestriction(Cited):
    imposed_when: Condition[facts.CoverFacts]
    """Looked at after each clearing and each change of risk parameters."""
    lifted_when: Condition[facts.CoverFacts]
    """Looked at whenever the account changes."""
    early_lifting: Checks[facts.CoverFacts]


class InstructedRestriction(Cited):
    imposed_when: Condition[facts.InstructedCoverFacts]
    """Looked at after each clearing and each change of risk parameters."""
    lifted_when: Condition[facts.CoverFacts]
    """Looked at whenever the register changes."""
    notice_minutes: Minutes
    """An instruction takes effect with the first clearing that begins at least this much later."""


class Restrictions(Section):
    """Bars on orders that come and go by themselves."""

    key = "restrictions"

    account: AccountRestriction
    instructed: InstructedRestriction


class ClearingRegisters(Section, Cited):
    """Settlement accounts, clusters and sections."""

    key = "clearing_registers"

    opening_a_cluster: Checks[facts.ClusterFacts]
    segregating: Checks[facts.SegregationFacts]
    opening_a_section: Checks[facts.NewSectionFacts]
    closing_a_section: Checks[facts.OldSectionFacts]
    moving_a_cluster: Checks[facts.ClusterMoveFacts]


class Currency(Model):
    rate: Positive
    """Its rate until staff set one."""
    discount: Share
    """The share of its value that does not count."""


class Currencies(Cited):
    listed: dict[Code, Currency]
    """The foreign currencies that are accepted, by code."""


class CollateralRules(Section):
    """What secures obligations, and when it is given back."""

    key = "collateral"

    currencies: Currencies
    returns: Checks[facts.ReturnFacts]
    moves: Checks[facts.CashMoveFacts]


class Suspension(Cited):
    when: Condition[facts.RegimeFacts]
    """When a member that may only close positions is suspended."""


class DefaultFund(Section, Cited):
    """Contributions to the default fund, and the closing-only regime."""

    key = "default_fund"

    calls: Checks[facts.FundCallFacts]
    business_days_to_pay: Days
    """A call is due by the night clearing that many days later."""
    suspension: Suspension


class Tariff(Cited):
    exchange: Sum[facts.ContractFeeFacts]
    """What goes to the exchange."""
    clearing: Sum[facts.ContractFeeFacts]
    """What goes to the clearing house."""


class ClearingFees(Section):
    """Fees. Each is taken in the clearing that follows."""

    key = "clearing_fees"

    trade: Tariff
    closing_trade: Tariff
    balancing_trade: Tariff
    execution: Tariff
    transfer: Tariff


class Fine(Cited):
    amount: Sum[facts.DebtFacts]
    """What a night clearing charges for a debt that the previous one left."""


class CurrencySale(Cited):
    price: Formula[facts.RateFacts]
    """What the clearing house pays for a unit of a debtor's currency."""


class Debts(Section, Cited):
    """Net obligations, and those that an account's money does not cover."""

    key = "clearing_debts"

    fine: Fine
    currency_sale: CurrencySale


class PositionTransfers(Section, Cited):
    """Moving positions between a member's sections."""

    key = "position_transfers"

    checks: Checks[facts.TransferFacts]


class MarginCalls(Section, Cited):
    """Calls that a clearing issues."""

    key = "margin_calls"

    shortfall: Formula[facts.ShortfallFacts]
    """A clearing calls for this much if it is above zero. The call is met once it no longer is."""
    minutes_before_next_clearing: Minutes
    """When a call is due."""
    extension: Checks[facts.ExtensionFacts]


class OwnersWait(Cited):
    when: Condition[facts.DefaultFacts]
    """Which close-outs wait, so that the owner can port its cluster."""
    business_days: Days
    """How long after the owner was told."""


class CloseOutRules(Section, Cited):
    """Closing a defaulter's positions by force."""

    key = "close_out"

    owners_wait: OwnersWait
    set_off_in: list[ClusterType]
    """The types of cluster in which opposite positions are first set off against each other."""


class AutomaticExercise(Cited):
    when: Condition[facts.ExpiringOptionFacts]
    """Which options are exercised when they expire, unless their holder refuses."""


class OptionExercise(Section, Cited):
    """Exercising options. Writers are assigned in the order of their trades."""

    key = "option_exercise"

    checks: Checks[facts.ExerciseFacts]
    automatic: AutomaticExercise


class DeliveryNotices(Model):
    deadline: DueTime
    """When a notice is due, counted from the last trading day."""
    checks: Checks[facts.DeliveryNoticeFacts]


class Forfeit(Cited):
    amount: Sum[facts.ForfeitFacts]
    """For each contract that is not delivered."""


class SecuritiesMarket(Cited):
    market: Code
    """The market in which securities are delivered."""
    mode: Code
    """Its trading mode for that."""


class Deliveries(Section, Cited):
    """Executing deliverable futures."""

    key = "deliveries"

    able: Checks[facts.DelivererFacts]
    """A position that breaks one of these pays the forfeit instead."""
    grain_notices: DeliveryNotices
    forfeit: Forfeit
    securities: SecuritiesMarket
    outcome: DueTime
    """When staff must have recorded the outcome, counted from the last trading day."""


class PortingRules(Section, Cited):
    """Moving a segregated cluster to another member."""

    key = "porting"

    application: Checks[facts.PortingFacts]
    change: Checks[facts.PortingChangeFacts]
    consent: Checks[facts.ConsentFacts]
    business_days: int = Field(ge=1, le=100)
    """On how many settlement days the receiver can consent, that of the application included."""
    draft_minutes_before_close: Minutes
    """When the draft consent is due."""
    consent_minutes_after_close: Minutes
    """When the final consent is due."""
    transfer_minutes_after_close: Minutes
    """When positions and collateral move."""
    fee: NotNegative
    """What the receiver pays."""


class ListedOwners(Section, Cited):
    """Freezing an account owner."""

    key = "listed_owners"

    checks: Checks[facts.OwnerFacts]

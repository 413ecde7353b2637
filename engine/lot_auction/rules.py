"""The sections of the rule files that a lot auction reads."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from typing import Generic, Literal, Self

from pydantic import Field, model_validator

from engine.allocation.rules import Allocation
from engine.lot_auction.facts import (
    AnnouncedLotFacts,
    AnnouncementFacts,
    ApplicationFacts,
    ApprovalFacts,
    LeavingFacts,
    LotBidFacts,
    LotOpeningFacts,
    LotWithdrawalFacts,
    PostponementFacts,
    QuorumFacts,
    RankedLotBidFacts,
    StandingFacts,
    UnpaidFacts,
)
from engine.rules.calendar import DueTime
from engine.rules.checks import Checks
from engine.rules.edition import Edition
from engine.rules.expressions import F
from engine.rules.sections import Cited, Clause, Section
from schemas.values import GENERIC, Code, Figure, Model, Side, Text


class Category(Model):
    name: Text
    """The category's name."""
    unit: Text
    """What its lots are measured in."""
    deposit_percent: Figure = Field(ge=0, le=100)
    """The buyer's deposit, in percent of a lot's starting value. With 0 the commission is invoiced."""
    goods: dict[Code, Text] = Field(min_length=1)
    """The names of its goods, by code. Each has its own average price."""


class Categories(Section, Cited):
    """What may be auctioned in lots."""

    key = "lot_categories"

    listed: dict[Code, Category]
    """The categories, by code."""

    def words(self) -> Mapping[str, Iterable[str]]:
        goods = {code: name for each in self.listed.values() for code, name in each.goods.items()}
        names = [each.name for each in self.listed.values()]
        return {"category": self.listed, "category_name": names, "goods": goods, "goods_name": goods.values()}


class Timed(Model, Generic[F]):
    model_config = GENERIC

    deadline: DueTime = Field(description="When it is due, counted from the trading day.")
    checks: Checks[F] = Field(description="What it must satisfy.")


class Agents(Section, Cited):
    """Firms that help to organise auctions, and collect the data processing fee for those."""

    key = "auction_agents"

    listed: dict[Code, Text]
    """Their names, by code."""
    fee_due: DueTime
    """When the fee must reach the agent, counted from the trading day."""
    unpaid_report: Timed[UnpaidFacts]
    """The agent's list of those who have not paid."""

    def words(self) -> Mapping[str, Iterable[str]]:
        return {"agent": self.listed}


class Announcements(Section, Cited):
    """Applying to hold an auction."""

    key = "lot_announcements"
    needs = (
        *("lot_categories", "lot_applications", "seller_approval", "lot_bidding", "auction_agents"),
        *("representation", "action_hours", "pricing", "deals", "billing", "signatures"),
    )

    checks: Checks[AnnouncementFacts]
    """What the announcement must satisfy as a whole."""
    each_lot: Checks[AnnouncedLotFacts]
    """What each of its lots must satisfy."""
    withdrawal: Timed[LotWithdrawalFacts]
    """The initiator withdraws the auction."""
    postponement: Checks[PostponementFacts]
    """What a new time must satisfy when staff postpone an auction."""
    cancellation_clause: Clause
    """The clause under which staff stop or postpone an auction."""


class Applications(Section):
    """Applying for lots."""

    key = "lot_applications"

    deadline: DueTime
    """When applications to a forward auction close, counted from the trading day."""
    standing: Checks[StandingFacts]
    """Who may take part. These are checked on applying, and again when bidding opens."""
    checks: Checks[ApplicationFacts]
    """What an application must satisfy besides."""
    withdrawal: Checks[LeavingFacts]
    """What its withdrawal must satisfy."""
    rates_clause: Clause
    """The clause under which staff are asked for exchange rates when a non-resident takes part."""


class SellerApproval(Section):
    """How sellers are admitted to a reverse auction."""

    key = "seller_approval"

    applications: Timed[QuorumFacts]
    """When applications close. The auction fails if a check is broken then."""
    approval: Timed[QuorumFacts]
    """When the initiator's list is final. The auction fails if a check is broken then."""
    checks: Checks[ApprovalFacts]
    """What the list must satisfy."""
    without_a_list: Literal["every applicant", "nobody"]
    """Who is approved if the initiator sends no list."""


class SessionSuspension(Cited):
    lapses_after_minutes: int = Field(ge=1, le=100_000)
    """How long staff have to resume it. Then the lots that are open are cancelled."""
    least_minutes_after: int = Field(ge=0, le=1440)
    """How long every open lot runs at least, once the session has resumed."""


class LotBidding(Section, Cited):
    """The trading session."""

    key = "lot_bidding"

    main_minutes: int = Field(ge=1, le=1440)
    """How long every lot is open at least."""
    last_minutes: int = Field(ge=0, le=1440)
    """A bid this close to the end of the main time, or after it, extends its lot."""
    extension_minutes: int = Field(ge=0, le=1440)
    """How long an extension lasts."""
    extension_runs_from: Literal["the bid", "the closing time"]
    """The moment from which it is counted."""
    bidders_named: bool
    """Whether members see who made each bid. They always see their own."""
    checks: Checks[LotBidFacts]
    """What a bid must satisfy."""
    opening: Checks[LotOpeningFacts] | None = None
    """An auction that breaks one of these at its start is cancelled. The message is public."""
    suspension: SessionSuspension | None = None
    """Staff may suspend an open session, unless this is left out."""
    allocation: Allocation[RankedLotBidFacts] | None = None
    """Who wins a lot and what it pays, if that is not the best bid at its own price."""

    @model_validator(mode="after")
    def _sells_whole_lots(self) -> Self:
        if self.allocation:
            self.allocation.forbid("for a whole lot", "last_order", "least_award", "most_per_member")
        return self


def applications_due(side: Side, day: date, rules: Edition) -> datetime:
    deadline = rules[SellerApproval].applications.deadline if side == "buy" else rules[Applications].deadline
    return deadline.counted_from(day, rules.calendar)

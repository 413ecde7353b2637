"""The sections of the rule files that an auction reads."""

from typing import Literal

from pydantic import Field

from engine.auction.facts import (
    BidFacts,
    ChangeFacts,
    CloseFacts,
    Commodity,
    DeclineFacts,
    FeeFacts,
    LateBidFacts,
    TermsFacts,
)
from engine.calendar import DueTime
from engine.rules.checks import Checks
from engine.rules.expressions import Condition, Formula
from engine.rules.sections import Cited, Section
from schemas.values import Code, Model

Criterion = Literal["best price", "earliest", "latest", "most lots", "fewest lots"]
Sight = Literal["everything", "no names", "nothing"]


class Commodities(Section, Cited):
    """What may be auctioned."""

    key = "commodities"

    listed: dict[Code, Commodity]
    """The commodities, by code."""


class Change(Model):
    deadline: DueTime
    """When it is due, counted from the trading day."""
    checks: Checks[ChangeFacts]


class Declining(Model):
    checks: Checks[DeclineFacts]


class Proposals(Section):
    """Preparing an auction."""

    key = "proposals"
    needs = ("commodities", "bids", "best_orders", "closing", "visibility")

    deadline: DueTime
    """When a proposal is due, counted from its trading day."""
    checks: Checks[TermsFacts]
    """What a proposal must satisfy, when it is made and whenever it is amended."""
    amendment: Change
    withdrawal: Change
    declining: Declining


class Bids(Section):
    """Registering an order."""

    key = "bids"
    needs = ("proposals",)

    checks: Checks[BidFacts]


class BestOrders(Section, Cited):
    """Who wins, how much, and at what price."""

    key = "best_orders"

    rank: list[Criterion] = Field(min_length=1)
    """What puts one order ahead of another. Each criterion breaks the ties of those before it."""
    last_order: Literal["fill partly", "pass over", "stop"]
    """What happens to an order for more lots than are left."""
    price: Literal["as bid", "last winning price", "first losing price"]
    """What winners pay. With no losing order, the first losing price is the opening price."""


class Prolonging(Section, Cited):
    """Automatic prolongation, for proposals that ask for it."""

    key = "prolongation"

    when: Condition[LateBidFacts]
    """Which orders in the last step prolong the mini-session."""
    step_added_to: Literal["closing time", "time of the order"]
    """The moment from which the added step runs."""


class Fee(Cited):
    amount: Formula[FeeFacts]
    """What each party to an agreement owes the exchange."""


class Closing(Section):
    """The end of a mini-session."""

    key = "closing"

    accomplished: Checks[CloseFacts]
    """An auction that breaks one of these fails, and no agreement is made."""
    fee: Fee


class Visibility(Section, Cited):
    """What is shown of other members' orders. A member always sees its own in full."""

    key = "visibility"

    client_sees: Sight
    others_see: Sight

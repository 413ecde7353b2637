"""The sections of the rule files that an auction reads."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Literal

from pydantic import Field

from engine.allocation import rules as allocation
from engine.auction.facts import (
    AgreementFacts,
    BidFacts,
    ChangeFacts,
    ClientFacts,
    CloseFacts,
    Commodity,
    DeclineFacts,
    FeeFacts,
    HoldingsFacts,
    ImprovementFacts,
    JointFacts,
    LateBidFacts,
    NoticeFacts,
    OpeningFacts,
    RankedOrderFacts,
    TermsFacts,
    TransactionFacts,
)
from engine.rules.calendar import DueTime
from engine.rules.checks import Checks
from engine.rules.edition import Edition
from engine.rules.expressions import Condition, Sum
from engine.rules.sections import Cited, Section
from engine.rules.validation import Advice, Path
from schemas.auction.registers import Auction
from schemas.values import Code, Figure, Model

ShareOrder = Literal["smallest share first", "largest share first"]
Sight = Literal["everything", "no names", "nothing"]


class Commodities(Section, Cited):
    """What may be auctioned."""

    key = "commodities"

    listed: dict[Code, Commodity]
    """The commodities, by code."""

    def words(self) -> Mapping[str, Iterable[str]]:
        words: dict[str, Iterable[str]] = {"commodity": self.listed}
        for part in ("name", "group", "classifier"):
            listed = [word for each in self.listed.values() if (word := getattr(each, part))]
            words |= {f"commodity.{part}": listed, f"commodity_{part}": listed}
        return words | {"unit": [each.unit for each in self.listed.values()]}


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


class BestOrders(Section, allocation.Allocation[RankedOrderFacts]):
    """Who wins, how much, and at what price."""

    key = "best_orders"

    def disagreements(self, edition: Edition) -> Iterator[tuple[Path, Advice]]:
        exact = [each.key for each in (Joint, RegisteredGoods) if each in edition]
        if exact and any(terms.may_exceed_the_offer for terms in self.variants()):
            yield [], Advice(f"with '{exact[0]}' no more can be sold than is offered", "Remove 'may_exceed_the_offer'.")


class Prolonging(Section, Cited):
    """Automatic prolongation, for proposals that ask for it."""

    key = "prolongation"

    when: Condition[LateBidFacts]
    """Which orders in the last step prolong the mini-session."""
    step_added_to: Literal["closing time", "time of the order"]
    """The moment from which the added step runs."""


class Fee(Cited):
    amount: Sum[FeeFacts]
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

    def of(self, member: str, auction: Auction) -> Sight:
        return self.client_sees if member in auction.clients else self.others_see


class Series(Section, Cited):
    """Auctions that are held on every business day until their proposal is withdrawn."""

    key = "auction_series"
    needs = ("proposals",)

    average_rounds: Literal["half up", "down", "up"]
    """How an average price is brought to the price step."""
    late_change: Literal["applies to a later auction", "is refused"]
    """What becomes of an amendment or a withdrawal that is too late for the current auction."""
    ends_when: Condition[OpeningFacts] | None = None
    """Which auctions that are cancelled at their opening take the series with them."""


class Improving(Section, Cited):
    """Automatic improvement of the opening price, for proposals that ask for it."""

    key = "price_improvement"
    needs = ("proposals",)

    checks: Checks[TermsFacts]
    """What such a proposal must satisfy."""
    every_minutes: int = Field(ge=1, le=1440)
    """The time from one improvement to the next."""
    when: Condition[ImprovementFacts]
    """Whether the price is improved. The first time that it is not, the improvements end."""


class Confirmation(Model):
    deadline: DueTime
    """When it is due, counted from the day of the proposal; from the next business day if that time has passed."""
    checks: Checks[NoticeFacts]


class Recalling(Cited):
    ends_after_days: int = Field(ge=1, le=365)
    """No auction is held from this many days after the recall."""
    checks: Checks[NoticeFacts]


class Allocation(Cited):
    spare_lots: ShareOrder
    """Who gets the lots that are left once every share is rounded down. Equal shares go by code."""
    served: ShareOrder
    """The order in which clients take their lots. Equal shares go by code."""
    average_rounded_to: Figure = Field(gt=0)
    """The step to which the auction's average price is rounded, half up."""


class Joint(Section):
    """Auctions with several clients."""

    key = "joint_auctions"
    needs = ("proposals",)

    checks: Checks[JointFacts]
    """What such a proposal must satisfy."""
    each_client: Checks[ClientFacts]
    """What each of its clients must satisfy."""
    confirmation: Confirmation
    recall: Recalling
    allocation: Allocation


class ClientTransactions(Section):
    """What a client may change in one mini-session, after the deadline for amendments too."""

    key = "client_transactions"
    needs = ("proposals",)

    new_price: Checks[TransactionFacts]
    new_lots: Checks[TransactionFacts]
    withdrawal: Checks[TransactionFacts]


class RegisteredGoods(Section):
    """Commodities that exist as entries in a registry."""

    key = "registered_goods"
    needs = ("proposals",)

    checks: Checks[TermsFacts]
    """What a proposal must satisfy."""
    each_client: Checks[ClientFacts]
    """What each of its clients must satisfy."""
    holdings: Checks[HoldingsFacts]
    """When the registry's word on a client's holdings is taken."""


class Opening(Section):
    """The start of a mini-session."""

    key = "auction_opening"
    needs = ("proposals",)

    each_client: Checks[OpeningFacts]
    """An auction is cancelled if one of these is broken for any of its clients."""


class Currencies(Section, Cited):
    """Prices in other currencies than the market's."""

    key = "auction_currencies"
    needs = ("proposals",)

    listed: list[Code]
    """The currencies that a proposal may name."""
    rate_holds_for_days: int = Field(ge=0, le=365)
    """For how many days after its own a rate applies, unless a later one is entered."""

    def words(self) -> Mapping[str, Iterable[str]]:
        return {"currency": self.listed}


class Subscription(Cited):
    amount: Figure = Field(ge=0)
    """For one calendar year."""
    due: DueTime
    """Counted from the day of charging."""


class VariableFee(Cited):
    charged_on_conclusion: Condition[AgreementFacts]
    """The agreements that are charged whatever becomes of them. Others are charged once they are delivered."""
    due_monthly: DueTime
    """For those, counted from the last day of the month of the agreement."""
    due_after_delivery: DueTime
    """For the others, counted from the day on which the delivery is reported."""


class ExchangeFee(Section):
    """When the fee is charged. `closing` says how much its variable part is."""

    key = "exchange_fee"
    needs = ("proposals",)

    subscription: Subscription
    variable: VariableFee

"""The section of the rule files that surveillance reads, and what its patterns can ask about."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Annotated, Any, Generic

from pydantic import Field

from engine.rules.calendar import DueTime
from engine.rules.checks import Checks
from engine.rules.edition import Edition
from engine.rules.expressions import Condition, F, Template
from engine.rules.sections import Cited, Section
from engine.rules.validation import Advice, Path
from engine.surveillance.order_events import kinds_in
from engine.surveillance.sequence_mistakes import mistakes_in
from engine.surveillance.sequences import OrderSequence
from engine.surveillance.tapes import tapes_of
from schemas.oversight.surveillance import Inquiry, ReviewedTrade
from schemas.values import GENERIC, Model, Ref, TimeOfDay

Product = Annotated[str, "The code of the commodity or instrument."]


@dataclass(slots=True)
class TradeFacts:
    """A new trade."""

    trade: Annotated[ReviewedTrade, "The trade."]
    earlier_trades: Annotated[int, "How many trades in the product came before it, and before its contest."]
    average_price: Annotated[Decimal | None, "Their average price by quantity, to four decimals."]
    deviation_percent: Annotated[Decimal | None, "How far above or below that average its price is, in percent."]


@dataclass(slots=True)
class RivalFacts:
    """A winner of a new contest, and another member who bid in it."""

    product: Product
    member: Annotated[str, "The winner's code."]
    rival: Annotated[str, "The other member's code."]
    meetings: Annotated[int, "In how many contests for the product both have bid, this one included."]
    wins: Annotated[int, "In how many of those the winner won something and the rival nothing."]
    rival_wins: Annotated[int, "In how many the rival won something and the winner nothing."]
    turns: Annotated[int, "How many of the latest, in a row, went to one and the other by turns."]
    gain_percent: Annotated[Decimal, "The furthest that a winning price in those moved from the opening, in percent."]


@dataclass(slots=True)
class CounterpartyFacts:
    """Two members with a new trade between them."""

    product: Product
    member: Annotated[str, "The code of one."]
    counterparty: Annotated[str, "The code of the other."]
    trades: Annotated[int, "How many trades in the product they have made with each other."]
    quantity: Annotated[Decimal, "The quantity of those trades."]
    returned: Annotated[Decimal, "The quantity that went from one to the other and also back."]
    share_percent: Annotated[Decimal, "Their trades' share of all the quantity traded in the product, in percent."]


@dataclass(slots=True)
class ExplanationFacts:
    """A member answers an inquiry."""

    now: Annotated[datetime, "When the answer arrived."]
    inquiry: Annotated[Inquiry, "The inquiry as it stands."]


class Pattern(Cited, Generic[F]):
    model_config = GENERIC

    id: Ref = Field(description="A short name. A later edition replaces or removes the pattern by it.")
    when: Condition[F] = Field(description="What raises an alert.")
    message: Template[F] = Field(description="What staff are told. Facts go in braces.")


class DailyReview(Cited):
    at: TimeOfDay
    """When each business day's trades are reviewed."""
    looks_back_days: int = Field(0, ge=0, le=1830)
    """Patterns in trades see the day of the review, and this many days before it. Only sequences do without it."""


class Explanations(Model):
    deadline: DueTime
    """When an explanation is due, counted from the day on which staff ask for it."""
    checks: Checks[ExplanationFacts]
    """What an explanation must satisfy."""


class Surveillance(Section):
    """Patterns of trading that raise an alert for staff."""

    key = "surveillance"
    public = False

    review: DailyReview
    explanations: Explanations
    trades: list[Pattern[TradeFacts]] = []
    """Patterns in a single trade."""
    rivals: list[Pattern[RivalFacts]] = []
    """Patterns in how two members bid against each other."""
    counterparties: list[Pattern[CounterpartyFacts]] = []
    """Patterns in how two members trade with each other."""
    sequences: list[OrderSequence] = []
    """Patterns in order events that follow one another."""

    @property
    def reviews_trades(self) -> bool:
        """A review's journal entry holds every trade that it reads. A market with sequences alone is spared that."""
        return bool(self.trades or self.rivals or self.counterparties) or not self.sequences

    def disagreements(self, edition: Edition) -> Iterator[tuple[Path, Advice]]:
        if not tapes_of(edition):
            yield (), Advice("this market has no trades that surveillance can read", "Remove the section.")
        if self.reviews_trades and "looks_back_days" not in self.review.model_fields_set:
            yield ("review",), Advice("'looks_back_days' is missing", "Add how many days patterns in trades look back.")
        if not self.reviews_trades and "looks_back_days" in self.review.model_fields_set:
            yield ("review", "looks_back_days"), Advice("no pattern in trades would look back", "Remove the key.")
        patterns: list[Pattern[Any] | OrderSequence] = [
            *self.trades,
            *self.rivals,
            *self.counterparties,
            *self.sequences,
        ]
        for name, uses in Counter(pattern.id for pattern in patterns).items():
            if uses > 1:
                yield (), Advice(f"{uses} patterns have the id '{name}'", "Give each its own.")
        for path, advice in mistakes_in(self.sequences, kinds_in(edition)):
            yield ("sequences", *path), advice

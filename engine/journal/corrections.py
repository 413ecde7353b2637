"""Faults of earlier releases whose mending makes a recorded decision come out differently.

The wrong code is gone. A correction only recognises the decisions that it made, so that `audit verify`, stories and
`rules impact` can name the reason. It is the one thing that excuses a difference, so keep each as narrow as it can be.
"""

from collections.abc import Callable
from dataclasses import dataclass

from engine.auction.rules import BestOrders
from engine.deal.machine import DealMaker
from engine.decision import Decision
from engine.journal.recompute import records_in
from engine.machine import Machine
from engine.rules.expressions import HIDDEN
from schemas.auction.agreements import Performance
from schemas.auction.registers import Agreement, Auction, Order, RefusedOrder
from schemas.auction.suspensions import AuctionSuspension, ResumeAuctions
from schemas.commands import Answer, Command, Envelope
from schemas.journal import Entry
from schemas.lot_auction.deal import Deal, DealConcern
from schemas.lot_auction.registers import AuctionLot, AveragePrice, LotApplication, LotAuction, LotBid
from schemas.messaging.notices import Duty, Notice
from schemas.money.banking import NoteOfficialRate, OfficialRate
from schemas.money.charges import Charge
from schemas.money.ledger import Balance, Hold, Posting
from schemas.process import ProcessId
from schemas.records import Record
from schemas.releases import precedes


@dataclass(frozen=True)
class Redone:
    """A journal entry, beside what this release makes of it."""

    entry: Entry
    machine: Machine
    decision: Decision
    """As far as it came. It has the rules, and what was read, kept and sent."""
    answer: Answer | None = None
    """None if it did not come to an end."""
    question: str | None = None
    """What it asked that the entry does not record, such as `holds:moex/B1/RUB/…`."""
    difference: str | None = None
    untimely: bool = False
    """Whether the difference is that the process waited for something else."""


def names_process(process: ProcessId, record: Record) -> bool:
    """As an order names its auction, and a notice the process that wrote it."""
    return any(value in (process.name, str(process)) for value in vars(record).values() if isinstance(value, str))


@dataclass(frozen=True)
class Correction:
    name: str
    release: str
    """The first that decides rightly."""
    summary: str
    """What earlier ones did wrong, with the clause."""
    kind: str
    """The kind of process that made the wrong decisions."""
    explains: Callable[[Redone], bool]
    """Whether the fault was at work in this decision. It may have been, with no difference in the answer."""
    rewords: tuple[str, ...] = ()
    """If only an answer's words were wrong: where, such as `breaches.*.message`. The process is still recomputed."""
    writes: tuple[type[Record], ...] = ()
    """If more was wrong: the registers that such a process may have written from then on."""
    is_own: Callable[[ProcessId, Record], bool] = names_process
    """Whether a record in those, which no recomputed decision wrote, can be that process's."""

    def __post_init__(self) -> None:
        assert bool(self.rewords) != bool(self.writes), f"{self} either rewords answers or lists what it writes"

    def concerns(self, redone: Redone) -> bool:
        is_earlier = precedes(redone.entry.release, self.release)
        return is_earlier and redone.machine.kind == self.kind and self.explains(redone)

    def __str__(self) -> str:
        return f"the correction '{self.name}' of {self.release}"


def _was(redone: Redone, command: type[Command]) -> bool:
    return isinstance(cause := redone.entry.cause, Envelope) and cause.do == command.do


def _ended_unlike_suspensions(redone: Redone) -> bool:
    now, read = redone.decision.now, records_in(redone.decision.facts)
    standing = [each for each in read if isinstance(each, AuctionSuspension) and each.lasts_past(now)]
    return (
        _was(redone, ResumeAuctions) and len({frozenset(each.auctions) for each in standing if not each.day_ended}) > 1
    )


def _converted_signed_sums(redone: Redone) -> bool:
    deal = redone.machine.deal if isinstance(redone.machine, DealMaker) else None
    if deal is None or not _was(redone, NoteOfficialRate):
        return False
    rates = {each.currency: each.rate for each in records_in(redone.decision.facts) if isinstance(each, OfficialRate)}
    return any(
        {each.currency: each.rate for each in sums} != rates for sums in (deal.foreign_values, deal.foreign_prices)
    )


def _showed_sealed_price(redone: Redone) -> bool:
    return any(HIDDEN in breach.values.values() for breach in (redone.answer.breaches if redone.answer else ()))


def _passed_over_unfilled_part(redone: Redone) -> bool:
    orders = [each for each in redone.decision.records.values() if isinstance(each, Order)]
    is_part_filled = any(each.status == "partially_executed" for each in orders)
    opening = {each.opening_price for each in redone.decision.records.values() if isinstance(each, Auction)}
    is_beyond = any(
        each.status == "executed" and (each.price < price if each.auction_side == "sell" else each.price > price)
        for each in orders
        for price in opening
    )
    return (is_part_filled or is_beyond) and redone.decision.rules[BestOrders].price == "first losing price"


def _let_worse_bid_lead(redone: Redone) -> bool:
    kept = redone.decision.records.values()
    leading = {each.ref: (each.leader, each.price) for each in kept if isinstance(each, AuctionLot)}
    return any(leading[each.lot] != (each.member, each.price) for each in kept if isinstance(each, LotBid))


def _may_be_auction_s(process: ProcessId, record: Record) -> bool:
    """A subscription that a close charges names no auction."""
    if isinstance(record, Performance):
        return record.agreement.startswith(f"{process.name}:")
    return isinstance(record, Charge) or names_process(process, record)


_AT_A_CLOSE = (Auction, Order, RefusedOrder, Agreement, Performance, Charge, Notice, Duty)
CORRECTIONS = [
    Correction(
        name="resumption-ends-one-suspension",
        release="0.2.0",
        summary="A resumption of commodity auctions ended every suspension, also those of other auctions (6.3).",
        kind="auction_suspensions",
        explains=_ended_unlike_suspensions,
        writes=(AuctionSuspension, Notice),
        is_own=lambda process, record: isinstance(record, AuctionSuspension) or names_process(process, record),
    ),
    Correction(
        name="signed-sums-stay",
        release="0.2.0",
        summary="A later official rate changed a deal's foreign sums after they were signed (11.4, 11.12).",
        kind="deal",
        explains=_converted_signed_sums,
        writes=(Deal, DealConcern, Notice, Duty, Balance, Hold, Posting, AveragePrice),
    ),
    Correction(
        name="sealed-price-stays-hidden",
        release="0.2.0",
        summary="A refusal showed the best price of a sealed auction, if the broken check named it.",
        kind="auction",
        explains=_showed_sealed_price,
        writes=_AT_A_CLOSE,
        is_own=_may_be_auction_s,
    ),
    Correction(
        name="unfilled-part-loses",
        release="0.2.0",
        summary="The first losing price left out the unfilled part of an order, and could be beyond a winner's bid.",
        kind="auction",
        explains=_passed_over_unfilled_part,
        writes=_AT_A_CLOSE,
        is_own=_may_be_auction_s,
    ),
    Correction(
        name="best-bid-leads",
        release="0.2.0",
        summary="Where no check refused a bid that was no better than the last, that bid took the lead of its lot.",
        kind="lot_auction",
        explains=_let_worse_bid_lead,
        writes=(LotAuction, AuctionLot, LotBid, LotApplication, Notice, Duty, Balance, Hold, Posting),
    ),
]

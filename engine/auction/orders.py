"""Writes the rows of the register of orders."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from engine.decision import Decision
from engine.rules.sections import MarketHead
from schemas.auction.commands import Bid
from schemas.auction.registers import Auction, Order, RefusedOrder
from schemas.commands import Breach
from schemas.values import Side

IMPROVED = "replaced by an improving order"
WITHDRAWN = "withdrawn by the member"
OUTBID = "not among the best orders"
NOT_ACCOMPLISHED = "the auction was not accomplished"


@dataclass(frozen=True, slots=True)
class Party:
    code: str
    name: str
    key_id: str | None = None


def clients_of(auction: Auction) -> Party:
    """Those to whom members' orders are addressed."""
    return Party(", ".join(auction.clients), ", ".join(auction.client_names))


def new_order(
    auction: Auction,
    decision: Decision,
    *,
    number: int,
    ref: str | None,
    by: Party,
    to: Party,
    side: Side,
    lots: int,
    price: Decimal,
) -> Order:
    quantity, clients = lots * auction.lot_size, clients_of(auction)
    return Order(
        **_filing(auction, decision),
        id=f"{auction.id}:{auction.session}:{number}",
        number=number,
        member=by.code,
        member_name=by.name,
        key_id=by.key_id,
        ref=ref,
        exchange=decision.rules[MarketHead].exchange,
        auction_side=auction.side,
        client=clients.code,
        client_name=clients.name,
        side=side,
        commodity_name=auction.commodity_name,
        lots=lots,
        quantity=quantity,
        balance_lots=lots,
        price=price,
        value=quantity * price,
        currency=auction.currency,
        status="live",
        counterparty=to.code,
        counterparty_name=to.name,
    )


def ended(order: Order, decision: Decision, *, executed_lots: int = 0, reason: str | None = None) -> Order:
    balance = order.lots - executed_lots
    return order.model_copy(
        update={
            "status": "executed" if not balance else "partially_executed" if executed_lots else "annulled",
            "balance_lots": balance,
            "ended_at": decision.now,
            "annulment_reason": reason if balance else None,
        }
    )


def refused_order(auction: Auction, bid: Bid, breaches: list[Breach], decision: Decision) -> RefusedOrder:
    return RefusedOrder(
        **_filing(auction, decision),
        id=f"{auction.id}:{auction.session}:R{decision.entry}",
        number=decision.entry,
        member=decision.by.name,
        key_id=decision.by.key_id,
        ref=bid.ref,
        lots=bid.lots,
        price=bid.price,
        improves=bid.improves,
        breaches=breaches,
    )


def _filing(auction: Auction, decision: Decision) -> dict[str, Any]:
    return {
        "market": auction.market,
        "auction": auction.id,
        "session": auction.session,
        "date": decision.today,
        "filed_at": decision.now,
    }

"""Proposing auctions and bidding in them. There is no route that withdraws an order."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query

from api.auth import Reader, Staff, Trader, having
from api.backend import Backend, Bulk, Paged, TheBackend
from engine.auction.book import best_orders
from engine.auction.rules import BestOrders, Sight, Visibility
from schemas.auction.commands import (
    Amend,
    Bid,
    Confirm,
    ConfirmHoldings,
    Decline,
    Propose,
    Recall,
    SetLots,
    SetOpeningPrice,
    Withdraw,
    WithdrawSession,
    auction_id,
    auction_process,
)
from schemas.auction.registers import Auction, AuctionStatus, Order, ShownOrder
from schemas.commands import OVERSEER_ROLES, Actor, Answer
from schemas.members.admission import Member
from schemas.process import ProcessId
from schemas.records import Page
from schemas.values import Code, Day, Id, opposite

router = APIRouter(prefix="/v1/markets/{market}", tags=["auctions"])

Registry = Annotated[Actor, having("registry")]
Session = Annotated[int | None, Query(ge=1, le=10**6, description="The mini-session; the latest if left out.")]


@router.post("/auctions", status_code=201)
async def propose(market: Code, command: Propose, client: Trader, backend: TheBackend) -> Answer:
    return await backend.ask(auction_process(market, auction_id(client.name, command.ref)), client, command)


@router.post("/auctions/{auction}/amendment")
async def amend(market: Code, auction: Id, command: Amend, client: Trader, backend: TheBackend) -> Answer:
    return await backend.ask(await known_auction(backend, market, auction), client, command)


@router.post("/auctions/{auction}/withdrawal")
async def withdraw(market: Code, auction: Id, command: Withdraw, client: Trader, backend: TheBackend) -> Answer:
    return await backend.ask(await known_auction(backend, market, auction), client, command)


@router.post("/auctions/{auction}/declination")
async def decline(market: Code, auction: Id, command: Decline, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(await known_auction(backend, market, auction), staff, command)


@router.post("/auctions/{auction}/confirmation")
async def confirm_joint_auction(
    market: Code, auction: Id, command: Confirm, client: Trader, backend: TheBackend
) -> Answer:
    return await backend.ask(await known_auction(backend, market, auction), client, command)


@router.post("/auctions/{auction}/recall")
async def recall_authorised_client(
    market: Code, auction: Id, command: Recall, client: Trader, backend: TheBackend
) -> Answer:
    return await backend.ask(await known_auction(backend, market, auction), client, command)


@router.post("/auctions/{auction}/opening-price")
async def set_opening_price(
    market: Code, auction: Id, command: SetOpeningPrice, client: Trader, backend: TheBackend
) -> Answer:
    return await backend.ask(await known_auction(backend, market, auction), client, command)


@router.post("/auctions/{auction}/lots")
async def set_lots(market: Code, auction: Id, command: SetLots, client: Trader, backend: TheBackend) -> Answer:
    return await backend.ask(await known_auction(backend, market, auction), client, command)


@router.post("/auctions/{auction}/session-withdrawal")
async def withdraw_session(
    market: Code, auction: Id, command: WithdrawSession, client: Trader, backend: TheBackend
) -> Answer:
    return await backend.ask(await known_auction(backend, market, auction), client, command)


@router.post("/auctions/{auction}/holdings")
async def confirm_holdings(
    market: Code, auction: Id, command: ConfirmHoldings, registry: Registry, backend: TheBackend
) -> Answer:
    return await backend.ask(await known_auction(backend, market, auction), registry, command)


@router.post("/auctions/{auction}/bids", status_code=201)
async def bid(market: Code, auction: Id, command: Bid, member: Trader, backend: TheBackend) -> Answer:
    return await backend.ask(await known_auction(backend, market, auction), member, command)


@router.post("/auctions/{auction}/bids/bulk")
async def bid_in_bulk(
    market: Code, auction: Id, commands: Annotated[list[Bid], Bulk], member: Trader, backend: TheBackend
) -> list[Answer]:
    """Each bid is decided in its order and gets its own answer. If one is malformed, none is decided."""
    return await backend.ask_all(await known_auction(backend, market, auction), member, commands)


@router.get("/consolidated-list")
def consolidated_list(market: Code, date: Day, backend: TheBackend, paging: Paged) -> Page[Auction]:
    """The auctions of a trading day, by starting time. Public."""
    held: tuple[AuctionStatus, ...] = ("scheduled", "open", "accomplished", "failed")
    return backend.page(Auction, paging, ("opens_at",), market=market, date=date, status=held)


@router.get("/auctions")
def list_auctions(
    market: Code,
    backend: TheBackend,
    paging: Paged,
    date: Day | None = None,
    status: AuctionStatus | None = None,
    client: Code | None = None,
) -> Page[Auction]:
    """Every auction, held or not, by starting time. Public."""
    return backend.page(Auction, paging, ("opens_at",), market=market, date=date, status=status, client=client)


@router.get("/auctions/{auction}")
def read_auction(market: Code, auction: Id, backend: TheBackend, session: Session = None) -> Auction:
    """Public."""
    return backend.last(Auction, f"auction {auction}", market=market, id=auction, session=session)


@router.get("/auctions/{auction}/bids")
def list_bids(
    market: Code, auction: Id, reader: Reader, backend: TheBackend, paging: Paged, session: Session = None
) -> Page[ShownOrder]:
    """The mini-session's bids in order of registration, as far as the rules let you see them."""
    held = read_auction(market, auction, backend, session)
    rules = backend.rules(market, held.edition)
    sight = _sight(reader, held, rules[Visibility])
    bids = {"market": market, "auction": auction, "session": held.session, "side": opposite(held.side)}
    page = backend.page(Order, paging, (), **bids, member=reader.name if sight == "nothing" else None)
    with backend.registers() as registers:
        live = registers.select(Order, **bids, status="live")
        awards = best_orders(live, held, rules[BestOrders], partial(registers.find, Member, market))
    winning = {award.order.number: award.lots for award in awards}

    def shown(order: Order) -> ShownOrder:
        sealed = sight == "nothing" and order.status == "live"
        return ShownOrder(
            **order.model_dump(include={"number", "filed_at", "lots", "price", "status"}),
            winning_lots=None if sealed else winning.get(order.number, order.lots - order.balance_lots),
            full=order if sight == "everything" or order.member == reader.name else None,
        )

    return Page(items=[shown(order) for order in page.items], next=page.next)


async def known_auction(backend: Backend, market: str, auction: str) -> ProcessId:
    await backend.need(Auction, f"auction {auction}", market=market, id=auction)
    return auction_process(market, auction)


def _sight(reader: Actor, auction: Auction, rules: Visibility) -> Sight:
    if reader.role in OVERSEER_ROLES:
        return "everything"
    return rules.client_sees if reader.name in auction.clients else rules.others_see

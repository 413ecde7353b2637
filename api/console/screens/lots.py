"""Auctions of many unlike lots: the calendar, the view of all lots at once, applications and average prices."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Literal, get_args

from fastapi import Query, Response

from api.console.actions import Action
from api.console.calendar import calendar_of
from api.console.menu import RECORDS, TRADING, Highlight, Sheet, Tab
from api.console.pages import market_router, page
from api.console.visit import TheVisit, Visit
from api.console.wording import figure, places_of
from api.problems import Trouble
from schemas.lot_auction.registers import LotApplication, LotAuction, LotInRoom, PublicLot, ShownLotBid
from schemas.values import Day, Id, plain

router = market_router()

LOTS_PER_PAGE = 100
View = Literal["all", "open", "mine", "leading", "outbid"]
_AUCTION = "/lot-auctions/{auction}"
TABS = (
    Tab("lot-auctions", "Auctions", TRADING, "lot_auction"),
    Tab(
        "lot-results",
        "Results",
        TRADING,
        "lot_auction",
        (
            Sheet(
                "Accomplished auctions",
                "/lot-auctions",
                "id category_name side initiator region lots closed_at",
                {"status": "accomplished"},
                "date category",
                link="lot-auctions/{id}",
            ),
            Sheet("Weighted average prices", "/average-prices", "quarter category goods quantity value price"),
        ),
    ),
    Tab(
        "applications",
        "Applications",
        RECORDS,
        "lot_auction",
        (
            Sheet(
                "Applications for lots",
                "/lot-applications",
                "auction name lots status filed_at reason",
                filters="member auction",
                link="lot-auctions/{auction}",
                row_actions=(Action("Withdraw", f"{_AUCTION}/applications/withdrawal"),),
            ),
        ),
    ),
)
HOMES = {"lot_auction": "lot-auctions/{name}"}


@dataclass(frozen=True)
class Line:
    """A lot, and the visitor's part in it."""

    lot: PublicLot
    parties: list[str]
    """Who among the visitor and its clients may bid on it."""
    leader: str | None
    has_bid: bool
    bids: list[Action]
    """For each of those parties, the next bid."""

    @property
    def standing(self) -> Literal["leading", "outbid", "admitted"] | None:
        if self.leader in self.parties:
            return "leading"
        return "outbid" if self.has_bid else "admitted" if self.parties else None

    def is_in(self, view: View) -> bool:
        return view in ("all", self.lot.status, self.standing) or (view == "mine" and bool(self.parties))


async def highlights(visit: Visit) -> list[Highlight]:
    if "lot_auction" not in visit.market.processes:
        return []
    shown = []
    for auction in await visit.rows(LotAuction, "/lot-auctions", status="open", most=4):
        lots = await visit.rows(PublicLot, f"/lot-auctions/{auction.id}/lots", most=1000)
        closing = [lot.closes_at for lot in lots if lot.status == "open"]
        detail = f"{auction.region} · {len(closing)} of {figure(auction.lots)} lots open"
        shown.append(
            Highlight(
                auction.category_name, visit.link(f"lot-auctions/{auction.id}"), detail, min(closing, default=None)
            )
        )
    return shown


async def suggestions(visit: Visit) -> dict[str, dict[str, str]]:
    if "lot_auction" not in visit.market.processes:
        return {}
    categories = await visit.fetch("/lot-categories")
    return {
        "category": {code: each.name for code, each in categories.items()},
        "goods": {code: name for each in categories.values() for code, name in each.goods.items()},
    }


@router.get("/lot-auctions")
async def calendar(visit: TheVisit, date: Day | None = None) -> Response:
    shown = await calendar_of(visit, LotAuction, date, day_route="/lot-auctions", all_route="/lot-auctions")
    announce = Action("Announce an auction", "/lot-auctions")
    return await page(visit, "lot_auctions", tab="lot-auctions", calendar=shown, actions=[announce])


@router.get("/lot-auctions/{auction}")
async def room(
    auction: Id, visit: TheVisit, view: View = "all", part: Annotated[int, Query(ge=0, le=1000)] = 0
) -> Response:
    path = _AUCTION.format(auction=auction)
    held = await visit.read(LotAuction, path)
    inside = visit.may(f"{path}/room")
    lots = await visit.rows(PublicLot, f"{path}/room" if inside else f"{path}/lots")
    bids = await visit.rows(ShownLotBid, f"{path}/bids", newest_first=True) if inside else []
    bidders = {(bid.lot, bid.member) for bid in bids}
    lines = [_line(visit, lot, bidders, path) for lot in lots]
    chosen = [line for line in lines if line.is_in(view)]
    return await page(
        visit,
        "lot_auction",
        tab="lot-auctions",
        auction=held,
        lines=chosen[part * LOTS_PER_PAGE :][:LOTS_PER_PAGE],
        view=view,
        views={each: sum(line.is_in(each) for line in lines) for each in get_args(View)[: 5 if visit.member else 2]},
        part=part,
        first_lots=range(1, len(chosen) + 1, LOTS_PER_PAGE),
        next_close=min((lot.closes_at for lot in lots if lot.status == "open"), default=None),
        value_bid=sum((lot.price or 0 for lot in lots), Decimal(0)),
        value_led=sum((line.lot.price or 0 for line in lines if line.standing == "leading"), Decimal(0)),
        places=places_of(held.step, *(lot.starting_value for lot in lots)),
        latest=bids[:12] if inside else None,
        apply=Action("Apply for the chosen lots", f"{path}/applications"),
        initiates=visit.member in (held.initiator.code, held.initiator.broker),
        applicants=await _applicants(visit, path) if inside else [],
        changes=_changes(visit, held, path, has_applied=any(line.parties for line in lines)),
    )


def _line(visit: Visit, lot: PublicLot, bidders: set[tuple[str, str | None]], path: str) -> Line:
    if not isinstance(lot, LotInRoom):
        return Line(lot, [], None, False, [])
    bids = [
        Action(
            f"Bid {figure(lot.next_price)}" + ("" if party == visit.member else f" for {party}"),
            f"{path}/bids",
            {"lot": lot.ref, "price": plain(lot.next_price)} | ({} if party == visit.member else {"client": party}),
        )
        for party in lot.applied_for
        if lot.next_price is not None and party != lot.leader
    ]
    return Line(lot, lot.applied_for, lot.leader, any((lot.ref, party) in bidders for party in lot.applied_for), bids)


async def _applicants(visit: Visit, path: str) -> list[LotApplication]:
    """Everyone's for those whom the API tells, and otherwise the visitor's own."""
    try:
        return await visit.rows(LotApplication, f"{path}/applicants", most=200)
    except Trouble as trouble:
        if trouble.problem.status != 403:
            raise
        return await visit.rows(LotApplication, "/lot-applications", auction=path.rpartition("/")[2], most=200)


def _changes(visit: Visit, auction: LotAuction, path: str, *, has_applied: bool) -> list[Action]:
    scheduled, initiates = (
        auction.status == "scheduled",
        visit.member in (auction.initiator.code, auction.initiator.broker),
    )
    offers = [
        (initiates and auction.awaits == "approval", Action("Approve sellers", f"{path}/approved-sellers")),
        (initiates and scheduled, Action("Withdraw the auction", f"{path}/withdrawal")),
        (has_applied and scheduled, Action("Withdraw the application", f"{path}/applications/withdrawal")),
        (scheduled, Action("Postpone", f"{path}/postponement")),
        (auction.status == "open", Action("Suspend", f"{path}/suspension")),
        (auction.suspended_at is not None, Action("Resume", f"{path}/resumption")),
        (scheduled or auction.status == "open", Action("Cancel", f"{path}/cancellation")),
    ]
    return [action for applies, action in offers if applies]

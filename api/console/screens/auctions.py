"""Auctions of identical lots: the calendar, the room, proposals and registers."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from fastapi import Response

from api.console.actions import Action
from api.console.calendar import calendar_of
from api.console.chart import Point, chart_of
from api.console.menu import RECORDS, TRADING, Highlight, Sheet, Tab
from api.console.pages import market_router, page
from api.console.visit import TheVisit, Visit
from api.console.wording import figure, places_of
from api.routes.oversight.rules import Rulebook
from engine.auction.rules import Commodities
from schemas.auction.registers import Auction, ShownOrder
from schemas.values import Day, Id

router = market_router()

MOST_BIDS_SHOWN = 100
_AUCTION = "/auctions/{id}"
_PROPOSE = Action("Propose an auction", "/auctions")
TABS = (
    Tab("auctions", "Auctions", TRADING, "auction"),
    Tab(
        "auction-results",
        "Results",
        TRADING,
        "auction",
        (
            Sheet(
                "Accomplished",
                "/auctions",
                "id session commodity_name side client_name lots opening_price closed_at",
                {"status": "accomplished"},
                "date client",
                link="auctions/{id}?session={session}",
            ),
            Sheet(
                "Failed",
                "/auctions",
                "id session commodity_name side client_name closed_at reason",
                {"status": "failed"},
                link="auctions/{id}?session={session}",
            ),
        ),
    ),
    Tab(
        "proposals",
        "Proposals",
        TRADING,
        "auction",
        (
            Sheet(
                "Proposals that await their day",
                "/auctions",
                "id client_name commodity_name side lots opening_price opens_at",
                {"status": "scheduled"},
                "date client",
                newest_first=False,
                link="auctions/{id}",
                actions=(_PROPOSE, Action("Upload proposals", "/proposal-files")),
                downloads={"Template": "/proposal-template"},
                row_actions=(Action("Decline", f"{_AUCTION}/declination"),),
            ),
        ),
        reads="/v1/me",
    ),
    Tab(
        "auction-orders",
        "Orders",
        RECORDS,
        "auction",
        (
            Sheet(
                "Register of orders",
                "/registers/orders",
                "auction filed_at member ref side lots price value balance_lots status annulment_reason",
                filters="member auction since until",
                link="auctions/{auction}?session={session}",
            ),
            Sheet("Refused orders", "/registers/refused-orders", "auction filed_at member lots price breaches"),
        ),
    ),
)
HOMES = {"auction": "auctions/{name}"}


@dataclass(frozen=True)
class Room:
    """The bids that the visitor may see, arranged for reading. The API says which of them win."""

    auction: Auction
    bids: list[ShownOrder]
    member: str | None

    @property
    def standing(self) -> list[ShownOrder]:
        """Those that were not replaced, best price first."""
        over = self.auction.status != "open"
        kept = [bid for bid in self.bids if over or bid.status == "live"]
        return sorted(kept, key=lambda bid: (not bid.winning_lots, -self._direction * bid.price, bid.number))

    @property
    def mine(self) -> list[ShownOrder]:
        return [bid for bid in self.standing if self.is_mine(bid)]

    @property
    def lots_winning(self) -> int | None:
        """None while bids are sealed."""
        winning = [bid.winning_lots for bid in self.mine]
        return None if None in winning else sum(lots or 0 for lots in winning)

    @property
    def best_price(self) -> Decimal | None:
        return max((bid.price for bid in self.standing), key=lambda price: self._direction * price, default=None)

    @property
    def last_winning_price(self) -> Decimal | None:
        return next((bid.price for bid in reversed(self.standing) if bid.winning_lots), None)

    @property
    def one_step_better(self) -> Decimal:
        best = self.best_price
        return self.auction.opening_price if best is None else best + self._direction * self.auction.price_step

    @property
    def places(self) -> int:
        return places_of(self.auction.price_step)

    def is_mine(self, bid: ShownOrder) -> bool:
        return bid.full is not None and bid.full.member == self.member

    @property
    def _direction(self) -> int:
        return 1 if self.auction.side == "sell" else -1


async def highlights(visit: Visit) -> list[Highlight]:
    if "auction" not in visit.market.processes:
        return []
    return [
        Highlight(
            f"{auction.commodity_name}, {figure(auction.lots * auction.lot_size)} {auction.unit}",
            visit.link(f"auctions/{auction.id}"),
            f"{'Sale' if auction.side == 'sell' else 'Purchase'} from {figure(auction.opening_price)}",
            auction.closes_at,
        )
        for auction in await visit.rows(Auction, "/auctions", status="open", most=5)
    ]


async def suggestions(visit: Visit) -> dict[str, dict[str, str]]:
    if "auction" not in visit.market.processes:
        return {}
    sections = (await visit.read(Rulebook, "/rules")).sections
    rows = (row for section in sections if section.key == Commodities.key for row in section.rows)
    return {"commodity": {row.name.split(".")[1]: row.says for row in rows if row.name.endswith(".name")}}


@router.get("/auctions")
async def calendar(visit: TheVisit, date: Day | None = None) -> Response:
    shown = await calendar_of(visit, Auction, date, day_route="/consolidated-list", all_route="/auctions")
    return await page(visit, "auctions", tab="auctions", calendar=shown, actions=[_PROPOSE])


@router.get("/auctions/{auction}")
async def room(auction: Id, visit: TheVisit, session: int | None = None) -> Response:
    path = f"/auctions/{auction}"
    held = await visit.read(Auction, path, session=session)
    sees_bids = visit.may(f"{path}/bids")
    bids = await visit.rows(ShownOrder, f"{path}/bids", session=held.session) if sees_bids else []
    room = Room(held, bids, visit.member)
    points = [Point(bid.filed_at, bid.price, bid.lots, "mine" if room.is_mine(bid) else "other") for bid in bids]
    return await page(
        visit,
        "auction",
        tab="auctions",
        auction=held,
        room=room,
        sees_bids=sees_bids,
        most_shown=MOST_BIDS_SHOWN,
        chart=chart_of(points[-300:], visit.show),
        planned_close=datetime.combine(held.date, held.end, visit.show.zone),
        bid=Action("Review the bid", f"{path}/bids"),
        changes=_changes(visit, held, path),
    )


def _changes(visit: Visit, auction: Auction, path: str) -> list[Action]:
    scheduled, standing = auction.status == "scheduled", auction.status in ("scheduled", "open")
    proposes, session = visit.member == auction.client, {"session": auction.session}
    offers = [
        (visit.member in auction.unconfirmed and scheduled, Action("Confirm", f"{path}/confirmation")),
        (visit.member in auction.clients and not proposes and scheduled, Action("Recall", f"{path}/recall")),
        (proposes and scheduled, Action("Amend", f"{path}/amendment").starting_from(auction, visit)),
        (proposes and standing, Action("New price", f"{path}/opening-price", session)),
        (proposes and standing, Action("New lots", f"{path}/lots", session)),
        (proposes and standing, Action("Withdraw this session", f"{path}/session-withdrawal", session)),
        (proposes and scheduled, Action("Withdraw the proposal", f"{path}/withdrawal")),
        (scheduled, Action("Decline", f"{path}/declination")),
    ]
    return [action for applies, action in offers if applies]

"""Shares and bonds: their books, negotiated orders, offerings, packages and halts."""

from decimal import Decimal

from fastapi import Response

from api.console.actions import Action
from api.console.board import ORDERS_SHOWN, TRADES_CHARTED, Board, LiveOrder, Ticker
from api.console.menu import OFFICE, RECORDS, TRADING, Highlight, Sheet, Tab
from api.console.pages import market_router, page
from api.console.tables import record_page, table_of
from api.console.visit import TheVisit, Visit
from api.console.wording import figure
from api.problems import not_found
from api.routes.securities.listing import ListedSecurity, TradingMode
from schemas.book import Depth, PublicTrade
from schemas.money.ledger import Balance
from schemas.securities.commands import LIVE, BookStatus, board
from schemas.securities.offerings import Offering
from schemas.securities.registers import SecurityOrder
from schemas.values import Code, Id

router = market_router()

MOST_TICKERS = 50
_SECURITY = "/securities/{instrument}"
_NEGOTIATED = f"{_SECURITY}/negotiated-orders"
_OWN_ORDER = {"order": "{ref}", "mode": "{mode}"}
_SAME_TERMS = {name: f"{{{name}}}" for name in ("mode", "price", "settlement_code", "reference", "compensation")}
TABS = (
    Tab("securities", "Securities", TRADING, "book"),
    Tab(
        "negotiated",
        "Negotiated",
        TRADING,
        "negotiation",
        (
            Sheet(
                "Orders and quotes received",
                "/negotiated-orders/received",
                "at member instrument mode kind side left price settlement_code expires_at",
                row_actions=(
                    Action("Answer", _NEGOTIATED, {"to": "{member}", "lots": "{left}", **_SAME_TERMS}),
                    Action("Reject", f"{_NEGOTIATED}/rejections", {**_OWN_ORDER, "member": "{member}"}),
                ),
                actions=(
                    Action("Send an order", _NEGOTIATED),
                    Action("Send a quote", f"{_SECURITY}/negotiated-quotes"),
                ),
                own=False,
            ),
            Sheet(
                "Orders and quotes sent",
                "/negotiated-orders",
                "at member ref instrument mode kind to side lots left price status",
                row_actions=(
                    Action("Cancel", f"{_NEGOTIATED}/cancellations", _OWN_ORDER, when=lambda row: row.status in LIVE),
                ),
            ),
        ),
    ),
    Tab(
        "offerings",
        "Offerings",
        TRADING,
        "offering",
        (
            Sheet(
                "Placements and redemptions",
                "/offerings",
                "id instrument method offeror side lots opens_at closes_at status filled_lots cut_off_price",
                filters="status instrument",
                link="offerings/{id}",
                actions=(Action("Open a placement", "/placements"), Action("Open a redemption", "/redemptions")),
            ),
        ),
    ),
    Tab(
        "security-orders",
        "Orders",
        RECORDS,
        "book",
        (
            Sheet(
                "Orders",
                "/security-orders",
                "instrument at member ref mode kind side lots price traded left status reason",
                filters="member instrument",
                link="securities/{instrument}?mode={mode}",
                row_actions=(
                    Action("Cancel", f"{_SECURITY}/cancellations", _OWN_ORDER, when=lambda row: row.status in LIVE),
                ),
            ),
        ),
    ),
    Tab(
        "packages",
        "Packages",
        RECORDS,
        "package",
        (
            Sheet(
                "Algorithmic order packages",
                "/order-packages",
                "ref member instrument side lots traded sent_orders planned_orders opens_at closes_at status",
                actions=(Action("Submit a package", "/order-packages"),),
                row_actions=(
                    Action(
                        "Withdraw",
                        "/order-packages/{ref}/withdrawal",
                        when=lambda row: row.status in ("scheduled", "running"),
                    ),
                ),
            ),
        ),
    ),
    Tab(
        "executions",
        "Trades",
        RECORDS,
        "book",
        (
            Sheet(
                "Trades",
                "/security-executions",
                "at member instrument mode side lots price value fee settles_on order",
                filters="member instrument",
            ),
            Sheet("Settlement", "/settlement-obligations", "settles_on account asset delivers receives settled"),
        ),
    ),
    Tab(
        "halts",
        "Halts",
        OFFICE,
        "halts",
        (
            Sheet(
                "Halts",
                "/halts",
                "instrument since lifted_at reason",
                actions=(Action("Halt trading", "/halts"), Action("Resume trading", "/resumptions")),
                row_actions=(
                    Action(
                        "Resume", "/resumptions", {"instrument": "{instrument}"}, when=lambda row: not row.lifted_at
                    ),
                ),
            ),
            Sheet("The suspensions behind them", "/suspensions", "scope subject cause since resumes_at spared reason"),
            Sheet("Trading days", "/trading-days", "day status next_at"),
        ),
    ),
    Tab(
        "clients",
        "Clients",
        OFFICE,
        "clients",
        (
            Sheet(
                "Clients",
                "/member-clients",
                "code member person trust resident qualified",
                newest_first=False,
                actions=(Action("Register a client", "/members/{member}/clients"),),
            ),
            Sheet(
                "Trading accounts",
                "/trading-accounts",
                "code member type",
                newest_first=False,
                actions=(Action("Open an account", "/members/{member}/trading-accounts"),),
            ),
        ),
    ),
)
HOMES = {"offering": "offerings/{name}", "negotiation": "negotiated", "package": "packages", "halts": "halts"}


async def highlights(visit: Visit) -> list[Highlight]:
    if "book" not in visit.market.processes:
        return []
    tickers = await _tickers(visit, await visit.fetch("/securities"), most=4)
    return [Highlight(each.code, each.href, each.name, ticker=each) for each in tickers]


async def suggestions(visit: Visit) -> dict[str, dict[str, str]]:
    if "book" not in visit.market.processes:
        return {}
    return {
        "instrument": {each.code: each.name or "" for each in await visit.fetch("/securities")},
        "mode": {each.code: each.name for each in await visit.fetch("/trading-modes")},
    }


@router.get("/securities")
async def securities(visit: TheVisit) -> Response:
    tickers = await _tickers(visit, await visit.fetch("/securities"))
    return await page(visit, "tickers", tab="securities", tickers=tickers, reference="Previous close")


@router.get("/securities/{instrument}")
async def book(instrument: Code, visit: TheVisit, mode: Code | None = None) -> Response:
    listed: list[ListedSecurity] = await visit.fetch("/securities")
    if (security := next((each for each in listed if each.code == instrument), None)) is None:
        raise not_found(f"security {instrument}")
    modes: list[TradingMode] = [each for each in await visit.fetch("/trading-modes") if each.code in security.modes]
    books = {each.code: each.name for each in modes if "book" in each.mechanisms}
    mode = mode or (security.main_mode if security.main_mode in books else next(iter(books), None))
    path, in_mode = _SECURITY.format(instrument=instrument), {"mode": mode}
    status = await visit.read(BookStatus, f"{path}/status", mode=mode)
    ticker = _ticker(visit, security, status)
    told = visit.oversees or next(each for each in modes if each.code == mode).publishes_trades
    live = await visit.rows(
        SecurityOrder,
        "/security-orders",
        most=ORDERS_SHOWN,
        newest_first=True,
        instrument=instrument,
        mode=mode,
        live=True,
    )
    shown = Board(
        ticker=ticker,
        state="halted" if status.halted else status.trading,
        state_told=status.title,
        until=status.ends_by,
        stats=[
            ("Previous close", ticker.priced(status.previous_close)),
            ("Volume", figure(status.volume)),
            ("Price limits", f"{ticker.priced(status.lowest_price)} – {ticker.priced(status.highest_price)}"),
            ("Securities in a lot", figure(security.lot)),
        ],
        depth=await visit.read(Depth, f"{path}/depth", mode=mode),
        trades=await visit.rows(
            PublicTrade, f"{path}/trades", most=TRADES_CHARTED * told, newest_first=True, mode=mode
        ),
        orders=[LiveOrder(**each.model_dump(include=set(LiveOrder.__dataclass_fields__))) for each in live],
        member=visit.member,
        order=Action("Review the order", f"{path}/orders", in_mode),
        cancel=Action("Cancel", f"{path}/cancellations", in_mode),
        reduce=Action("Reduce", f"{path}/reductions", in_mode),
        means=await _means(visit, instrument),
        actions=[
            Action("Resume", "/resumptions", {"instrument": instrument})
            if status.halted
            else Action("Halt", "/halts", {"instrument": instrument}),
            Action("Discrete auction", f"{path}/discrete-auction", in_mode),
            Action("Remove a member's orders", f"{path}/removals", in_mode),
        ],
        process=("book", board(instrument, status.mode)),
    )
    others = {each.code: visit.link(f"securities/{each.code}") for each in listed[:MOST_TICKERS]}
    return await page(visit, "book", tab="securities", board=shown, others=others, modes=books, mode=mode)


@router.get("/offerings/{offering}")
async def offering_page(offering: Id, visit: TheVisit) -> Response:
    path = f"/offerings/{offering}"
    offers = visit.member == (await visit.read(Offering, path)).offeror
    their_order = {"member": "{member}", "order": "{ref}"}
    bids = Sheet(
        "Bids",
        f"{path}/bids",
        "number at member lots price amount rate traded status",
        own=False,
        row_actions=(
            Action("Accept", f"{path}/acceptances", their_order),
            Action("Reject", f"{path}/rejections", their_order),
        )
        if offers
        else (
            Action(
                "Cancel", f"{path}/cancellations", {"order": "{ref}"}, when=lambda row: row.ref and row.status in LIVE
            ),
        ),
    )
    actions = [
        Action("Set the cut-off", f"{path}/cut-off") if offers else Action("Bid", f"{path}/bids"),
        Action("Call off", f"{path}/call-off"),
    ]
    return await record_page(
        visit, path, actions, [await table_of(visit, bids, "t0.")] if visit.may(bids.path) else [], "offerings"
    )


async def _tickers(visit: Visit, listed: list[ListedSecurity], most: int | None = None) -> list[Ticker]:
    """Prices are for members, and only so many books are asked for theirs."""
    books = {each.code for each in await visit.fetch("/trading-modes") if "book" in each.mechanisms}
    tickers: list[Ticker] = []
    for security in listed[:most]:
        path = f"/securities/{security.code}/status"
        asks = security.main_mode in books and len(tickers) < MOST_TICKERS and visit.may(path)
        tickers.append(_ticker(visit, security, await visit.read(BookStatus, path) if asks else None))
    return tickers


def _ticker(visit: Visit, security: ListedSecurity, status: BookStatus | None) -> Ticker:
    return Ticker(
        security.code,
        security.name or security.code,
        visit.link(f"securities/{security.code}"),
        security.tick,
        last=status.last_price if status else None,
        reference=status.previous_close if status else security.previous_close,
    )


async def _means(visit: Visit, instrument: str) -> dict[str, Decimal]:
    if not visit.member:
        return {}
    free = {each.asset: each.free for each in await visit.rows(Balance, "/balances") if each.account == visit.member}
    return {f"Free {asset}": free.get(asset, Decimal(0)) for asset in (visit.market.currency, instrument)}

"""Futures and options: their books, positions, margin, calls and clearings."""

from typing import Any

from fastapi import Response

from api.console.actions import Action
from api.console.board import LEVELS_SHOWN, ORDERS_SHOWN, TRADES_CHARTED, Board, LiveOrder, Ticker
from api.console.menu import OFFICE, RECORDS, TRADING, Highlight, Sheet, Tab
from api.console.pages import market_router, page
from api.console.tables import table_of
from api.console.visit import TheVisit, Visit
from api.console.wording import figure
from schemas.book import Depth, PublicTrade
from schemas.clearing.commands import HOUSE
from schemas.clearing.derivatives import Contract, DerivativeOrder, DerivativePosition
from schemas.clearing.registers import ClearingHouse, SettlementAccount
from schemas.values import Id, Ref

router = market_router()

MOST_TICKERS = 50
_KIND = "clearing_house"
_SET_PRICE = Action("Set the settlement price", "/clearing/settlement-prices", {"instrument": "{instrument}"})
_SET_RISK = Action("Risk parameters", "/clearing/risk-parameters", {"instrument": "{instrument}"})
_EXTEND = Action("Extend", "/clearing/margin-calls/{id}/extension", when=lambda call: call.status == "open")
_STEPS = "at step clause text figures"
TABS = (
    Tab("contracts", "Contracts", TRADING, _KIND),
    Tab(
        "positions",
        "Positions",
        TRADING,
        _KIND,
        (
            Sheet(
                "Settlement accounts",
                "/clearing/accounts",
                "code member type cash limit margin free debt restricted",
                newest_first=False,
                actions=(
                    Action("Margin of an order", "/clearing/margin-quotes"),
                    Action("Return collateral", "/clearing/collateral-returns"),
                    Action("Post collateral", "/clearing/collateral"),
                ),
            ),
            Sheet(
                "Positions",
                "/clearing/positions",
                "instrument member section lots booked",
                filters="member instrument",
                newest_first=False,
                link="contracts/{instrument}",
            ),
            Sheet(
                "Clusters",
                "/clearing/clusters",
                "code member type owner limit margin free restricted",
                newest_first=False,
                actions=(Action("Open a cluster", "/clearing/clusters"),),
            ),
            Sheet(
                "Sections",
                "/clearing/sections",
                "code member client limit margin free restricted",
                newest_first=False,
                actions=(Action("Open a section", "/clearing/sections"),),
            ),
            Sheet(
                "Default fund", "/clearing/members", "member fund_contribution fund_required fund_due_at closing_only"
            ),
        ),
    ),
    Tab(
        "margin-calls",
        "Margin calls",
        TRADING,
        _KIND,
        (
            Sheet(
                "Open calls",
                "/clearing/margin-calls",
                "account member amount issued_at due_at latest_at",
                {"status": "open"},
                newest_first=False,
                actions=(
                    Action("Post collateral", "/clearing/collateral"),
                    Action("Reverse a posting", "/clearing/collateral-reversals"),
                ),
                row_actions=(_EXTEND,),
            ),
            Sheet(
                "All calls",
                "/clearing/margin-calls",
                "id member amount due_at status ended_at reason",
                filters="member status",
            ),
            Sheet(
                "Close-outs",
                "/clearing/close-outs",
                "id member ground began_at status waits_for",
                link="close-outs/{id}",
            ),
        ),
    ),
    Tab(
        "contract-orders",
        "Orders",
        RECORDS,
        _KIND,
        (
            Sheet(
                "Orders",
                "/clearing/orders",
                "instrument at member ref section side lots price filled_lots status reason",
                filters="member instrument status",
                link="contracts/{instrument}",
                row_actions=(
                    Action(
                        "Cancel", "/clearing/cancellations", {"order": "{ref}"}, when=lambda row: row.status == "live"
                    ),
                ),
            ),
            Sheet("Instructions", "/clearing/instructions", "ref member do terms due_at status reason"),
        ),
    ),
    Tab(
        "contract-trades",
        "Trades",
        RECORDS,
        _KIND,
        (
            Sheet(
                "Trades",
                "/clearing/trades",
                "at member section instrument side lots price kind exchange_fee clearing_fee",
                filters="member instrument",
            ),
            Sheet("Deliveries", "/clearing/deliveries", "id at instrument buyer seller quantity price status"),
        ),
    ),
    Tab(
        "reports",
        "Reports",
        RECORDS,
        _KIND,
        (
            Sheet(
                "Clearing reports",
                "/clearing/reports",
                "clearing level code dues net margin free debt",
                filters="member clearing level",
            ),
            Sheet(
                "Positions at each clearing",
                "/clearing/position-reports",
                "clearing section instrument lots price variation_margin premium",
            ),
        ),
    ),
    Tab(
        "clearings",
        "Clearings",
        OFFICE,
        _KIND,
        (
            Sheet(
                "Contracts",
                "/clearing/contracts",
                "instrument status price priced_by risk_range price_limit volatility",
                newest_first=False,
                link="contracts/{instrument}",
                row_actions=(_SET_PRICE, _SET_RISK),
            ),
            Sheet(
                "Settlement prices that await a clearing", "/clearing/settlement-prices", "clearing instrument price"
            ),
            Sheet("Clearings", "/clearing/sessions", "id began_at ended_at status waits_for"),
        ),
    ),
    Tab(
        "portings",
        "Porting",
        OFFICE,
        _KIND,
        (
            Sheet(
                "Porting of segregated clusters",
                "/clearing/portings",
                "cluster owner receiver applied_at status due_at reason",
                actions=(Action("Apply", "/clearing/clusters/{cluster}/porting"),),
                row_actions=(
                    Action("Consent", "/clearing/clusters/{cluster}/porting/consent", when=lambda row: row.due_at),
                ),
            ),
        ),
    ),
)
HOMES = {
    _KIND: "positions",
    "margin_call": "margin-calls",
    "close_out": "close-outs/{name}",
    "clearing": "clearings",
    "porting": "portings",
}


async def highlights(visit: Visit) -> list[Highlight]:
    if _KIND not in visit.market.processes:
        return []
    return [Highlight(each.code, each.href, each.name, ticker=each) for each in await _tickers(visit, 4)]


async def suggestions(visit: Visit) -> dict[str, dict[str, str]]:
    if _KIND not in visit.market.processes:
        return {}
    return {"instrument": {each.instrument: each.terms.name or "" for each in await _contracts(visit)}}


@router.get("/contracts")
async def contracts(visit: TheVisit) -> Response:
    return await page(visit, "tickers", tab="contracts", tickers=await _tickers(visit), reference="Settlement price")


@router.get("/contracts/{instrument}")
async def book(instrument: Ref, visit: TheVisit) -> Response:
    path, named = f"/clearing/contracts/{instrument}", {"instrument": instrument}
    contract, house = await visit.read(Contract, path), await visit.read(ClearingHouse, "/clearing/house")
    trades = await visit.rows(PublicTrade, f"{path}/trades", most=TRADES_CHARTED, newest_first=True)
    most_orders = ORDERS_SHOWN * visit.may("/clearing/orders")
    live = await visit.rows(
        DerivativeOrder, "/clearing/orders", most=most_orders, newest_first=True, instrument=instrument, status="live"
    )
    ticker, is_open = _ticker(visit, contract, trades), not (house.opens_at or house.clearing)
    shown = Board(
        ticker=ticker,
        state=contract.status if contract.status != "trading" else "continuous" if is_open else "closed",
        state_told=f"Trading until the {house.next_clearing.kind} clearing" if is_open else "No trading",
        until=house.next_clearing.at if is_open else house.opens_at,
        stats=[
            ("Settlement price", ticker.priced(contract.price)),
            ("Price limit", f"± {ticker.priced(contract.price_limit)}"),
            ("Value of a point", figure(contract.point_value)),
            ("Last day", visit.show(contract.terms.last_day)),
        ],
        depth=await visit.read(Depth, f"{path}/depth", levels=LEVELS_SHOWN),
        trades=trades,
        orders=[LiveOrder(o.member, o.ref, o.at, o.side, o.price, o.live_lots, o.lots, o.status) for o in live],
        member=visit.member,
        order=Action("Review the order", "/clearing/orders", named),
        cancel=Action("Cancel", "/clearing/cancellations"),
        reduce=Action("Reduce", "/clearing/reductions"),
        means=await _means(visit, instrument),
        actions=[
            Action("Margin of an order", "/clearing/margin-quotes", named),
            _SET_PRICE.on(contract),
            _SET_RISK.on(contract),
        ],
        process=(_KIND, HOUSE),
    )
    listed = (await _contracts(visit))[:MOST_TICKERS]
    others = {each.instrument: visit.link(f"contracts/{each.instrument}") for each in listed}
    return await page(visit, "book", tab="contracts", board=shown, others=others, modes={}, mode=None)


@router.get("/close-outs/{close_out}")
async def close_out_steps(close_out: Id, visit: TheVisit) -> Response:
    steps = Sheet(f"Close-out {close_out}", f"/clearing/close-outs/{close_out}/steps", _STEPS, newest_first=False)
    return await page(
        visit, "tables", tab="margin-calls", title=steps.title, tables=[await table_of(visit, steps, "t0.")]
    )


async def _contracts(visit: Visit) -> list[Contract]:
    return [each for each in await visit.rows(Contract, "/clearing/contracts") if each.status != "expired"]


async def _tickers(visit: Visit, most: int | None = None) -> list[Ticker]:
    """Futures first. Only so many are asked for their last trade."""
    tickers: list[Ticker] = []
    for contract in sorted(await _contracts(visit), key=lambda each: each.terms.option is not None)[:most]:
        path = f"/clearing/contracts/{contract.instrument}/trades"
        last = await visit.rows(PublicTrade, path, most=int(len(tickers) < MOST_TICKERS), newest_first=True)
        tickers.append(_ticker(visit, contract, last))
    return tickers


def _ticker(visit: Visit, contract: Contract, trades: list[PublicTrade]) -> Ticker:
    code, terms, last = contract.instrument, contract.terms, trades[0].price if trades else None
    return Ticker(code, terms.name or code, visit.link(f"contracts/{code}"), terms.tick, last, contract.price)


async def _means(visit: Visit, instrument: str) -> dict[str, Any]:
    if not visit.member:
        return {}
    positions = await visit.rows(DerivativePosition, "/clearing/positions", instrument=instrument)
    means: dict[str, Any] = {"Position": sum(each.lots for each in positions)}
    for account in await visit.rows(SettlementAccount, "/clearing/accounts", most=3):
        means |= {f"Margin, {account.code}": account.margin, f"Free, {account.code}": account.free}
    return means

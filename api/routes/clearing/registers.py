"""What a clearing house shows. A member reads its own rows; staff and auditors read all."""

from collections import Counter
from decimal import Decimal, localcontext
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query

from api.auth import Overseer, Reader, need_role, whose
from api.backend import Paged, TheBackend
from api.problems import Trouble
from engine.clearing.house import House
from engine.clearing.trading import quote
from engine.decision import Refused
from engine.rounding import EXACT
from schemas.book import Depth, PriceLevel, PublicTrade
from schemas.clearing.codes import ClusterCode
from schemas.clearing.commands import ContractOrder, house_process
from schemas.clearing.derivatives import (
    Contract,
    ContractOrderStatus,
    DerivativeDelivery,
    DerivativeOrder,
    DerivativePosition,
    DerivativeTrade,
    MarginQuote,
    NextPrice,
)
from schemas.clearing.registers import (
    AccountOwner,
    ClearingHouse,
    ClearingInstruction,
    ClearingMember,
    ClearingReport,
    ClearingSection,
    Cluster,
    Level,
    PositionReport,
    SettlementAccount,
)
from schemas.commands import MEMBER_ROLES
from schemas.members.admission import Member
from schemas.records import Between, Page
from schemas.values import Code, Id, Ref, Side
from store.tables import ProcessRow

router = APIRouter(prefix="/v1/markets/{market}/clearing", tags=["clearing registers"])


async def _own(market: Code, reader: Reader, member: Code | None = None) -> dict[str, Any]:
    return {"market": market, "member": whose(reader, member)}


def _own_or_owned(
    market: Code,
    reader: Reader,
    backend: TheBackend,
    member: Code | None = None,
    cluster: Annotated[ClusterCode | None, Query(description="An owner names its segregated cluster.")] = None,
) -> dict[str, Any]:
    """The rows of a member, or of one cluster, which its owner may read too."""
    if cluster is None:
        return {"market": market, "member": whose(reader, member)}
    with backend.registers() as registers:
        found = registers.find(Cluster, market, cluster)
    holder = member if found and found.owner == reader.name else whose(reader, member)
    return {"market": market, "member": holder, "section": Between(f"{cluster}000", f"{cluster}zzz")}


Own = Annotated[dict[str, Any], Depends(_own)]
OwnOrOwned = Annotated[dict[str, Any], Depends(_own_or_owned)]


@router.get("/house")
def read_clearing_house(market: Code, backend: TheBackend) -> ClearingHouse:
    """The next clearing, the one under way, and the rates of currencies. Public."""
    house = backend.last(ClearingHouse, f"clearing house in the market '{market}'", market=market)
    return house.model_copy(update={"clearing": house.clearing and house.clearing.model_copy(update={"after": ""})})


@router.get("/contracts")
def list_contracts(market: Code, backend: TheBackend, paging: Paged) -> Page[Contract]:
    """With the losses by scenario from which anyone can compute margin. Public."""
    return backend.page(Contract, paging, market=market)


@router.get("/contracts/{instrument}")
def read_contract(market: Code, instrument: Ref, backend: TheBackend) -> Contract:
    """Public."""
    return backend.last(Contract, f"contract {instrument}", market=market, instrument=instrument)


@router.get("/contracts/{instrument}/depth")
def read_contract_depth(
    market: Code, instrument: Ref, backend: TheBackend, levels: Annotated[int, Query(ge=1, le=100)] = 20
) -> Depth:
    """Public."""
    read_contract(market, instrument, backend)
    shown: dict[Side, Counter[Decimal]] = {"buy": Counter(), "sell": Counter()}
    with backend.registers() as registers:
        sequence = registers.session.get_one(ProcessRow, str(house_process(market))).entries
        for order in registers.select(DerivativeOrder, market=market, status="live", instrument=instrument):
            assert order.price is not None
            shown[order.side][order.price] += order.shown_lots
    bids, asks = (
        [PriceLevel(price=price, lots=lots) for price, lots in sorted(prices.items(), reverse=side == "buy")[:levels]]
        for side, prices in shown.items()
    )
    return Depth(instrument=instrument, sequence=sequence, bids=bids, asks=asks)


@router.get("/contracts/{instrument}/trades")
def list_public_contract_trades(market: Code, instrument: Ref, backend: TheBackend, paging: Paged) -> Page[PublicTrade]:
    """The trades in the book, with no parties. Public."""
    read_contract(market, instrument, backend)
    page = backend.page(
        DerivativeTrade, paging, market=market, instrument=instrument, side="buy", aggressor=("buy", "sell")
    )
    public = set(PublicTrade.model_fields)
    return Page(
        items=[PublicTrade(**each.model_dump(include=public), sequence=each.entry) for each in page.items],
        next=page.next,
    )


@router.get("/settlement-prices")
def list_settlement_prices(
    market: Code, _: Overseer, backend: TheBackend, paging: Paged, clearing: Id | None = None
) -> Page[NextPrice]:
    """The prices that staff have given, for past clearings and the next."""
    return backend.page(NextPrice, paging, market=market, clearing=clearing)


@router.post("/margin-quotes")
def quote_margin(market: Code, order: ContractOrder, member: Reader, backend: TheBackend) -> MarginQuote:
    """What this order would do to your margin, and whether it would be refused. Nothing is registered."""
    rules, now = backend.rules(market), backend.now()
    admission = backend.last(Member, f"member {member.name}", market=market, code=need_role(member, *MEMBER_ROLES).name)
    with backend.registers() as registers, localcontext(EXACT):
        try:
            return quote(House.restored(market, registers, member=member.name), order, admission, rules, now)
        except Refused as refusal:
            raise Trouble(422, "refused", refusal.breaches[0].message, breaches=refusal.breaches) from None


@router.get("/members")
def list_clearing_members(rows: Own, backend: TheBackend, paging: Paged) -> Page[ClearingMember]:
    """A member's identifier, its default fund contribution and its regime."""
    return backend.page(ClearingMember, paging, **rows)


@router.get("/owners")
def list_account_owners(market: Code, _: Overseer, backend: TheBackend, paging: Paged) -> Page[AccountOwner]:
    return backend.page(AccountOwner, paging, market=market)


@router.get("/accounts")
def list_settlement_accounts(rows: Own, backend: TheBackend, paging: Paged) -> Page[SettlementAccount]:
    return backend.page(SettlementAccount, paging, **rows, open=True)


@router.get("/clusters")
def list_clusters(
    rows: Own,
    backend: TheBackend,
    paging: Paged,
    owned: Annotated[bool, Query(description="The segregated clusters that you own instead.")] = False,
) -> Page[Cluster]:
    return backend.page(Cluster, paging, **_as_owner(rows, owned), open=True)


@router.get("/sections")
def list_clearing_sections(rows: OwnOrOwned, backend: TheBackend, paging: Paged) -> Page[ClearingSection]:
    return backend.page(ClearingSection, paging, code=rows.pop("section", None), **rows, open=True)


@router.get("/positions")
def list_positions(
    rows: OwnOrOwned, backend: TheBackend, paging: Paged, instrument: Ref | None = None
) -> Page[DerivativePosition]:
    return backend.page(DerivativePosition, paging, **rows, instrument=instrument, open=True)


@router.get("/orders")
def list_contract_orders(
    rows: Own,
    backend: TheBackend,
    paging: Paged,
    instrument: Ref | None = None,
    status: ContractOrderStatus | None = None,
) -> Page[DerivativeOrder]:
    return backend.page(DerivativeOrder, paging, ("entry",), **rows, instrument=instrument, status=status)


@router.get("/trades")
def list_contract_trades(
    rows: OwnOrOwned, backend: TheBackend, paging: Paged, instrument: Ref | None = None
) -> Page[DerivativeTrade]:
    """Each is with the clearing house, so none names a counterparty."""
    return backend.page(DerivativeTrade, paging, **rows, instrument=instrument)


@router.get("/instructions")
def list_clearing_instructions(rows: Own, backend: TheBackend, paging: Paged) -> Page[ClearingInstruction]:
    """What you have asked of a later clearing, and what came of it."""
    return backend.page(ClearingInstruction, paging, ("entry",), **rows)


@router.get("/deliveries")
def list_deliveries(rows: Own, backend: TheBackend, paging: Paged, side: Side = "buy") -> Page[DerivativeDelivery]:
    """The delivery list. A member reads the trades in which it is on that side."""
    party = {"buyer" if side == "buy" else "seller": rows["member"]}
    return backend.page(DerivativeDelivery, paging, ("at",), market=rows["market"], **party)


@router.get("/reports")
def list_clearing_reports(
    rows: Own,
    backend: TheBackend,
    paging: Paged,
    clearing: Id | None = None,
    level: Level | None = None,
    owned: Annotated[bool, Query(description="Those on the segregated clusters that you own instead.")] = False,
) -> Page[ClearingReport]:
    """Money, margin and what was settled, by clearing and register."""
    return backend.page(ClearingReport, paging, **_as_owner(rows, owned), clearing=clearing, level=level)


@router.get("/position-reports")
def list_position_reports(
    rows: OwnOrOwned, backend: TheBackend, paging: Paged, clearing: Id | None = None
) -> Page[PositionReport]:
    """Variation margin and premiums, by clearing and position."""
    return backend.page(PositionReport, paging, **rows, clearing=clearing)


def _as_owner(rows: dict[str, Any], owned: bool) -> dict[str, Any]:
    return {"market": rows["market"], "owner": rows["member"]} if owned else rows

"""Money and goods are conserved, and are blocked only for a cause."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal

from schemas.clearing.derivatives import DerivativeDelivery, DerivativeOrder, DerivativePosition
from schemas.clearing.procedures import ClearingSession
from schemas.clearing.registers import ClearingSection, Cluster, SettlementAccount
from schemas.lot_auction.deal import Deal
from schemas.lot_auction.registers import LotApplication, LotAuction
from schemas.messaging.notices import Duty
from schemas.money.banking import Remittance
from schemas.money.billing import MemberInvoice
from schemas.money.charges import Charge
from schemas.money.ledger import EXCHANGE, OUTSIDE, Balance, Hold, Posting
from schemas.securities.commands import LIVE
from schemas.securities.negotiation import NegotiatedOrder
from schemas.securities.offerings import OfferingBid
from schemas.securities.registers import Funded, SecurityOrder
from simulator.decided import Decided
from simulator.invariant import Broken, Invariant
from simulator.stage import MemoryStage

_PAID_IN = {"deposit": 1, "bank_payment": 1, "post_collateral": 1, "contribute_to_fund": 1}
_PAID_IN |= {"pay_out": -1, "return_collateral": -1}
"""The commands that name the sum which enters the venue, or leaves it."""
_IN_TRANSIT = ("@settlement", "@clearing-pool")
_OF_DEBT = re.compile("(pay|refund)-(invoice|charge)-")


class Conservation(Invariant):
    """Every balance is the sum of its postings, which cancel out. What crosses the border is what was ordered."""

    name = "money-and-goods-are-conserved"
    clauses = {"urb": "9.7, 12.8", "moex": "1.3.1", "ncc": "18, 21, 22"}

    def __init__(self, stage: MemoryStage) -> None:
        super().__init__(stage)
        self._posted: defaultdict[tuple[str, str], Decimal] = defaultdict(Decimal)
        self._held: defaultdict[tuple[str, str], Decimal] = defaultdict(Decimal)

    def after(self, decided: Decided) -> Iterator[Broken]:
        made: defaultdict[str, Decimal] = defaultdict(Decimal)
        entered, touched = Decimal(0), [(each.account, each.asset) for _, each in decided.changed(Balance)]
        for _, posting in decided.changed(Posting):
            made[posting.asset] += posting.amount
            entered -= posting.amount if posting.account == OUTSIDE else 0
            self._posted[posting.account, posting.asset] += posting.amount
            touched.append((posting.account, posting.asset))
        for earlier, hold in decided.changed(Hold):
            self._held[hold.account, hold.asset] += hold.amount - (earlier.amount if earlier else 0)
            touched.append((hold.account, hold.asset))
        for asset, amount in made.items():
            if amount:
                yield Broken("postings do not cancel out", f"{decided.process} made {amount} {asset}")
        for key in dict.fromkeys(touched):
            balance = self.row(Balance, *key)
            if (balance.total, balance.blocked) != (self._posted[key], self._held[key]):
                yield Broken("a balance is not its postings and holds", f"{balance.account} in {balance.asset}")
        if (sign := _PAID_IN.get(decided.did or "")) and entered != sign * Decimal(decided.fields["amount"]):
            yield Broken(f"{decided.did} moves another sum", f"{entered} entered for {decided.fields['amount']}")

    def at_rest(self) -> Iterator[Broken]:
        if not self.rows(ClearingSession, ended_at=None):
            for balance in self.rows(Balance, account=_IN_TRANSIT):
                if balance.total:
                    yield Broken(f"{balance.account} is not empty", f"It has {balance.total} {balance.asset}")


class Cover(Invariant):
    """No member blocks or spends what it does not have, and the venue pays out no more than it has received."""

    name = "nothing-is-spent-twice"
    clauses = {"urb": "4.9, 12.8", "moex": "1.3.1", "ncc": "18.15"}

    def after(self, decided: Decided) -> Iterator[Broken]:
        for _, balance in decided.changed(Balance):
            if balance.account == OUTSIDE and (excess := balance.total + self._in_default_fund(balance.asset)) > 0:
                yield Broken("the venue has paid out more than it received", f"It is {excess} {balance.asset} short")
            # A clearing member may be in debt (22.4).
            elif balance.free < 0 and not balance.account.startswith("@") and not self.rows(SettlementAccount):
                text = f"{balance.account} has {balance.total} {balance.asset}, of which {balance.blocked} is blocked"
                yield Broken(f"overdrawn by {decided.process.kind}", text)

    def _in_default_fund(self, asset: str) -> Decimal:
        """That is not there to be paid out, until it has been used for a debt."""
        return sum((each.total for each in self.rows(Balance, account="@default-fund", asset=asset)), Decimal(0))


class Debts(Invariant):
    """A debt has a duty for as long as anything is owed either way, and the ledger has what was paid of it."""

    name = "every-debt-is-followed-up"
    clauses = {"namex": "5.3", "urb": "9.4, 13.4, 15.4"}

    def at_rest(self) -> Iterator[Broken]:
        debts: list[Charge | MemberInvoice] = [*self.rows(Charge), *self.rows(MemberInvoice)]
        owed = [(Decimal(0) if each.cancelled else each.amount) - each.paid for each in debts]
        duties = [each.name.partition("-")[0] for each in self.rows(Duty, status="open") if _OF_DEBT.match(each.name)]
        for action, due in (("pay", sum(each > 0 for each in owed)), ("refund", sum(each < 0 for each in owed))):
            if duties.count(action) != due:
                yield Broken(f"duties to {action}", f"{due} debts need one, and {duties.count(action)} are open")

        received = sum(each.paid for each in debts if each.payee() is None)
        postings = self.rows(Posting, account=EXCHANGE) if debts else []
        if received != (
            booked := sum(each.amount for each in postings if each.purpose.startswith(("invoice", "charge")))
        ):
            yield Broken("the ledger has another sum", f"{received} was paid, and {booked} is booked")


class Holds(Invariant):
    """Whatever is blocked has a cause that still stands."""

    name = "no-hold-outlives-its-cause"
    clauses = {"urb": "4.10, 4.11, 11.17, 12.11", "moex": "1.3.1", "ncc": "18.15"}

    def __init__(self, stage: MemoryStage) -> None:
        super().__init__(stage)
        self._causes: dict[str, Callable[[Hold, str], bool]] = {
            "orders in ": self._order_is_live,
            "trades that settle on ": self._settlement_is_ahead,
            "auction ": self._takes_part,
            "deal ": self._deal_is_open,
            "performance of deal ": self._awaits_the_board,
            "remittance ": lambda hold, name: self.row(Remittance, name).status == "ordered",
            "margin": self._bears_risk,
        }
        self._disposed_of: set[str] = set()

    def after(self, decided: Decided) -> tuple[()]:
        if decided.did == "dispose_of_deposit":
            self._disposed_of.add(decided.process.name)
        return ()

    def at_rest(self) -> Iterator[Broken]:
        for hold in self.rows(Hold, active=True):
            kind = next((start for start in self._causes if hold.reason.startswith(start)), None)
            if kind is None or not self._causes[kind](hold, hold.reason.removeprefix(kind)):
                text = f"{hold.amount} {hold.asset} of {hold.account} is still blocked for {hold.reason}"
                yield Broken(kind.strip() if kind else "a cause that the simulator does not know", text)

    def _order_is_live(self, hold: Hold, process: str) -> bool:
        kinds: tuple[type[Funded], ...] = (SecurityOrder, NegotiatedOrder, OfferingBid)
        board = process.rpartition("/")[2]
        return any(self.rows(kind, account=hold.account, board=board, status=LIVE) for kind in kinds)

    def _settlement_is_ahead(self, hold: Hold, day: str) -> bool:
        calendar, due = self.stage.in_force(self.stage.now).calendar, date.fromisoformat(day)
        return calendar.day_of(self.stage.now) <= (due if calendar.is_business_day(due) else calendar.shifted(due, 1))

    def _takes_part(self, hold: Hold, name: str) -> bool:
        auction = self.row(LotAuction, name)
        applied = self.rows(LotApplication, auction=name, member=hold.member, status=("filed", "approved", "admitted"))
        return auction.status in ("scheduled", "open") and (bool(applied) or auction.initiator.code == hold.member)

    def _deal_is_open(self, hold: Hold, name: str) -> bool:
        return self.row(Deal, name).status != "registered" and self._awaits_the_board(hold, name)

    def _awaits_the_board(self, hold: Hold, name: str) -> bool:
        deal = self.row(Deal, name)
        return name not in self._disposed_of and (deal.status != "cancelled" or "buyer" in deal.at_fault)

    def _bears_risk(self, hold: Hold, _: str) -> bool:
        member = hold.member
        deliveries = self.rows(DerivativeDelivery, status="instructed")
        accounts = self.rows(SettlementAccount, member=member)
        return bool(
            self.rows(DerivativePosition, member=member, open=True)
            or self.rows(DerivativeOrder, member=member, status="live")
            or any(member in (each.buyer, each.seller) for each in deliveries)
            or any(
                each.tax or each.margin_call or each.default or min(each.cash.values(), default=0) < 0
                for each in accounts
            )
            # Only the main section's money can be paid out, so all other is blocked.
            or len(self.rows(ClearingSection, member=member)) > 1
            or any(each.frozen or each.set_limit is not None for each in self.rows(Cluster, member=member))
        )

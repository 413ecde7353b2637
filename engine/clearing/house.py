"""The clearing house's memory: its registers, indexed, with the order books and the margin that follow from them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from decimal import ROUND_FLOOR, Decimal
from typing import Any

from engine.book.matching import OrderBook, Ticket
from engine.clearing.margin import AccountRisk, Losses, Spread, negated, order_losses, position_losses
from engine.clearing.pricing import CENT, carried, cents, worth
from engine.decision import Decision, refuse
from engine.rounding import rounded
from schemas.clearing.derivatives import Contract, DerivativeDelivery, DerivativeOrder, DerivativePosition
from schemas.clearing.registers import (
    ZERO,
    AccountOwner,
    ClearingHouse,
    ClearingInstruction,
    ClearingMember,
    ClearingSection,
    Cluster,
    SettlementAccount,
)
from schemas.records import R, Record, Registers

_DELIVERIES: Spread = ("@deliveries", "", "")


class House:
    """Whatever is read from an index comes sorted, so that a restored house decides as the original would."""

    state: ClearingHouse

    def __init__(self, market: str) -> None:
        self.market = market
        self.is_open = False
        self.members: dict[str, ClearingMember] = {}
        self.owners: dict[str, AccountOwner] = {}
        self.accounts: dict[str, SettlementAccount] = {}
        self.clusters: dict[str, Cluster] = {}
        self.sections: dict[str, ClearingSection] = {}
        self.contracts: dict[str, Contract] = {}
        self.orders: dict[str, DerivativeOrder] = {}
        self.instructions: dict[tuple[str, str], ClearingInstruction] = {}
        self.deliveries: dict[str, DerivativeDelivery] = {}
        self.books: defaultdict[str, OrderBook] = defaultdict(OrderBook)
        self.working: Counter[tuple[str, str, str]] = Counter()
        """The lots of active orders, by section, contract and side."""
        self.touched: set[str] = set()
        """The sections whose figures the present decision must bring up to date."""
        self.touched_accounts: set[str] = set()
        """Besides those of the touched sections."""
        self._accounts_of: defaultdict[str, set[str]] = defaultdict(set)
        self._clusters_of: defaultdict[str, set[str]] = defaultdict(set)
        self._sections_of: defaultdict[str, set[str]] = defaultdict(set)
        self._positions_of: defaultdict[str, dict[str, DerivativePosition]] = defaultdict(dict)
        self._holders_of: defaultdict[str, set[str]] = defaultdict(set)
        self._orders_of: defaultdict[str, set[str]] = defaultdict(set)
        self._risks: dict[str, AccountRisk] = {}

    @classmethod
    def restored(cls, market: str, registers: Registers, **only: str) -> "House":
        """With `member=`, only that member's part, which is all that its margin depends on."""
        house = cls(market)
        wanted: dict[type[Record], dict[str, Any]] = {
            ClearingHouse: {},
            Contract: {},
            AccountOwner: {},
            ClearingMember: only,
            SettlementAccount: only,
            Cluster: only,
            ClearingSection: only,
            DerivativePosition: {**only, "open": True},
            DerivativeOrder: {**only, "status": "live"},
            ClearingInstruction: {**only, "status": "pending"},
            DerivativeDelivery: {"status": "instructed"},
        }
        for kind, where in wanted.items():
            for record in registers.select(kind, market=market, **where):
                house.remember(record)
        house.touched.clear()
        tickets = defaultdict(list)
        for order in house.orders.values():
            assert order.price is not None
            ticket = house.ticket(order, order.price, order.live_lots)
            ticket.shown, ticket.place = order.shown_lots, order.place
            tickets[order.instrument].append(ticket)
        house.books.update({instrument: OrderBook(resting) for instrument, resting in tickets.items()})
        return house

    def keep(self, record: R, decision: Decision) -> R:
        self.remember(record)
        return decision.keep(record)

    def change(self, record: R, decision: Decision, **changes: Any) -> R:
        """Keep the record with these changes, unless they are none."""
        if all(getattr(record, name) == value for name, value in changes.items()):
            return record
        return self.keep(record.model_copy(update=changes), decision)

    def remember(self, record: Record) -> None:
        match record:
            case DerivativePosition():
                self._remember_position(record)
            case DerivativeOrder():
                self._remember_order(record)
            case ClearingSection():
                before = self.sections.get(record.code)
                if before and _secured(before) != _secured(record):
                    self._risks.pop(self.clusters[record.cluster].account, None)
                self.sections[record.code] = record
                _mark(self._sections_of[record.cluster], record.code, record.open)
            case Cluster():
                self._remember_cluster(record)
            case SettlementAccount():
                self.accounts[record.code] = record
                self._accounts_of[record.member].add(record.code)
            case Contract():
                self.contracts[record.instrument] = record
                self._risks.clear()
            case ClearingHouse():
                if self.is_open and self.state.credits != record.credits:
                    self._risks.clear()
                self.state, self.is_open = record, True
            case ClearingMember():
                self.members[record.member] = record
            case AccountOwner():
                self.owners[record.owner] = record
            case ClearingInstruction():
                _file(self.instructions, (record.member, record.ref), record, record.status == "pending")
            case DerivativeDelivery():
                _file(self.deliveries, record.id, record, record.status == "instructed")

    def member(self, code: str) -> ClearingMember:
        return self.members.get(code) or refuse("known-member", f"{code} is not a member of this market.")

    def contract(self, code: str) -> Contract:
        return self.contracts.get(code) or refuse("known-contract", f"There is no contract {code}.")

    def account(self, code: str, member: str | None = None) -> SettlementAccount:
        """Another member's register is refused in the same words as one that does not exist."""
        account = self.accounts.get(code)
        if account is None or not account.open or member not in (None, account.member):
            refuse("known-account", f"There is no open settlement account {code} for you to use.")
        return account

    def cluster(self, code: str, member: str | None = None) -> Cluster:
        cluster = self.clusters.get(code)
        if cluster is None or not cluster.open or member not in (None, cluster.member):
            refuse("known-cluster", f"There is no open cluster {code} for you to use.")
        return cluster

    def section(self, code: str | None, member: str | None = None) -> ClearingSection:
        """Without a code, the member's main section."""
        section = self.sections.get(code or self.member(member or "").main_section)
        if section is None or not section.open or member not in (None, section.member):
            refuse("known-section", f"There is no open section {code} for you to use.")
        return section

    def account_of(self, section: str) -> SettlementAccount:
        return self.accounts[self.clusters[self.sections[section].cluster].account]

    def accounts_of(self, member: str) -> list[SettlementAccount]:
        return [self.accounts[code] for code in sorted(self._accounts_of[member])]

    def clusters_in(self, account: str) -> list[Cluster]:
        return [self.clusters[code] for code in sorted(self._clusters_of[account])]

    def sections_of(self, cluster: str) -> list[str]:
        return sorted(self._sections_of[cluster])

    def sections_in(self, account: str) -> list[str]:
        return [code for cluster in sorted(self._clusters_of[account]) for code in self.sections_of(cluster)]

    def position(self, section: str, instrument: str) -> DerivativePosition:
        return self._positions_of[section].get(instrument) or DerivativePosition(
            market=self.market, section=section, instrument=instrument, member=self.sections[section].member
        )

    def positions_in(self, sections: Iterable[str]) -> list[DerivativePosition]:
        return [held[code] for held in map(self._positions_of.__getitem__, sections) for code in sorted(held)]

    def holders(self, instrument: str) -> list[DerivativePosition]:
        held = (self._positions_of[section][instrument] for section in sorted(self._holders_of[instrument]))
        return [position for position in held if position.lots]

    def is_held(self, instrument: str) -> bool:
        return bool(self._holders_of[instrument] or self.books[instrument])

    def orders_in(self, sections: Iterable[str]) -> list[DerivativeOrder]:
        """Earliest first."""
        orders = (self.orders[order_id] for section in sections for order_id in self._orders_of[section])
        return sorted(orders, key=lambda order: order.entry)

    def ticket(self, order: DerivativeOrder, price: Decimal, lots: int) -> Ticket:
        """Two orders for the same beneficiary never trade with each other."""
        beneficiary = frozenset({f"{order.member}/{self.sections[order.section].client or ''}"})
        ticks = int(price / self.contracts[order.instrument].terms.tick)
        return Ticket(order.id, order.side, ticks, lots, order.visible or 0, beneficiary, beneficiary)

    def value_of(self, cash: dict[str, Decimal]) -> Decimal:
        """What collateral counts for."""
        rates = self.state.rates
        foreign = (rounded(cash[code] * rates[code].value, CENT, ROUND_FLOOR) for code in cash if code in rates)
        return sum(foreign, cash.get(self.state.currency, ZERO))

    def risk(self, account: str) -> AccountRisk:
        if account not in self._risks:
            self._risks[account] = self.risk_of(self.clusters_in(account))
        return self._risks[account]

    def risk_of(self, clusters: list[Cluster]) -> AccountRisk:
        """The risk of a settlement account that had just these clusters."""
        risk = AccountRisk(self.state.credits, {cluster.code: cluster.netting for cluster in clusters})
        for cluster in clusters:
            for section in self._sections_of[cluster.code]:
                positions = self._positions_of[section].values()
                changes = [self._of_position(position) for position in positions]
                changes += [self.of_order(self.orders[order_id]) for order_id in self._orders_of[section]]
                if secured := self.sections[section].delivery_margin:
                    changes.append((_DELIVERIES, (cents(secured),)))
                risk.add(cluster.code, section, changes)
                risk.unsettled += sum(map(self._unsettled, positions), -self.sections[section].accrued.forfeits)
        return risk

    def add_risk(self, section: str, spread: Spread, losses: Losses) -> None:
        cluster = self.clusters[self.sections[section].cluster]
        self.risk(cluster.account).add(cluster.code, section, [(spread, losses)])

    @contextmanager
    def supposing(self, changes: list[tuple[str, Spread, Losses]]) -> Iterator[None]:
        """For the time being, margin is as if these sections had these losses too."""
        for change in changes:
            self.add_risk(*change)
        try:
            yield
        finally:
            for section, spread, losses in changes:
                self.add_risk(section, spread, negated(losses))

    def of_order(self, order: DerivativeOrder) -> tuple[Spread, Losses]:
        contract = self.contracts[order.instrument]
        return contract.spread, order_losses(contract, order.side, order.live_lots, order.price or ZERO)

    def _of_position(self, position: DerivativePosition) -> tuple[Spread, Losses]:
        contract = self.contracts[position.instrument]
        return contract.spread, position_losses(contract, position.lots, position.booked)

    def _unsettled(self, position: DerivativePosition) -> Decimal:
        contract = self.contracts[position.instrument]
        return ZERO if contract.upfront else position.booked - position.lots * worth(contract, carried(contract))

    def _remember_position(self, position: DerivativePosition) -> None:
        section, held = position.section, self._positions_of[position.section]
        if risk := self._risks.get(self.account_of(section).code):
            before, contract = self.position(section, position.instrument), self.contracts[position.instrument]
            change = position_losses(contract, position.lots - before.lots, position.booked - before.booked)
            self.add_risk(section, contract.spread, change)
            risk.unsettled += self._unsettled(position) - self._unsettled(before)
        _file(held, position.instrument, position, position.open)
        _mark(self._holders_of[position.instrument], section, position.open)
        self.touched.add(section)

    def _remember_order(self, order: DerivativeOrder) -> None:
        before = self.orders.get(order.id)
        if lots := order.live_lots - (before.live_lots if before else 0):
            self.working[order.section, order.instrument, order.side] += lots
            if self.account_of(order.section).code in self._risks:
                contract = self.contracts[order.instrument]
                losses = order_losses(contract, order.side, abs(lots), order.price or ZERO)
                self.add_risk(order.section, contract.spread, losses if lots > 0 else negated(losses))
        _file(self.orders, order.id, order, order.status == "live")
        _mark(self._orders_of[order.section], order.id, order.status == "live")
        self.touched.add(order.section)

    def _remember_cluster(self, cluster: Cluster) -> None:
        before = self.clusters.get(cluster.code)
        self.clusters[cluster.code] = cluster
        if before and (before.account, before.netting, before.open) == (cluster.account, cluster.netting, cluster.open):
            return
        for version in filter(None, (before, cluster)):
            self._risks.pop(version.account, None)
            _mark(self._clusters_of[version.account], cluster.code, version is cluster and cluster.open)


def _secured(section: ClearingSection) -> tuple[Decimal, Decimal]:
    return section.delivery_margin, section.accrued.forfeits


def _mark(index: set[str], code: str, present: bool) -> None:
    if present:
        index.add(code)
    else:
        index.discard(code)


def _file(index: dict[Any, R], key: Any, record: R, present: bool) -> None:
    if present:
        index[key] = record
    else:
        index.pop(key, None)

"""A forced closing does no more harm than it must."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from schemas.clearing.derivatives import Contract, DerivativePosition, DerivativeTrade
from schemas.clearing.registers import ClearingSection, Cluster, SettlementAccount
from simulator.decided import Decided
from simulator.invariant import Broken, Invariant


class CloseOuts(Invariant):
    """An account is worth its collateral, its dues, and its positions at the last settlement prices."""

    name = "no-close-out-makes-a-debtor"
    clauses = {"ncc": "25.4"}

    def after(self, decided: Decided) -> Iterator[Broken]:
        costs: defaultdict[str, Decimal] = defaultdict(Decimal)
        for trade in decided.new(DerivativeTrade):
            if trade.kind == "closing":
                account = self.row(Cluster, self.row(ClearingSection, trade.section).cluster).account
                contract, lots = self.row(Contract, trade.instrument), trade.lots * (1 if trade.side == "buy" else -1)
                slippage = lots * (trade.price - contract.price) * contract.point_value
                costs[account] += slippage + trade.exchange_fee + trade.clearing_fee
        for account, cost in costs.items():
            if -cost <= (worth := self._worth(account)) < 0:
                yield Broken("by its prices and fees", f"{account} was worth {worth + cost}, and closing cost {cost}")

    def _worth(self, account: str) -> Decimal:
        clusters = tuple(each.code for each in self.rows(Cluster, account=account))
        sections = self.rows(ClearingSection, cluster=clusters)
        worth = (self.row(SettlementAccount, account).limit or Decimal(0)) + sum(each.accrued.net for each in sections)
        for position in self.rows(DerivativePosition, section=tuple(each.code for each in sections)):
            contract = self.row(Contract, position.instrument)
            worth += position.lots * contract.price * contract.point_value - position.booked
        return worth

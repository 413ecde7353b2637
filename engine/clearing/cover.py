"""Collateral against margin, at the three levels of registers."""

from dataclasses import dataclass
from decimal import Decimal

from engine.clearing.facts import ContractFeeFacts, Free, ShortfallFacts
from engine.clearing.house import House
from engine.clearing.pricing import CENT
from engine.clearing.rules import MarginCalls, Tariff
from engine.decision import Decision
from engine.money.sums import sum_or_alarm
from engine.rounding import rounded
from engine.rules.expressions import F, Formula
from engine.rules.facts import ABSENT, Later
from schemas.clearing.derivatives import Contract
from schemas.clearing.registers import ZERO, Dues
from schemas.members.admission import Member


@dataclass(frozen=True, slots=True)
class Cover:
    limit: Decimal
    margin: Decimal
    tax: Decimal = ZERO
    checked: bool = True
    """Whether orders and returns must respect this level."""

    @property
    def free(self) -> Decimal:
        return self.limit - self.margin - self.tax

    def becoming(self, after: "Cover") -> Free | None:
        return Free(self.free, after.free) if self.checked else None

    def is_worsened_to(self, after: "Cover") -> bool:
        return self.checked and after.free < min(ZERO, self.free)


def section_cover(house: House, code: str) -> Cover:
    limit = house.sections[code].limit
    return Cover(limit or ZERO, house.risk(house.account_of(code).code).of_section(code), checked=limit is not None)


def cluster_cover(house: House, code: str) -> Cover:
    cluster = house.clusters[code]
    limit = house.value_of(cluster.cash) if cluster.set_limit is None else cluster.set_limit
    return Cover(limit, house.risk(cluster.account).of_cluster(code), checked=cluster.checked)


def account_cover(house: House, code: str) -> Cover:
    account = house.accounts[code]
    return Cover(house.value_of(account.cash), house.risk(code).of_account(), account.tax)


def covers(house: House, section: str) -> tuple[Cover, Cover, Cover]:
    """Of the section, its cluster and its settlement account."""
    cluster = house.clusters[house.sections[section].cluster]
    return section_cover(house, section), cluster_cover(house, cluster.code), account_cover(house, cluster.account)


def unsettled_loss(house: House, account: str) -> Decimal:
    return max(ZERO, house.risk(account).unsettled)


def shortfall_facts(house: House, account: str) -> ShortfallFacts:
    cover = account_cover(house, account)
    accrued = (house.sections[code].accrued for code in house.sections_in(account))
    owed = -sum((dues.exchange_fees + dues.clearing_fees for dues in accrued), ZERO)
    return ShortfallFacts(cover.limit, cover.margin, cover.tax, unsettled_loss(house, account), owed)


def shortfall(house: House, account: str, decision: Decision) -> Decimal:
    """What a margin call would ask for, if it is above zero. Each clearing tells staff if it cannot be computed."""
    return decision.rules[MarginCalls].shortfall.value(shortfall_facts(house, account)) or ZERO


def debt_of(house: House, account: str) -> Decimal:
    return max(ZERO, -house.accounts[account].cash.get(house.state.currency, ZERO))


def credit(house: House, code: str, currency: str, amount: Decimal, decision: Decision) -> None:
    """Record money under a section, and so under its cluster and account. The ledger is the caller's to post."""
    section = house.sections[code]
    for register in (section, house.clusters[section.cluster], house.account_of(code)):
        house.change(register, decision, cash=with_cash(register.cash, {currency: amount}))
    house.touched.add(code)


def with_cash(cash: dict[str, Decimal], more: dict[str, Decimal], sign: int = 1) -> dict[str, Decimal]:
    totals = {code: cash.get(code, ZERO) + sign * more.get(code, ZERO) for code in sorted({*cash, *more})}
    return {code: total for code, total in totals.items() if total}


def accrue(house: House, code: str, dues: Dues, decision: Decision) -> None:
    """Leave something for the next clearing to settle."""
    section = house.sections[code]
    house.change(section, decision, accrued=section.accrued + dues)


def charged(formula: Formula[F], given: F, what: str = "", decision: Decision | None = None) -> Decimal:
    """One that cannot be right charges nothing, rather than stop a clearing."""
    return rounded(sum_or_alarm(formula, given, what, decision) if decision else formula.value(given) or 0, CENT)


def payer(house: House, section: str, decision: Decision) -> Later[Member | None]:
    return Later(lambda: decision.member(house.sections[section].member))


def fees(
    tariff: Tariff,
    contract: Contract,
    lots: int,
    decision: Decision | None = None,
    member: Later[Member | None] = ABSENT,
    *,
    maker: bool = False,
) -> Dues:
    terms = contract.terms
    facts = ContractFeeFacts(lots, terms.exchange_fee, terms.clearing_fee, contract.instrument, maker, member)
    what = f"A fee for {lots} {contract.instrument}"
    exchange, clearing = (charged(each, facts, what, decision) for each in (tariff.exchange, tariff.clearing))
    return Dues(exchange_fees=-exchange, clearing_fees=-clearing)

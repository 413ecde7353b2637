"""Money in and out. The ledger has each settlement account's money, and the sections say whose it is."""

from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from engine.clearing.cover import account_cover, cluster_cover, credit, debt_of, unsettled_loss, with_cash
from engine.clearing.facts import CashMoveFacts, Free, RateFacts, ReturnFacts
from engine.clearing.house import House
from engine.clearing.pricing import CENT
from engine.clearing.rules import CollateralRules, Debts
from engine.decision import Decision, refuse
from engine.interventions.corrections import reverse_transfer
from engine.money.ledger import Ledger
from engine.notices import inform
from engine.rounding import rounded
from schemas.clearing.codes import ClusterCode
from schemas.clearing.commands import (
    MoveCollateral,
    PostCollateral,
    ReturnCollateral,
    ReverseCollateral,
    SetCollateralRate,
    SetTax,
)
from schemas.clearing.registers import ZERO, PostedCollateral, SettlementAccount
from schemas.money.ledger import OUTSIDE
from schemas.values import plain

MARGIN = "margin"
"""The reason of the ledger's hold on collateral."""


def currencies(house: House) -> list[str]:
    return [house.state.currency, *sorted(house.state.rates)]


def need_positive(amount: Decimal) -> None:
    if amount <= 0:
        refuse("positive-amount", "The amount must be above zero.")


def catch_up(house: House, member: str, decision: Decision) -> None:
    """Record under the main section what staff have paid into or out of the member's main ledger account."""
    section = house.members[member].main_section
    for currency in currencies(house):
        known = house.account_of(section).cash.get(currency, ZERO)
        if news := Ledger(decision, currency).balance(member).total - known:
            credit(house, section, currency, news, decision)


def hold(house: House, account: SettlementAccount, decision: Decision) -> None:
    """Block in the ledger all that could not be returned, so that no pay-out can take it."""
    spare = account_cover(house, account.code).free - unsettled_loss(house, account.code)
    payable = account.cash
    if account.ledger_account == account.member:
        # A pay-out comes from the main section.
        section, own = house.sections[house.members[account.member].main_section], house.state.currency
        if (cover := cluster_cover(house, section.cluster)).checked:
            spare = min(spare, cover.free)
        payable = {**section.cash, own: house.clusters[section.cluster].cash.get(own, ZERO)}
    frozen = any(cluster.frozen for cluster in house.clusters_in(account.code))
    if frozen or account.margin_call or account.default:
        spare = ZERO
    for currency in currencies(house):
        total = max(ZERO, account.cash.get(currency, ZERO))
        free = max(ZERO, min(total, payable.get(currency, ZERO)))
        unit = house.state.rates[currency].value if currency in house.state.rates else Decimal(1)
        if (unit or frozen) and free * unit >= spare:
            free = rounded(spare / unit, CENT, ROUND_FLOOR) if spare > 0 else ZERO
        spare -= free * unit
        if change := total - free - account.blocked.get(currency, ZERO):
            ledger = Ledger(decision, currency)
            if change > 0:
                ledger.reserve(account.ledger_account, change, MARGIN)
            else:
                ledger.release(account.ledger_account, MARGIN, -change)
            account = house.change(account, decision, blocked=with_cash(account.blocked, {currency: change}))


def post(house: House, command: PostCollateral, decision: Decision) -> None:
    section, currency = house.section(command.section), command.currency or house.state.currency
    need_positive(command.amount)
    if currency != house.state.currency and currency not in decision.rules[CollateralRules].currencies.listed:
        refuse("known-currency", f"{currency} is not accepted as collateral.")
    _pay_in(house, section.code, currency, command.amount, "deposit", decision)
    decision.keep(PostedCollateral(market=house.market, entry=decision.entry, section=section.code))
    inform(decision, [section.member], "funds", f"{plain(command.amount)} {currency} is posted to {section.code}.")


def reverse(house: House, command: ReverseCollateral, decision: Decision) -> None:
    """0.1.0 did not note the section. What it posted can be taken back only from one that holds as much."""
    section, posted = house.section(command.section), decision.find(PostedCollateral, house.market, command.entry)
    if posted and posted.section != section.code:
        refuse("known-transfer", f"Entry {command.entry} was posted to the section {posted.section}.")

    currency, change = reverse_transfer(command, house.account_of(section.code).ledger_account, decision)
    if not posted and section.cash.get(currency, ZERO) + change < 0:
        refuse("money-is-there", f"The section has less {currency} than that.")
    credit(house, section.code, currency, change, decision)


def give_back(house: House, command: ReturnCollateral, decision: Decision) -> None:
    known = house.clusters.get(command.section.cluster)
    by_owner = known is not None and known.owner == decision.by.name
    section = house.section(command.section, None if by_owner else decision.by.name)
    cluster, account = house.clusters[section.cluster], house.account_of(section.code)
    currency = command.currency or house.state.currency
    need_positive(command.amount)

    def loses(cash: dict[str, Decimal]) -> Decimal:
        return house.value_of(cash) - house.value_of(with_cash(cash, {currency: -command.amount}))

    of_cluster, of_account = cluster_cover(house, cluster.code), account_cover(house, account.code)
    from_limit = loses(cluster.cash) if cluster.set_limit is None else ZERO
    facts = ReturnFacts(
        clock=decision.rules.calendar.local(decision.now).time(),
        business_day=decision.rules.calendar.is_business_day(decision.today),
        in_clearing=house.state.clearing is not None,
        amount=command.amount,
        foreign=currency != house.state.currency,
        counts=currency == house.state.currency or currency in decision.rules[CollateralRules].currencies.listed,
        segregated=cluster.owner is not None,
        by_owner=by_owner,
        frozen=cluster.frozen,
        called=account.margin_call is not None or account.default is not None,
        section_holds=section.cash.get(currency, ZERO),
        cluster_holds=cluster.cash.get(currency, ZERO),
        account_holds=account.cash.get(currency, ZERO),
        cluster=of_cluster.becoming(replace(of_cluster, limit=of_cluster.limit - from_limit)),
        account=Free(of_account.free, of_account.free - loses(account.cash)),
        unsettled_loss=unsettled_loss(house, account.code),
    )
    decision.enforce(decision.rules[CollateralRules].returns, facts)
    if command.amount > facts.account_holds:
        refuse("money-is-there", f"The account has less {currency} than that.")
    _pay_in(house, section.code, currency, -command.amount, "return of collateral", decision)


def move(house: House, command: MoveCollateral, decision: Decision) -> None:
    source, target = (house.cluster(code, decision.by.name) for code in (command.source, command.target))
    currency = house.state.currency
    need_positive(command.amount)
    facts = CashMoveFacts(command.amount, source.cash.get(currency, ZERO), source.account == target.account)
    decision.enforce(decision.rules[CollateralRules].moves, facts)
    payer, payee = (house.accounts[cluster.account].ledger_account for cluster in (source, target))
    Ledger(decision).post(payer, payee, command.amount, "move between clusters")
    credit(house, ClusterCode(source.code).main_section, currency, -command.amount, decision)
    credit(house, ClusterCode(target.code).main_section, currency, command.amount, decision)


def set_rate(house: House, command: SetCollateralRate, decision: Decision) -> None:
    if (known := house.state.rates.get(command.currency)) is None:
        refuse("known-currency", f"{command.currency} is not accepted as collateral.")
    need_positive(command.rate)
    rates = {**house.state.rates, command.currency: known.model_copy(update={"next_rate": command.rate})}
    house.change(house.state, decision, rates=rates)


def set_tax(house: House, command: SetTax, decision: Decision) -> None:
    account = house.account(command.account)
    if command.amount < 0:
        refuse("positive-amount", "The tax cannot be below zero.")
    house.change(account, decision, tax=command.amount)
    house.touched_accounts.add(account.code)


def sell_currency(house: House, account: str, decision: Decision) -> dict[str, Decimal]:
    """Buy as much of the account's foreign currency as pays its debt. Returns how much, by currency."""
    sold: dict[str, Decimal] = {}
    for code in house.sections_in(account):
        if house.clusters[house.sections[code].cluster].frozen:
            continue
        for currency, held in sorted(house.sections[code].cash.items()):
            if currency not in house.state.rates or held <= 0 or not (debt := debt_of(house, account)):
                continue
            price = decision.rules[Debts].currency_sale.price.value(RateFacts(house.state.rates[currency].rate))
            if not price or price < 0:
                continue
            amount, purpose = min(held, rounded(debt / price, CENT, ROUND_CEILING)), f"sale of {currency} for a debt"
            _pay_in(house, code, currency, -amount, purpose, decision)
            _pay_in(house, code, house.state.currency, rounded(amount * price, CENT, ROUND_CEILING), purpose, decision)
            sold = with_cash(sold, {currency: amount})
    return sold


def _pay_in(house: House, section: str, currency: str, amount: Decimal, purpose: str, decision: Decision) -> None:
    Ledger(decision, currency).post(OUTSIDE, house.account_of(section).ledger_account, amount, purpose)
    credit(house, section, currency, amount, decision)

"""Listing contracts from the rules, and valuing them."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from engine.clearing.facts import TickFacts
from engine.clearing.house import House
from engine.clearing.pricing import future_losses, option_losses
from engine.clearing.rules import CollateralRules, Derivatives, MarginMethod, expiry_order
from engine.decision import Decision, refuse
from engine.notices import notify
from schemas.clearing.commands import SetSettlementPrice
from schemas.clearing.derivatives import Contract, ContractTerms, NextPrice
from schemas.clearing.registers import ZERO, ClearingTime, CurrencyRate, SpreadCredits
from schemas.messaging.notices import STAFF


def adopt_rules(house: House, decision: Decision, *, new_rates: bool = False) -> None:
    """Take up the contracts, currencies and margin method of the edition in force."""
    method, listed = decision.rules[MarginMethod], decision.rules[CollateralRules].currencies.listed
    rates = {code: CurrencyRate(rate=currency.rate, value=ZERO) for code, currency in listed.items()}
    for code, known in (rates | house.state.rates).items():
        rate, next_rate = (known.next_rate or known.rate, None) if new_rates else (known.rate, known.next_rate)
        value = rate * (1 - listed[code].discount) if code in listed else ZERO
        rates[code] = CurrencyRate(rate=rate, value=value, next_rate=next_rate)
    credits = SpreadCredits(calendar=method.calendar_spread_credit, inter_contract=method.inter_contract_credit)
    if house.state.edition != decision.rules.hash:
        _list_contracts(house, decision)
    house.change(house.state, decision, edition=decision.rules.hash, rates=rates, credits=credits)
    revalue(house, house.contracts, decision)


def _list_contracts(house: House, decision: Decision) -> None:
    rules = decision.rules[Derivatives]
    for code, terms in rules.listed.items():
        known = house.contracts.get(code)
        if known and (known.terms == terms or known.status == "expired"):
            continue
        if known and house.is_held(code) and _nature(known.terms) != _nature(terms):
            text = f"{code} has positions or orders, so it keeps its old terms. List the new ones under a new code."
            notify(decision, STAFF, topic="contract-terms", clause=rules.clause, text=text)
            continue
        point_value = rules.point_value.value.value(TickFacts(terms.tick, terms.tick_value))
        assert point_value
        contract = Contract(
            market=house.market,
            instrument=code,
            terms=terms,
            status=known.status if known and expiry_order(known.terms) == expiry_order(terms) else "trading",
            point_value=known.point_value if known and house.is_held(code) else point_value,
            price=known.price if known else terms.settlement_price,
            priced_by=known.priced_by if known else None,
            risk_range=terms.risk_range,
            price_limit=terms.price_limit,
            volatility=terms.option.volatility if terms.option else None,
            spread=("", "", ""),
        )
        house.keep(contract, decision)


def _nature(terms: ContractTerms) -> object:
    """What cannot change under those who hold a contract."""
    option = terms.option and terms.option.model_dump(exclude={"volatility"})
    return terms.tick, terms.tick_value, option, terms.delivery


def revalue(house: House, instruments: Iterable[str], decision: Decision) -> None:
    method = decision.rules[MarginMethod]
    scenarios = method.scenarios
    groups = {asset: name for name, assets in method.related_assets.items() for asset in assets}
    for code in sorted(instruments):
        contract = future = house.contracts[code]
        if contract.status == "expired":
            continue
        if option := contract.terms.option:
            future, last_day = house.contracts[option.future], contract.terms.last_day
            days = (last_day - decision.today).days if last_day else method.days_of_open_ended_option
            losses = option_losses(contract, future, scenarios, days)
        else:
            losses = future_losses(future, scenarios)
        # The prefixes keep a future's code, an asset's and a group's from being taken for each other.
        asset = f"asset:{future.terms.underlying}" if future.terms.underlying else f"future:{future.instrument}"
        group = groups.get(future.terms.underlying or "")
        spread = (f"group:{group}" if group else asset, asset, future.instrument)
        house.change(contract, decision, losses=losses, spread=spread)


def set_price(house: House, command: SetSettlementPrice, decision: Decision) -> NextPrice:
    contract = house.contract(command.instrument)
    if contract.status == "expired":
        refuse("live-contract", f"{contract.instrument} has expired.")
    if command.price < 0 or (command.price == 0 and not contract.terms.option):
        refuse("positive-price", "The price must be above zero; only an option's can be zero.")
    clearing = house.state.next_clearing.id
    return decision.keep(
        NextPrice(market=house.market, clearing=clearing, instrument=contract.instrument, price=command.price)
    )


def fix_prices(house: House, clearing: ClearingTime, decision: Decision) -> dict[str, Decimal]:
    """Make the prices that were given for this clearing the settlement prices, and end the last trading day."""
    given = decision.select(NextPrice, market=house.market, clearing=clearing.id)
    for each in given:
        house.change(house.contracts[each.instrument], decision, price=each.price, priced_by=clearing.id)
    for code, contract in sorted(house.contracts.items()):
        if contract.status == "trading" and expires_by(contract, clearing):
            house.change(house.contracts[code], decision, status="expiring")
    return {each.instrument: each.price for each in given}


def expires_by(contract: Contract, clearing: ClearingTime) -> bool:
    return expiry_order(contract.terms) <= (clearing.day, clearing.kind == "night")


def is_last_day_for_metal(contract: Contract, day: date) -> bool:
    delivery = contract.terms.delivery
    return delivery is not None and delivery.deliverable == "metal" and contract.terms.last_day == day

"""The start of a mini-session, and the improvement of its opening price."""

from datetime import timedelta

from engine.auction import series
from engine.auction.book import Book
from engine.auction.ending import cancel
from engine.auction.facts import HoldingsFacts, ImprovementFacts, OpeningFacts
from engine.auction.proposals import not_offered
from engine.auction.rates import rate_of
from engine.auction.rules import Commodities, Improving, Opening, RegisteredGoods, Series
from engine.auction.standing import objections_to_clients
from engine.decision import Decision, refuse, system_breach
from engine.notices import inform, under_other_rules
from engine.rules.calendar import CalendarRules
from schemas.auction.commands import ConfirmHoldings, Holdings
from schemas.auction.registers import Auction, Mandate, StandingProposal
from schemas.commands import Breach
from schemas.messaging.notices import PUBLIC

_BEYOND_ANY_PRICE = 10**15


def confirm_holdings(auction: Auction, command: ConfirmHoldings, decision: Decision) -> None:
    if RegisteredGoods not in decision.rules:
        refuse("offered", "This market has no goods that a registry records.")
    facts = HoldingsFacts(decision.today, decision.by.name, auction, command.member)
    decision.enforce(decision.rules[RegisteredGoods].holdings, facts)
    mandate = decision.find(Mandate, auction.market, auction.id, command.member)
    if mandate is None:
        refuse("known-client", f"{command.member} is no client of {auction.id}.")
    holdings = Holdings(has_account=command.has_account, marked=command.marked)
    decision.keep(mandate.model_copy(update={"holdings": holdings, "holdings_on": decision.today}))


def open_or_cancel(proposal: StandingProposal, auction: Auction, decision: Decision) -> None:
    """The rules are those of the auction's own day, and may differ from those that it was proposed under."""
    rules = decision.rules
    clients = [_facts(auction, code, lots, decision) for code, lots in auction.shares().items()]
    breaches = not_offered(auction, rules)
    if (commodity := clients[0].commodity) is None:
        message = f"{auction.commodity_name} is no longer admitted to trading."
        breaches.append(Breach(rule="listed-commodity", clause=rules[Commodities].clause, message=message))
    if auction.series and not clients[0].on_business_day:
        message = f"{auction.date} is no longer a business day."
        breaches.append(Breach(rule="business-day", clause=rules[CalendarRules].clause, message=message))
    if Opening in rules:
        breaches += [breach for facts in clients for breach in decision.broken(rules[Opening].each_client, facts)]
    breaches = breaches or objections_to_clients(auction, "opening", decision)
    if not breaches and clients[0].rate is None:
        breaches = [system_breach("known-rate", f"There is no rate for {auction.currency}.")]
    if commodity and not breaches:
        changes: dict[str, object] = {
            "status": "open",
            "edition": rules.hash,
            "commodity_name": commodity.name,
            "commodity_group": commodity.group,
            "commodity_classifier": commodity.classifier,
            "rate": clients[0].rate,
            "price_at_start": auction.opening_price,
        }
        if auction.improve:
            changes["improves_at"] = max(rules.calendar.moment(auction.date, auction.improve.start), decision.now)
        if decision.if_any(lambda: _earlier_editions(auction, decision)):
            inform(decision, (PUBLIC, *auction.clients), "other-rules", under_other_rules(auction.id, decision))
        decision.keep(auction.model_copy(update=changes))
        return

    cancelled = cancel(auction, breaches, decision)
    ends_when = rules[Series].ends_when if Series in rules else None
    if not (ends_when and any(map(ends_when.holds, clients))):
        series.follow(proposal, cancelled, (), decision)


def improve(auction: Auction, book: Book, decision: Decision) -> None:
    assert auction.improve
    rules = decision.rules[Improving]
    price = auction.opening_price + (auction.improve.step if auction.side == "buy" else -auction.improve.step)
    if not (0 < price < _BEYOND_ANY_PRICE and rules.when.holds(ImprovementFacts(auction, book.lots))):
        decision.keep(auction.model_copy(update={"improves_at": None}))
        return
    again = decision.now + timedelta(minutes=rules.every_minutes)
    in_period = again < decision.rules.calendar.moment(auction.date, auction.improve.end)
    decision.keep(auction.model_copy(update={"opening_price": price, "improves_at": again if in_period else None}))


def _facts(auction: Auction, code: str, lots: int, decision: Decision) -> OpeningFacts:
    mandate = decision.find(Mandate, auction.market, auction.id, code)
    return OpeningFacts(
        auction=auction,
        commodity=decision.rules[Commodities].listed.get(auction.commodity),
        on_business_day=decision.rules.calendar.is_business_day(auction.date),
        rate=rate_of(auction.currency, decision),
        client=decision.member(code),
        quantity=lots * auction.lot_size,
        holdings=mandate.holdings if mandate and mandate.holdings_on == auction.date else None,
    )


def _earlier_editions(auction: Auction, decision: Decision) -> list[str]:
    """The one that its parties last knew it under, if that is not the one in force."""
    if auction.edition == decision.rules.hash:
        return []
    previous = decision.find(Auction, auction.market, auction.id, auction.session - 1)
    return [] if previous and previous.edition == decision.rules.hash else [auction.edition]

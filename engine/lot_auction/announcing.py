"""Registering an auction, and its withdrawal by the initiator."""

from datetime import date, timedelta
from decimal import Decimal
from functools import partial

from engine.decision import Decision, refuse
from engine.lot_auction.admission import note_participation
from engine.lot_auction.closing import call_off
from engine.lot_auction.facts import AnnouncedLotFacts, AnnouncementFacts, LotWithdrawalFacts
from engine.lot_auction.lot_book import LotBook
from engine.lot_auction.rules import (
    Agents,
    Announcements,
    Categories,
    Category,
    LotBidding,
    SellerApproval,
    applications_due,
)
from engine.members.parties import Acting, acting_for, enforce_in_hours
from engine.members.signatures import faults_of_signature
from engine.members.standing import bans_on
from engine.money.ledger import Ledger
from engine.money.pricing import Pricing, average_price, quarter_end, quarters_between
from engine.notices import local, notify
from engine.rules.sections import MarketHead
from schemas.auction.commands import auction_id
from schemas.commands import Breach
from schemas.lot_auction.commands import AnnounceLots, LotAuctionTerms
from schemas.lot_auction.registers import AuctionLot, LotAuction
from schemas.messaging.notices import PUBLIC

MOST_BREACHES_OF_LOTS = 100
_FURTHEST_COUNT = 30


def announced(terms: AnnounceLots, decision: Decision) -> LotBook:
    if decision.process.name != auction_id(decision.by.name, terms.ref):
        refuse("auction-id", "An auction's id is its sender's code, a dot and the announcement's ref.")
    rules, acting = decision.rules, acting_for(terms.client, decision)
    category = rules[Categories].listed.get(terms.category)
    lots = _lots(terms, category, decision) if category else []
    facts = _facts(terms, acting, lots, decision)
    breaches = decision.broken(rules[Announcements].checks, facts)
    breaches += faults_of_signature(terms, terms.side, acting.broker.resident, decision)
    enforce_in_hours(decision, breaches + (_breaches_of_lots(facts, terms, category, decision) if category else []))
    opens_at, reverse = rules.calendar.moment(terms.date, terms.start), terms.side == "buy"
    if not (category and lots and terms.step > 0 and decision.now < facts.applications_due <= opens_at):
        refuse("possible-terms", "An auction needs listed lots, a step, and time to apply for it.")
    if any(min(lot.quantity, lot.starting_value) <= 0 or lot.performance_deposit < 0 for lot in lots):
        refuse("possible-lots", "Every lot needs a quantity and a value, and no deposit can be below zero.")

    approval = rules[SellerApproval].approval.deadline
    auction = LotAuction(
        **{name: getattr(terms, name) for name in LotAuctionTerms.model_fields},
        market=decision.market,
        id=decision.process.name,
        initiator=acting.named,
        category_name=category.name,
        unit=category.unit,
        currency=rules[MarketHead].currency,
        lots=len(lots),
        status="scheduled",
        awaits="applications" if reverse else None,
        announced_at=decision.now,
        applications_due=facts.applications_due,
        approval_due=approval.counted_from(terms.date, rules.calendar) if reverse else None,
        opens_at=opens_at,
        edition=rules.hash,
    )
    book = LotBook(decision.keep(auction), map(decision.keep, lots))
    if reverse:
        Ledger(decision).reserve(acting.party.code, facts.deposit, book.hold)
    note_participation(auction, auction.initiator, decision, buys=reverse)
    text = (
        f"{acting.party.name} {'buys' if reverse else 'sells'} {len(lots)} lots of {category.name} in auction "
        f"{auction.id} on {local(opens_at, decision)}. Apply by {local(auction.applications_due, decision)}."
    )
    notify(decision, PUBLIC, topic="auction-announced", clause=rules[Announcements].clause, text=text)
    return book


def withdraw(book: LotBook, decision: Decision) -> None:
    auction, rules = book.auction, decision.rules[Announcements].withdrawal
    deadline = rules.deadline.counted_from(auction.date, decision.rules.calendar)
    facts = LotWithdrawalFacts(decision.now, auction, decision.by.name == auction.initiator.broker, deadline)
    enforce_in_hours(decision, decision.broken(rules.checks, facts))
    if auction.status != "scheduled":
        refuse("auction-scheduled", f"The auction is {auction.status}.")
    call_off(book, "withdrawn", "The initiator withdrew it.", rules.deadline.clause, decision)


def _lots(terms: AnnounceLots, category: Category, decision: Decision) -> list[AuctionLot]:
    rules, money = decision.rules, decision.rules[Pricing].money
    closes_at = rules.calendar.moment(terms.date, terms.start) + timedelta(minutes=rules[LotBidding].main_minutes)
    return [
        AuctionLot(
            **dict(lot),
            market=decision.market,
            auction=decision.process.name,
            number=number,
            goods_name=category.goods.get(lot.goods, lot.goods),
            starting_value=(value := money(lot.quantity * lot.unit_price)),
            deposit=money(value * category.deposit_percent / 100),
            performance_deposit=money(value * (terms.performance_percent or 0) / 100),
            status="scheduled",
            closes_at=closes_at,
        )
        for number, lot in enumerate(terms.lots, start=1)
    ]


def _facts(terms: AnnounceLots, acting: Acting, lots: list[AuctionLot], decision: Decision) -> AnnouncementFacts:
    rules, party = decision.rules, acting.party.code
    repeated = decision.find(LotAuction, decision.market, terms.repeats) if terms.repeats else None
    return AnnouncementFacts(
        now=decision.now,
        today=decision.today,
        party=acting.party,
        broker=acting.broker,
        bans=bans_on(acting.named, party, decision),
        terms=terms,
        lots=len(terms.lots),
        category_listed=terms.category in rules[Categories].listed,
        agent_listed=terms.agent in rules[Agents].listed,
        on_business_day=rules.calendar.is_business_day(terms.date),
        business_days_ahead=_business_days_to(terms.date, decision),
        quarter_ends=quarter_end(terms.date),
        applications_due=applications_due(terms.side, terms.date, rules),
        delivery_in_one_quarter=quarters_between(terms.delivery_from, terms.delivery_to) == 0,
        quarters_to_delivery=quarters_between(terms.date, terms.delivery_from),
        quarters_from_today=quarters_between(decision.today, terms.delivery_from),
        repeated=repeated if repeated and repeated.initiator.code == party else None,
        deposit=sum((lot.deposit for lot in lots), Decimal(0)),
        free=Ledger(decision).balance(party).free,
    )


def _business_days_to(last: date, decision: Decision) -> int:
    day, count = decision.today, 0
    while count < _FURTHEST_COUNT and (day := decision.rules.calendar.shifted(day, 1)) <= last:
        count += 1
    return count


def _breaches_of_lots(
    whole: AnnouncementFacts, terms: AnnounceLots, category: Category, decision: Decision
) -> list[Breach]:
    before = decision.select(AuctionLot, market=decision.market, auction=terms.repeats) if whole.repeated else []
    earlier = {lot.ref: lot for lot in before}
    taken = decision.if_any(partial(_taken_up, whole.repeated, decision)) if whole.repeated else []
    breaches: list[Breach] = []
    for lot in terms.lots:
        listed = lot.goods in category.goods
        facts = AnnouncedLotFacts(
            terms=terms,
            lot=lot,
            goods_listed=listed,
            price_with_vat=decision.rules[Pricing].with_vat(lot.unit_price, terms.vat_included),
            average_price=average_price(terms.category, lot.goods, decision)
            if listed and terms.side == "buy"
            else None,
            earlier=earlier.get(lot.ref),
            offered_again=lot.ref in taken,
        )
        breaches += decision.broken(decision.rules[Announcements].each_lot, facts)
    # The first of each rule comes first, so that a long list of one mistake hides no other.
    firsts = list({breach.rule: breach for breach in reversed(breaches)}.values())[::-1]
    return (firsts + [breach for breach in breaches if breach not in firsts])[:MOST_BREACHES_OF_LOTS]


def _taken_up(first: LotAuction, decision: Decision) -> list[str]:
    """The lots that are on offer or won in any repeat of the same first auction, however indirect."""
    market = decision.market
    while first.repeats and (earlier := decision.find(LotAuction, market, first.repeats)):
        first = earlier

    repeats: list[str] = []
    newest: tuple[str, ...] = (first.id,)
    while newest := tuple(each.id for each in decision.select(LotAuction, market=market, repeats=newest)):
        repeats += newest
    standing = ("scheduled", "open", "accomplished")
    return [lot.ref for lot in decision.select(AuctionLot, market=market, auction=tuple(repeats), status=standing)]

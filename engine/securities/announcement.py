"""Staff open a placement, a redemption or an exchange."""

from engine.decision import Decision, refuse
from engine.notices import notify
from engine.securities.facts import AnnouncementFacts
from engine.securities.listing import listing_of
from engine.securities.rules import Offerings
from schemas.messaging.notices import PUBLIC
from schemas.securities.offerings import Offering, OpenPlacement, OpenRedemption
from schemas.values import Side


def announced(command: OpenPlacement | OpenRedemption, decision: Decision) -> Offering:
    rules, calendar = decision.rules[Offerings], decision.rules.calendar
    side: Side
    if isinstance(command, OpenPlacement):
        side, offeror, mode, exchange_for = "sell", command.seller, command.mode or rules.placement_mode, None
    else:
        side, offeror, mode = "buy", command.buyer, command.mode or rules.redemption_mode
        exchange_for = command.exchange_for
    last_date = command.last_date or command.date
    listing = listing_of(decision.rules, command.instrument, mode, last_date, command.settlement_code)
    plan = listing.mode.offering
    if plan is None or plan.offeror != side:
        refuse("known-mode", f"The mode {mode} has no offerings in which the offeror {side}s.")
    if (method := command.method or plan.methods[0]) not in plan.methods:
        refuse("known-method", f"The mode {mode} has {' and '.join(plan.methods)} only.")
    offering = Offering(
        market=decision.market,
        id=decision.process.name,
        instrument=command.instrument,
        mode=mode,
        method=method,
        offeror=offeror,
        side=side,
        lots=command.lots,
        price=command.price,
        settlement_code=listing.settlement_code,
        exchange_for=exchange_for,
        last_date=last_date,
        opens_at=calendar.moment(command.date, command.start),
        closes_at=listing.moment(command.end),
        cut_off_by=listing.moment(plan.cut_off_by),
        edition=decision.rules.hash,
    )
    facts = AnnouncementFacts(
        now=decision.now,
        offering=offering,
        offeror=decision.member(offeror),
        security=listing.security,
        mode=listing.mode,
        admitted_to_mode=listing.mode.admits(listing.security),
        on_business_days=calendar.is_business_day(command.date) and calendar.is_business_day(last_date),
        lasts=offering.closes_at - offering.opens_at,
        exchanged=decision.find(Offering, decision.market, exchange_for) if exchange_for else None,
    )
    decision.enforce(rules.announcement, facts)
    if not decision.now <= offering.opens_at < offering.closes_at <= offering.cut_off_by:
        refuse("times-in-order", "Bids must begin in the future, and end after that and before the cut-off is due.")
    begins, ends = (f"{calendar.local(at):%Y-%m-%d %H:%M}" for at in (offering.opens_at, offering.closes_at))
    what = f"{offeror} {side}s {offering.lots} lots of {offering.instrument} by {method}"
    notify(decision, PUBLIC, topic="offering", clause=plan.clause, text=f"{offering.id}: {what}, {begins} to {ends}.")
    return offering

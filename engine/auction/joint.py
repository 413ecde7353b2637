"""The other clients of a joint auction confirm the authorised client, and may recall it."""

from datetime import timedelta

from engine.auction import series
from engine.auction.ending import CONFIRM, end
from engine.auction.facts import NoticeFacts
from engine.auction.rules import Joint
from engine.decision import Decision, refuse
from engine.notices import discharge, impose, notify
from schemas.auction.registers import UNFINISHED, Auction, Mandate, StandingProposal


def ask_to_confirm(auction: Auction, decision: Decision) -> Auction:
    due, calendar = decision.rules[Joint].confirmation.deadline, decision.rules.calendar
    confirm_by = due.counted_from(decision.today, calendar)
    if confirm_by < decision.now:
        confirm_by = due.counted_from(calendar.shifted(decision.today, 1), calendar)
    confirm_by = min(confirm_by, auction.opens_at)
    others = [code for code in auction.clients if code != auction.client]
    for code in others:
        text = f"Confirm {auction.client_name} as the authorised client of the joint auction {auction.id}."
        impose(decision, code, CONFIRM, due_at=confirm_by, clause=due.clause, text=text)
    return auction.model_copy(update={"unconfirmed": others, "confirm_by": confirm_by})


def confirm(auction: Auction, decision: Decision) -> Auction:
    sender = decision.by.name
    decision.enforce(_rules(decision).confirmation.checks, NoticeFacts(decision.now, sender, auction))
    mandate = decision.find(Mandate, auction.market, auction.id, sender)
    if mandate is None or auction.status != "scheduled":
        refuse("awaited-confirmation", f"The auction {auction.id} awaits no confirmation from you.")
    decision.keep(mandate.model_copy(update={"key_id": decision.by.key_id}))
    discharge(decision, sender, CONFIRM)
    unconfirmed = [code for code in auction.unconfirmed if code != sender]
    return decision.keep(auction.model_copy(update={"unconfirmed": unconfirmed}))


def decline_unconfirmed(auction: Auction, decision: Decision) -> Auction:
    reason = f"No confirmation came from {', '.join(auction.unconfirmed)}."
    if Joint in decision.rules:
        clause = decision.rules[Joint].confirmation.deadline.clause
        _tell_clients(auction, "auction-declined", clause, f"{auction.id} is declined. {reason}", decision)
        reason += f" ({clause})"
    return end(auction, "declined", reason, decision)


def recall(proposal: StandingProposal, auction: Auction, decision: Decision) -> Auction:
    """Returns the first auction that is not held."""
    rules, calendar = _rules(decision).recall, decision.rules.calendar
    decision.enforce(rules.checks, NoticeFacts(decision.now, decision.by.name, auction))
    if auction.status not in UNFINISHED:
        refuse("auction-scheduled", f"The auction is {auction.status}.")
    since = decision.today + timedelta(days=rules.ends_after_days)
    reason = f"{decision.by.name} recalled the authorised client. ({rules.clause})"
    _tell_clients(
        auction, "client-recalled", rules.clause, f"{auction.id} is not held from {since}. {reason}", decision
    )
    if auction.date >= since:
        return end(auction, "cancelled", reason, decision)
    first = series.dated(proposal.pattern, calendar.shifted(since - timedelta(days=1), 1), calendar)
    cancelled = first.model_copy(update={"session": auction.session + 1, "status": "cancelled", "reason": reason})
    return series.change_later(proposal, since, cancelled, decision)


def _rules(decision: Decision) -> Joint:
    if Joint not in decision.rules:
        refuse("offered", "This market has no joint auctions.")
    return decision.rules[Joint]


def _tell_clients(auction: Auction, topic: str, clause: str, text: str, decision: Decision) -> None:
    for code in auction.clients:
        notify(decision, code, topic=topic, clause=clause, text=text)

"""Who may bid on which lots: applications, the approval of sellers, and rejections."""

from engine.decision import Decision, refuse
from engine.lot_auction.closing import APPROVE, call_off
from engine.lot_auction.facts import (
    ApplicationFacts,
    ApprovalFacts,
    LeavingFacts,
    QuorumFacts,
    StandingFacts,
    UnpaidFacts,
)
from engine.lot_auction.lot_book import LotBook
from engine.lot_auction.rules import Agents, Applications, SellerApproval, Timed
from engine.members.parties import Acting, acting_for, enforce_in_hours, tell
from engine.members.signatures import faults_of_signature
from engine.members.standing import bans_on
from engine.money.ledger import Ledger
from engine.notices import discharge, impose, local, notify
from schemas.commands import Breach
from schemas.lot_auction.commands import ApplyForLots, ApproveSellers, ReportUnpaid, WithdrawApplication
from schemas.lot_auction.registers import LotApplication, LotAuction, TradingParty
from schemas.messaging.notices import STAFF
from schemas.money.banking import OfficialRate
from schemas.money.billing import AccrueProcessingFee, billing_process


def apply(book: LotBook, command: ApplyForLots, decision: Decision) -> LotApplication:
    auction, ledger, acting = book.auction, Ledger(decision), acting_for(command.client, decision)
    party, buys = acting.party, auction.side == "sell"
    before = book.applications.get(party.code)
    had = set(before.lots if before and before.stands else ())
    named = set(command.lots)
    facts = ApplicationFacts(
        now=decision.now,
        auction=auction,
        party=party,
        unknown_lots=sorted(named - book.lots.keys()),
        rejected_before=before is not None and before.status == "rejected",
        deposit=book.deposit_for((named - had) & book.lots.keys() if buys else ()),
        free=ledger.balance(party.code).free,
    )
    breaches = _lack_of_standing(auction, acting, decision)
    breaches += faults_of_signature(command, auction.side, acting.broker.resident, decision)
    enforce_in_hours(decision, breaches + decision.broken(decision.rules[Applications].checks, facts))
    if auction.status != "scheduled" or facts.unknown_lots or party.code == auction.initiator.code:
        refuse("possible-application", "An application needs lots of another's auction that has not opened.")

    ledger.reserve(party.code, facts.deposit, book.hold)
    if not had:
        note_participation(auction, acting.named, decision, buys=buys)
    application = LotApplication(
        market=auction.market,
        auction=auction.id,
        member=party.code,
        broker=acting.broker.code,
        name=party.name,
        resident=party.resident,
        lots=[ref for ref in book.lots if ref in named or ref in had],
        status="admitted" if buys else "filed",
        filed_at=decision.now,
    )
    return book.file(application, decision)


def note_participation(auction: LotAuction, party: TradingParty, decision: Decision, *, buys: bool) -> None:
    """A buyer owes the data processing fee, and a non-resident's papers will need the day's exchange rates."""
    agents = decision.rules[Agents]
    if buys and auction.agent:
        due = local(agents.fee_due.counted_from(auction.date, decision.rules.calendar), decision)
        text = f"Pay the data processing fee for {auction.id} to {agents.listed.get(auction.agent)} by {due}."
        notify(decision, party.broker, topic="agent-fee", clause=agents.fee_due.clause, text=text)
    elif buys:
        fee = AccrueProcessingFee(ref=decision.next_ref(), date=auction.date, region=auction.region, side=auction.side)
        decision.send(billing_process(auction.market, party.broker), fee)
    if not party.resident and not decision.select(OfficialRate, market=auction.market, date=auction.date):
        text = f"A non-resident takes part in {auction.id}. Enter the official rates of {auction.date} before it ends."
        notify(decision, STAFF, topic="rates-needed", clause=decision.rules[Applications].rates_clause, text=text)


def leave(book: LotBook, command: WithdrawApplication, decision: Decision) -> LotApplication:
    auction, party = book.auction, acting_for(command.client, decision).party
    application = book.applications.get(party.code)
    had = application.lots if application and application.stands else []
    leaving = set(command.lots or had)
    facts = LeavingFacts(decision.now, auction, applied=bool(had) and leaving <= set(had))
    enforce_in_hours(decision, decision.broken(decision.rules[Applications].withdrawal, facts))
    if application is None or not facts.applied or auction.status != "scheduled":
        refuse("standing-application", "Only a standing application can be withdrawn, and only before the opening.")
    if auction.side == "sell":
        Ledger(decision).release(party.code, book.hold, book.deposit_for(leaving))
    if left := [ref for ref in had if ref not in leaving]:
        return book.file(application, decision, lots=left)
    return book.file(application, decision, status="withdrawn")


def close_applications(book: LotBook, decision: Decision) -> None:
    if not _fails(book, decision.rules[SellerApproval].applications, decision):
        book.change(decision, awaits="approval")
        ask_for_approval(book, decision)


def ask_for_approval(book: LotBook, decision: Decision) -> None:
    """Hand the initiator of a reverse auction its applicants."""
    rules, auction = decision.rules[SellerApproval], book.auction
    assert auction.approval_due
    names = ", ".join(f"{each.name} ({each.member})" for each in book.standing())
    clause, text = rules.approval.deadline.clause, f"Approve the sellers for {auction.id} from among: {names}."
    tell(decision, auction.initiator, topic="applicants", clause=clause, text=text)
    impose(decision, auction.initiator.broker, APPROVE, due_at=auction.approval_due, clause=clause, text=text)


def approve(book: LotBook, command: ApproveSellers, decision: Decision) -> None:
    auction, standing = book.auction, book.standing()
    by_initiator = decision.by.name == auction.initiator.broker
    may_know = by_initiator and auction.awaits == "approval"
    strangers = sorted(set(command.sellers) - {each.member for each in standing}) if may_know else []
    facts = ApprovalFacts(auction, by_initiator, strangers)
    enforce_in_hours(decision, decision.broken(decision.rules[SellerApproval].checks, facts))
    if auction.awaits != "approval":
        refuse("approval-awaited", "The auction awaits no list of sellers.")
    for application in standing:
        book.file(application, decision, status="approved" if application.member in command.sellers else "filed")
    book.change(decision, approved_at=decision.now)
    discharge(decision, auction.initiator.broker, APPROVE)


def admit_sellers(book: LotBook, decision: Decision) -> None:
    rules, auction = decision.rules[SellerApproval].approval, book.auction
    discharge(decision, auction.initiator.broker, APPROVE, "lapsed")
    all_approved = auction.approved_at is None and decision.rules[SellerApproval].without_a_list == "every applicant"
    for application in book.standing():
        if application.status != "approved" and not all_approved:
            _reject(book, application, "The initiator did not approve it.", rules.deadline.clause, decision)
    if _fails(book, rules, decision):
        return
    book.change(decision, awaits=None)
    for application in book.standing():
        book.file(application, decision, status="admitted")
        text = f"{application.name} is admitted to {auction.id}, which opens on {local(auction.opens_at, decision)}."
        tell(decision, application.party, topic="admitted", clause=rules.deadline.clause, text=text)


def reject_unpaid(book: LotBook, report: ReportUnpaid, decision: Decision) -> None:
    auction, rules = book.auction, decision.rules[Agents].unpaid_report
    deadline = rules.deadline.counted_from(auction.date, decision.rules.calendar)
    decision.enforce(rules.checks, UnpaidFacts(decision.now, auction, deadline))
    if auction.status != "scheduled":
        refuse("auction-scheduled", f"The auction is {auction.status}.")
    payers = (
        {each.broker for each in book.applications.values()} if auction.side == "sell" else {auction.initiator.broker}
    )
    if strangers := set(report.members) - payers:
        refuse("known-payers", f"No fee for this auction is owed by {', '.join(sorted(strangers))}.")
    reason = "The agent was not paid the data processing fee."
    if auction.side == "buy":
        return call_off(book, "declined", reason, rules.deadline.clause, decision)
    for application in book.standing():
        if application.broker in report.members:
            _reject(book, application, reason, rules.deadline.clause, decision)


def screen_again(book: LotBook, decision: Decision) -> None:
    """A sanction may have taken effect since a party applied."""
    for application in book.standing():
        party, broker = decision.member(application.member), decision.member(application.broker)
        assert party and broker, "members are never deleted"
        breaches = _lack_of_standing(book.auction, Acting(party, broker), decision)
        if breaches := breaches or book.objections_to(application.party, "opening", decision):
            _reject(book, application, breaches[0].message, breaches[0].clause, decision)


def _lack_of_standing(auction: LotAuction, acting: Acting, decision: Decision) -> list[Breach]:
    facts = StandingFacts(auction, acting.party, acting.broker, bans_on(acting.named, auction.initiator.code, decision))
    return decision.broken(decision.rules[Applications].standing, facts)


def _reject(book: LotBook, application: LotApplication, reason: str, clause: str, decision: Decision) -> None:
    Ledger(decision).release(application.member, book.hold)
    book.file(application, decision, status="rejected", reason=reason)
    text = f"The application of {application.name} for {book.auction.id} is rejected. {reason}"
    tell(decision, application.party, topic="application-rejected", clause=clause, text=text)


def _fails(book: LotBook, quorum: Timed[QuorumFacts], decision: Decision) -> bool:
    if breaches := decision.broken(quorum.checks, QuorumFacts(book.auction, len(book.standing()))):
        call_off(book, "failed", " ".join(breach.message for breach in breaches), breaches[0].clause, decision)
    return bool(breaches)

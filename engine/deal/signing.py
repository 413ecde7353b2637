"""The two signing windows: who is awaited, reminders, and signatures."""

from datetime import datetime

from engine.deal.rules import Deals, SigningFacts, performance_hold
from engine.decision import Decision, refuse
from engine.members.parties import enforce_in_hours, tell
from engine.members.signatures import certificate_behind
from engine.money.ledger import Ledger
from engine.notices import discharge, impose, local
from schemas.lot_auction.deal import Deal, DealSignature, Paper, SignAgreement, Signatory, SignCertificate
from schemas.lot_auction.registers import TradingParty
from schemas.messaging.notices import STAFF


def awaited(deal: Deal) -> Paper | None:
    papers: dict[str, Paper] = {"awaiting_certificate": "certificate", "awaiting_agreement": "agreement"}
    return papers.get(deal.status)


def missing(deal: Deal, paper: Paper) -> dict[Signatory, TradingParty]:
    """The parties whose signatures the document still needs."""
    needed: dict[Signatory, TradingParty] = {"buyer": deal.buyer}
    if paper == "agreement" and not deal.on_paper:
        needed["seller"] = deal.seller
    return {side: party for side, party in needed.items() if not deal.signed(paper, side)}


def duty(paper: Paper) -> str:
    return f"sign-{paper}"


def window_opened(deal: Deal, paper: Paper, decision: Decision) -> Deal:
    window, calendar, due = decision.rules[Deals].window(paper), decision.rules.calendar, due_of(deal, paper)
    text, clause = _request(deal, paper, decision), window.due.clause
    for party in missing(deal, paper).values():
        impose(decision, party.broker, duty(paper), due_at=due, clause=clause, text=text)
        tell(decision, party, topic=duty(paper), clause=clause, text=text)
    if paper == "certificate":
        impose(decision, STAFF, duty(paper), due_at=due, clause=clause, text=text)
        sale = f"{deal.buyer.name} buys {len(deal.lots)} lots from {deal.seller.name} under certificate {deal.id}."
        tell(decision, deal.seller, topic="certificate-issued", clause=clause, text=sale)
    moments = {reminder.counted_from(calendar.day_of(due), calendar) for reminder in window.reminders}
    changes = {
        "status": f"awaiting_{paper}",
        "reminders": sorted(moment for moment in moments if decision.now < moment < due),
        "lapses_at": max(window.cancellation.counted_from(calendar.day_of(due), calendar), due, decision.now),
    }
    return deal.model_copy(update=changes)


def reminded(deal: Deal, paper: Paper, decision: Decision) -> Deal:
    clause = decision.rules[Deals].window(paper).due.clause
    for party in missing(deal, paper).values():
        tell(decision, party, topic="reminder", clause=clause, text=_request(deal, paper, decision))
    return deal.model_copy(update={"reminders": deal.reminders[1:]})


def signed(deal: Deal, command: SignCertificate | SignAgreement, decision: Decision) -> Deal:
    paper: Paper = "certificate" if isinstance(command, SignCertificate) else "agreement"
    scan = command.scan if isinstance(command, SignAgreement) else None
    signatory, ledger, document = _signatory(deal, paper, decision), Ledger(decision), scan or command.document
    secures = (paper, signatory) == ("agreement", "buyer")
    sender = None if signatory == "exchange" else decision.member()
    certificate, faults = certificate_behind(command.signature, document, decision) if command.signature else (None, [])
    facts = SigningFacts(
        now=decision.now,
        deal=deal,
        signatory=signatory,
        by_broker=decision.by.name in (deal.buyer.broker, deal.seller.broker),
        resident=sender is None or sender.resident,
        certificate_signed=deal.signed("certificate", "buyer"),
        signed_already=deal.signed(paper, signatory),
        has_signature=command.signature is not None,
        verified=certificate is not None,
        has_scan=scan is not None,
        can_secure=not secures or ledger.balance(deal.buyer.code).free >= deal.performance_deposit,
    )
    enforce_in_hours(decision, decision.broken(decision.rules[Deals].window(paper).checks, facts) + faults)
    # The exchange, and the seller under an agreement on paper, may add a signature that the deal has not waited for.
    unawaited = signatory == "exchange" or (signatory == "seller" and deal.on_paper and deal.status == "registered")
    if facts.signed_already or not (unawaited or awaited(deal) == paper):
        refuse("signature-awaited", f"The deal does not await your signature on its {paper}.")
    if not scan and command.revision != deal.revision(paper):
        refuse("current-document", f"The {paper} has just been drawn up anew. Fetch it, and sign that one.")

    if secures:
        ledger.reserve(deal.buyer.code, deal.performance_deposit, performance_hold(deal.id))
    signature = DealSignature(
        paper=paper,
        signatory=signatory,
        by=decision.by.name,
        key_id=decision.by.key_id,
        at=decision.now,
        document=document,
        signature=command.signature,
        certificate=certificate,
    )
    deal = deal.model_copy(update={"signatures": [*deal.signatures, signature], "scan": scan or deal.scan})
    if signatory == "exchange":
        discharge(decision, STAFF, duty(paper))
    else:
        discharge_those_done(deal, paper, decision)
    return deal


def discharge_those_done(deal: Deal, paper: Paper, decision: Decision) -> None:
    """One broker may act for both sides, and then has one duty until both have signed."""
    waiting = {party.broker for party in missing(deal, paper).values()}
    for broker in sorted({deal.buyer.broker, deal.seller.broker} - waiting):
        discharge(decision, broker, duty(paper))


def _signatory(deal: Deal, paper: Paper, decision: Decision) -> Signatory:
    if decision.by.role == "staff":
        return "exchange"
    parties: dict[Signatory, TradingParty] = {"buyer": deal.buyer, "seller": deal.seller}
    sides = [side for side, party in parties.items() if decision.by.name in (party.code, party.broker)]
    if not sides:
        refuse("own-deal", "You are no party to this deal.")
    return next((side for side in sides if not deal.signed(paper, side)), sides[0])


def due_of(deal: Deal, paper: Paper) -> datetime:
    return deal.certificate_due if paper == "certificate" else deal.agreement_due


def _request(deal: Deal, paper: Paper, decision: Decision) -> str:
    action = "Upload the signed" if paper == "agreement" and deal.on_paper else "Sign the"
    return f"{action} {paper} of deal {deal.id} by {local(due_of(deal, paper), decision)}."

"""The end of a deal, and where the buyer's deposit goes."""

from engine.deal.rates import ENTER_RATES
from engine.deal.rules import Deals, DisposalFacts, LapseFacts, deposit_hold, performance_hold
from engine.deal.signing import duty, missing
from engine.decision import Decision, refuse
from engine.members.parties import tell_both
from engine.money.ledger import Ledger
from engine.money.pricing import Pricing, count_in_averages
from engine.notices import discharge, impose
from schemas.lot_auction.deal import Deal, DisposeOfDeposit, Paper
from schemas.members.sanctions import RecordViolation, discipline_process
from schemas.messaging.notices import STAFF
from schemas.money.ledger import EXCHANGE
from schemas.values import plain

_DECIDE = "decide-on-deposit"


def registered(deal: Deal, decision: Decision) -> Deal:
    """The deposit goes to the seller as part of the price."""
    ledger = Ledger(decision)
    advance = min(ledger.release(deal.buyer.code, deposit_hold(deal.id)), deal.agreement_price)
    ledger.post(deal.buyer.code, deal.seller.code, advance, f"part payment under certificate {deal.id}")
    text = f"Agreement {deal.id} is registered. {plain(advance)} {deal.currency} of its price has gone to the seller."
    tell_both(deal, "agreement-registered", decision.rules[Deals].agreement.due.clause, text, decision)
    return _ended(deal, decision, status="registered")


def cancelled(deal: Deal, paper: Paper, decision: Decision) -> Deal:
    rules, ledger = decision.rules[Deals], Ledger(decision)
    window = rules.window(paper)
    facts = LapseFacts(deal, deal.signed(paper, "buyer"), deal.signed(paper, "seller"))
    sides = {"buyer": (deal.buyer, window.fault.buyer), "seller": (deal.seller, window.fault.seller)}
    at_fault = {side: party for side, (party, fault) in sides.items() if fault and fault.holds(facts)}
    clause, text = window.cancellation.clause, f"Deal {deal.id} is cancelled, as its {paper} was not signed in time."

    for party in missing(deal, paper).values():
        discharge(decision, party.broker, duty(paper), "lapsed")
    for task in (duty("certificate"), ENTER_RATES):
        discharge(decision, STAFF, task, "lapsed")
    for party in at_fault.values():
        violation = RecordViolation(ref=decision.next_ref(), clause=clause, description=text, deal=deal.id)
        decision.send(discipline_process(deal.market, party.code), violation)
    count_in_averages(deal, decision, -1)
    ledger.release(deal.buyer.code, performance_hold(deal.id))
    if "buyer" not in at_fault:
        ledger.release(deal.buyer.code, deposit_hold(deal.id))
    elif held := ledger.held(deal.buyer.code, deposit_hold(deal.id)):
        due = rules.disposal.decision_due.counted_from(decision.today, decision.rules.calendar)
        task = f"Decide on the {plain(held)} {deal.currency} of {deal.buyer.code} that deal {deal.id} still blocks."
        impose(decision, STAFF, _DECIDE, due_at=due, clause=window.fault.clause, text=task)
    tell_both(deal, "deal-cancelled", clause, f"{text} At fault: {' and '.join(at_fault) or 'nobody'}.", decision)
    return _ended(deal, decision, status="cancelled", at_fault=list(at_fault))


def disposed_of(deal: Deal, disposal: DisposeOfDeposit, decision: Decision) -> Deal:
    rules, ledger, buyer = decision.rules[Deals].disposal, Ledger(decision), deal.buyer.code
    decision.enforce(rules.checks, DisposalFacts(deal, disposal))
    withheld = disposal.to_seller + disposal.to_exchange
    for amount in filter(None, (disposal.to_seller, disposal.to_exchange)):
        decision.rules[Pricing].need_payable(amount)
    if deal.ended_at is None or withheld > deal.blocked:
        refuse("possible-disposal", "Only what an ended deal still blocks can be disposed of.")
    for hold in (deposit_hold(deal.id), performance_hold(deal.id)):
        ledger.release(buyer, hold)
    for payee, amount in ((deal.seller.code, disposal.to_seller), (EXCHANGE, disposal.to_exchange)):
        ledger.post(buyer, payee, amount, f"deposit withheld in deal {deal.id}")
    discharge(decision, STAFF, _DECIDE)
    text = (
        f"Of the deposit in deal {deal.id}, {plain(disposal.to_seller)} {deal.currency} goes to the seller, "
        f"{plain(disposal.to_exchange)} to the exchange, and {plain(deal.blocked - withheld)} is released: "
        f"{disposal.resolution}"
    )
    tell_both(deal, "deposit-decided", rules.clause, text, decision)
    return deal.model_copy(update={"withheld": deal.withheld + withheld})


def _ended(deal: Deal, decision: Decision, **changes: object) -> Deal:
    return deal.model_copy(update={"ended_at": decision.now, "reminders": [], "lapses_at": None, **changes})

"""One agreement after its auction: delivery, the registries' answers, and applications to void it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Literal

from engine.auction import dues, reporting
from engine.auction.facts import AgreementFacts, Now, TheAuction
from engine.auction.reporting import AnswerFacts, Reporting
from engine.auction.rules import Proposals
from engine.decision import Decision, refuse
from engine.interventions.corrections import Corrected, correct
from engine.led import Due, LedMachine
from engine.notices import discharge, impose, notify
from engine.rules.calendar import DueTime
from engine.rules.checks import Checks
from engine.rules.sections import Cited, Section
from schemas.auction.agreements import (
    AgreementMoment,
    AgreementStatus,
    AgreementStep,
    ApplyToVoid,
    ConfirmSellerHoldings,
    ConfirmTransfer,
    CorrectDelivery,
    DecideVoiding,
    NoteVoiding,
    Performance,
    RegistryAnswer,
    ReportPerformance,
    ReportShipment,
    Shipment,
    Voiding,
)
from schemas.auction.commands import Holdings, auction_process
from schemas.auction.registers import Agreement, Auction
from schemas.commands import Command
from schemas.messaging.notices import STAFF
from schemas.records import Registers
from schemas.values import plain

_DECIDE = "decide-voiding"
Status = Annotated[AgreementStatus, "How the agreement stands."]


@dataclass(slots=True)
class DeliveryFacts:
    """A report of delivery or non-delivery."""

    sender: Annotated[str, "The sender's code."]
    client: Annotated[str, "The party who is the auction's client."]
    auction: TheAuction
    status: Status
    seller_has_units: Annotated[bool, "Whether the registry has shown that the seller has marked enough units."]
    report: Annotated[ReportPerformance, "The report."]


@dataclass(slots=True)
class VoidingFacts:
    """An application to void an agreement."""

    now: Now
    sender: Annotated[str, "The sender's code."]
    parties: Annotated[list[str], "The codes of the buyer and the seller."]
    applicants: Annotated[list[str], "Those who have applied before."]
    status: Status
    deadline: Annotated[datetime, "When applications are due."]


class Deliveries(Section, Cited):
    """Reports of whether an agreement was performed."""

    key = "delivery_reports"
    needs = ("proposals",)

    checks: Checks[DeliveryFacts]


class Voidings(Section):
    """Applications to treat an agreement as never concluded."""

    key = "agreement_voiding"
    needs = ("proposals",)

    application_deadline: DueTime
    """Counted from the day of the agreement."""
    checks: Checks[VoidingFacts]
    decision_deadline: DueTime
    """Counted from the day of the application. Staff are told once it has passed, and must still decide."""


@dataclass(frozen=True)
class _Case:
    buyer: Agreement
    seller: Agreement
    auction: Auction
    state: Performance
    decision: Decision

    @property
    def facts(self) -> AgreementFacts:
        return AgreementFacts(self.auction, self.decision.member(self.client))

    @property
    def client(self) -> str:
        return (self.buyer if self.auction.side == "buy" else self.seller).member

    def covered_by(self, holdings: Holdings | None) -> bool:
        return holdings is not None and holdings.has_account and holdings.marked >= self.seller.quantity

    def tell(self, topic: str, clause: str, text: str, *others: str) -> None:
        for reader in (self.buyer.member, self.seller.member, *others):
            notify(self.decision, reader, topic=topic, clause=clause, text=f"Agreement {self.buyer.id}: {text}")

    def moved(self, **changes: object) -> Performance:
        """A new status, of which those who were told of the agreement are told too."""
        state = self.state.model_copy(update=changes)
        reporting.report(self.buyer, self.seller, self.facts, state, self.decision)
        return state


class AgreementFile(LedMachine[AgreementMoment, AgreementStep]):
    kind = "agreement"
    commands = (
        *(ReportPerformance, CorrectDelivery, ApplyToVoid, DecideVoiding),
        *(ConfirmSellerHoldings, ConfirmTransfer, ReportShipment),
    )
    needs = (Proposals,)
    steps = AgreementStep

    state: Performance | None = None

    def restore(self, registers: Registers) -> None:
        self.state = registers.find(Performance, self.process.market, self.process.name)

    @property
    def status(self) -> str:
        if self.state is None:
            return "concluded"
        return "contested" if self.state.undecided() else self.state.status

    @property
    def labels(self) -> dict[str, str]:
        return {"Auction": self.process.name.rsplit(":", 2)[0]}

    def other_parties(self, registers: Registers) -> list[str]:
        return [row.member for row in registers.select(Agreement, market=self.process.market, id=self.process.name)]

    def moments(self) -> Iterator[Due[AgreementMoment]]:
        if self.state and (voiding := self.state.undecided()) and voiding.status == "pending":
            yield Due(AgreementMoment.VOIDING_DECISION_DUE, voiding.decide_by, "The decision on voiding is due")

    def decide(self, command: Command, decision: Decision) -> Performance | None:
        market, name = decision.market, self.process.name
        rows = {row.side: row for row in decision.select(Agreement, market=market, id=name)}
        auction = decision.find(Auction, market, rows["buy"].auction, rows["buy"].session) if rows else None
        if auction is None:
            refuse("known-agreement", f"There is no agreement {name}.")
        case = _Case(
            rows["buy"], rows["sell"], auction, self.state or Performance(market=market, agreement=name), decision
        )
        match command:
            case ReportPerformance():
                state = _reported(case, command)
            case CorrectDelivery():
                state = _corrected(case, command)
            case ApplyToVoid():
                state = _contested(case, command)
            case DecideVoiding():
                state = _decided(case, command)
            case RegistryAnswer():
                state = _answered(case, command)
        self.state = decision.keep(state)
        # What the registry says that the seller holds is no business of the buyer's, or of an operator's.
        return None if isinstance(command, RegistryAnswer) else state.model_copy(update={"seller_holdings": None})

    def take(self, step: AgreementStep, decision: Decision) -> None:
        assert self.state
        if Voidings in decision.rules:
            clause = decision.rules[Voidings].decision_deadline.clause
            text = f"The decision on voiding agreement {self.process.name} is overdue."
            notify(decision, STAFF, topic="voiding-overdue", clause=clause, text=text)
        self.state = decision.keep(self.state.model_copy(update={"voidings": _amended(self.state, status="overdue")}))


def _reported(case: _Case, report: ReportPerformance) -> Performance:
    decision = case.decision
    if Deliveries not in decision.rules:
        refuse("offered", "This market takes no reports of delivery.")
    rules = decision.rules[Deliveries]
    facts = DeliveryFacts(
        decision.by.name,
        case.client,
        case.auction,
        case.state.status,
        case.covered_by(case.state.seller_holdings),
        report,
    )
    decision.enforce(rules.checks, facts)
    if report.delivered:
        dues.charge_on_delivery((case.buyer, case.seller), decision)
        case.tell("delivered", rules.clause, "the goods were delivered.")
        return case.moved(status="delivered", reason=None)
    case.tell("not-delivered", rules.clause, f"the goods were not delivered. {report.reason or ''}".strip(), STAFF)
    return case.moved(status="not_delivered", reason=report.reason)


def _corrected(case: _Case, command: CorrectDelivery) -> Performance:
    decision, state, rows = case.decision, case.state, (case.buyer, case.seller)
    if state.status in ("concluded", "void", command.status) or state.transferred_at:
        stands = "its units have been transferred" if state.transferred_at else f"it is {state.status}"
        refuse("standing-report", f"The agreement has no report that could be so corrected, as {stands}.")

    entry = Corrected("delivery report", state.agreement, case.buyer.registered_at)
    effect = f"Agreement {state.agreement} was reported as {state.status}, and stands as {command.status}."
    correct(entry, effect, command.reason, decision, tell=[row.member for row in rows])
    if command.status == "delivered":
        dues.charge_on_delivery(rows, decision)
    else:
        dues.cancel_fees(rows, decision, charged_after=case.buyer.registered_at)
    return case.moved(status=command.status, reason=command.reason if command.status == "not_delivered" else None)


def _contested(case: _Case, application: ApplyToVoid) -> Performance:
    decision, state, calendar = case.decision, case.state, case.decision.rules.calendar
    if Voidings not in decision.rules:
        refuse("offered", "This market takes no applications to void an agreement.")
    rules, sender = decision.rules[Voidings], decision.by.name
    parties, applicants = [case.buyer.member, case.seller.member], [each.applicant for each in state.voidings]
    deadline = rules.application_deadline.counted_from(case.buyer.date, calendar)
    decision.enforce(rules.checks, VoidingFacts(decision.now, sender, parties, applicants, state.status, deadline))

    # An application that joins an undecided one is decided with it, by the same deadline.
    first, clause = state.undecided(), rules.decision_deadline.clause
    decide_by = first.decide_by if first else rules.decision_deadline.counted_from(decision.today, calendar)
    status = first.status if first else "pending"
    voiding = Voiding(
        applicant=sender, reason=application.reason, filed_at=decision.now, decide_by=decide_by, status=status
    )
    text = f"Decide whether agreement {state.agreement} is void."
    impose(decision, STAFF, _DECIDE, due_at=decide_by, clause=clause, text=text)
    case.tell("voiding-applied", clause, f"{sender} has applied to have it voided. {application.reason}")
    return state.model_copy(update={"voidings": [*state.voidings, voiding]})


def _decided(case: _Case, verdict: DecideVoiding) -> Performance:
    decision = case.decision
    if Voidings not in decision.rules or not case.state.undecided():
        refuse("open-application", "No application to void this agreement awaits a decision.")
    clause, status = decision.rules[Voidings].decision_deadline.clause, "upheld" if verdict.void else "rejected"
    voidings = _amended(case.state, status=status, decided_at=decision.now, grounds=verdict.reason)
    discharge(decision, STAFF, _DECIDE)
    case.tell(f"voiding-{status}", clause, f"{'it is void' if verdict.void else 'it stands'}. {verdict.reason}")
    if not verdict.void:
        return case.state.model_copy(update={"voidings": voidings})
    dues.cancel_fees((case.buyer, case.seller), decision)
    coming = {"market": decision.market, "id": case.auction.id, "status": "scheduled"}
    for auction in decision.if_any(lambda: decision.select(Auction, **coming)):
        voiding = NoteVoiding(ref=decision.next_ref(), agreement=case.buyer.id)
        decision.send(auction_process(decision.market, auction.id), voiding)
    return case.moved(status="void", reason=verdict.reason, voidings=voidings)


def _answered(case: _Case, answer: RegistryAnswer) -> Performance:
    decision, state, sender = case.decision, case.state, case.decision.by.name
    recipients = reporting.recipients_of(case.facts, decision)
    subject: Literal["holdings", "transfer", "shipment"] = "transfer"
    if not isinstance(answer, ConfirmTransfer):
        subject = "shipment" if isinstance(answer, ReportShipment) else "holdings"
    if Reporting in decision.rules:
        facts = AnswerFacts(sender, list(recipients), subject, case.auction, state)
        decision.enforce(decision.rules[Reporting].answers, facts)
    if sender not in recipients:
        refuse("known-recipient", f"This agreement is not reported to {sender}.")

    name, clause = recipients[sender].name, recipients[sender].clause
    if isinstance(answer, ConfirmSellerHoldings):
        holdings = Holdings(has_account=answer.has_account, marked=answer.marked)
        if not case.covered_by(holdings):
            text = f"{name} shows too few marked units of {case.seller.member} for agreement {state.agreement}."
            for reader in (case.seller.member, STAFF):
                notify(decision, reader, topic="too-few-units", clause=clause, text=text)
        return state.model_copy(update={"seller_holdings": holdings})
    if isinstance(answer, ReportShipment):
        shipment = answer.model_dump(exclude={"ref"}) | {"operator": sender, "reported_at": decision.now}
        decision.keep(Shipment(market=decision.market, agreement=state.agreement, **shipment))
        volume = f"{plain(answer.quantity)} {case.buyer.unit}"
        case.tell("shipment", clause, f"{name} reports {answer.document} for {volume} as {answer.status}.")
        return state
    case.tell("transferred", clause, f"{name} has transferred the units to the buyer.")
    return state.model_copy(update={"transferred_at": decision.now})


def _amended(state: Performance, **changes: object) -> list[Voiding]:
    """The applications, with the undecided ones changed."""
    return [each if each.decided_at else each.model_copy(update=changes) for each in state.voidings]

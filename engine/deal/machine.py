"""One deal, from its certificate to its registered agreement or its cancellation."""

from collections.abc import Iterator

from engine.deal import ending, issuing, rates, signing
from engine.deal.rules import Deals, deposit_hold, performance_hold
from engine.decision import Decision, refuse
from engine.led import Due, LedMachine
from engine.members.parties import tell_both
from engine.money.ledger import Ledger
from schemas.commands import Command
from schemas.lot_auction.deal import (
    AllowPaper,
    Deal,
    DealConcern,
    DealMoment,
    DealStanding,
    DealStep,
    DisposeOfDeposit,
    OpenDeal,
    SignAgreement,
    SignCertificate,
)
from schemas.money.banking import NoteOfficialRate
from schemas.records import Registers


class DealMaker(LedMachine[DealMoment, DealStep]):
    kind = "deal"
    commands = (OpenDeal, SignCertificate, SignAgreement, AllowPaper, DisposeOfDeposit, NoteOfficialRate)
    needs = (Deals,)
    steps = DealStep

    deal: Deal | None = None

    def restore(self, registers: Registers) -> None:
        self.deal = registers.find(Deal, self.process.market, self.process.name)

    @property
    def status(self) -> str:
        return self.deal.status if self.deal else "unknown"

    @property
    def pinned(self) -> bool:
        return self.deal is not None

    @property
    def labels(self) -> dict[str, str]:
        return {"Auction": self.deal.auction} if self.deal else {}

    def moments(self) -> Iterator[Due[DealMoment]]:
        if (deal := self.deal) and (paper := signing.awaited(deal)):
            reminder = min(deal.reminders, default=None)
            yield Due(DealMoment.REMINDER, reminder, f"A reminder to sign the {paper} goes out")
            yield Due(DealMoment.SIGNATURES_DUE, signing.due_of(deal, paper), f"The time to sign the {paper} ends")
            yield Due(DealMoment.CANCELLATION, deal.lapses_at, f"Without a signed {paper} the deal is cancelled")

    def decide(self, command: Command, decision: Decision) -> DealStanding:
        deal = self.deal
        if isinstance(command, OpenDeal) and deal is None:
            return self._keep(
                signing.window_opened(issuing.issued(command, decision), "certificate", decision), decision
            )
        if deal is None:
            refuse("known-deal", f"There is no deal {self.process.name}.")
        match command:
            case SignCertificate() | SignAgreement():
                deal = _moved_on(signing.signed(deal, command, decision), decision)
            case AllowPaper():
                deal = _put_on_paper(deal, command, decision)
            case DisposeOfDeposit():
                deal = ending.disposed_of(deal, command, decision)
            case NoteOfficialRate():
                deal = rates.converted_again(deal, decision)
            case _:
                refuse("new-deal", f"The deal {deal.id} is open already.")
        return self._keep(deal, decision)

    def take(self, step: DealStep, decision: Decision) -> DealStanding:
        paper = signing.awaited(self.deal) if self.deal else None
        assert self.deal and paper
        match step:
            case DealStep.REMIND_SIGNATORIES:
                return self._keep(signing.reminded(self.deal, paper, decision), decision)
            case DealStep.CANCEL_DEAL:
                return self._keep(ending.cancelled(self.deal, paper, decision), decision)

    def _keep(self, deal: Deal, decision: Decision) -> DealStanding:
        ledger = Ledger(decision)
        blocked = sum(ledger.held(deal.buyer.code, hold(deal.id)) for hold in (deposit_hold, performance_hold))
        self.deal = deal = decision.keep(deal.model_copy(update={"blocked": blocked}))
        listing = deal.model_dump(include={"market", "auction", "issued_at", "status"})
        for member in deal.concerns:
            decision.keep(DealConcern(**listing, member=member, deal=deal.id))
        return DealStanding(**deal.model_dump(include=set(DealStanding.model_fields)))


def _moved_on(deal: Deal, decision: Decision) -> Deal:
    if (paper := signing.awaited(deal)) is None or signing.missing(deal, paper):
        return deal
    if paper == "certificate":
        return signing.window_opened(deal, "agreement", decision)
    return ending.registered(deal, decision)


def _put_on_paper(deal: Deal, command: AllowPaper, decision: Decision) -> Deal:
    if deal.ended_at or deal.on_paper or deal.signed("agreement", "buyer"):
        refuse("electronic-agreement", "Only an electronic agreement that still awaits the buyer can be put on paper.")
    deal = deal.model_copy(update={"on_paper": True})
    signing.discharge_those_done(deal, "agreement", decision)
    text = f"Agreement {deal.id} is to be signed on paper, and the buyer uploads its scan: {command.resolution}"
    tell_both(deal, "agreement-on-paper", decision.rules[Deals].on_paper.clause, text, decision)
    return deal

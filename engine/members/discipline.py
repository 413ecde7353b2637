"""One member's violations, and the penalties and suspensions that the board imposes for them."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Annotated, Literal

from engine.decision import Decision, refuse
from engine.interventions.corrections import Corrected, correct
from engine.led import Due, LedMachine
from engine.money.pricing import Pricing, month_start
from engine.notices import local, notify
from engine.rules.calendar import DueTime
from engine.rules.checks import Checks
from engine.rules.expressions import Condition, Template
from engine.rules.sections import Cited, Section
from schemas.commands import Command
from schemas.lot_auction.deal import Deal
from schemas.members.sanctions import (
    AnnulViolation,
    DisciplineMoment,
    DisciplineStep,
    ImposeBan,
    ImposePenalty,
    LiftBan,
    NotePenalty,
    NoteRepayment,
    RecordViolation,
    TradingBan,
    Violation,
    WithdrawViolation,
)
from schemas.messaging.notices import STAFF
from schemas.money.billing import CancelPenalties, IssueInvoice, MemberInvoice, billing_process
from schemas.process import ProcessId
from schemas.records import Registers

TheViolation = Annotated[Violation, "The violation."]


@dataclass(slots=True)
class RepeatFacts:
    """A violation has been recorded."""

    violation: TheViolation
    alike_this_year: Annotated[int, "The member's violations of that provision in this calendar year, with this one."]


@dataclass(slots=True)
class PenaltyFacts:
    """The board imposes a penalty."""

    violation: TheViolation
    deal: Annotated[Deal | None, "The deal that the violation concerns."]
    amount: Annotated[Decimal, "The penalty."]
    earlier_penalties: Annotated[Decimal, "The member's penalties so far for that deal."]


@dataclass(slots=True)
class BanFacts:
    """The board suspends a member from some auctions."""

    violation: TheViolation
    ban: Annotated[ImposeBan, "The suspension."]
    in_arrears: Annotated[bool, "Whether the member has an overdue invoice."]


class Referral(Cited):
    when: Condition[RepeatFacts]
    """Which violations are put before the board as a ground for ending the membership."""
    message: Template[RepeatFacts]
    """What the board is told."""


class Bans(Cited):
    takes_effect: DueTime
    """When a suspension starts, counted from the resolution, unless that names a day."""
    checks: Checks[BanFacts]
    """What a suspension must satisfy."""


class Sanctions(Section):
    """Liability for violations."""

    key = "sanctions"
    needs = ("billing",)

    referral: Referral
    """Repeated violations."""
    penalties: Checks[PenaltyFacts]
    """What a penalty must satisfy."""
    bans: Bans
    """Suspensions from some auctions."""


class Discipline(LedMachine[DisciplineMoment, DisciplineStep]):
    kind = "discipline"
    commands = (
        *(RecordViolation, ImposePenalty, ImposeBan, LiftBan, AnnulViolation),
        *(NoteRepayment, NotePenalty, WithdrawViolation),
    )
    needs = (Sanctions,)
    steps = DisciplineStep

    def __init__(self, process: ProcessId) -> None:
        super().__init__(process)
        self.violations: dict[int, Violation] = {}
        self.bans: dict[int, TradingBan] = {}

    def restore(self, registers: Registers) -> None:
        own = {"market": self.process.market, "member": self.process.name}
        self.violations = {each.number: each for each in registers.select(Violation, **own)}
        self.bans = {each.number: each for each in registers.select(TradingBan, **own)}

    @property
    def status(self) -> str:
        return "suspended" if self._imposed() else "clear"

    @property
    def labels(self) -> dict[str, str]:
        return {"Member": self.process.name}

    def moments(self) -> Iterator[Due[DisciplineMoment]]:
        ends = (ban.ends_at for ban in self._imposed() if ban.ends_at)
        yield Due(DisciplineMoment.SUSPENSION_ENDS, min(ends, default=None), "A suspension lapses")

    def decide(self, command: Command, decision: Decision) -> Violation | TradingBan | None:
        match command:
            case RecordViolation():
                repeated = self._reported(command.description) if decision.by.role == "process" else None
                return repeated or self._record(command, decision)
            case AnnulViolation():
                return self._annul(self._violation(command.violation), command.reason, decision)
            case WithdrawViolation():
                violation = self._reported(command.description)
                return violation and self._annul(violation, command.reason, decision)
            case NotePenalty():
                violation = self.violations[command.violation]
                return self._keep(
                    violation.model_copy(update={"penalty": violation.penalty + command.change}), decision
                )
            case ImposePenalty():
                return self._penalise(self._violation(command.violation), command, decision)
            case ImposeBan():
                return self._ban(self._violation(command.violation), command, decision)
            case LiftBan():
                if (ban := self.bans.get(command.ban)) is None or ban.status != "imposed":
                    refuse("standing-ban", f"{self.process.name} has no suspension {command.ban} to lift.")
                return self._end(ban, "lifted", decision)
        for ban in self._imposed():
            if ban.ends_at is None and not self._in_arrears(decision):
                self._end(ban, "lapsed", decision)
        return None

    def take(self, step: DisciplineStep, decision: Decision) -> None:
        for ban in self._imposed():
            if ban.ends_at == decision.now:
                self._end(ban, "lapsed", decision)

    def _record(self, command: RecordViolation, decision: Decision) -> Violation:
        member, side, counterparty = self.process.name, command.side, None
        if command.deal:
            deal = decision.find(Deal, decision.market, command.deal)
            if deal is None or member not in (deal.buyer.code, deal.seller.code):
                refuse("own-deal", f"{member} is party to no deal {command.deal}.")
            side = "buy" if member == deal.buyer.code else "sell"
            counterparty = deal.seller.code if side == "buy" else deal.buyer.code
        violation = Violation(
            **command.model_dump(include={"clause", "description", "deal"}),
            market=decision.market,
            member=member,
            number=len(self.violations) + 1,
            at=decision.now,
            side=side,
            counterparty=counterparty,
        )
        day_of, referral = decision.rules.calendar.day_of, decision.rules[Sanctions].referral
        alike = [
            each
            for each in (*self.violations.values(), violation)
            if each.clause == violation.clause and not each.annulled
        ]
        facts = RepeatFacts(violation, sum(day_of(each.at).year == decision.today.year for each in alike))
        text = f"Violation {violation.number} of {member} is recorded. {violation.description}"
        for reader in (member, STAFF):
            notify(decision, reader, topic="violation", clause=violation.clause, text=text)
        if flagged := referral.when.holds(facts):
            text = referral.message.filled(facts, decision.rules.zone)
            notify(decision, STAFF, topic="board-referral", clause=referral.clause, text=text)
        return self._keep(violation.model_copy(update={"flagged": flagged}), decision)

    def _penalise(self, violation: Violation, penalty: ImposePenalty, decision: Decision) -> Violation:
        deal = decision.find(Deal, decision.market, violation.deal) if violation.deal else None
        earlier = sum((each.penalty for each in self.violations.values() if each.deal == violation.deal), Decimal(0))
        decision.enforce(decision.rules[Sanctions].penalties, PenaltyFacts(violation, deal, penalty.amount, earlier))
        decision.rules[Pricing].need_payable(penalty.amount)
        invoice = IssueInvoice(
            ref=decision.next_ref(),
            kind="penalty",
            amount=penalty.amount,
            subject=f"violation {violation.number} ({penalty.resolution})",
            counted_from=decision.today,
        )
        decision.send(billing_process(decision.market, violation.member), invoice)
        return self._keep(violation.model_copy(update={"penalty": violation.penalty + penalty.amount}), decision)

    def _ban(self, violation: Violation, command: ImposeBan, decision: Decision) -> TradingBan:
        rules, calendar = decision.rules[Sanctions].bans, decision.rules.calendar
        decision.enforce(rules.checks, BanFacts(violation, command, self._in_arrears(decision)))
        one_seller = command.scope == "sales_of_seller"
        if (one_seller and violation.counterparty is None) or (command.starts or decision.today) < decision.today:
            refuse("possible-ban", "A suspension cannot start in the past, nor concern a seller without a deal.")
        first_day = command.starts or calendar.day_of(rules.takes_effect.counted_from(decision.today, calendar))
        at = rules.takes_effect.at
        ban = TradingBan(
            **command.model_dump(include={"violation", "resolution", "scope"}),
            market=decision.market,
            member=violation.member,
            number=len(self.bans) + 1,
            seller=violation.counterparty if one_seller else None,
            starts_at=max(calendar.moment(first_day, at), decision.now),
            ends_at=calendar.moment(_months_after(first_day, command.months), at) if command.months else None,
            status="imposed",
        )
        scope = f"the sales of {ban.seller}" if one_seller else ban.scope.replace("_", " ")
        until = local(ban.ends_at, decision) if ban.ends_at else "your overdue invoices are paid"
        text = f"You are suspended from {scope} from {local(ban.starts_at, decision)} until {until}: {ban.resolution}"
        notify(decision, ban.member, topic="suspension", clause=rules.clause, text=text)
        self.bans[ban.number] = decision.keep(ban)
        return ban

    def _annul(self, violation: Violation, reason: str, decision: Decision) -> Violation:
        entry = Corrected("violation", f"{violation.number} of {violation.member}", violation.at, violation.member)
        correct(entry, f"Violation {entry.subject} is struck out.", reason, decision, tell=[STAFF])
        for ban in self._imposed():
            if ban.violation == violation.number:
                self._end(ban, "lifted", decision)
        if violation.penalty:
            cancelling = CancelPenalties(ref=decision.next_ref(), violation=violation.number, reason=reason)
            decision.send(billing_process(decision.market, violation.member), cancelling)
        return self._keep(violation.model_copy(update={"annulled": reason, "flagged": False}), decision)

    def _end(self, ban: TradingBan, status: Literal["lapsed", "lifted"], decision: Decision) -> TradingBan:
        ban = self.bans[ban.number] = decision.keep(ban.model_copy(update={"status": status, "ends_at": decision.now}))
        clause, text = decision.rules[Sanctions].bans.clause, f"Your suspension {ban.number} has ended."
        notify(decision, ban.member, topic="suspension-ended", clause=clause, text=text)
        return ban

    def _violation(self, number: int) -> Violation:
        if number not in self.violations:
            refuse("known-violation", f"{self.process.name} has no violation {number}.")
        if self.violations[number].annulled:
            refuse("known-violation", f"Violation {number} of {self.process.name} has been struck out.")
        return self.violations[number]

    def _reported(self, description: str) -> Violation | None:
        return next(
            (each for each in self.violations.values() if each.description == description and not each.annulled), None
        )

    def _imposed(self) -> list[TradingBan]:
        return [ban for ban in self.bans.values() if ban.status == "imposed"]

    def _in_arrears(self, decision: Decision) -> bool:
        return bool(decision.select(MemberInvoice, market=decision.market, member=self.process.name, status="overdue"))

    def _keep(self, violation: Violation, decision: Decision) -> Violation:
        self.violations[violation.number] = decision.keep(violation)
        return violation


def _months_after(day: date, months: int) -> date:
    """The same day of a later month, or the first of the next where that month is too short."""
    return min(month_start(day, months) + timedelta(days=day.day - 1), month_start(day, months + 1))

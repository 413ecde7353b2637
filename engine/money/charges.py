"""One member's charges. Any process may make or cancel one, and the member's own collects it."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal

from engine.auction.rules import ExchangeFee
from engine.decision import Decision, refuse
from engine.led import Due, LedMachine
from engine.money.receivables import AMENDMENTS, Receivables, amended, duty_to, follow_up, paid, refunded
from engine.notices import notify
from engine.rules.calendar import DueTime
from schemas.commands import Command
from schemas.messaging.notices import STAFF, Duty
from schemas.money.charges import (
    Charge,
    ChargeKind,
    ChargeSubscription,
    DuesMoment,
    DuesStep,
    ReviewCharge,
    SettleCharge,
    dues_process,
)
from schemas.money.receivables import OfDebt
from schemas.process import ProcessId
from schemas.records import Registers


class Dues(LedMachine[DuesMoment, DuesStep]):
    """Charges are shared records, so it remembers only the duties that it has made of them."""

    kind = "member_dues"
    commands = (ChargeSubscription, SettleCharge, ReviewCharge, *AMENDMENTS)
    needs = (ExchangeFee,)
    steps = DuesStep

    def __init__(self, process: ProcessId) -> None:
        super().__init__(process)
        self.duties: dict[str, Duty] = {}

    def restore(self, registers: Registers) -> None:
        self._remember(registers.select(Duty, market=self.process.market, process=str(self.process), status="open"))

    @property
    def status(self) -> str:
        return "owing" if any(duty.member != STAFF for duty in self.duties.values()) else "idle"

    @property
    def labels(self) -> dict[str, str]:
        return {"Member": self.process.name}

    def moments(self) -> Iterator[Due[DuesMoment]]:
        if duty := self._first_to_fall_due():
            yield Due(DuesMoment.PAYMENT_DUE, duty.due_at, "A charge falls overdue", f"overdue {duty.name}")

    def decide(self, command: Command, decision: Decision) -> Charge:
        member = self.process.name
        if decision.member(member) is None:
            refuse("known-member", f"{member} is not a member of this market.")

        match command:
            case ChargeSubscription():
                found = subscribe(member, command.year, decision)
            case SettleCharge():
                found = decision.keep(_settled(member, command, decision))
            case OfDebt():
                found = decision.keep(amended(_known(member, command.debt, decision), command, decision))
            case ReviewCharge():
                found = _known(member, command.charge, decision)

        if Receivables in decision.rules or self.duties:
            follow_up(found, self._balance_told(found), found.clause, decision)
            self._remember(each for each in decision.records.values() if isinstance(each, Duty))
        return found

    def take(self, step: DuesStep, decision: Decision) -> None:
        duty = self._first_to_fall_due()
        assert duty
        for reader in (duty.member, STAFF):
            text = f"{duty.member} has not met this in time. {duty.text}"
            notify(decision, reader, topic="charge-overdue", clause=duty.clause, text=text)
        self._remember([decision.keep(duty.model_copy(update={"overdue": True}))])

    def _balance_told(self, found: Charge) -> Decimal:
        """What the open duty, if there is one, asks for."""
        duty = self.duties.get(duty_to("pay", found)) or self.duties.get(duty_to("refund", found))
        return duty.amount if duty and duty.amount else Decimal(0)

    def _first_to_fall_due(self) -> Duty | None:
        unpaid = (each for each in self.duties.values() if each.member != STAFF and not each.overdue)
        return min(unpaid, key=lambda each: (each.due_at, each.name), default=None)

    def _remember(self, duties: Iterable[Duty]) -> None:
        known = self.duties | {duty.name: duty for duty in duties}
        self.duties = {name: duty for name, duty in known.items() if duty.status == "open"}


def charge(
    decision: Decision,
    member: str,
    kind: ChargeKind,
    name: str,
    amount: Decimal,
    clause: str,
    due: DueTime,
    start: date,
) -> Charge:
    """Bill it, unless it has been billed. `due` is counted from `start`. A fee that was cancelled is billed anew."""
    found = decision.find(Charge, decision.market, member, name)
    if found and not (found.cancelled and kind == "variable_fee"):
        return found

    due_at = due.counted_from(start, decision.rules.calendar)
    terms = {"amount": amount, "charged_at": decision.now, "month": f"{decision.today:%Y-%m}", "due_at": due_at}
    if found:
        return keep_charge(found.changed(cancelled=False, **terms), decision)
    naming = {"market": decision.market, "member": member, "id": name, "type": kind, "clause": clause}
    return keep_charge(Charge.model_validate(naming | terms), decision)


def keep_charge(changed: Charge, decision: Decision) -> Charge:
    if Receivables in decision.rules and decision.process != (own := dues_process(changed.market, changed.member)):
        decision.send(own, ReviewCharge(ref=decision.next_ref(), charge=changed.id))
    return decision.keep(changed)


def subscribe(member: str, year: int, decision: Decision) -> Charge:
    rules, name = decision.rules[ExchangeFee].subscription, f"subscription:{year}"
    return charge(decision, member, "subscription", name, rules.amount, rules.clause, rules.due, decision.today)


def _settled(member: str, command: SettleCharge, decision: Decision) -> Charge:
    found = decision.find(Charge, decision.market, member, command.charge)
    if found is None or found.status not in ("due", "refundable"):
        refuse("open-charge", f"{member} has no charge {command.charge} that is due or refundable.")
    if command.amount is None and found.balance() < 0:
        return refunded(found, command.ref, decision)
    if command.amount is None and not found.balance():
        return found.changed()
    amount = found.balance() if command.amount is None else command.amount
    return paid(found, command, amount, decision, booked=Receivables in decision.rules)


def _known(member: str, name: str, decision: Decision) -> Charge:
    return decision.find(Charge, decision.market, member, name) or refuse(
        "known-debt", f"{member} has no charge {name}."
    )

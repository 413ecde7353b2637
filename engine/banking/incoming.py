"""One line of the bank's statement: credited to an account, or sent back."""

import re
from collections.abc import Iterator

from engine.banking.rules import Banking, MatchFacts, compact
from engine.decision import Decision, refuse
from engine.interventions.corrections import Corrected, reverse_posting
from engine.led import Due, LedMachine
from engine.money.ledger import Ledger
from engine.money.pricing import Pricing
from engine.notices import discharge, impose, local, notify
from schemas.commands import Command
from schemas.messaging.notices import STAFF
from schemas.money.banking import (
    UNMATCHED,
    AssignBankPayment,
    BankPayment,
    BankPaymentStatus,
    DepositAccount,
    PaymentMoment,
    PaymentStep,
    RecordBankPayment,
    ReopenBankPayment,
    ReturnBankPayment,
    ReverseBankPayment,
    remittance_process,
)
from schemas.money.ledger import OUTSIDE
from schemas.records import Registers
from schemas.values import plain

_CLEAR_UP = "clear-up-payment"


class IncomingPayment(LedMachine[PaymentMoment, PaymentStep]):
    kind = "bank_payment"
    commands = (RecordBankPayment, AssignBankPayment, ReverseBankPayment, ReopenBankPayment)
    needs = (Banking,)
    steps = PaymentStep

    payment: BankPayment | None = None

    def restore(self, registers: Registers) -> None:
        self.payment = registers.find(BankPayment, self.process.market, self.process.name)

    @property
    def status(self) -> str:
        return self.payment.status if self.payment else "refused"

    def moments(self) -> Iterator[Due[PaymentMoment]]:
        if self.payment:
            yield Due(PaymentMoment.RETURN, self.payment.returns_at, "The payment is sent back")

    def decide(self, command: Command, decision: Decision) -> BankPayment:
        match command:
            case RecordBankPayment() if self.payment is None:
                payment = self._received(command, decision)
            case AssignBankPayment():
                payment = _assigned(self._being("unmatched"), command.member, decision)
            case ReverseBankPayment():
                payment = _reversed(self._being("credited", "unmatched"), command, decision)
            case ReopenBankPayment():
                payment = _held(self._being("returned"), decision)
            case _:
                refuse("new-payment", f"The payment {self.process.name} has been recorded already.")

        self.payment = decision.keep(payment)
        return payment

    def _being(self, *statuses: BankPaymentStatus) -> BankPayment:
        if self.payment is None or self.payment.status not in statuses:
            refuse("unmatched-payment", f"The payment is {self.status}, not {' or '.join(statuses)}.")
        return self.payment

    def take(self, step: PaymentStep, decision: Decision) -> BankPayment:
        payment = self.payment
        assert payment
        order = ReturnBankPayment(
            ref=decision.next_ref(),
            purpose=decision.rules[Banking].unmatched.purpose.filled(payment, decision.rules.zone),
            amount=payment.left(),
            bank_account=payment.bank_account,
        )
        # No member's code holds a colon, so no withdrawal can have this id.
        decision.send(remittance_process(decision.market, f"return:{payment.id}"), order)
        discharge(decision, STAFF, _CLEAR_UP, "lapsed")
        self.payment = decision.keep(payment.model_copy(update={"status": "returned"}))
        return self.payment

    def _received(self, command: RecordBankPayment, decision: Decision) -> BankPayment:
        rules = decision.rules[Banking]
        decision.rules[Pricing].need_payable(command.amount)
        payment = BankPayment(
            **command.model_dump(exclude={"ref"}),
            market=decision.market,
            id=self.process.name,
            received_at=decision.now,
            status="unmatched",
        )
        numbers = tuple(sorted({compact(each) for each in re.findall(r"#([^#]+)(?=#)", command.purpose)}))
        named = decision.select(DepositAccount, market=decision.market, number=numbers)
        account = named[0] if len(named) == 1 else None
        breaches = decision.broken(rules.matching, MatchFacts(payment, account))
        if account and not breaches:
            return _credited(payment, OUTSIDE, account, decision)

        Ledger(decision).post(OUTSIDE, UNMATCHED, payment.amount, f"bank payment {payment.id}")
        return _held(payment.model_copy(update={"reason": " ".join(each.message for each in breaches)}), decision)


def _held(payment: BankPayment, decision: Decision) -> BankPayment:
    held, calendar, day = decision.rules[Banking].unmatched.held_until, decision.rules.calendar, decision.today
    while not calendar.is_business_day(day) or held.counted_from(day, calendar) <= decision.now:
        day = calendar.shifted(day, 1)

    returns_at = held.counted_from(day, calendar)
    text = f"Payment {payment.id} goes back on {local(returns_at, decision)} unless it is cleared up. {payment.reason}"
    impose(decision, STAFF, _CLEAR_UP, due_at=returns_at, clause=held.clause, text=text)
    return payment.model_copy(update={"status": "unmatched", "returns_at": returns_at})


def _assigned(payment: BankPayment, member: str, decision: Decision) -> BankPayment:
    account = decision.find(DepositAccount, decision.market, member)
    decision.enforce(decision.rules[Banking].matching, MatchFacts(payment, account))
    if account is None:
        refuse("known-account", f"{member} has no account.")
    discharge(decision, STAFF, _CLEAR_UP)
    return _credited(payment, UNMATCHED, account, decision)


def _reversed(payment: BankPayment, command: ReverseBankPayment, decision: Decision) -> BankPayment:
    entry = Corrected("bank payment", payment.id, payment.received_at, payment.member)
    change = reverse_posting(entry, payment.amount, command, Ledger(decision), payment.member or UNMATCHED, decision)
    if (payment := payment.model_copy(update={"reversed": payment.reversed - change})).left():
        return payment
    discharge(decision, STAFF, _CLEAR_UP)
    return payment.model_copy(update={"status": "reversed", "returns_at": None})


def _credited(payment: BankPayment, source: str, account: DepositAccount, decision: Decision) -> BankPayment:
    ledger = Ledger(decision)
    ledger.post(source, account.member, payment.left(), f"bank payment {payment.id}")
    text = f"{plain(payment.left())} {ledger.asset} is credited to the account of {account.member}."
    for reader in dict.fromkeys((account.member, account.broker)):
        notify(decision, reader, topic="deposit-credited", clause=decision.rules[Banking].clause, text=text)
    return payment.model_copy(update={"status": "credited", "member": account.member, "returns_at": None})

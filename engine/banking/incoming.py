"""One line of the bank's statement: credited to an account, or sent back."""

import re
from collections.abc import Iterator

from engine.banking.rules import Banking, MatchFacts, compact
from engine.decision import Decision, refuse
from engine.led import Due, LedMachine
from engine.members.parties import local
from engine.messaging.notices import discharge, impose, notify
from engine.money.ledger import Ledger
from engine.money.pricing import Pricing
from schemas.commands import Command
from schemas.messaging.notices import STAFF
from schemas.money.banking import (
    UNMATCHED,
    AssignBankPayment,
    BankPayment,
    DepositAccount,
    PaymentMoment,
    PaymentStep,
    RecordBankPayment,
    ReturnBankPayment,
    remittance_process,
)
from schemas.money.ledger import OUTSIDE
from schemas.records import Registers
from schemas.values import plain


class IncomingPayment(LedMachine[PaymentMoment, PaymentStep]):
    kind = "bank_payment"
    commands = (RecordBankPayment, AssignBankPayment)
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
        if isinstance(command, RecordBankPayment):
            if self.payment:
                refuse("new-payment", f"The payment {self.process.name} has been recorded already.")
            payment = self._received(command, decision)
        else:
            assert isinstance(command, AssignBankPayment)
            if self.payment is None or self.payment.status != "unmatched":
                refuse("unmatched-payment", f"The payment is {self.status}, not unmatched.")
            account = decision.find(DepositAccount, decision.market, command.member)
            decision.enforce(decision.rules[Banking].matching, MatchFacts(self.payment, account))
            if account is None:
                refuse("known-account", f"{command.member} has no account.")
            discharge(decision, STAFF, "clear-up-payment")
            payment = _credited(self.payment, UNMATCHED, account, decision)
        self.payment = decision.keep(payment)
        return payment

    def take(self, step: PaymentStep, decision: Decision) -> BankPayment:
        payment = self.payment
        assert payment
        order = ReturnBankPayment(
            ref=decision.next_ref(),
            purpose=decision.rules[Banking].unmatched.purpose.filled(payment, decision.rules.zone),
            amount=payment.amount,
            bank_account=payment.bank_account,
        )
        # No member's code holds a colon, so no withdrawal can have this id.
        decision.send(remittance_process(decision.market, f"return:{payment.id}"), order)
        discharge(decision, STAFF, "clear-up-payment", "lapsed")
        self.payment = decision.keep(payment.model_copy(update={"status": "returned"}))
        return self.payment

    def _received(self, command: RecordBankPayment, decision: Decision) -> BankPayment:
        rules, calendar = decision.rules[Banking], decision.rules.calendar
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
        held, day = rules.unmatched.held_until, decision.today
        while not calendar.is_business_day(day) or held.counted_from(day, calendar) <= decision.now:
            day = calendar.shifted(day, 1)
        reason, returns_at = " ".join(breach.message for breach in breaches), held.counted_from(day, calendar)
        text = f"Payment {payment.id} goes back on {local(returns_at, decision)} unless it is cleared up. {reason}"
        impose(decision, STAFF, "clear-up-payment", due_at=returns_at, clause=held.clause, text=text)
        return payment.model_copy(update={"reason": reason, "returns_at": returns_at})


def _credited(payment: BankPayment, source: str, account: DepositAccount, decision: Decision) -> BankPayment:
    ledger = Ledger(decision)
    ledger.post(source, account.member, payment.amount, f"bank payment {payment.id}")
    text = f"{plain(payment.amount)} {ledger.asset} is credited to the account of {account.member}."
    for reader in dict.fromkeys((account.member, account.broker)):
        notify(decision, reader, topic="deposit-credited", clause=decision.rules[Banking].clause, text=text)
    return payment.model_copy(update={"status": "credited", "member": account.member, "returns_at": None})

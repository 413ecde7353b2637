"""One transfer that the exchange must make."""

from decimal import Decimal

from engine.banking.rules import Banking, FundsWithdrawalFacts
from engine.decision import Decision, refuse
from engine.interventions.corrections import Corrected, correct
from engine.machine import Machine
from engine.members.parties import acting_for, enforce_in_hours
from engine.money.ledger import Ledger
from engine.notices import discharge, impose, notify
from engine.rules.calendar import DueTime
from schemas.commands import Command
from schemas.messaging.notices import STAFF
from schemas.money.banking import (
    UNMATCHED,
    CancelReturn,
    ConfirmRemittance,
    DepositAccount,
    RejectRemittance,
    Remittance,
    ReopenBankPayment,
    ReturnBankPayment,
    WithdrawFunds,
    bank_payment_process,
    withdrawal_id,
)
from schemas.money.ledger import OUTSIDE
from schemas.records import Registers
from schemas.values import plain


class OutgoingPayment(Machine):
    kind = "remittance"
    commands = (WithdrawFunds, ReturnBankPayment, ConfirmRemittance, RejectRemittance, CancelReturn)
    needs = (Banking,)

    remittance: Remittance | None = None

    def restore(self, registers: Registers) -> None:
        self.remittance = registers.find(Remittance, self.process.market, self.process.name)

    @property
    def status(self) -> str:
        return self.remittance.status if self.remittance else "refused"

    def decide(self, command: Command, decision: Decision) -> Remittance:
        rules = decision.rules[Banking]
        if isinstance(command, WithdrawFunds) and self.remittance is None:
            remittance = self._withdrawal(command, decision)
        elif isinstance(command, ReturnBankPayment) and self.status in ("refused", "rejected"):
            due = rules.unmatched.returned_by
            remittance = self._ordered(UNMATCHED, command.amount, command.bank_account, command.purpose, due, decision)
        elif self.remittance and self.status == "ordered" and isinstance(command, ConfirmRemittance | RejectRemittance):
            remittance = self._settled(self.remittance, command, decision)
        elif self.remittance and self.status == "ordered" and isinstance(command, CancelReturn):
            remittance = self._kept_back(self.remittance, command.reason, decision)
        else:
            refuse("ordered-remittance", f"The remittance is {self.status}.")
        self.remittance = decision.keep(remittance)
        return remittance

    @property
    def _hold(self) -> str:
        return f"remittance {self.process.name}"

    def _withdrawal(self, order: WithdrawFunds, decision: Decision) -> Remittance:
        if self.process.name != withdrawal_id(decision.by.name, order.ref):
            refuse("remittance-id", "A remittance's id is its sender's code, a dot and the order's ref.")
        rules, member = decision.rules[Banking].withdrawals, acting_for(order.client, decision).party.code
        account = decision.find(DepositAccount, decision.market, member)
        facts = FundsWithdrawalFacts(order, account, Ledger(decision).balance(member).free, decision.today)
        enforce_in_hours(decision, decision.broken(rules.checks, facts))
        if account is None or not 0 < order.amount <= facts.free:
            refuse("possible-withdrawal", "A withdrawal needs an account, and an amount that is free in it.")
        purpose = rules.purpose.filled(facts, decision.rules.zone)
        return self._ordered(member, order.amount, account.bank_account, purpose, rules.paid_by, decision)

    def _ordered(
        self, member: str, amount: Decimal, bank_account: str, purpose: str, due: DueTime, decision: Decision
    ) -> Remittance:
        ledger, due_at = Ledger(decision), due.counted_from(decision.today, decision.rules.calendar)
        ledger.reserve(member, amount, self._hold)
        text = f"Transfer {plain(amount)} {ledger.asset} to {bank_account}: {purpose}"
        impose(decision, STAFF, "remit", due_at=due_at, clause=due.clause, text=text)
        return Remittance(
            market=decision.market,
            id=self.process.name,
            member=member,
            amount=amount,
            bank_account=bank_account,
            purpose=purpose,
            ordered_at=decision.now,
            due_at=due_at,
            status="ordered",
        )

    def _kept_back(self, remittance: Remittance, reason: str, decision: Decision) -> Remittance:
        if remittance.member != UNMATCHED:
            refuse("returned-payment", "This is a member's withdrawal. Reject it instead.")

        payment = remittance.id.partition(":")[2]
        entry = Corrected("bank payment", remittance.id, remittance.ordered_at)
        correct(entry, f"Payment {payment} is not sent back.", reason, decision)
        Ledger(decision).release(UNMATCHED, self._hold)
        discharge(decision, STAFF, "remit", "lapsed")
        decision.send(bank_payment_process(decision.market, payment), ReopenBankPayment(ref=decision.next_ref()))
        return remittance.model_copy(update={"status": "rejected", "reason": reason})

    def _settled(
        self, remittance: Remittance, command: ConfirmRemittance | RejectRemittance, decision: Decision
    ) -> Remittance:
        ledger, member = Ledger(decision), remittance.member
        reason = command.reason if isinstance(command, RejectRemittance) else None
        if reason and member == UNMATCHED:
            refuse("members-remittance", "Money that is nobody's deposit has no account to go back into.")
        ledger.release(member, self._hold)
        if not reason:
            ledger.post(member, OUTSIDE, remittance.amount, self._hold)
        discharge(decision, STAFF, "remit")
        if member != UNMATCHED:
            text = f"Your withdrawal {remittance.id} " + (f"was not made: {reason}" if reason else "has been paid.")
            clause = decision.rules[Banking].withdrawals.paid_by.clause
            notify(decision, member, topic="withdrawal", clause=clause, text=text)
        return remittance.model_copy(update={"status": "rejected" if reason else "paid", "reason": reason})

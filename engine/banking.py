"""Deposit accounts, the bank payments that fill them, and the remittances that empty them."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated

from engine.calendar import DueTime
from engine.decision import Decision, refuse
from engine.ledger import Ledger
from engine.machine import Machine
from engine.notices import discharge, impose, notify
from engine.parties import acting_for, enforce_in_hours, local
from engine.pricing import Pricing
from engine.rules.checks import Checks
from engine.rules.expressions import Template
from engine.rules.sections import Cited, Section
from schemas.banking import (
    UNMATCHED,
    AssignBankPayment,
    BankPayment,
    ConfirmRemittance,
    DepositAccount,
    OfficialRate,
    OpenDepositAccount,
    RecordBankPayment,
    RejectRemittance,
    Remittance,
    ReturnBankPayment,
    SetOfficialRate,
    WithdrawFunds,
    remittance_process,
    withdrawal_id,
)
from schemas.commands import Command
from schemas.ledger import OUTSIDE
from schemas.notices import STAFF
from schemas.process import Deadline
from schemas.records import Registers
from schemas.values import Model, plain


@dataclass(slots=True)
class NumberFacts:
    """An account is opened."""

    broker: Annotated[str, "The serial number of the broker's own account, in six digits."]
    holder: Annotated[str, "That of this account."]


@dataclass(slots=True)
class MatchFacts:
    """Money has arrived."""

    payment: Annotated[BankPayment, "The payment."]
    account: Annotated[DepositAccount | None, "The account that its purpose names, or that staff assign it to."]


@dataclass(slots=True)
class FundsWithdrawalFacts:
    """A member orders money out."""

    order: Annotated[WithdrawFunds, "The order."]
    account: Annotated[DepositAccount | None, "The account, if one has been opened."]
    free: Annotated[Decimal, "Its money that is not blocked."]
    today: Annotated[date, "The day of the order."]


class Numbering(Cited):
    number: Template[NumberFacts]
    """An account's number."""


class Unmatched(Model):
    held_until: DueTime
    """How long staff have to clear it up, counted from the trading day on which it arrived."""
    returned_by: DueTime
    """When it must be back with its sender, counted from the day on which it was given up."""


class FundsWithdrawals(Model):
    paid_by: DueTime
    """When the exchange must have made the transfer, counted from the order."""
    purpose: Template[FundsWithdrawalFacts]
    """The transfer's purpose of payment."""
    checks: Checks[FundsWithdrawalFacts]
    """What an order must satisfy."""


class Banking(Section, Cited):
    """Money that enters and leaves through the exchange's bank."""

    key = "bank_payments"
    needs = ("representation", "action_hours", "pricing")

    accounts: Numbering
    """How accounts are numbered."""
    matching: Checks[MatchFacts]
    """A payment that breaks one of these is nobody's deposit."""
    unmatched: Unmatched
    """What happens to such a payment."""
    withdrawals: FundsWithdrawals
    """Members' orders to pay money out."""


class Treasury(Machine):
    """A market's official exchange rates, and its deposit accounts if it takes bank payments."""

    kind = "treasury"
    commands = (OpenDepositAccount, SetOfficialRate)

    opened = 0

    def restore(self, registers: Registers) -> None:
        self.opened = len(registers.select(DepositAccount, market=self.process.market))

    def decide(self, command: Command, decision: Decision) -> DepositAccount | OfficialRate:
        if isinstance(command, OpenDepositAccount):
            return self._open(command, decision)
        assert isinstance(command, SetOfficialRate)
        if command.rate <= 0:
            refuse("positive-rate", "The rate must be above zero.")
        return decision.keep(OfficialRate(market=decision.market, **command.model_dump(exclude={"ref"})))

    def _open(self, command: OpenDepositAccount, decision: Decision) -> DepositAccount:
        if Banking not in decision.rules:
            refuse("known-command", "This market has no deposit accounts.")
        market, member, rules = decision.market, command.member, decision.rules[Banking].accounts
        # An accreditation admits the member and opens its account side by side.
        if decision.by.role == "staff" and decision.member(member) is None:
            refuse("known-member", f"{member} is not a member of this market.")
        before = decision.find(DepositAccount, market, member)
        broker = command.broker or (before.broker if before else member)
        serial = brokers_serial = before.serial if before else self.opened + 1
        if broker != member:
            managing = decision.find(DepositAccount, market, broker)
            if managing is None or managing.broker != broker:
                refuse("known-broker", f"{broker} has no account of its own as a trading participant.")
            if any(each.member != member for each in decision.select(DepositAccount, market=market, broker=member)):
                refuse("broker-as-client", f"{member} has clients, and so cannot become one.")
            brokers_serial = managing.serial
        account = DepositAccount(
            market=market,
            member=member,
            broker=broker,
            serial=serial,
            number=_compact(
                rules.number.filled(NumberFacts(f"{brokers_serial:06}", f"{serial:06}"), decision.rules.zone)
            ),
            bank_account=command.bank_account,
            opened_at=before.opened_at if before else decision.now,
        )
        text = f"Pay the deposits of {member} from {account.bank_account}, with #{account.number}# in their purpose."
        for reader in dict.fromkeys((member, broker)):
            notify(decision, reader, topic="account-opened", clause=rules.clause, text=text)
        self.opened = max(self.opened, serial)
        return decision.keep(account)


class IncomingPayment(Machine):
    kind = "bank_payment"
    commands = (RecordBankPayment, AssignBankPayment)
    needs = (Banking,)

    payment: BankPayment | None = None

    def restore(self, registers: Registers) -> None:
        self.payment = registers.find(BankPayment, self.process.market, self.process.name)

    @property
    def status(self) -> str:
        return self.payment.status if self.payment else "refused"

    @property
    def deadline(self) -> Deadline | None:
        if self.payment and self.payment.status == "unmatched" and self.payment.returns_at:
            return Deadline(name="return", at=self.payment.returns_at, summary="The payment is sent back")
        return None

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

    def expire(self, deadline: Deadline, decision: Decision) -> BankPayment:
        payment = self.payment
        assert payment
        order = ReturnBankPayment(
            ref=decision.next_ref(), payment=payment.id, amount=payment.amount, bank_account=payment.bank_account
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
        numbers = tuple(sorted({_compact(each) for each in re.findall(r"#([^#]+)(?=#)", command.purpose)}))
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


def _compact(number: str) -> str:
    """Banks break lines and change case where they like."""
    return "".join(number.split()).upper()


def _credited(payment: BankPayment, source: str, account: DepositAccount, decision: Decision) -> BankPayment:
    ledger = Ledger(decision)
    ledger.post(source, account.member, payment.amount, f"bank payment {payment.id}")
    text = f"{plain(payment.amount)} {ledger.asset} is credited to the account of {account.member}."
    for reader in dict.fromkeys((account.member, account.broker)):
        notify(decision, reader, topic="deposit-credited", clause=decision.rules[Banking].clause, text=text)
    return payment.model_copy(update={"status": "credited", "member": account.member, "returns_at": None})


class OutgoingPayment(Machine):
    kind = "remittance"
    commands = (WithdrawFunds, ReturnBankPayment, ConfirmRemittance, RejectRemittance)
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
        elif isinstance(command, ReturnBankPayment) and self.remittance is None:
            purpose, due = f"Return of payment {command.payment}", rules.unmatched.returned_by
            remittance = self._ordered(UNMATCHED, command.amount, command.bank_account, purpose, due, decision)
        elif self.remittance and self.status == "ordered" and isinstance(command, ConfirmRemittance | RejectRemittance):
            remittance = self._settled(self.remittance, command, decision)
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

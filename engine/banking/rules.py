"""The section of the rule files on bank payments, and the facts that it can ask about."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated

from engine.rules.calendar import DueTime
from engine.rules.checks import Checks
from engine.rules.expressions import Template
from engine.rules.sections import Cited, Section
from schemas.money.banking import BankPayment, DepositAccount, WithdrawFunds
from schemas.values import Model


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
    purpose: Template[BankPayment]
    """The purpose of payment of the transfer back."""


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


def compact(number: str) -> str:
    """Banks break lines and change case where they like."""
    return "".join(number.split()).upper()

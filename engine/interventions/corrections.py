"""What every correction has in common: the rules' say, its line in the register, and the notice of it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Annotated, NamedTuple

from engine.decision import Decision, refuse
from engine.members.parties import with_broker
from engine.money.ledger import Ledger
from engine.money.pricing import need_payable, smallest_sum
from engine.notices import notify
from engine.rules.checks import Checks
from engine.rules.sections import Cited, MarketHead, Section
from schemas.commands import SYSTEM
from schemas.interventions.corrections import Corrigible, Reversal, Reverse
from schemas.money.ledger import OUTSIDE, Posting, ReverseTransfer
from schemas.values import plain


@dataclass(slots=True)
class CorrectionFacts:
    """Staff correct an earlier entry."""

    what: Annotated[Corrigible, "What kind of entry it is."]
    days_ago: Annotated[int, "How many days ago it was made."]
    amount: Annotated[Decimal | None, "The sum that is taken back, if any is."]


class Corrections(Section, Cited):
    """Correcting what staff or members have entered. Where this is left out, staff may always do so."""

    key = "corrections"

    checks: Checks[CorrectionFacts] | None = None
    """What a correction must satisfy. Those that follow from another are not checked again."""
    may_overdraw: bool = False
    """Whether a deposit can be taken back although it is blocked or spent. That needs margin calls to collect it."""


class Corrected(NamedTuple):
    """The entry that was wrong."""

    what: Corrigible
    subject: str
    made_at: datetime
    member: str | None = None
    follows: bool = False
    """Whether it is wrong only because another was, whose correction the rules have allowed."""


def correct(
    entry: Corrected,
    effect: str,
    reason: str,
    decision: Decision,
    amount: Decimal | None = None,
    *,
    tell: Iterable[str] = (),
) -> Reversal:
    """Refuse unless the rules allow it, and otherwise put it on record. The caller makes the change itself."""
    rules = decision.rules.get(Corrections)
    if rules and rules.checks and decision.by.role == "staff" and not entry.follows:
        days_ago = (decision.today - decision.rules.calendar.day_of(entry.made_at)).days
        decision.enforce(rules.checks, CorrectionFacts(entry.what, days_ago, amount))

    for reader in dict.fromkeys((*(with_broker(entry.member, decision) if entry.member else ()), *tell)):
        notify(
            decision, reader, topic="correction", clause=rules.clause if rules else SYSTEM, text=f"{effect} {reason}"
        )

    return decision.keep(
        Reversal(
            market=decision.market,
            process=str(decision.process),
            entry=decision.entry,
            line=decision.next_line(),
            at=decision.now,
            by=decision.by.name,
            what=entry.what,
            subject=entry.subject,
            member=entry.member,
            amount=amount,
            effect=effect,
            reason=reason,
        )
    )


def reverse_posting(
    entry: Corrected, posted: Decimal, command: Reverse, ledger: Ledger, account: str, decision: Decision
) -> Decimal:
    """Take back all or part of what entered an account from outside, or left it if `posted` is negative.

    Returns the change to the account.
    """
    earlier = decision.select(Reversal, market=decision.market, subject=entry.subject, what=entry.what)
    left = abs(posted) - sum(each.amount or 0 for each in earlier)
    amount = left if command.amount is None else command.amount
    if not 0 < amount <= left:
        refuse("reversible-amount", f"{plain(left)} {ledger.asset} of the {entry.what} is left to be reversed.")

    if amount != left:
        need_payable(
            amount, smallest_sum(decision) if ledger.asset == decision.rules[MarketHead].currency else Decimal(1)
        )

    may_overdraw = (rules := decision.rules.get(Corrections)) and rules.may_overdraw
    if posted > 0 and amount > (free := ledger.balance(account).free) and not may_overdraw:
        refuse(
            "free-funds", f"Only {plain(free)} {ledger.asset} is free. Reverse that now, and the rest once it is freed."
        )

    effect = f"{plain(amount)} {ledger.asset} of the {entry.what} {entry.subject} is reversed."
    correct(entry, effect, command.reason, decision, amount)
    ledger.post(account, OUTSIDE, taken := amount.copy_sign(posted), f"reversal of the {entry.what} {entry.subject}")
    return -taken


def reverse_transfer(command: ReverseTransfer, account: str, decision: Decision) -> tuple[str, Decimal]:
    """A deposit or a pay-out that this process recorded. Returns its asset, and the change to the account."""
    where = {"market": decision.market, "process": str(decision.process), "entry": command.entry, "account": account}
    postings = [each for each in decision.select(Posting, **where) if each.purpose in ("deposit", "pay-out")]
    if not postings:
        refuse("known-transfer", f"Entry {command.entry} is no deposit or pay-out of {account}.")

    posting = postings[0]
    what: Corrigible = "deposit" if posting.amount > 0 else "pay-out"
    entry = Corrected(what, f"{decision.process.name}#{command.entry}", posting.at, posting.member)
    return posting.asset, reverse_posting(
        entry, posting.amount, command, Ledger(decision, posting.asset), account, decision
    )

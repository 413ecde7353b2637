"""Tells people what a decision means for them, and keeps track of what they must do."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Literal

from engine.decision import Decision
from engine.rules.sections import Clause, EditionHead, Section
from schemas.messaging.notices import Duty, Notice

Topic = Literal[
    "admission",
    "funds",
    "auction-changed",
    "auction-declined",
    "other-rules",
    "auction-result",
    "orders-withdrawn",
    "set-off",
    "price-missing",
    "default",
    "message-refused",
    "sum-not-computed",
]
_MOST_NAMED = 10


class Notices(Section):
    """Notices that no other section gives a clause."""

    key = "notices"

    sent: dict[Topic, Clause]
    """The clause of each, by its topic. One that is left out is not sent."""


def notify(decision: Decision, to: str, *, topic: str, clause: str, text: str) -> Notice:
    return decision.keep(
        Notice(
            market=decision.market,
            process=str(decision.process),
            entry=decision.entry,
            line=decision.next_line(),
            at=decision.now,
            to=to,
            topic=topic,
            clause=clause,
            text=text,
        )
    )


def inform(decision: Decision, readers: Iterable[str], topic: Topic, text: str) -> None:
    """Notify each reader once, if the rules have this topic."""
    for reader in dict.fromkeys(readers) if is_sent(topic, decision) else ():
        notify(decision, reader, topic=topic, clause=decision.rules[Notices].sent[topic], text=text)


def is_sent(topic: Topic, decision: Decision) -> bool:
    return Notices in decision.rules and topic in decision.rules[Notices].sent


def under_other_rules(auction: str, decision: Decision) -> str:
    edition = f"{decision.rules[EditionHead].title} ({decision.rules.hash[:12]})"
    return f"{auction} was announced under other rules, and is held under {edition}. A public notice says what changed."


def some_of(names: Sequence[str]) -> str:
    """As a notice lists them: "a, b and 7 more"."""
    rest = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {rest} more" if rest > 0 else "")


def local(moment: datetime, decision: Decision) -> str:
    """A moment as a notice words it."""
    return f"{decision.rules.calendar.local(moment):%Y-%m-%d %H:%M}"


def impose(
    decision: Decision,
    member: str,
    name: str,
    *,
    due_at: datetime,
    clause: str,
    text: str,
    amount: Decimal | None = None,
) -> Duty:
    """Open a duty, or move its deadline."""
    return decision.keep(
        Duty(
            market=decision.market,
            process=str(decision.process),
            name=name,
            member=member,
            clause=clause,
            text=text,
            due_at=due_at,
            status="open",
            amount=amount,
        )
    )


def discharge(decision: Decision, member: str, name: str, status: Literal["done", "lapsed"] = "done") -> None:
    """End a duty that this process imposed, if it is open."""
    duty = decision.find(Duty, decision.market, str(decision.process), name, member)
    if duty and duty.status == "open":
        decision.keep(duty.model_copy(update={"status": status}))

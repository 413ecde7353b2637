"""Keeps notices and duties."""

from datetime import datetime
from typing import Literal

from engine.decision import Decision
from schemas.messaging.notices import Duty, Notice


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


def impose(decision: Decision, member: str, name: str, *, due_at: datetime, clause: str, text: str) -> Duty:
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
        )
    )


def discharge(decision: Decision, member: str, name: str, status: Literal["done", "lapsed"] = "done") -> None:
    """End a duty that this process imposed, if it is open."""
    duty = decision.find(Duty, decision.market, str(decision.process), name, member)
    if duty and duty.status == "open":
        decision.keep(duty.model_copy(update={"status": status}))

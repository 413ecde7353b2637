"""Begins and ends suspensions. What one does to orders, lots or a member is for the machine that calls these."""

from collections.abc import Sequence
from datetime import datetime
from typing import TypeVar

from engine.decision import Decision, refuse
from engine.rules.sections import Clause, Section
from schemas.interventions.suspensions import OWN_DECISION, Scope, Suspended, Suspension, WithCause
from schemas.values import Code

S = TypeVar("S", bound=Suspended)


class Causes(Section):
    """Why staff may suspend trading or a member, besides the exchange's own decision."""

    key = "suspension_causes"

    listed: dict[Code, Clause]
    """The clause of each cause, by the word that staff name it with."""


def cause_of(command: WithCause, decision: Decision) -> str:
    """Tradehall's own processes have causes of their own, such as a measure's number."""
    known = [OWN_DECISION, *_listed(decision)]
    if command.cause not in (None, *known) and decision.by.role != "process":
        refuse("known-cause", f"The causes of a suspension are: {', '.join(known)}.")
    return command.cause or OWN_DECISION


def clause_for(cause: str, usual: str, decision: Decision) -> str:
    return _listed(decision).get(cause, usual)


def suspend(
    decision: Decision, scope: Scope, subject: str, cause: str, reason: str, **times: datetime | None
) -> Suspension:
    earlier = decision.select(Suspension, market=decision.market, scope=scope, subject=subject)
    fields = {"scope": scope, "subject": subject, "cause": cause, "reason": reason, "since": decision.now, **times}
    return decision.keep(Suspension.model_validate({"market": decision.market, "number": len(earlier) + 1, **fields}))


def unended(decision: Decision, scope: Scope, subject: str | tuple[str, ...]) -> list[Suspension]:
    return decision.select(Suspension, market=decision.market, scope=scope, subject=subject, resumes_at=None)


def meant(standing: Sequence[S], cause: str | None) -> list[S]:
    """Those that a resumption ends. It need not name their cause if they have but one."""
    causes = sorted({each.cause for each in standing})
    cause = cause or (causes[0] if len(causes) == 1 else OWN_DECISION)
    if cause not in causes:
        refuse("standing-cause", f"No suspension stands for the cause '{cause}'. Name one of: {', '.join(causes)}.")
    return [each for each in standing if each.cause == cause]


def resume(suspensions: Sequence[S], decision: Decision, **changes: object) -> list[S]:
    return [decision.keep(each.model_copy(update={"resumes_at": decision.now, **changes})) for each in suspensions]


def _listed(decision: Decision) -> dict[str, str]:
    return rules.listed if (rules := decision.rules.get(Causes)) else {}

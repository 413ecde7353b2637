"""Invariants that take two runs: a twin differs in one thing, which must make no difference to what is shown."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, NamedTuple

from scenarios.file import Scenario, Step
from schemas.clearing.derivatives import DerivativeTrade
from schemas.messaging.notices import STAFF, Notice
from schemas.securities.registers import Execution
from simulator.decided import Decided
from simulator.invariant import Broken
from simulator.trades import fills_of
from simulator.trial import Trial

MOST_TWINS = 4
"""Of one kind, in one run."""
STEPS_AFTER_THE_SECRET = 100
_MADE_OF_KEYS = {"signatures", "fingerprint", "pem", "issuer", "valid_until"}
"""Signing keys are new in every run."""


class Twin(NamedTuple):
    scenario: Scenario
    insiders: frozenset[str] = frozenset()
    """The members who may know how it differs."""
    secret: frozenset[str] = frozenset()
    """The refs of the steps that differ."""
    forgetful: bool = False


@dataclass(frozen=True)
class TwinInvariant:
    name: str
    clauses: dict[str, str]
    twins: Callable[[Scenario], Iterator[Twin]]


def _with_one_changed(
    scenario: Scenario, is_secret: Callable[[Step], bool], change: Callable[[Step], Step | None], *also: str
) -> Iterator[Twin]:
    """A secret soon comes out in a trade, which ends the comparison. So each twin has one step changed."""
    for place, secret in [each for each in enumerate(scenario.steps) if is_secret(each[1])][:MOST_TWINS]:
        kept = scenario.steps[: place + STEPS_AFTER_THE_SECRET]
        until = scenario.until if len(kept) == len(scenario.steps) else kept[-1].at
        steps = filter(None, (change(step) if step is secret else step for step in kept))
        insiders = {secret.actor, *also, *_sharing_a_beneficiary(secret, scenario)}
        ref = secret.values.get("ref", f"step-{secret.number}")
        yield Twin(replace(scenario, steps=list(steps), until=until), frozenset(insiders), frozenset({ref}))


def _sharing_a_beneficiary(secret: Step, scenario: Scenario) -> set[str]:
    """The rule against trading with oneself rightly tells them of the order."""
    clients = [step.values for step in scenario.steps if step.do == "register_client"]
    own = (secret.actor, secret.values.get("client"))
    persons = {each["person"] for each in clients if (each["member"], each["code"]) == own} or {secret.actor}
    return persons | {each["member"] for each in clients if each["person"] in persons}


def _with(step: Step, **values: Any) -> Step:
    return replace(step, values=step.values | values)


def _smaller_icebergs(scenario: Scenario) -> Iterator[Twin]:
    return _with_one_changed(
        scenario,
        lambda step: step.do == "order" and "visible" in step.values,
        lambda step: _with(step, lots=str(int(step.values["visible"]) * 2)),
    )


def _fewer_dark_orders(scenario: Scenario) -> Iterator[Twin]:
    return _with_one_changed(
        scenario, lambda step: step.do == "order" and step.values.get("mode", "").startswith("block"), lambda _: None
    )


def _other_sealed_bids(scenario: Scenario) -> Iterator[Twin]:
    offerors = [step.values.get("seller") or step.values["buyer"] for step in scenario.steps if _opens_offering(step)]
    return _with_one_changed(
        scenario,
        lambda step: bool(offerors) and step.do == "bid" and "lots" in step.values,
        lambda step: _with(step, lots=str(int(step.values["lots"]) + 7)),
        *offerors,
    )


def _opens_offering(step: Step) -> bool:
    return step.do in ("open_placement", "open_redemption")


def _richer_member(scenario: Scenario) -> Iterator[Twin]:
    for code, member in [each for each in scenario.members.items() if Decimal(each[1].values.get("cash", 0))][:1]:
        richer = replace(member, values=member.values | {"cash": str(Decimal(member.values["cash"]) + 777)})
        clients = {other for other, each in scenario.members.items() if each.values.get("broker") == code}
        insiders = {code, member.values.get("broker", code), *clients}
        yield Twin(replace(scenario, members=scenario.members | {code: richer}), frozenset(insiders))


TWIN_INVARIANTS = {
    each.name: each
    for each in (
        TwinInvariant("icebergs-stay-hidden", {"moex": "1.2.6.1"}, _smaller_icebergs),
        TwinInvariant("dark-orders-stay-hidden", {"moex": "1.11.6.7"}, _fewer_dark_orders),
        TwinInvariant("sealed-bids-stay-hidden", {"moex": "1.8.3.7"}, _other_sealed_bids),
        TwinInvariant("funds-stay-hidden", {}, _richer_member),
        TwinInvariant("restoring-changes-nothing", {}, lambda scenario: iter([Twin(scenario, forgetful=True)])),
    )
}


class _Event(NamedTuple):
    what: str
    content: Any
    reveals: bool = False
    """Whether it may rightly differ, and so gives the secret away."""


@dataclass
class _Parting(Exception):
    one: _Event | None
    other: _Event | None


async def differences(first: Trial, twin: Twin) -> list[Broken]:
    """The first thing that an outsider is shown differently, unless the secret has rightly come out before."""
    second = Trial(twin.scenario, first.rules, (), forgetful=twin.forgetful)
    expected = (event for decided in first.journal for event in _events(decided, first, twin))

    def compare(events: Iterable[_Event | None]) -> None:
        for other in events:
            if (one := next(expected, None)) != other:
                raise _Parting(one, other)

    second.stage.watchers.append(lambda decided: compare(_events(decided, second, twin)))
    try:
        await second.run()
        if twin.scenario.until == first.now:
            compare([None])
    except _Parting as parting:
        events = [each for each in (parting.one, parting.other) if each]
        if twin.forgetful or not any(each.reveals for each in events):
            one, other = (each.content if each else "nothing" for each in (parting.one, parting.other))
            return [Broken(events[0].what, f"One run has {one}, and its twin {other}")]
    return []


def _events(decided: Decided, trial: Trial, twin: Twin) -> Iterator[_Event]:
    answer, reader = decided.answer, decided.by.name
    outsider, named = decided.by.role == "trading" and reader not in twin.insiders, f"{reader}/{answer.ref}"
    if decided.by.role != "process":
        if answer.ref not in twin.secret:
            outcome = [each.message for each in answer.breaches] if outsider else answer.outcome
            yield _Event("a refusal", (named, outcome), reveals=not outsider)
        elif answer.outcome != "accepted":
            yield _Event("the secret step", named, reveals=True)
    if trades := _trades(decided, trial):
        yield _Event("trades", trades, reveals=True)
    if outsider or twin.forgetful:
        # The entry's number comes last, so that it does not hide another difference in the same answer.
        for key, value in (*answer.result.items(), ("entry", answer.entry)):
            if key not in _MADE_OF_KEYS:
                yield _Event(f"'{key}' in an answer", (named, key, value))
    for notice in decided.new(Notice):
        if notice.to in twin.insiders or notice.to == STAFF:
            yield _Event("a notice", (notice.to, notice.topic), reveals=True)
        else:
            yield _Event(f"a notice on {notice.topic}", (notice.to, notice.text))


def _trades(decided: Decided, trial: Trial) -> list[Any]:
    sized: list[Execution | DerivativeTrade] = [*decided.new(Execution), *decided.new(DerivativeTrade)]
    return [(each.member, each.lots, each.price) for each in sized] or list(fills_of(decided, trial.stage.kept))

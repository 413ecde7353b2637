"""Stops trading: in a security when staff halt it, and by a member when it loses its admission.

Every order and every auction reads the record of a halt, so a halt holds at once.
"""

from engine.decision import Decision, refuse
from engine.interventions.suspensions import cause_of, clause_for, meant, resume, suspend, unended
from engine.machine import Machine
from engine.notices import notify, some_of
from engine.securities.rules import DayPlan, Securities
from schemas.commands import Command
from schemas.interventions.suspensions import OWN_DECISION, Suspension
from schemas.members.admission import MemberChanged
from schemas.messaging.notices import PUBLIC
from schemas.process import ProcessId
from schemas.securities.commands import EVERY_SECURITY, LIVE, ChangeOfHalt, HaltTrading, RemoveOrders, ResumeTrading
from schemas.securities.negotiation import NegotiatedOrder
from schemas.securities.offerings import OfferingBid
from schemas.securities.packages import OrderPackage, package_process
from schemas.securities.registers import Funded, SecurityOrder, TradingHalt

_KEPT_BY: dict[str, type[Funded]] = {"book": SecurityOrder, "negotiation": NegotiatedOrder, "offering": OfferingBid}


class Halts(Machine):
    kind = "halts"
    commands = (HaltTrading, ResumeTrading, MemberChanged)
    needs = (DayPlan,)
    follows_members_as = EVERY_SECURITY

    def decide(self, command: Command, decision: Decision) -> None:
        if isinstance(command, MemberChanged):
            _remove_orders_if_barred(command.member, decision)
            return

        assert isinstance(command, ChangeOfHalt)
        listed, halting = decision.rules[Securities].listed, isinstance(command, HaltTrading)
        if command.instrument and command.instrument not in listed:
            refuse("known-security", f"There is no security {command.instrument}.")
        named, what = (
            (command.instrument,) if command.instrument else tuple(listed),
            command.instrument or "every security",
        )

        cause = _halt(command, named, decision) if halting else _resume(command, named, decision)
        if cause is None:
            refuse("halt", f"Trading in {what} is {'halted already' if halting else 'not halted'}.")

        halted = _mark(named, command.reason, decision)
        text = f"Trading in {what} {'is halted' if halting else 'resumes'}: {command.reason}"
        if halted and not halting:
            text = f"A halt of {what} has ended: {command.reason} Another still stands for {some_of(halted)}."
        clause = clause_for(cause, decision.rules[DayPlan].halts_clause, decision)
        notify(decision, PUBLIC, topic=command.do, clause=clause, text=text)


def _halt(command: ChangeOfHalt, named: tuple[str, ...], decision: Decision) -> str | None:
    """Returns the cause, unless that has halted the same already."""
    cause, (general, own, unexplained) = cause_of(command, decision), _take_stock(named, decision)
    if cause == OWN_DECISION and len(unexplained) == len(named):
        return None
    if command.instrument:
        if any(each.cause == cause for each in own):
            return None
        suspend(decision, "instrument", command.instrument, cause, command.reason)
    else:
        if any(each.cause == cause and not each.spared for each in general):
            return None
        resume([each for each in general if each.cause == cause], decision)
        suspend(decision, "market", decision.market, cause, command.reason)
    return cause


def _resume(command: ChangeOfHalt, named: tuple[str, ...], decision: Decision) -> str | None:
    """Returns the cause of what has ended, if anything stood."""
    general, own, _ = _take_stock(named, decision)
    if command.instrument:
        general = [each for each in general if each.concerns(command.instrument)]
        ending = meant([*own, *general], command.cause) if own or general else []
        if ending and ending[0].scope == "market":
            decision.keep(ending[0].model_copy(update={"spared": [*ending[0].spared, command.instrument]}))
        else:
            resume(ending[:1], decision)
    elif general:
        ending = resume(meant(general, command.cause), decision)
    else:
        # With the market itself open, this ends the securities' own halts. One that has outlasted a halt of the
        # market must be named, so that a resumption which is sent twice cannot end it.
        past = decision.select(Suspension, market=decision.market, scope="market")
        last = max((each.resumes_at for each in past if each.resumes_at), default=None)
        cause = command.cause or OWN_DECISION
        ending = resume([each for each in own if each.cause == cause and not (last and each.since <= last)], decision)
        if own and not ending:
            subjects = some_of(sorted({each.subject for each in own}))
            refuse("standing-cause", f"The market is not halted. Resume each of these by name: {subjects}.")
    return ending[0].cause if ending else None


def _take_stock(named: tuple[str, ...], decision: Decision) -> tuple[list[Suspension], list[Suspension], list[str]]:
    """The market's suspensions, the securities' own, and the securities that have had none although they are halted.

    Those were halted by 0.1.0, which kept no cause. Each now gets a suspension by the exchange's own decision.
    """
    unexplained = []
    for code, suspended in _suspended(named, decision).items():
        if not suspended and (halt := _marked(code, decision)):
            suspend(decision, "instrument", code, OWN_DECISION, halt.reason, since=halt.since)
            unexplained.append(code)
    return unended(decision, "market", decision.market), unended(decision, "instrument", named), unexplained


def _suspended(named: tuple[str, ...], decision: Decision) -> dict[str, bool]:
    general = unended(decision, "market", decision.market)
    own = {each.subject for each in unended(decision, "instrument", named)}
    return {code: code in own or any(each.concerns(code) for each in general) for code in named}


def _mark(named: tuple[str, ...], reason: str, decision: Decision) -> list[str]:
    """Bring the records that orders read into line with the suspensions. Returns the securities that are halted."""
    for code, suspended in (states := _suspended(named, decision)).items():
        if (halt := _marked(code, decision)) is None and suspended:
            decision.keep(TradingHalt(market=decision.market, instrument=code, reason=reason, since=decision.now))
        elif halt and not suspended:
            decision.keep(halt.model_copy(update={"lifted_at": decision.now}))
    return [code for code, suspended in states.items() if suspended]


def _marked(instrument: str, decision: Decision) -> TradingHalt | None:
    halt = decision.find(TradingHalt, decision.market, instrument)
    return halt if halt and halt.lifted_at is None else None


def is_halted(decision: Decision, instrument: str) -> bool:
    """A security that is listed during a halt of the market has no record of its own."""
    return _marked(instrument, decision) is not None or any(
        each.concerns(instrument) for each in decision.if_any(lambda: unended(decision, "market", decision.market))
    )


def _remove_orders_if_barred(code: str, decision: Decision) -> None:
    market, member = decision.market, decision.member(code)
    if member is None or member.status == "admitted":
        return

    places = [
        ProcessId(market=market, kind=kind, name=name)
        for kind, register in _KEPT_BY.items()
        for name in sorted(
            {order.board for order in decision.select(register, market=market, member=code, status=LIVE)}
        )
    ]
    running = ("scheduled", "running")
    for package in decision.if_any(lambda: decision.select(OrderPackage, market=market, member=code, status=running)):
        places.append(package_process(market, code, package.ref))
    for place in places:
        decision.send(
            place, RemoveOrders(ref=decision.next_ref(), member=code, reason=f"The member was {member.status}.")
        )

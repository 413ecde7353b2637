"""Stops trading: in a security when staff halt it, and by a member when it loses its admission.

Every order and every auction reads the record of a halt, so a halt holds at once.
"""

from engine.decision import Decision, refuse
from engine.machine import Machine
from engine.messaging.notices import notify
from engine.securities.registration import is_halted
from engine.securities.rules import DayPlan, Securities
from schemas.commands import Command
from schemas.members.admission import MemberChanged
from schemas.messaging.notices import PUBLIC
from schemas.process import ProcessId
from schemas.securities.commands import EVERY_SECURITY, LIVE, ChangeOfHalt, HaltTrading, RemoveOrders, ResumeTrading
from schemas.securities.negotiation import NegotiatedOrder
from schemas.securities.offerings import OfferingBid
from schemas.securities.registers import Funded, SecurityOrder, TradingHalt

_KEPT_BY: dict[str, type[Funded]] = {"book": SecurityOrder, "negotiation": NegotiatedOrder, "offering": OfferingBid}


class Halts(Machine):
    kind = "halts"
    commands = (HaltTrading, ResumeTrading, MemberChanged)
    needs = (DayPlan,)
    follows_members_as = EVERY_SECURITY

    def decide(self, command: Command, decision: Decision) -> None:
        if isinstance(command, MemberChanged):
            self._remove_orders_if_barred(command.member, decision)
        else:
            assert isinstance(command, ChangeOfHalt)
            self._change(command, decision)

    def _remove_orders_if_barred(self, code: str, decision: Decision) -> None:
        member = decision.member(code)
        if member is None or member.status == "admitted":
            return
        for kind, register in _KEPT_BY.items():
            live = decision.select(register, market=decision.market, member=code, status=LIVE)
            for name in sorted({order.board for order in live}):
                removal = RemoveOrders(ref=decision.next_ref(), member=code, reason=f"The member was {member.status}.")
                decision.send(ProcessId(market=decision.market, kind=kind, name=name), removal)

    def _change(self, command: ChangeOfHalt, decision: Decision) -> None:
        listed, halting = decision.rules[Securities].listed, isinstance(command, HaltTrading)
        if command.instrument and command.instrument not in listed:
            refuse("known-security", f"There is no security {command.instrument}.")
        named, what = [command.instrument] if command.instrument else listed, command.instrument or "every security"
        changing = [code for code in named if is_halted(decision, code) != halting]
        if not changing:
            refuse("halt", f"Trading in {what} is {'halted already' if halting else 'not halted'}.")
        for code in changing:
            if halting:
                decision.keep(
                    TradingHalt(market=decision.market, instrument=code, reason=command.reason, since=decision.now)
                )
            elif halt := decision.find(TradingHalt, decision.market, code):
                decision.keep(halt.model_copy(update={"lifted_at": decision.now}))
        text = f"Trading in {what} {'is halted' if halting else 'resumes'}: {command.reason}"
        notify(decision, PUBLIC, topic=command.do, clause=decision.rules[DayPlan].halts_clause, text=text)

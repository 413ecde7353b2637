"""Trades that the clearing house has registered without orders, such as the delivery of futures."""

from pydantic import BaseModel

from engine.decision import Decision, Refused, refuse
from engine.machine import Machine
from engine.members.standing import Part, barred_among
from engine.money.ledger import Ledger
from engine.notices import notify
from engine.securities.blotter import Blotter, Party
from engine.securities.facts import DirectFacts
from engine.securities.halts import is_halted
from engine.securities.listing import Listing, listing_of
from engine.securities.registration import Applicant
from engine.securities.rules import DayPlan, DirectTrades
from schemas.commands import Command
from schemas.messaging.notices import STAFF
from schemas.securities.commands import RegisterTrade


class DirectTrading(Machine):
    kind = "direct"
    commands = (RegisterTrade,)
    needs = (DirectTrades,)

    @property
    def labels(self) -> dict[str, str]:
        return {"Instrument": self.process.name}

    def decide(self, command: Command, decision: Decision) -> BaseModel | None:
        assert isinstance(command, RegisterTrade)
        try:
            listing = listing_of(
                decision.rules, self.process.name, command.mode, decision.today, command.settlement_code
            )
            buyer, seller = _parties(command, listing, decision)
        except Refused as refused:
            if decision.by.role != "process":
                raise
            # Another process hears no answer, so staff must.
            what = f"{command.quantity} {self.process.name} from {command.seller} to {command.buyer}"
            text = f"{what} could not be registered. " + " ".join(breach.message for breach in refused.breaches)
            notice = notify(decision, STAFF, topic="trade-refused", clause=refused.breaches[0].clause, text=text)
            raise Refused(refused.breaches, [notice]) from None
        blotter = Blotter(decision, listing)
        blotter.trade(buyer, seller, command.quantity // listing.lot, command.price, quantity=command.quantity)
        blotter.post()
        return None


def _parties(command: RegisterTrade, listing: Listing, decision: Decision) -> tuple[Party, Party]:
    if not listing.mode.without_orders:
        refuse("without-orders", f"The mode {command.mode} has no trades without orders.")
    buyer = Applicant(decision, command.buyer, None, command.buyer_account)
    seller = Applicant(decision, command.seller, None, command.seller_account)
    facts = DirectFacts(
        request=command,
        mode=listing.mode,
        settlement_code=listing.settlement_code,
        buyer_account_type=buyer.account_type,
        seller_account_type=seller.account_type,
        cost=listing.bill(command.quantity, command.price).cost,
        buyer_cash=Ledger(decision).balance(buyer.account).free,
        seller_securities=Ledger(decision, listing.instrument).balance(seller.account).free,
        halted=bool(decision.if_any(lambda: [listing.instrument] if is_halted(decision, listing.instrument) else [])),
        in_hours=decision.rules[DayPlan].is_open(decision.now, decision.rules.calendar),
    )
    decision.enforce(decision.rules[DirectTrades].checks, facts)
    if barred := barred_among([Part(buyer.member, "buy"), Part(seller.member, "sell")], "entry", decision):
        raise Refused(list(barred.values()))
    if command.quantity <= 0 or command.price <= 0:
        refuse("tradable", "The quantity and the price must be above zero.")
    return Party(buyer.member, buyer.account, None, command.ref), Party(
        seller.member, seller.account, None, command.ref
    )

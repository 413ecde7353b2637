"""Who acts for whom, and in which hours."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Annotated

from pydantic import Field

from engine.decision import Decision, Refused, refuse
from engine.notices import notify
from engine.rules.checks import Checks
from engine.rules.sections import Cited, Section
from schemas.commands import Breach
from schemas.lot_auction.deal import Deal
from schemas.lot_auction.registers import LotAuction, TradingParty
from schemas.members.admission import Member
from schemas.money.banking import DepositAccount
from schemas.records import Between
from schemas.values import TimeOfDay

Now = Annotated[datetime, "When the command arrived."]


@dataclass(slots=True)
class RepresentationFacts:
    """A member acts for itself or for a client."""

    principal: Annotated[str, "The code of the member on whose behalf the command was sent."]
    represents: Annotated[bool, "Whether the sender is that member's broker, or is that member and has no broker."]


class Representation(Section):
    """Brokers and their clients."""

    key = "representation"

    checks: Checks[RepresentationFacts]
    """Nothing else is checked once one of these is broken, so that a stranger learns nothing of the member."""


@dataclass(slots=True)
class HoursFacts:
    """A member takes an action that binds it, other than a bid."""

    opens: Annotated[time, "When the trading day begins."]
    closes: Annotated[time, "When it ends."]
    within_hours: Annotated[bool, "Whether it is between those times on a business day."]
    extended: Annotated[bool, "Whether, outside those hours, an auction that ran late still keeps the day open."]


class ActionHours(Section, Cited):
    """The trading day."""

    key = "action_hours"

    opens: TimeOfDay
    """When it begins."""
    closes: TimeOfDay
    """When it ends."""
    minutes_after_late_auction: int = Field(ge=0, le=1440)
    """How long it goes on after an auction that ends later than that."""
    checks: Checks[HoursFacts]
    """What every such action must satisfy."""


@dataclass(frozen=True, slots=True)
class Acting:
    party: Member
    broker: Member

    @property
    def named(self) -> TradingParty:
        party = self.party
        return TradingParty(code=party.code, name=party.name, resident=party.resident, broker=self.broker.code)


def acting_for(client: str | None, decision: Decision) -> Acting:
    """The sender, and the member on whose behalf it may act."""
    code = client or decision.by.name
    account = decision.find(DepositAccount, decision.market, code)
    represents = (account.broker if account else code) == decision.by.name
    decision.enforce(decision.rules[Representation].checks, RepresentationFacts(code, represents))
    party, broker = decision.member(code), decision.member()
    if party is None or broker is None:
        refuse("known-member", f"{decision.by.name if party else code} is not a member of this market.")
    return Acting(party, broker)


def enforce_in_hours(decision: Decision, breaches: list[Breach]) -> None:
    """Refuse with these breaches, and with those of the trading day's hours."""
    hours, calendar = decision.rules[ActionHours], decision.rules.calendar
    on_the_clock = hours.opens <= calendar.local(decision.now).time() <= hours.closes
    within = on_the_clock and calendar.is_business_day(decision.today)
    facts = HoursFacts(hours.opens, hours.closes, within, not within and _day_is_extended(hours, decision))
    if breaches := breaches + decision.broken(hours.checks, facts):
        raise Refused(breaches)


def _day_is_extended(hours: ActionHours, decision: Decision) -> bool:
    since = decision.now - timedelta(minutes=hours.minutes_after_late_auction)
    return bool(decision.select(LotAuction, market=decision.market, status="open")) or any(
        auction.closed_at and auction.closed_at > decision.rules.calendar.moment(auction.date, hours.closes)
        for auction in decision.select(LotAuction, market=decision.market, closed_at=Between(since))
    )


def with_broker(member: str, decision: Decision) -> list[str]:
    """The readers of a notice about a member that may be a broker's client."""

    def broker() -> list[str]:
        account = decision.find(DepositAccount, decision.market, member)
        return [account.broker] if account and account.broker != member else []

    return [member, *(decision.if_any(broker) if Representation in decision.rules else ())]


def tell(decision: Decision, party: TradingParty, *, topic: str, clause: str, text: str) -> None:
    """Notify a party and, if it is a client, its broker."""
    for member in dict.fromkeys((party.code, party.broker)):
        notify(decision, member, topic=topic, clause=clause, text=text)


def tell_both(deal: Deal, topic: str, clause: str, text: str, decision: Decision) -> None:
    """A broker who acts for both sides is told once."""
    for member in deal.concerns:
        notify(decision, member, topic=topic, clause=clause, text=text)

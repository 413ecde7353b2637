"""Whether a party may still take part. What was true when it entered is asked again whenever something takes effect."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

from engine.decision import Decision, system_breach
from engine.rules.checks import Checks
from engine.rules.sections import Section
from schemas.auction.registers import Auction
from schemas.commands import Breach
from schemas.lot_auction.registers import LotAuction, TradingParty
from schemas.members.admission import Member
from schemas.members.sanctions import BanScope, TradingBan
from schemas.values import Side

Occasion = Literal["entry", "opening", "activation", "match", "close"]


class Part(NamedTuple):
    """The part that a member takes in an auction or a trade."""

    code: str
    side: Side
    initiates: bool = False
    broker: str | None = None


@dataclass(slots=True)
class PartyFacts:
    """Something takes effect for a party."""

    at: Annotated[Occasion, "What does: its bid or transaction, an opening, its order's activation, a match, a close."]
    party: Annotated[Member, "The member on whose behalf it is done."]
    broker: Annotated[Member, "The trading participant who acts: the party itself, unless that is a broker's client."]
    side: Annotated[Side, "Whether the party buys or sells."]
    initiates: Annotated[bool, "Whether the auction or offering is the party's own."]
    bans: Annotated[list[BanScope], "The bans in force on the party or its broker that could concern this auction."]
    auction: Annotated[Auction | None, "The auction, if it is one of identical lots."]
    lot_auction: Annotated[LotAuction | None, "The auction, if it is one of unlike lots."]


class StandingRules(Section):
    """Who may take part, at each moment when something takes effect."""

    key = "standing"

    checks: Checks[PartyFacts]
    """A bidder that breaks one loses its orders, and an initiator its auction. The message may be published."""


def objections(
    part: Part, at: Occasion, decision: Decision, auction: Auction | None = None, lot_auction: LotAuction | None = None
) -> list[Breach]:
    """Why the party may not go on. Whatever the rules say, only an admitted member's order trades in a book."""
    rules, in_book = decision.rules, at in ("activation", "match")

    def look() -> list[Breach]:
        party, breaches = decision.member(part.code), []
        broker = decision.member(part.broker) if part.broker else party
        if party and broker and StandingRules in rules:
            bans = _bans((party.code, broker.code), lot_auction.initiator.code, decision) if lot_auction else []
            facts = PartyFacts(at, party, broker, part.side, part.initiates, bans, auction, lot_auction)
            breaches = decision.broken(rules[StandingRules].checks, facts)
        if in_book and not breaches and not (party and party.status == "admitted"):
            return [system_breach("admission", f"{part.code} is not at present admitted.")]
        return breaches

    return decision.if_any(look) if in_book or StandingRules in rules else []


def barred_among(
    parts: Iterable[Part], at: Occasion, decision: Decision, auction: Auction | None = None
) -> dict[Part, Breach]:
    """Each with the first objection to it."""
    found = ((part, objections(part, at, decision, auction)) for part in dict.fromkeys(parts))
    return {part: breaches[0] for part, breaches in found if breaches}


def bans_on(party: TradingParty, initiator: str, decision: Decision) -> list[BanScope]:
    """What keeps a party, or its broker, from that initiator's auctions now."""
    return _bans((party.code, party.broker), initiator, decision)


def _bans(members: tuple[str, str], initiator: str, decision: Decision) -> list[BanScope]:
    bans = decision.select(TradingBan, market=decision.market, member=tuple(dict.fromkeys(members)), status="imposed")
    now = decision.now
    in_force = [ban for ban in bans if ban.starts_at <= now and (ban.ends_at is None or now < ban.ends_at)]
    return sorted({ban.scope for ban in in_force if ban.seller in (None, initiator)})


def cited(breach: Breach) -> str:
    """As a register gives a reason."""
    return f"{breach.message} ({breach.clause})"

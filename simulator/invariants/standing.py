"""Whoever trades is admitted and not banned at that moment, and so is its broker."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from schemas.interventions.suspensions import OWN_DECISION
from schemas.members.admission import TERMINATION
from simulator.decided import Decided
from simulator.invariant import Broken, Invariant
from simulator.stage import MemoryStage
from simulator.trades import Fill, fills_of


@dataclass
class _Ban:
    scope: str
    seller: str | None
    first_day: date
    months: int | None
    """Without them it lasts until debts are paid. The model ends it at the first payment."""
    violation: int
    ended: bool = False

    def bars(self, fill: Fill, day: date) -> bool:
        first = self.first_day
        months_past = (day.year - first.year) * 12 + day.month - first.month - (day.day < first.day)
        if self.ended or day < first or (self.months and months_past >= self.months):
            return False
        buys_in_a_sale = (fill.part, fill.side) == ("bidder", "buy")
        return {
            "all_auctions": True,
            "all_sales": buys_in_a_sale,
            "sales_of_seller": buys_in_a_sale and fill.counterparty == self.seller,
            "initiating_sales": (fill.part, fill.side) == ("initiator", "sell"),
        }[self.scope]


class Standing(Invariant):
    """From the moment at which staff have their answer. A suspension is ended by staff, or by what imposed it."""

    name = "every-party-has-standing"
    clauses = {"namex": "2.16, 3.1.1", "urb": "6.13, 14.5, 15.1.3", "moex": "1.2.1", "ncc": "14.3.5, 25.1"}

    def __init__(self, stage: MemoryStage) -> None:
        super().__init__(stage)
        self._admitted: set[str] = set()
        self._clients: set[str] = set()
        self._suspended_by: defaultdict[str, set[str]] = defaultdict(set)
        self._bans: defaultdict[str, list[_Ban]] = defaultdict(list)

    def after(self, decided: Decided) -> Iterator[Broken]:
        if decided.did:
            self._note(decided, decided.process.name)
        for fill in fills_of(decided, self.stage.kept):
            for member, part in {fill.broker: f"broker of the {fill.part}", fill.member: fill.part}.items():
                if lack := self._lack(member, fill, self.stage.rules.calendar.day_of(decided.at)):
                    yield Broken(f"{part} is {lack}", f"{fill} while {member} was {lack}")

    def _lack(self, member: str, fill: Fill, day: date) -> str | None:
        if member not in self._admitted:
            return "terminated"
        if self._suspended_by[member]:
            return "suspended"
        if fill.part == "client" and member not in self._clients:
            return "out of its category"
        return "banned" if any(ban.bars(fill, day) for ban in self._bans[member]) else None

    def _note(self, decided: Decided, member: str) -> None:
        fields, cause = decided.fields, decided.fields.get("cause", OWN_DECISION)
        match decided.did:
            case "admit":
                if member not in self._admitted:
                    self._suspended_by[member].clear()
                self._admitted.add(member)
                (self._clients.add if fields.get("client") else self._clients.discard)(member)
            case "terminate":
                self._admitted.discard(member)
            case "reinstate" if cause == TERMINATION:
                self._admitted.add(member)
            case "suspend":
                self._suspended_by[member].add(cause)
            case "reinstate":
                causes = self._suspended_by[member]
                self._suspended_by[member] = causes - {cause} if len(causes) > 1 else set()
            case "impose_ban":
                tomorrow = self.stage.rules.calendar.day_of(decided.at) + timedelta(days=1)
                first_day = date.fromisoformat(fields["starts"]) if "starts" in fields else tomorrow
                seller = decided.answer.result.get("seller")
                self._bans[member].append(
                    _Ban(fields["scope"], seller, first_day, fields.get("months"), fields["violation"])
                )
            case "lift_ban":
                self._bans[member][fields["ban"] - 1].ended = True
            case "annul_violation" | "withdraw_violation":
                for ban in self._bans[member]:
                    ban.ended |= ban.violation == decided.answer.result.get("number")
            case "note_repayment":
                for ban in self._bans[member]:
                    ban.ended |= ban.months is None

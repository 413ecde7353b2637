"""Whose an order is, and the checks that it meets in every mode."""

from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from engine.decision import Decision, Refused, refuse
from engine.money.ledger import Ledger
from engine.securities.facts import RegistrationFacts
from engine.securities.halts import is_halted
from engine.securities.listing import Limits, Listing
from engine.securities.rules import Registration
from schemas.commands import Breach
from schemas.members.admission import Member
from schemas.securities.clients import MemberClient, TradingAccount, ledger_account
from schemas.securities.registers import Funded, SecurityClose
from schemas.values import Side


class Identity(NamedTuple):
    """Two orders may not trade with each other if one avoids a mark of the other. That always holds both ways."""

    marks: frozenset[str]
    avoids: frozenset[str]

    def conflicts(self, other: "Identity") -> bool:
        return not self.avoids.isdisjoint(other.marks)


@lru_cache(maxsize=65536)
def _identity(member: str, client: str | None, person: str, capacity: str) -> Identity:
    if capacity == "beneficiary":
        return Identity(frozenset({person}), frozenset({person, f"trust:{person}"}))
    # A trust fund conflicts with itself, its manager, its trustor, and the trustor's other funds unless approved.
    fund, of_person, unapproved = f"fund:{member}:{client}", f"funds:{person}", f"unapproved:{person}"
    marks, avoids = {fund, f"trust:{member}", f"trust:{person}", of_person}, {fund, member, person, unapproved}
    if capacity == "trust":
        marks.add(unapproved)
        avoids.add(of_person)
    return Identity(frozenset(marks), frozenset(avoids))


def identity_of(order: "Funded | Applicant") -> Identity:
    return _identity(order.member, order.client, order.beneficiary, order.capacity)


class Applicant:
    """A member, with the client and the account that it names. Any of the three may prove unknown."""

    def __init__(self, decision: Decision, member: str, client: str | None, account: str | None) -> None:
        self.member, self.client, self.account = member, client, ledger_account(member, account)
        self.admission: Member | None = decision.member(member)
        self.particulars = decision.find(MemberClient, decision.market, member, client) if client else None
        self.beneficiary = self.particulars.person if self.particulars else member
        self.capacity: Literal["beneficiary", "trust", "approved trust"] = "beneficiary"
        if self.particulars and self.particulars.trust:
            self.capacity = "approved trust" if self.particulars.cross_trades_approved else "trust"
        self.account_type: str | None = None
        if account:
            opened = decision.find(TradingAccount, decision.market, member, account)
            self.account_type = opened.type if opened else None
        elif self.admission:
            types = decision.rules[Registration].main_accounts
            self.account_type = types.resident if self.admission.resident else types.non_resident


def limits_today(decision: Decision, listing: Listing) -> Limits:
    return listing.limits(decision.find(SecurityClose, decision.market, listing.instrument))


@dataclass(slots=True)
class Application:
    """An order on its way into the register."""

    listing: Listing
    applicant: Applicant
    side: Side
    lots: int
    price: Decimal | None
    amount: Decimal | None
    needed: Decimal | None

    def screen(self, decision: Decision, limits: Limits, others: list[Breach]) -> None:
        """Refuse with every broken check, the mechanism's own `others` included."""
        listing, applicant, price = self.listing, self.applicant, self.price
        asset, person = listing.asset(self.side), applicant.particulars or applicant.admission
        facts = RegistrationFacts(
            member=applicant.admission,
            security=listing.security,
            mode=listing.mode,
            halted=is_halted(decision, listing.instrument),
            side=self.side,
            lots=self.lots,
            price=price,
            amount=self.amount,
            value=None if price is None else listing.value(self.lots * listing.lot, price),
            settlement_code=listing.settlement_code,
            client_code=applicant.client,
            client=applicant.particulars,
            resident=person is None or person.resident,
            account_type=applicant.account_type,
            lowest_price=limits.lowest,
            highest_price=limits.highest,
            asset=asset,
            needed=self.needed,
            free=Ledger(decision, asset).balance(applicant.account).free,
        )
        if breaches := others + decision.broken(decision.rules[Registration].checks, facts):
            raise Refused(breaches)
        sized = self.lots > 0 if self.amount is None else self.amount > 0 and self.side == "buy" and not self.lots
        if not sized or self.needed is None or (price is not None and price <= 0):
            refuse("tradable", "An order needs lots, or an amount to spend, and a bound on its price above zero.")

    def filed(self, decision: Decision, ref: str) -> dict[str, Any]:
        """The fields of a `Funded` record. It holds what it needs."""
        applicant, listing = self.applicant, self.listing
        return {
            "market": decision.market,
            "member": applicant.member,
            "board": decision.process.name,
            "ref": ref,
            "number": decision.entry,
            "at": decision.now,
            "instrument": listing.instrument,
            "mode": listing.mode_code,
            "side": self.side,
            "lots": self.lots,
            "price": self.price,
            "amount": self.amount,
            "left": self.lots,
            "held": self.needed,
            "account": applicant.account,
            "client": applicant.client,
            "beneficiary": applicant.beneficiary,
            "capacity": applicant.capacity,
            "settlement_code": listing.settlement_code,
        }


def lots_at(order: Funded, price: Decimal, listing: Listing) -> int:
    """How many lots the order would trade at a price, as far as its limit and its money go."""
    if order.price is not None:
        return order.left if (price <= order.price if order.side == "buy" else price >= order.price) else 0
    if order.side == "sell":
        return order.left
    affordable = int(order.held // listing.lot_cost(price))
    return min(affordable, order.left) if order.amount is None else affordable

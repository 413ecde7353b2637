"""Tells registries and operators of the agreements that concern them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from engine.auction.facts import AgreementFacts, TheAuction
from engine.decision import Decision, refuse
from engine.machine import Machine
from engine.rules.checks import Checks
from engine.rules.expressions import Condition
from engine.rules.sections import Cited, MarketHead, Section
from schemas.auction.agreements import CompanyNumbers, Performance, Requisites, SetRequisites
from schemas.auction.registers import Agreement
from schemas.commands import Command
from schemas.messaging.dispatches import Enqueue, webhook_process
from schemas.values import Code, Text, plain


@dataclass(slots=True)
class AnswerFacts:
    """A registry or an operator says something of an agreement."""

    sender: Annotated[str, "The holder of the key."]
    recipients: Annotated[list[str], "The codes of those to whom the agreement is reported."]
    answer: Annotated[Literal["holdings", "transfer", "shipment"], "What it speaks of."]
    auction: TheAuction
    performance: Annotated[Performance, "What has become of the agreement so far."]


class Recipient(Cited):
    name: Text
    when: Condition[AgreementFacts]
    """The agreements that it is told of."""
    discloses: list[Literal["parties", "requisites", "commodity", "delivery", "price", "unit_numbers"]]
    """What it is told besides the agreement's number, date and status."""


class Reporting(Section):
    """Who is told of agreements, and of every change in their status."""

    key = "agreement_reporting"
    needs = ("proposals",)

    recipients: dict[Code, Recipient]
    """By the code under which staff set its address and issue its key."""
    answers: Checks[AnswerFacts]

    def words(self) -> Mapping[str, Iterable[str]]:
        return {"recipients": self.recipients}


class RequisitesKeeper(Machine):
    kind = "member_requisites"
    commands = (SetRequisites,)
    needs = (Reporting,)

    def decide(self, command: Command, decision: Decision) -> Requisites:
        if decision.member(member := self.process.name) is None:
            refuse("known-member", f"{member} is not a member of this market.")
        return decision.keep(Requisites(market=decision.market, member=member, **command.model_dump(exclude={"ref"})))


def recipients_of(facts: AgreementFacts, decision: Decision) -> dict[str, Recipient]:
    recipients = decision.rules[Reporting].recipients if Reporting in decision.rules else {}
    return {code: recipient for code, recipient in recipients.items() if recipient.when.holds(facts)}


def report(buyer: Agreement, seller: Agreement, facts: AgreementFacts, state: Performance, decision: Decision) -> None:
    for code, recipient in recipients_of(facts, decision).items():
        body: dict[str, Any] = {
            "exchange": buyer.exchange,
            "market": decision.rules[MarketHead].name,
            "agreement": buyer.id,
            "date": buyer.date.isoformat(),
            "exchange_traded": True,
            "status": state.status,
            "reason": state.reason,
        }
        for part in recipient.discloses:
            body[part] = _part(part, buyer, seller, facts, decision)
        topic = f"agreement.{state.status}"
        decision.send(webhook_process(decision.market, code), Enqueue(ref=decision.next_ref(), topic=topic, body=body))


def _part(part: str, buyer: Agreement, seller: Agreement, facts: AgreementFacts, decision: Decision) -> Any:
    auction, parties = facts.auction, {"buyer": buyer, "seller": seller}
    match part:
        case "parties":
            return {side: {"code": row.member, "name": row.member_name} for side, row in parties.items()}
        case "requisites":
            found = {side: decision.find(Requisites, decision.market, row.member) for side, row in parties.items()}
            numbers = set(CompanyNumbers.model_fields)
            return {side: each.model_dump(include=numbers) if each else None for side, each in found.items()}
        case "commodity":
            return {
                "code": buyer.commodity,
                "name": buyer.commodity_name,
                "classifier": auction.commodity_classifier,
                "quantity": plain(buyer.quantity),
                "unit": buyer.unit,
            }
        case "delivery":
            return {
                "basis_code": auction.delivery_basis_code,
                "basis": buyer.delivery_basis,
                "terms": buyer.delivery_terms,
            }
        case "price":
            return {"per_unit": plain(buyer.price), "value": plain(buyer.value), "currency": buyer.currency}
    return auction.unit_numbers

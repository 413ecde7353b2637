"""A client's transactions: a new opening price, a new number of lots, or no mini-session at all."""

from engine.auction import series
from engine.auction.book import Book
from engine.auction.ending import end
from engine.auction.facts import TransactionFacts
from engine.auction.rules import ClientTransactions, Visibility
from engine.auction.standing import objections_to_clients
from engine.decision import Decision, Refused, refuse
from schemas.auction.commands import ClientTransaction, RegistryPaper, SetLots, SetOpeningPrice
from schemas.auction.registers import UNFINISHED, Auction, Mandate, StandingProposal


def transact(
    proposal: StandingProposal, auction: Auction, book: Book, command: ClientTransaction, decision: Decision
) -> Auction:
    if ClientTransactions not in decision.rules:
        refuse("offered", "This market has no client's transactions.")
    if command.session not in (None, auction.session):
        refuse("current-session", f"The current mini-session is number {auction.session}.")
    rules = decision.rules[ClientTransactions]
    price = command.price if isinstance(command, SetOpeningPrice) else None
    lots = command.lots if isinstance(command, SetLots) else None
    checks = rules.new_price if price is not None else rules.new_lots if lots is not None else rules.withdrawal
    paper = next(iter(decision.if_any(lambda: _papers(auction, decision))), None) if lots is not None else None
    facts = TransactionFacts(decision.now, decision.member(), auction, book.registered, price, lots, paper)
    sealed = decision.rules[Visibility].of(decision.by.name, auction) == "nothing"
    decision.enforce(checks, facts, unseen=["orders"] if sealed else [])
    if (price, lots) != (None, None) and (breaches := objections_to_clients(auction, "entry", decision)):
        raise Refused(breaches)

    if price is not None and price > 0 and auction.status in UNFINISHED:
        return decision.keep(auction.model_copy(update={"opening_price": price}))
    if lots is not None and lots > 0 and auction.status in UNFINISHED and not auction.joint:
        return decision.keep(auction.model_copy(update={"lots": lots}))
    if price is None and lots is None and auction.status == "scheduled":
        withdrawn = end(auction, "withdrawn", None, decision)
        series.follow(proposal, withdrawn, (), decision)
        return withdrawn
    refuse("possible-transaction", f"The auction is {auction.status}, and cannot be changed in that way.")


def _papers(auction: Auction, decision: Decision) -> list[RegistryPaper]:
    """The sender's own, as a refusal may show it."""
    mandate = decision.find(Mandate, auction.market, auction.id, decision.by.name)
    return [mandate.paper] if mandate and mandate.paper else []

"""Before the mini-session: proposing, amending, withdrawing and declining."""

from engine.auction.facts import ChangeFacts, DeclineFacts, TermsFacts
from engine.auction.rules import Change, Commodities, Proposals
from engine.decision import Decision, Refused, refuse
from engine.rules.sections import MarketHead
from schemas.auction import Amend, Decline, Propose, Terms, auction_id
from schemas.auction_registers import Auction, Mandate


def proposed(proposal: Propose, decision: Decision) -> Auction:
    if decision.process.name != auction_id(decision.by.name, proposal.ref):
        refuse("auction-id", "An auction's id is its client's code, a dot and the proposal's ref.")
    facts = _terms_facts(proposal, decision)
    decision.enforce(decision.rules[Proposals].checks, facts)
    return _scheduled(facts, 1, decision)


def amended(auction: Auction, amendment: Amend, decision: Decision) -> Auction:
    rules, facts = decision.rules[Proposals], _terms_facts(amendment, decision)
    breaches = decision.broken(rules.amendment.checks, _change_facts(auction, rules.amendment, decision))
    if breaches := breaches + decision.broken(rules.checks, facts):
        raise Refused(breaches)
    _need_scheduled(auction)
    if decision.by.name != auction.client:
        refuse("own-auction", "An amendment replaces the whole proposal, so only its client can send one.")
    return _scheduled(facts, auction.session, decision)


def withdrawn(auction: Auction, decision: Decision) -> Auction:
    rules = decision.rules[Proposals].withdrawal
    decision.enforce(rules.checks, _change_facts(auction, rules, decision))
    _need_scheduled(auction)
    return auction.model_copy(update={"status": "withdrawn"})


def declined(auction: Auction, command: Decline, decision: Decision) -> Auction:
    decision.enforce(decision.rules[Proposals].declining.checks, DeclineFacts(decision.now, auction))
    _need_scheduled(auction)
    return auction.model_copy(update={"status": "declined", "reason": command.reason})


def _need_scheduled(auction: Auction) -> None:
    if auction.status != "scheduled":
        refuse("auction-scheduled", f"The auction is {auction.status}.")


def _change_facts(auction: Auction, rules: Change, decision: Decision) -> ChangeFacts:
    deadline = rules.deadline.counted_from(auction.date, decision.rules.calendar)
    return ChangeFacts(decision.now, decision.member(), auction, deadline)


def _terms_facts(terms: Terms, decision: Decision) -> TermsFacts:
    rules = decision.rules
    return TermsFacts(
        now=decision.now,
        member=decision.member(),
        proposal=terms,
        commodity=rules[Commodities].listed.get(terms.commodity),
        deadline=rules[Proposals].deadline.counted_from(terms.date, rules.calendar),
        on_business_day=rules.calendar.is_business_day(terms.date),
    )


def _scheduled(facts: TermsFacts, session: int, decision: Decision) -> Auction:
    terms, client, calendar = facts.proposal, facts.member, decision.rules.calendar
    if client is None or facts.commodity is None:
        refuse("known-names", "An auction needs a member for its client and a listed commodity.")
    opens_at, closes_at = calendar.moment(terms.date, terms.start), calendar.moment(terms.date, terms.end)
    if not decision.now <= opens_at < closes_at or terms.lots <= 0 or terms.lot_size <= 0:
        refuse("possible-terms", "An auction needs something to trade and time to trade it in.")
    auction = decision.process.name
    decision.keep(
        Mandate(
            market=decision.market,
            auction=auction,
            client=client.code,
            name=client.name,
            key_id=decision.by.key_id,
        )
    )
    return Auction(
        **{name: getattr(terms, name) for name in Terms.model_fields},
        market=decision.market,
        id=auction,
        session=session,
        client=client.code,
        client_name=client.name,
        commodity_name=facts.commodity.name,
        unit=facts.commodity.unit,
        currency=decision.rules[MarketHead].currency,
        status="scheduled",
        opens_at=opens_at,
        closes_at=closes_at,
        edition=decision.rules.hash,
    )

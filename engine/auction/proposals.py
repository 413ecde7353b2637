"""Before the mini-session: proposing, amending, withdrawing and declining."""

from engine.auction import joint, series
from engine.auction.ending import CONFIRM, end, leave_day
from engine.auction.facts import ChangeFacts, ClientFacts, DeclineFacts, JointFacts, TermsFacts
from engine.auction.rules import (
    Change,
    Commodities,
    Currencies,
    Improving,
    Joint,
    Prolonging,
    Proposals,
    RegisteredGoods,
    Series,
)
from engine.decision import Decision, Refused, refuse, system_breach
from engine.notices import discharge, inform
from engine.rules.checks import Checks
from engine.rules.edition import Edition
from engine.rules.sections import MarketHead
from schemas.auction.commands import Amend, Decline, Proposal, Propose, Terms, auction_id
from schemas.auction.registers import Auction, Mandate, StandingProposal
from schemas.commands import Actor, Breach
from schemas.values import plain


def propose(proposal: Propose, decision: Decision) -> Auction:
    if decision.process.name != auction_id(decision.by.name, proposal.ref):
        refuse("auction-id", "An auction's id is its client's code, a dot and the proposal's ref.")
    if breaches := breaches_of(proposal, decision):
        raise Refused(breaches)
    return enter(proposal, decision.by, decision)


def enter(proposal: Proposal, client: Actor, decision: Decision) -> Auction:
    """Schedule a proposal that has passed its checks."""
    auction = _scheduled(proposal, client, 1, decision)
    decision.keep(StandingProposal(market=auction.market, auction=auction.id, session=1, pattern=auction))
    return decision.keep(joint.ask_to_confirm(auction, decision) if auction.joint else auction)


def amend(proposal: StandingProposal, current: Auction, amendment: Amend, decision: Decision) -> Auction:
    rules = decision.rules[Proposals].amendment
    auction, since = series.within_reach(proposal, current, rules.deadline, decision)
    breaches = decision.broken(rules.checks, _change_facts(auction, rules, decision))
    if breaches := breaches + breaches_of(amendment, decision, auction):
        raise Refused(breaches)
    _need_scheduled(auction)
    if decision.by.name != auction.client:
        refuse("own-auction", "An amendment replaces the whole proposal, so only its client can send one.")
    amended = _scheduled(amendment, decision.by, auction.session, decision)
    terms = f"{amended.lots} lots from {plain(amended.opening_price)} on {amended.date}"
    for code in sorted({*auction.clients, *amended.clients} - {auction.client}):
        share = amended.shares().get(code, 0)
        inform(
            decision,
            [code],
            "auction-changed",
            f"{auction.client} has amended {auction.id}: {terms}. Yours are {share}.",
        )

    if since:
        return series.change_later(proposal, since, amended, decision)
    decision.keep(proposal.model_copy(update={"pattern": amended}))
    if amended.date != auction.date:
        leave_day(auction, decision)
    for code in auction.unconfirmed:
        if code not in amended.clients:
            discharge(decision, code, CONFIRM, "lapsed")
    unconfirmed = [code for code in auction.unconfirmed if code in amended.clients]
    confirm_by = min(auction.confirm_by, amended.opens_at) if auction.confirm_by else None
    return decision.keep(amended.model_copy(update={"unconfirmed": unconfirmed, "confirm_by": confirm_by}))


def withdraw(proposal: StandingProposal, current: Auction, decision: Decision) -> Auction:
    """Returns the first auction that is not held."""
    rules = decision.rules[Proposals].withdrawal
    auction, since = series.within_reach(proposal, current, rules.deadline, decision)
    decision.enforce(rules.checks, _change_facts(auction, rules, decision))
    _need_scheduled(auction)
    others = [code for code in auction.clients if code != decision.by.name]
    inform(
        decision, others, "auction-changed", f"{decision.by.name} has withdrawn {auction.id}, from {auction.date} on."
    )
    if since:
        return series.change_later(proposal, since, auction.model_copy(update={"status": "withdrawn"}), decision)
    return end(auction, "withdrawn", None, decision)


def decline(auction: Auction, command: Decline, decision: Decision) -> Auction:
    decision.enforce(decision.rules[Proposals].declining.checks, DeclineFacts(decision.now, auction))
    _need_scheduled(auction)
    inform(decision, auction.clients, "auction-declined", f"{auction.id} is declined. {command.reason}")
    return end(auction, "declined", command.reason, decision)


def breaches_of(proposal: Proposal, decision: Decision, amending: Auction | None = None) -> list[Breach]:
    """Everything that is wrong with the sender's proposal."""
    rules, calendar, member = decision.rules, decision.rules.calendar, decision.member()
    commodity = rules[Commodities].listed.get(proposal.commodity)
    deadline = rules[Proposals].deadline.counted_from(proposal.date, calendar)
    terms = TermsFacts(decision.now, member, proposal, commodity, deadline, calendar.is_business_day(proposal.date))
    shares = proposal.joint or {decision.by.name: proposal.lots}
    clients = [
        ClientFacts(
            today=decision.today,
            proposal=proposal,
            commodity=commodity,
            code=code,
            client=decision.member(code),
            lots=lots,
            quantity=lots * proposal.lot_size,
            paper=proposal.papers.get(code),
        )
        for code, lots in sorted(shares.items())
    ]
    newcomers = sorted(shares.keys() - amending.clients) if amending and proposal.joint else []

    breaches = decision.broken(rules[Proposals].checks, terms) + not_offered(proposal, rules)
    if proposal.improve and Improving in rules:
        breaches += decision.broken(rules[Improving].checks, terms)
    if proposal.joint is not None and Joint in rules:
        together = JointFacts(member, proposal, sorted(proposal.joint), sum(proposal.joint.values()), newcomers)
        breaches += decision.broken(rules[Joint].checks, together)
        breaches += _of_each(rules[Joint].each_client, clients, decision)
    if commodity and RegisteredGoods in rules:
        breaches += decision.broken(rules[RegisteredGoods].checks, terms)
        breaches += _of_each(rules[RegisteredGoods].each_client, clients, decision)
    return breaches or _impossible(terms, clients, newcomers, decision)


def _of_each(checks: Checks[ClientFacts], clients: list[ClientFacts], decision: Decision) -> list[Breach]:
    """The sender is not shown the facts that were compared about another member."""
    return [
        breach if each.code == decision.by.name else breach.model_copy(update={"values": {}})
        for each in clients
        for breach in decision.broken(checks, each)
    ]


def not_offered(terms: Terms, rules: Edition) -> list[Breach]:
    """What the terms ask for that the rules have no section for."""
    asked = (
        (terms.prolong, Prolonging, "automatic prolongation"),
        (terms.improve, Improving, "automatic improvement of the opening price"),
        (terms.series, Series, "auction series"),
        (terms.joint is not None, Joint, "joint auctions"),
        (terms.delivery_control or terms.unit_numbers, RegisteredGoods, "goods that a registry records"),
    )
    missing = [what for wanted, section, what in asked if wanted and section not in rules]
    currencies = [rules[MarketHead].currency, *(rules[Currencies].listed if Currencies in rules else ())]
    if terms.currency not in (None, *currencies):
        missing.append(f"prices in {terms.currency}, only in {', '.join(currencies)}")
    return [system_breach("offered", f"This market has no {what}.") for what in missing]


def _impossible(
    facts: TermsFacts, clients: list[ClientFacts], newcomers: list[str], decision: Decision
) -> list[Breach]:
    """What no rule file could allow."""
    terms, calendar = facts.proposal, decision.rules.calendar
    if facts.member is None or facts.commodity is None or not all(each.client for each in clients):
        return [system_breach("known-names", "An auction needs members for its clients and a listed commodity.")]
    in_time = decision.now <= calendar.moment(terms.date, terms.start) < calendar.moment(terms.date, terms.end)
    if not in_time or terms.lots <= 0 or terms.lot_size <= 0 or (terms.series and terms.price_step <= 0):
        return [system_breach("possible-terms", "An auction needs something to trade and time to trade it in.")]
    shares = {each.code: each.lots for each in clients}
    if newcomers or facts.member.code not in shares or sum(shares.values()) != terms.lots or min(shares.values()) < 0:
        return [system_breach("possible-shares", "The lots must be shared by the sender and clients who confirm.")]
    return []


def _need_scheduled(auction: Auction) -> None:
    if auction.status != "scheduled":
        refuse("auction-scheduled", f"The auction is {auction.status}.")


def _change_facts(auction: Auction, rules: Change, decision: Decision) -> ChangeFacts:
    deadline = rules.deadline.counted_from(auction.date, decision.rules.calendar)
    return ChangeFacts(decision.now, decision.member(), auction, deadline)


def _scheduled(proposal: Proposal, sender: Actor, session: int, decision: Decision) -> Auction:
    rules, auction = decision.rules, decision.process.name
    commodity = rules[Commodities].listed[proposal.commodity]
    names = {code: _mandate(proposal, code, sender, decision).name for code in sorted(proposal.joint or [sender.name])}
    terms = {name: getattr(proposal, name) for name in Terms.model_fields}
    return Auction(
        **terms | {"currency": proposal.currency or rules[MarketHead].currency},
        market=decision.market,
        id=auction,
        session=session,
        client=sender.name,
        client_name=names[sender.name],
        clients=list(names),
        client_names=list(names.values()),
        commodity_name=commodity.name,
        commodity_group=commodity.group,
        commodity_classifier=commodity.classifier,
        unit=commodity.unit,
        status="scheduled",
        opens_at=rules.calendar.moment(proposal.date, proposal.start),
        closes_at=rules.calendar.moment(proposal.date, proposal.end),
        edition=rules.hash,
    )


def _mandate(proposal: Proposal, code: str, sender: Actor, decision: Decision) -> Mandate:
    member = decision.member(code)
    assert member, "the proposal was checked"
    auction = decision.process.name
    mandate = decision.find(Mandate, decision.market, auction, code)
    mandate = mandate or Mandate(market=decision.market, auction=auction, client=code, name=member.name, key_id=None)
    key_id = sender.key_id if code == sender.name else mandate.key_id
    changes = {"name": member.name, "key_id": key_id, "paper": proposal.papers.get(code)}
    return decision.keep(mandate.model_copy(update=changes))

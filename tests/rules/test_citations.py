"""Refusals that are built into the code cite the rulebook, where an edition says that it covers them."""

import re
from functools import cache

import pytest

from engine.decision import Decision, system_breach
from engine.machine import machines
from engine.rules.citations import Citations
from engine.rules.documents import Mistakes
from engine.rules.edition import editions_in
from engine.rules.refusals import REFUSALS, clauses_of
from schemas.auction.registers import RefusedOrder
from schemas.clearing.registers import ClearingMember
from schemas.commands import Actor, Breach, Envelope
from schemas.process import ProcessId
from schemas.settings import SHIPPED_RULES
from tests.support.auctions import TERMS
from tests.support.clearing import FUTURE, HOUSE, Pit, rules_with
from tests.support.lots import IBAN, terms
from tests.support.programs import ROOT
from venue.rulebooks import read_rule_files


@cache
def latest(market, amendment=None):
    """The market's last edition, or one that extends it."""
    files = read_rule_files(SHIPPED_RULES, [market])
    if amendment:
        head = f"edition: {{title: Amended, applies_from: 2030-01-01, extends: {latest(market).name}}}"
        files[f"{market}/2030-01-01/edition.yaml"] = f"{head}\n{amendment}"
    return editions_in(files)[-1]


class Venue(Pit):
    """Any market's machines, in memory. The members are A, B and C."""

    def __init__(self, rules, now):
        super().__init__(rules, now)
        for code in "ABC":
            self.accepts("staff", f"member/{code}", "admit", code=code, name=code, client=True)
            self.accepts("staff", f"funds/{code}", "deposit", amount="100000")

    def draw(self, name, below):
        return 0

    def ask(self, who, where, do, **fields):
        kind, name = where.split("/")
        by = Actor(name=who, role=who if who in ("staff", "registry") else "trading")
        envelope = Envelope(by=by, do=do, ref=fields.pop("ref", f"r{next(self._refs)}"), fields=fields)
        given = self.decide(ProcessId(market=self.rules.market, kind=kind, name=name), envelope)
        self.deliver()
        return given

    def accepts(self, who, where, do, **fields):
        assert not (breaches := self.ask(who, where, do, **fields).breaches), breaches

    def refuses(self, who, where, do, **fields):
        (breach,) = self.ask(who, where, do, **fields).breaches
        return f"{breach.rule} ({breach.clause})"


SALE = "auction/A.wheat"


def namex(amendment=None):
    venue = Venue(latest("namex", amendment), "2026-03-02 10:00")
    venue.accepts("A", SALE, "propose", ref="wheat", **TERMS)
    return venue


def urb(**changes):
    venue = Venue(latest("urb"), "2026-05-04 10:00")
    venue.accepts("A", "lot_auction/A.may", "announce", **terms(**changes))
    venue.accepts("B", "lot_auction/A.may", "apply", lots=["a"])
    return venue


def ncc():
    """With the clearing house, and the main section of A."""
    venue = Venue(rules_with({"FUT": FUTURE}), "2026-03-03 10:00")
    return venue, f"clearing_house/{HOUSE.name}", venue.select(ClearingMember, member="A")[0].main_section


def drop_every_check(monkeypatch):
    monkeypatch.setattr(Decision, "broken", lambda *_: [])


def test_commodity_auctions_cite_their_rulebook_in_an_edition_that_inherits_the_citations():
    venue, day = namex(), "auction_suspensions/2026-03-02"
    assert venue.refuses("staff", day, "resume_auctions", resumes_at="11:00") == "suspended (6.5)"
    assert venue.refuses("staff", day, "end_auction_day", reason="Fire") == "suspended (6.6)"
    assert venue.refuses("B", "auction/A.rye", "bid", lots=1, price="15000") == "known-auction (system)"
    venue.at("2026-03-03 11:01")
    for bidder in "BC":
        venue.accepts(bidder, SALE, "bid", lots=5, price="15000")
    venue.at("12:00")
    (first, *_) = next(rows for kind, rows in venue.records.items() if kind.__name__ == "Agreement").values()
    refusal = venue.refuses("staff", f"agreement/{first.id}", "decide_voiding", void=True, reason="Fault")
    assert refusal == "open-application (3.6.11)"


def test_commodity_auctions_cite_what_stands_behind_their_checks(monkeypatch):
    venue = namex()
    drop_every_check(monkeypatch)
    assert venue.refuses("B", SALE, "bid", lots=1, price="15000") == "auction-open (3.3.1, 3.5.7)"
    assert venue.refuses("registry", SALE, "confirm_holdings", member="B", marked="1") == "known-client (9.5)"
    assert venue.refuses("B", SALE, "confirm") == "awaited-confirmation (3.1.7)"
    assert venue.refuses("B", SALE, "amend", **TERMS) == "own-auction (3.1.8)"
    tulips = {**TERMS, "ref": "t", "commodity": "tulips"}
    assert venue.refuses("A", "auction/A.t", "propose", **tulips) == "known-names (2.13.1, 3.1.1)"
    venue.at("2026-03-03 11:01")
    assert venue.refuses("B", SALE, "bid", lots=1) == "possible-order (3.3.10)"
    assert venue.refuses("A", SALE, "withdraw") == "auction-scheduled (3.1.9)"
    assert venue.refuses("A", SALE, "amend", **{**TERMS, "date": "2026-03-10"}) == "auction-scheduled (3.1.8)"
    assert venue.refuses("A", SALE, "set_price", price="0") == "possible-transaction (3.2.6)"
    assert venue.refuses("A", SALE, "withdraw_session") == "possible-transaction (3.2.8)"
    assert venue.refuses("A", SALE, "set_lots", lots=0) == "possible-transaction (3.2.10)"


def test_timber_auctions_cite_their_rulebook():
    venue, auction, deal = urb(agent="sample_agent"), "lot_auction/A.may", "deal/A.may:1"
    assert venue.refuses("staff", auction, "report_unpaid", members=["C"]) == "known-payers (8.7.6)"
    refusal = venue.refuses("staff", "treasury/main", "open_account", member="C", broker="B", bank_account=IBAN)
    assert refusal == "known-broker (2.1)"
    assert venue.refuses("staff", "accreditation/C", "confirm_originals") == "accreditation-stage (3.11, 3.12)"
    refusal = venue.refuses("staff", "accreditation/C", "supply_documents", documents={"statute": "0" * 64})
    assert refusal == "accreditation-stage (3.10)"
    venue.at("2026-05-12 10:01")
    venue.accepts("B", auction, "bid", lot="a", price="21000")
    venue.at("11:00")
    assert venue.refuses("C", deal, "sign_certificate", document="0" * 64) == "own-deal (11.1)"
    assert venue.refuses("C", deal, "sign_agreement", document="0" * 64) == "own-deal (11.6)"


def test_timber_auctions_cite_what_stands_behind_their_checks(monkeypatch):
    venue, auction = urb(), "lot_auction/A.may"
    venue.accepts("staff", "bank_payment/p", "bank_payment", ref="p", amount="5", bank_account=IBAN)
    drop_every_check(monkeypatch)
    assert venue.refuses("staff", "bank_payment/p", "assign_payment", member="C") == "known-account (9.9)"
    assert venue.refuses("B", auction, "apply", lots=["a"], client="NOBODY") == "known-member (3.2)"
    assert venue.refuses("A", "lot_auction/A.x", "announce", **terms(ref="x", client="NOBODY")) == "known-member (3.2)"
    assert venue.refuses("C", auction, "withdraw_application") == "standing-application (6.14)"
    assert venue.refuses("A", auction, "approve_sellers", sellers=["B"]) == "approval-awaited (10.3)"
    assert venue.refuses("B", auction, "bid", lot="a", price="21000") == "possible-bid (10.2.2)"
    assert venue.refuses("C", "remittance/C.w", "withdraw_funds", ref="w", amount="1") == "possible-withdrawal (12.8)"
    venue.at("2026-05-12 10:01")
    assert venue.refuses("A", auction, "withdraw") == "auction-scheduled (6.5)"
    venue.accepts("B", auction, "bid", lot="a", price="21000")
    venue.at("11:00")
    refusal = venue.refuses("staff", "deal/A.may:1", "dispose_of_deposit", to_seller="1", resolution="Minutes 1")
    assert refusal == "possible-disposal (12.6, 12.11)"


def test_securities_cite_their_rulebook():
    venue, talks = Venue(latest("moex"), "2026-03-03 11:00"), "negotiation/SBER.negotiated"
    order = {"side": "buy", "lots": 1, "price": "300"}
    assert venue.refuses("A", talks, "reject", member="B", order="x") == "received-order (1.6.4)"
    assert venue.refuses("A", talks, "negotiate", **order, open=True, to="B") == "open-or-addressed (1.2.2)"
    assert venue.refuses("A", "package/A.p", "withdraw_package") == "live-package (1.21.5)"
    package = {**order, "instrument": "SBER", "from": "12:00", "to": "13:00"}
    assert venue.refuses("A", "package/A.p", "replace_package", **package) == "live-package (1.21.6)"
    trade = {"mode": "main-t-plus", "buyer": "A", "seller": "B", "quantity": 10, "price": "300"}
    assert venue.refuses("staff", "direct/SBER", "register_trade", **trade) == "without-orders (1.17.1, 1.18.1, 1.20.7)"
    placement = {"instrument": "SBER", "seller": "A", "lots": 1, "date": "2026-03-04", "from": "12:00", "to": "13:00"}
    refusal = venue.refuses("staff", "offering/p", "open_placement", ref="p", mode="main-t-plus", **placement)
    assert refusal == "known-mode (1.7.2)"


def test_derivatives_clearing_cites_its_rulebook():
    venue, house, section = ncc()
    contract = {"instrument": "FUT", "lots": 1}
    assert venue.refuses("staff", "funds/A", "pay_out", amount="100001") == "free-funds (18.15)"
    assert venue.refuses("staff", house, "set_rate", currency="XAU", rate="1") == "known-currency (2.6)"
    refusal = venue.refuses("staff", house, "post_collateral", section=section, currency="XAU", amount="1")
    assert refusal == "known-currency (2.6)"
    assert venue.refuses("A", house, "sign_for_cluster", cluster="ZZ01") == "named-owner (6.4)"
    assert venue.refuses("A", house, "exercise", **contract) == "live-option (27.1, Supplement 1)"
    assert venue.refuses("A", house, "refuse_exercise", **contract) == "live-option (27.2, Supplement 1)"
    assert venue.refuses("A", house, "delivery_notice", **contract, basis="b", quality="q") == "grain-future (32.3)"
    assert venue.refuses("A", "porting/ZZ01", "consent_to_porting") == "known-porting (36.9, 36.11)"
    assert venue.refuses("A", "porting/ZZ01", "revoke_porting") == "known-porting (36.14)"
    assert venue.refuses("A", "porting/ZZ01", "apply_for_porting", receiver="B", ground="debt") == "own-cluster (36.1)"


def test_derivatives_clearing_cites_what_stands_behind_its_checks(monkeypatch):
    venue, house, section = ncc()
    drop_every_check(monkeypatch)
    refusal = venue.refuses("A", house, "return_collateral", section=section, amount="100001")
    assert refusal == "money-is-there (18.15.5, 18.16)"
    assert venue.refuses("A", house, "close_section", section=section) == "section-in-use (5.22 to 5.24)"
    transfer = {"instrument": "FUT", "lots": 1, "source": section, "target": section}
    assert venue.refuses("A", house, "transfer_position", **transfer) == "possible-transfer (17.3)"
    venue.at("14:00", deliver=False)
    refusal = venue.refuses("A", house, "order", instrument="FUT", side="buy", lots=1, price="1000")
    assert refusal == "book-open (11.1, Supplement 1)"


@pytest.mark.parametrize(
    ("amendment", "clause"),
    [
        (None, "system"),
        ("citations: {refusals: {known-auction: {any: '1'}}}", "1"),
        ("citations: {refusals: {known-auction: {any: '1', bid: '2'}}}", "2"),
        ("citations: {refusals: {known-auction: {withdraw: '3'}}}", "system"),
    ],
)
def test_the_clause_for_the_command_comes_before_the_one_for_any(amendment, clause):
    assert namex(amendment).refuses("B", "auction/A.rye", "bid") == f"known-auction ({clause})"
    assert system_breach("known-auction", "Outside any decision.").clause == "system"


def test_an_edition_without_citations_gives_system():
    refusal = namex("citations: remove").refuses("staff", "auction_suspensions/today", "end_auction_day", reason="Fire")
    assert refusal == "suspended (system)"


def test_the_register_of_refused_orders_has_the_clause_that_the_bidder_was_told():
    venue = namex("bids: {checks: [{id: auction-has-begun, remove: yes}]}")
    told = venue.ask("B", SALE, "bid", lots=1, price="15000").breaches
    assert [each.breaches for each in venue.select(RefusedOrder)] == [told]
    assert told[0].clause == "3.3.1, 3.5.7"


@pytest.mark.parametrize(
    ("citation", "advice"),
    [
        ("known-aucton: {any: '1'}", "Did you mean 'known-auction'?"),
        ("known-auction: {withdrw: '1'}", "Did you mean 'withdraw'?"),
        ("known-auction: '1'", "Write keys and values beneath it."),
        ("new-ref: {any: '1'}", "Remove it."),
    ],
)
def test_a_misspelt_citation_is_a_mistake_with_its_line(citation, advice):
    with pytest.raises(Mistakes) as caught:
        latest("namex", f"citations:\n  refusals:\n    {citation}")
    assert [(each.place.line, each.suggestion) for each in caught.value.mistakes] == [(4, advice)]


@pytest.mark.parametrize("market", ["namex", "urb", "moex", "ncc"])
def test_a_shipped_market_cites_only_for_commands_that_it_has(market):
    rules = latest(market)
    taken = {command.do for kind in machines().values() if kind.runs_under(rules) for command in kind.commands}
    assert {do for clauses in rules[Citations].refusals.values() for do in clauses} <= {"any", *taken}


def test_every_name_in_the_catalogue_is_a_refusal_in_the_code():
    source = "".join(path.read_text() for folder in ("engine", "activities") for path in (ROOT / folder).rglob("*.py"))
    assert set(re.findall(r'\b(?:refuse|system_breach)\(\s*"([\w-]+)"', source)) == REFUSALS


def test_a_scenario_may_expect_system_of_a_built_in_refusal_but_not_of_a_check_with_its_name():
    built_in = Breach(rule="own-application", clause="3.3", message="No.")
    assert clauses_of(built_in) == {"3.3", "system"}
    assert clauses_of(built_in.model_copy(update={"values": {"applied": "no"}})) == {"3.3"}

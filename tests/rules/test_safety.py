"""What passes `rules check` is safe: what it refuses, and results that hold whatever checks staff remove."""

from datetime import date
from types import SimpleNamespace

import pytest

from engine.auction.rules import Closing
from engine.rules.changes import changes
from engine.rules.documents import Mistakes
from engine.rules.edition import editions_in
from engine.vetting import vet
from tests.support.allowances import FIRST, amended, amendment, first_files
from tests.support.amendments import LOT_WITHOUT_A_STEP, SEALED_PRICE, UNFILLED_PART
from tests.support.stories import played


def mistakes_in(editions):
    try:
        vet(editions, editions)
    except Mistakes as error:
        return str(error)
    return ""


def check(require):
    return f"bids: {{checks: [{{id: new, clause: 9, require: '{require}', message: Refused.}}]}}"


def table(keys):
    return f"tables: {{listed: {{rate: {{clause: 9, {keys}}}}}}}\n"


def fee(amount):
    return f"closing: {{fee: {{amount: '{amount}'}}}}"


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        (check('auction.commodity != "Allowance"'), "is never 'Allowance' in allowances/2026-02-01. Did you mean 'al"),
        (check('auction.commodity in ["allowance", "offset"]'), "auction.commodity is never 'offset'"),
        (fee('if auction.commodity = "alowance" then 1 else 2'), "is never 'alowance'"),
        (fee("lots / abs(lots - 5)"), "lots is 5"),
        (fee("value * 0.1% - 5"), "closing.fee.amount"),
        (fee("value * 10"), "closing.fee.amount"),
        (fee("value * 10 + lots"), "more than the value"),
        (table("rows: {alowance: 1}, otherwise: 0") + fee("rate(auction.commodity)"), "is never 'alowance'"),
        (table("rows: {allowance: -1}, otherwise: 0") + fee("rate(auction.commodity)"), "comes to -1"),
        (table("bands: {0: 1, 50: -2, 60: 1}") + fee("rate(lots)"), "comes to -2 if lots is 50"),
        (table("bands: {50: 1}") + fee("rate(lots)"), "lacks a fact if lots is 1"),
    ],
)
def test_a_rule_that_could_never_apply_or_a_sum_that_cannot_be_right_is_refused(changes, told):
    assert told in mistakes_in(amended(changes))


@pytest.mark.parametrize(
    "changes",
    [
        check('auction.commodity = "allowance"'),
        fee("max(value * 0.1% - 5, 0)"),
        fee("max(value * 0.1%, 100)"),
        fee("value * 0.1% + auction.lot_size * 2"),
        fee("lots * 5 * auction.rate"),
    ],
)
def test_its_sound_neighbour_is_not(changes):
    assert mistakes_in(amended(changes)) == ""


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        (table("rows: {a: 1}, bands: {0: 1}"), "a table has either rows or bands"),
        (table("rows: {a: one}"), "a cannot be 'one'"),
        (table("rows: {a: 1}") + fee("rate(lots)"), "'rate' cannot take a number. It takes text."),
        (table("rows: {purchase: 1}") + fee("rate(side)"), "the fact is never 'purchase'"),
        (table("rows: {a: 1}").replace("rate", "round"), "a table cannot be called 'round'"),
        (fee("rate(lots)"), "unknown function 'rate'"),
    ],
)
def test_a_mistake_in_a_table_is_named(changes, told):
    with pytest.raises(Mistakes) as caught:
        amended(changes)
    assert told in str(caught.value)


def test_a_new_row_changes_the_rules_that_call_its_table_and_rewords_none():
    files = first_files() | {
        "allowances/2026-02-01/edition.yaml": amendment("2026-02-01", table("bands: {0: 1}") + fee("rate(lots / 3)")),
        "allowances/2026-03-01/edition.yaml": amendment("2026-03-01", table("bands: {2.5: 7}"), "2026-02-01"),
    }
    _, february, march = editions_in(files)
    assert {each.rule.partition(".")[0] for each in changes(february, march)} == {"edition", "tables"}
    fees = [each[Closing].fee.amount.value(SimpleNamespace(lots=8)) for each in (february, march)]
    assert fees == [1, 7]


def test_a_word_is_missed_when_an_amendment_takes_it_off_the_list():
    renamed = "commodities: {listed: {allowance: remove, eua: {name: Allowance, unit: t}}}"
    files = first_files() | {
        "allowances/2026-02-01/edition.yaml": amendment("2026-02-01", check('auction.commodity = "allowance"')),
        "allowances/2026-03-01/edition.yaml": amendment("2026-03-01", renamed, "2026-02-01"),
    }
    assert "is never 'allowance' in allowances/2026-03-01" in mistakes_in(editions_in(files))


@pytest.mark.parametrize(
    ("july", "extends", "undoes"),
    [
        ("best_orders: {price: as bid}", "2026-01-01", True),
        ("best_orders: {price: as bid}", "2026-03-01", False),
        (fee('if side = "buy" then lots * 1.50 else 0'), "2026-01-01", False),
    ],
    ids=["it passes over March", "it extends March", "it writes January's fee out"],
)
def test_an_edition_does_not_undo_an_amendment_unawares(july, extends, undoes):
    files = first_files() | {
        "allowances/2026-03-01/edition.yaml": amendment("2026-03-01", fee("9")),
        "allowances/2026-07-01/edition.yaml": amendment("2026-07-01", july, extends),
    }
    assert ("would undo what allowances/2026-03-01 amends: closing.fee" in mistakes_in(editions_in(files))) == undoes


def test_what_was_undone_in_the_past_is_a_warning_and_holds_up_no_later_edition():
    files = first_files() | {
        "allowances/2026-03-01/edition.yaml": amendment("2026-03-01", fee("9")),
        "allowances/2026-07-01/edition.yaml": amendment("2026-07-01", "best_orders: {price: as bid}"),
        "allowances/2027-01-01/edition.yaml": amendment("2027-01-01", check("yes"), "2026-07-01"),
    }
    editions, today = editions_in(files), date(2026, 12, 1)
    assert vet(editions[-1:], editions, today) == []
    assert [each.problem[:21] for each in vet(editions, editions, today)] == ["allowances/2026-07-01"]


def test_an_emptied_file_is_refused():
    assert "the file is empty" in mistakes_in(editions_in(first_files() | {f"{FIRST}/fees.yaml": "\n"}))


def test_a_lot_goes_to_the_best_bid_although_no_check_asks_a_bid_to_beat_the_last():
    (trade,) = LOT_WITHOUT_A_STEP.played()["trades"]
    assert (trade["buyer"], trade["price"]) == ("A", "250000")


def test_so_it_does_when_the_leader_is_struck():
    more = """
- {do: bid, auction: m, lot: a, as: B, price: 230000}
- {do: bid, auction: m, lot: a, as: B, price: 210000}
- {as: staff, do: suspend, member: A, reason: Fraud}"""
    (trade,) = LOT_WITHOUT_A_STEP.played(more)["trades"]
    assert (trade["buyer"], trade["price"]) == ("B", "230000")


def test_the_unfilled_part_of_an_order_is_the_first_losing_bid():
    assert [(each["lots"], each["price"]) for each in UNFILLED_PART.played()["trades"]] == [(6, "15100"), (4, "15100")]


def test_a_refusal_does_not_show_the_best_price_of_a_sealed_auction():
    (breach,) = SEALED_PRICE.played()["steps"][-1]["breaches"]
    assert (breach["message"], breach["values"]["best_price"]) == ("Beat (hidden).", "(hidden)")


@pytest.mark.parametrize("amends", [True, False])
def test_the_parties_are_told_if_an_auction_is_held_under_other_rules_than_it_was_announced_under(amends):
    steps = """
- {as: AGRO, do: propose, ref: w, commodity: wheat, side: sell, date: 2026-03-04, from: 11:00, to: 11:10,
   lots: 10, lot_size: 100, opening_price: 15000, price_step: 50}"""
    if amends:
        steps += "\n- {as: staff, do: publish, applies_from: 2026-03-04, changes: {best_orders: {last_order: stop}}}"
    head = "market: namex\nstart: 2026-03-02 09:00\nuntil: 2026-03-04 12:00\nmembers: {AGRO: {client: yes}}"
    told = {each["to"] for each in played(head, steps)["notices"] if each["topic"] == "other-rules"}
    assert told == ({"AGRO", "@public"} if amends else set())

"""Corrections where they meet each other, suspensions, the rules' own checks, and what 0.1.0 recorded."""

import pytest

from schemas.money.billing import MemberInvoice
from tests.support import clearing
from tests.support.stories import played

DEAL = """
  - {as: FOREST, do: announce, ref: may, category: untreated_timber, side: sell, date: 2026-05-12, from: 10:00,
     step: 1000, lots: [{ref: oak, quantity: 40, unit_price: 5000}]}
  - {as: MILL, do: apply, auction: may, lots: [oak]}
  - {at: 2026-05-12 10:01, as: MILL, do: bid, auction: may, lot: oak, price: 200000}
  - {at: 11:00, as: MILL, do: sign_certificate, auction: may}
  - {as: MILL, do: sign_agreement, auction: may}
  - {as: FOREST, do: sign_agreement, auction: may}
  - {at: 2026-05-14 10:00, as: staff, do: record_violation, member: MILL, clause: "11.14", deal: "FOREST.may:1"}
  - {as: staff, do: impose_penalty, member: MILL, violation: 1, amount: 3650}
"""
"""The penalty is due on 19 May. At a discount rate of 15, a day of delay costs 3650 x 30% / 365 = 3 (15.8)."""
TIMBER = "market: urb\nstart: 2026-05-04 10:00\nuntil: 2026-06-05 12:00\nmembers: {FOREST: {}, MILL: {cash: 10000}}"
INTEREST = """
  - {at: 2026-05-27 10:00, as: staff, do: charge_interest, member: MILL, invoice: 1, discount_rate: 15}
  - {at: 2026-06-04 10:00, as: staff, do: charge_interest, member: MILL, invoice: 1, discount_rate: 30}
"""
PAID = "  - {as: staff, do: pay_invoice, ref: paid, member: MILL, invoice: 1, amount: 3650, value_date: %s}\n"


def interest_in(result):
    return [(each["amount"], each["cancelled"]) for each in result["invoices"] if each["kind"] == "interest"]


@pytest.mark.parametrize(
    ("day", "interest"),
    [
        ("2026-05-19", [("24", True), ("48", True)]),
        ("2026-05-21", [("6", False), ("48", True)]),
        ("2026-05-27", [("24", False), ("48", True)]),
        ("2026-05-29", [("24", False), ("12", False)]),
    ],
)
def test_each_invoice_for_interest_follows_its_own_days(day, interest):
    assert interest_in(played(TIMBER, DEAL + INTEREST + PAID % day)) == interest


def test_a_correction_that_follows_from_another_entry_is_not_checked_again():
    young = "corrections: {checks: [{id: young, clause: '4.8', require: days_ago <= 5, message: Too old.}]}"
    steps = f"""
  - {{as: staff, do: publish, applies_from: 2026-05-05, changes: {{{young}}}}}
  {DEAL}{INTEREST}
  - {{as: staff, do: correct_debt, member: MILL, debt: "2", refused: "4.8"}}
{PAID % "2026-05-21"}"""
    assert interest_in(played(TIMBER, steps)) == [("6", False), ("48", True)]


def test_a_reversed_payment_makes_the_days_since_count_again():
    steps = f"""{DEAL}
  - {{at: 2026-05-15 10:00, as: staff, do: pay_invoice, ref: wrong, member: MILL, invoice: 1, amount: 3650}}
  - {{at: 2026-05-29 10:00, as: staff, do: reverse_payment, member: MILL, debt: "1", payment: wrong}}
  - {{as: staff, do: charge_interest, member: MILL, invoice: 1, discount_rate: 15}}
"""
    result = played(TIMBER, steps)
    assert interest_in(result) == [("30", False)]
    assert [notice["to"] for notice in result["notices_on"]["overdue-again"]] == ["@staff"]


def test_what_0_1_0_recorded_as_paid_late_is_not_taken_for_paid_in_time():
    due, counted = "2026-05-19T20:59:59Z", {"counted_to": "2026-05-27", "unpaid_days": "29200"}
    particulars = {"member": "MILL", "number": 1, "kind": "penalty", "subject": "violation 1 (x)", "agent": None}
    invoice = MemberInvoice(
        market="urb", **particulars, **counted, amount=3650, paid=3650, foreign_amounts=[], issued_at=due, due_at=due,
        status="paid",
    )  # fmt: skip
    assert [(each.ref, str(each.value_date), each.booked) for each in invoice.every_payment()] == [
        ("earlier", "2026-05-27", 3650)
    ]


def test_a_penalty_cannot_be_raised_or_revived_by_a_correction():
    steps = f"""{DEAL}
  - {{as: staff, do: correct_debt, member: MILL, debt: "1", amount: 900000, refused: system}}
  - {{as: staff, do: correct_debt, member: MILL, debt: "1", amount: 650}}
  - {{as: staff, do: impose_penalty, member: MILL, violation: 1, amount: 9351, refused: "15.1.2"}}
  - {{as: staff, do: annul_violation, member: MILL, violation: 1}}
  - {{as: staff, do: correct_debt, member: MILL, debt: "1", amount: 650, refused: system}}
  - {{as: staff, do: reverse_transfer, member: FOREST, entry: 1, amount: 0.0001, refused: system}}
"""
    assert played(TIMBER, steps)["invoices"][0]["status"] == "cancelled"


def test_a_rate_that_is_corrected_back_reaches_the_unsigned_agreement():
    steps = """
  - {as: FOREST, do: announce, ref: logs, category: firewood_industrial, side: sell, date: 2026-05-12, from: 10:00,
     step: 100, lots: [{ref: a, quantity: 10, unit_price: 1200}]}
  - {as: ABROAD, do: apply, auction: logs, lots: [a]}
  - &rate {at: 2026-05-12 09:00, as: staff, do: official_rate, date: 2026-05-12, currency: EUR, rate: 48}
  - {at: 10:01, as: ABROAD, do: bid, auction: logs, lot: a, price: 12000}
  - {at: 11:00, as: ABROAD, do: sign_certificate, auction: logs}
  - {<<: *rate, at: 11:01, rate: 500}
  - {<<: *rate, at: 11:02}
"""
    (deal,) = played(TIMBER.replace("MILL: {", "ABROAD: {resident: no, "), steps)["deals"]
    assert (deal["foreign_values"][0]["amount"], deal["foreign_prices"][0]["amount"]) == ("250", "208.33")


COMMODITIES = "market: namex\nstart: 2026-03-02 09:00\nuntil: 2026-03-18 12:00\nmembers: {AGRO: {client: yes}, B1: {}}"


def standing_causes(result):
    return [each["cause"] for each in result["suspensions"] if each["resumes_at"] is None]


def test_an_annulled_termination_leaves_the_suspensions_that_stood():
    steps = """
  - {as: staff, do: suspend, member: B1, cause: regulator}
  - {as: staff, do: apply_measure, member: B1, measure: termination, reason: Fraud}
  - {as: staff, do: annul_measure, member: B1, measure: 1}
"""
    result = played(COMMODITIES, steps)
    assert standing_causes(result) == ["regulator"]
    assert result["notices_on"]["admission"][-1]["text"].startswith("B1 is suspended.")


def test_an_annulled_measure_ends_no_suspension_but_its_own():
    steps = """
  - {as: staff, do: apply_measure, member: B1, measure: suspension, reason: Arrears}
  - {as: staff, do: reinstate, member: B1}
  - {as: staff, do: suspend, member: B1, reason: Arrears}
  - {as: staff, do: annul_measure, member: B1, measure: 1}
"""
    assert standing_causes(played(COMMODITIES, steps)) == ["exchange"]


def test_a_resumption_goes_by_its_schedule_before_it_goes_by_the_usual_cause():
    steps = """
  - &sale {as: AGRO, do: propose, ref: w, commodity: sugar, side: sell, date: 2026-03-03, from: 11:00, to: 11:10,
     lots: 4, lot_size: 10, opening_price: 1000, price_step: 50, min_bidders: 1}
  - {<<: *sale, ref: inquiry, from: 13:00, to: 13:10}
  - {at: 2026-03-03 10:00, as: staff, do: suspend_auctions, auctions: [AGRO.inquiry], reason: An inquiry}
  - {as: staff, do: suspend_auctions, auctions: [AGRO.w], cause: technical, reason: A fault}
  - &resume {at: 11:05, as: staff, do: resume_auctions, resumes_at: 11:30, suspension: 1, refused: system,
     schedule: [{auction: AGRO.w, from: 11:30, to: 11:40}]}
  - {<<: *resume, suspension: null, refused: []}
  - {at: 11:31, as: B1, do: bid, auction: w, ref: a, lots: 4, price: 1000}
  - {at: 13:01, as: B1, do: bid, auction: inquiry, ref: a, lots: 4, price: 1000, refused: "6.1"}
"""
    assert [trade["in"] for trade in played(COMMODITIES, steps)["trades"]] == ["w"]


def test_an_overdue_charge_is_reported_with_what_is_still_owed():
    steps = """
  - {as: staff, do: charge_subscription, member: B1, year: 2026}
  - {as: staff, do: correct_debt, member: B1, debt: "subscription:2026", amount: 100}
  - {as: staff, do: settle_charge, member: B1, charge: "subscription:2026", amount: 30}
"""
    assert "Pay 70 RUB" in played(COMMODITIES, steps)["notices_on"]["charge-overdue"][0]["text"]


def test_collateral_is_taken_back_only_from_the_section_that_got_it():
    pit = clearing.Pit(clearing.rules_with({"FUT": clearing.FUTURE}), BROKER=1000)
    for cluster in ("BR01", "BR02"):
        pit.must("BROKER", "open_cluster", cluster=cluster, type="client")
    entry = pit.do("staff", "post_collateral", section="BR01000", amount=5000).entry

    refused = pit.do("staff", "reverse_collateral", section="BR02000", entry=entry, reason="It never came")
    assert "BR01000" in refused.breaches[0].message
    pit.must("staff", "reverse_collateral", section="BR01000", entry=entry, reason="It never came")
    assert pit.do("staff", "reverse_collateral", section="BR01000", entry=entry, reason="Again").breaches
    assert pit.cash("BROKER") == 1000
    pit.assert_sound()

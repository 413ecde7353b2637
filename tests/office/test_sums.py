"""Deposits, charges and their corrections, down to the kopeck."""

from decimal import Decimal
from random import Random

import pytest

from schemas.interventions.corrections import Reversal
from schemas.money.ledger import Balance, Deposit, PayOut, ReverseTransfer, funds_process
from tests.support.securities import STAFF, Market, rules_with
from tests.support.stories import played

KOPECK = Decimal("0.01")


class Account:
    """A's, whose first three entries are deposits of 100 roubles and of securities."""

    def __init__(self, *edits):
        self.market = Market(rules_with(*edits), "11:00", Random(1), members="A", cash=100)

    def takes(self, kind, **fields):
        command = kind(ref=next(self.market.refs), **fields)
        return self.market.ask(funds_process("moex", "A"), STAFF, command).outcome == "accepted"

    def reverses(self, entry, amount=None):
        return self.takes(ReverseTransfer, entry=entry, amount=amount, reason="Mistyped")

    @property
    def cash(self):
        return self.market.find(Balance, "moex", "A", "RUB").total


def test_a_transfer_is_from_a_kopeck_up_to_all_that_is_free():
    account = Account()
    assert [account.takes(Deposit, amount=amount) for amount in (0, KOPECK)] == [False, True]
    assert [account.takes(PayOut, amount=amount) for amount in ("100.02", "100.01")] == [False, True]
    assert account.cash == 0


def test_a_pay_out_is_reversed_in_parts_although_the_account_is_empty():
    account = Account()
    assert account.takes(PayOut, amount=100)
    assert [account.reverses(4, amount) for amount in (0, KOPECK, 100, None, None)] == [False, True, False, True, False]
    assert account.cash == 100
    assert [(each.what, each.amount) for each in account.market.select(Reversal)] == [
        ("pay-out", KOPECK),
        ("pay-out", Decimal("99.99")),
    ]


def test_a_kopeck_that_was_spent_cannot_be_taken_back():
    account = Account()
    assert account.takes(Deposit, amount=KOPECK) and account.takes(PayOut, amount="100.01")
    assert not account.reverses(4)
    assert account.takes(Deposit, amount=KOPECK) and account.reverses(4)
    assert [each.what for each in account.market.select(Reversal)] == ["deposit"]


@pytest.mark.parametrize(("day", "cash"), [("2026-03-05", 0), ("2026-03-06", 100)])
def test_the_rules_may_limit_the_age_of_what_is_corrected(day, cash):
    check = "{id: recent, clause: system, require: days_ago <= 2, message: It is too old.}"
    account = Account(("office.yaml", "corrections:\n", f"corrections:\n  checks: [{check}]\n"))
    account.market.at(f"{day} 11:00")
    account.reverses(1)
    assert account.cash == cash


def test_a_subscription_is_billed_once_and_settled_either_way_to_the_kopeck():
    played("""
market: namex
start: 2026-03-02 09:00
until: 2026-03-02 12:00
members: {OWES: {}, OVER: {}, FREED: {}}
steps:
  - {as: staff, do: settle_charge, member: OWES, charge: "subscription:2026", refused: system}
  - {as: staff, do: charge_subscription, member: OWES, year: 2026}
  - {as: staff, do: settle_charge, member: OWES, charge: "subscription:2026", amount: 11999.99}
  - {as: staff, do: settle_charge, member: OWES, charge: "subscription:2026"}
  - {as: staff, do: settle_charge, member: OWES, charge: "subscription:2026", refused: system}
  - {as: staff, do: charge_subscription, member: OVER, year: 2026}
  - {as: staff, do: settle_charge, member: OVER, charge: "subscription:2026"}
  - {as: staff, do: correct_debt, member: OVER, debt: "subscription:2026", amount: 12000, refused: system}
  - {as: staff, do: correct_debt, member: OVER, debt: "subscription:2026", amount: 11999.99}
  - {as: staff, do: settle_charge, member: OVER, charge: "subscription:2026"}
  - {as: staff, do: charge_subscription, member: FREED, year: 2026}
  - {as: staff, do: correct_debt, member: FREED, debt: "subscription:2026"}
  - {as: staff, do: charge_subscription, member: FREED, year: 2026}
expect:
  charges:
    - {member: OWES, paid: 12000, status: paid}
    - {member: OVER, paid: 11999.99, status: paid}
    - {member: FREED, status: cancelled}
""")

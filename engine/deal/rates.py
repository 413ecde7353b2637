"""A deal's sums in foreign currencies, whether the day's official rates come before its certificate or after."""

from typing import get_args

from engine.deal.rules import Deals
from engine.decision import Decision
from engine.members.parties import tell_both
from engine.money.pricing import in_foreign_currencies
from engine.notices import discharge, impose
from schemas.lot_auction.deal import Deal, Paper
from schemas.messaging.notices import STAFF

ENTER_RATES = "enter-rates"
"""The duty of staff while a deal has none."""

_SUMS_IN = {"certificate": "foreign_values", "agreement": "foreign_prices"}


def converted(deal: Deal, decision: Decision) -> Deal:
    values = in_foreign_currencies(deal.value, deal.date, decision)
    prices = in_foreign_currencies(deal.agreement_price, deal.date, decision)
    if not values:
        clause = decision.rules[Deals].in_foreign_currency.clause
        text = f"Enter the official rates of {deal.date} before certificate {deal.id} is signed."
        impose(decision, STAFF, ENTER_RATES, due_at=deal.certificate_due, clause=clause, text=text)
    return deal.model_copy(update={"foreign_values": values, "foreign_prices": prices})


def converted_again(deal: Deal, decision: Decision) -> Deal:
    """A document that anyone has signed keeps its bytes and its sums. The others are drawn up anew."""
    unsigned = [paper for paper in get_args(Paper) if all(each.paper != paper for each in deal.signatures)]
    as_signed = {sums: getattr(deal, sums) for paper, sums in _SUMS_IN.items() if paper not in unsigned}
    now = converted(deal, decision).model_copy(update={sums: kept for sums, kept in as_signed.items() if kept})
    if now == deal:
        return deal

    discharge(decision, STAFF, ENTER_RATES)
    if unsigned:
        text = f"The official rates of {deal.date} are entered. Fetch the {' and '.join(unsigned)} of {deal.id} anew."
        tell_both(deal, "rates-entered", decision.rules[Deals].in_foreign_currency.clause, text, decision)
    return now.model_copy(update={f"{paper}_revision": deal.revision(paper) + 1 for paper in unsigned})

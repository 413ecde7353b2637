"""The start of a deal: its terms, the commission and the agent's fee."""

from decimal import Decimal

from engine.deal import rates
from engine.deal.rules import Amount, Deals, TradeFacts, deposit_hold
from engine.decision import Decision
from engine.money.ledger import Ledger
from engine.money.pricing import Pricing, count_in_averages
from engine.money.sums import sum_or_alarm
from schemas.lot_auction.deal import Deal, DealLot, OpenDeal
from schemas.lot_auction.registers import AuctionLot, LotAuction
from schemas.money.billing import InvoiceKind, IssueInvoice, billing_process
from schemas.money.ledger import EXCHANGE


def issued(opening: OpenDeal, decision: Decision) -> Deal:
    rules, pricing, calendar = decision.rules[Deals], decision.rules[Pricing], decision.rules.calendar
    name, buyer, seller = decision.process.name, opening.buyer, opening.seller
    auction = decision.find(LotAuction, decision.market, opening.auction)
    assert auction, "only an auction opens a deal"
    won = decision.select(AuctionLot, market=decision.market, auction=auction.id, deal=name)
    lots = [_deal_lot(lot, auction, pricing) for lot in won]
    value = sum((lot.value for lot in lots), Decimal(0))
    trade = TradeFacts(auction, buyer, seller, value, pricing.vat_on(value, auction.vat_included))
    deal = Deal(
        **auction.model_dump(include=_FROM_AUCTION),
        id=name,
        auction=auction.id,
        issued_at=decision.now,
        buyer=buyer,
        seller=seller,
        lots=lots,
        value=value,
        vat=trade.vat,
        agreement_price=_sum(rules.agreement_price, trade, decision),
        in_foreign_currency=rules.in_foreign_currency.when.holds(trade),
        commission=_sum(rules.commission, trade, decision),
        deposit=Ledger(decision).held(buyer.code, deposit_hold(name)),
        performance_deposit=sum((lot.performance_deposit for lot in won), Decimal(0)),
        on_paper=rules.on_paper.when.holds(trade),
        certificate_due=rules.certificate.due.counted_from(auction.date, calendar),
        agreement_due=rules.agreement.due.counted_from(auction.date, calendar),
        status="awaiting_certificate",
        edition=decision.rules.hash,
    )
    count_in_averages(deal, decision)
    _take_commission(deal, decision)
    if auction.agent:
        _invoice(deal, "agent_fee", _sum(rules.agent_fee, trade, decision), decision, auction.agent)
    return rates.converted(deal, decision) if deal.in_foreign_currency else deal


_FROM_AUCTION = {
    *("market", "date", "category", "category_name", "unit", "currency"),
    *("delivery_from", "delivery_to", "vat_included"),
}


def _deal_lot(lot: AuctionLot, auction: LotAuction, pricing: Pricing) -> DealLot:
    assert lot.price is not None
    return DealLot(
        **lot.model_dump(include={"ref", "goods", "goods_name", "warehouse", "quantity"}),
        value=lot.price,
        value_with_vat=pricing.with_vat(lot.price, auction.vat_included),
    )


def _sum(rule: Amount, trade: TradeFacts, decision: Decision) -> Decimal:
    return max(sum_or_alarm(rule.amount, trade, f"A sum of deal {decision.process.name}", decision), Decimal(0))


def _take_commission(deal: Deal, decision: Decision) -> None:
    ledger = Ledger(decision)
    taken = ledger.release(deal.buyer.code, deposit_hold(deal.id), min(deal.commission, deal.deposit))
    ledger.post(deal.buyer.code, EXCHANGE, taken, f"commission on deal {deal.id}")
    _invoice(deal, "commission", deal.commission - taken, decision)


def _invoice(deal: Deal, kind: InvoiceKind, amount: Decimal, decision: Decision, agent: str | None = None) -> None:
    if amount:
        invoice = IssueInvoice(
            ref=decision.next_ref(),
            kind=kind,
            amount=amount,
            subject=f"deal {deal.id}",
            counted_from=deal.date,
            agent=agent,
        )
        decision.send(billing_process(deal.market, deal.buyer.broker), invoice)

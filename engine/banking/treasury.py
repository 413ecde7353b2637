"""A market's deposit accounts and official exchange rates."""

from datetime import time

from engine.banking.rules import Banking, NumberFacts, compact
from engine.decision import Decision, refuse
from engine.interventions.corrections import Corrected, Corrections, correct
from engine.machine import Machine
from engine.notices import notify
from schemas.auction.commands import auction_process
from schemas.auction.registers import Agreement
from schemas.commands import Command
from schemas.lot_auction.deal import Deal, DealConcern, deal_process
from schemas.lot_auction.registers import LotApplication, LotAuction
from schemas.messaging.notices import PUBLIC
from schemas.money.banking import DepositAccount, NoteOfficialRate, OfficialRate, OpenDepositAccount, SetOfficialRate
from schemas.money.billing import MemberInvoice, billing_process
from schemas.records import Between, Registers
from schemas.values import plain


class Treasury(Machine):
    """A market's official exchange rates, and its deposit accounts if it takes bank payments."""

    kind = "treasury"
    commands = (OpenDepositAccount, SetOfficialRate)

    opened = 0

    def restore(self, registers: Registers) -> None:
        self.opened = len(registers.select(DepositAccount, market=self.process.market))

    def decide(self, command: Command, decision: Decision) -> DepositAccount | OfficialRate:
        if isinstance(command, OpenDepositAccount):
            return self._open(command, decision)
        assert isinstance(command, SetOfficialRate)
        return _rate_entered(command, decision)

    def _open(self, command: OpenDepositAccount, decision: Decision) -> DepositAccount:
        if Banking not in decision.rules:
            refuse("known-command", "This market has no deposit accounts.")
        market, member, rules = decision.market, command.member, decision.rules[Banking].accounts
        # An accreditation admits the member and opens its account side by side.
        if decision.by.role == "staff" and decision.member(member) is None:
            refuse("known-member", f"{member} is not a member of this market.")
        before = decision.find(DepositAccount, market, member)
        broker = command.broker or (before.broker if before else member)
        if before and broker != before.broker and _is_trading(member, decision):
            refuse("broker-at-work", f"{member} cannot change its broker until its auctions and deals have ended.")
        serial = brokers_serial = before.serial if before else self.opened + 1
        if broker != member:
            managing = decision.find(DepositAccount, market, broker)
            if managing is None or managing.broker != broker:
                refuse("known-broker", f"{broker} has no account of its own as a trading participant.")
            if any(each.member != member for each in decision.select(DepositAccount, market=market, broker=member)):
                refuse("broker-as-client", f"{member} has clients, and so cannot become one.")
            brokers_serial = managing.serial
        account = DepositAccount(
            market=market,
            member=member,
            broker=broker,
            serial=serial,
            number=compact(
                rules.number.filled(NumberFacts(f"{brokers_serial:06}", f"{serial:06}"), decision.rules.zone)
            ),
            bank_account=command.bank_account,
            opened_at=before.opened_at if before else decision.now,
        )
        text = f"Pay the deposits of {member} from {account.bank_account}, with #{account.number}# in their purpose."
        for reader in dict.fromkeys((member, broker)):
            notify(decision, reader, topic="account-opened", clause=rules.clause, text=text)
        self.opened = max(self.opened, serial)
        return decision.keep(account)


def _rate_entered(command: SetOfficialRate, decision: Decision) -> OfficialRate:
    if command.rate <= 0:
        refuse("positive-rate", "The rate must be above zero.")

    market, day = decision.market, command.date
    rate = OfficialRate(market=market, **command.model_dump(exclude={"ref", "reason"}))
    # Rates are shared records, so after this read a deal or an invoice either is found below or sees the rate itself.
    if (earlier := decision.find(OfficialRate, *rate.key())) == rate:
        return decision.keep(rate)

    deals = decision.select(Deal, market=market, date=day, in_foreign_currency=True)
    invoices = decision.select(MemberInvoice, market=market, rate_day=day, status=("open", "overdue"))
    priced_in_it = {"market": market, "date": Between(day), "currency": rate.currency}
    agreements = decision.if_any(lambda: decision.select(Agreement, **priced_in_it))
    waiting = [deal_process(market, deal.id) for deal in deals if deal.status != "cancelled"]
    waiting += [billing_process(market, member) for member in sorted({each.member for each in invoices})]
    waiting += [auction_process(market, auction) for auction in sorted({each.auction for each in agreements})]
    for process in waiting:
        decision.send(process, NoteOfficialRate(ref=decision.next_ref(), date=day))

    if earlier and (command.reason or Corrections in decision.rules):
        entry = Corrected("rate", f"{rate.currency} of {day}", decision.rules.calendar.moment(day, time()))
        effect = f"The rate of {entry.subject} is {plain(rate.rate)}, and not {plain(earlier.rate)}."
        correct(entry, effect, command.reason or "It was entered again.", decision, tell=[PUBLIC])
    return decision.keep(rate)


def _is_trading(member: str, decision: Decision) -> bool:
    """Auctions and deals go on under the broker who began them."""
    market = decision.market
    auctions = decision.select(LotAuction, market=market, status=("scheduled", "open"))
    applications = decision.select(LotApplication, market=market, member=member, auction=tuple(a.id for a in auctions))
    unsigned = ("awaiting_certificate", "awaiting_agreement")
    return (
        any(auction.initiator.code == member for auction in auctions)
        or any(application.stands for application in applications)
        or bool(decision.select(DealConcern, market=market, member=member, status=unsigned))
    )

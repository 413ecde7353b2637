"""Bank payments, accreditation, invoices and sanctions."""

from engine.banking.rules import Banking
from engine.members.accreditation import Accrediting
from engine.money.billing import Billing
from schemas.lot_auction.deal import Deal
from schemas.members.accreditation import (
    Accreditation,
    ConfirmOriginals,
    GrantAccreditation,
    RefuseAccreditation,
    RequestDocuments,
    SeekAccreditation,
    SupplyDocuments,
)
from schemas.members.sanctions import (
    AnnulViolation,
    ImposeBan,
    ImposePenalty,
    LiftBan,
    RecordViolation,
    TradingBan,
    Violation,
)
from schemas.money.banking import (
    UNMATCHED,
    AssignBankPayment,
    BankPayment,
    CancelReturn,
    ConfirmRemittance,
    DepositAccount,
    OpenDepositAccount,
    RecordBankPayment,
    RejectRemittance,
    Remittance,
    ReverseBankPayment,
    SetOfficialRate,
    WithdrawFunds,
)
from schemas.money.billing import ChargeInterest, MemberInvoice, RecordInvoicePayment
from simulator.crowd import Crowd, Line, by, move, staff

_DOCUMENTS = [
    *("accession", "public_agreement", "clearing_agreement"),
    *("account_form", "power_of_attorney", "risk_confirmation"),
]
_BANS = {
    "buy": [("sales_of_seller", 1), ("all_sales", 1), ("all_auctions", 3), ("all_auctions", None)],
    "sell": [("initiating_sales", 1), ("all_auctions", 1), ("all_auctions", None)],
}


class Banks(Crowd):
    needs = (Banking,)

    @move(RecordBankPayment, weight=2)
    def pay_in(self) -> Line:
        account = self.row(DepositAccount)
        purpose = f"#{account.number}#"
        amount = self.one_of("0.01", 700, 15_000)
        return staff(amount=amount, bank_account=account.bank_account, purpose=self.sometimes("Margin") or purpose)

    @move(AssignBankPayment, weight=2)
    def assign_payment(self) -> Line:
        payment = self.row(BankPayment, status="unmatched")
        payer = self.row(DepositAccount, bank_account=payment.bank_account)
        return staff(payment=payment.id, member=self.mostly(payer.member))

    @move(ReverseBankPayment, weight=0.5)
    def reverse_bank_payment(self) -> Line:
        return staff(payment=self.row(BankPayment).id, amount=self.sometimes(100, 2))

    @move(CancelReturn)
    def cancel_return(self) -> Line:
        return staff(remittance=self.row(Remittance, status="ordered", member=UNMATCHED).id)

    @move(WithdrawFunds)
    def withdraw_funds(self) -> Line:
        account = self.row(DepositAccount, member=self.member())
        client = account.member if account.member != account.broker else None
        return by(account.broker, client=client, amount=self.one_of(100, 1000, 20_000))

    @move(ConfirmRemittance, RejectRemittance)
    def end_remittance(self) -> Line:
        return staff(remittance=self.row(Remittance, status="ordered").id)

    @move(OpenDepositAccount, weight=0.3)
    def change_account(self) -> Line:
        account = f"UA{self.chance.randrange(100, 200):027}"
        return staff(member=self.member(), bank_account=account, broker=self.sometimes(self.member()))

    @move(SetOfficialRate)
    def set_rate(self) -> Line:
        return staff(date=self.business_day(-2, 0), currency=self.one_of("EUR", "USD"), rate=self.one_of(41, "48.25"))


class Applicants(Crowd):
    needs = (Accrediting,)

    @move(SeekAccreditation, weight=0.4)
    def seek(self) -> Line:
        return staff(member=self.mostly(f"NEW{self.chance.randrange(30)}"), documents=_DOCUMENTS)

    @move(GrantAccreditation, RefuseAccreditation, RequestDocuments, weight=0.5)
    def decide(self) -> Line:
        return staff(member=self.row(Accreditation, status="under_review").code)

    @move(SupplyDocuments)
    def supply_documents(self) -> Line:
        return staff(member=self.row(Accreditation, status="awaiting_documents").code, documents=["charter"])

    @move(ConfirmOriginals, weight=0.3)
    def confirm_originals(self) -> Line:
        return staff(member=self.row(Accreditation, status="awaiting_originals").code)


class Board(Crowd):
    needs = (Billing,)

    @move(RecordViolation, weight=0.6)
    def record_violation(self) -> Line:
        return staff(member=self.member(), clause="11.14", side=self.one_of("buy", "sell"))

    @move(RecordViolation, weight=0.4)
    def record_breach_of_deal(self) -> Line:
        deal = self.row(Deal)
        return staff(member=self.one_of(deal.buyer, deal.seller).code, clause="11.14", deal=deal.id)

    @move(ImposePenalty)
    def impose_penalty(self) -> Line:
        violation = self.pick(each for each in self.rows(Violation, side="buy") if each.deal)
        return staff(member=violation.member, violation=violation.number, amount=self.one_of(50, 300))

    @move(ImposeBan, weight=1.5)
    def impose_ban(self) -> Line:
        violation = self.row(Violation)
        scope, months = self.pick(_BANS[violation.side])
        starts = self.sometimes(self.today, 2)
        return staff(member=violation.member, violation=violation.number, scope=scope, months=months, starts=starts)

    @move(AnnulViolation, weight=0.3)
    def annul_violation(self) -> Line:
        violation = self.row(Violation)
        return staff(member=violation.member, violation=violation.number)

    @move(LiftBan)
    def lift_ban(self) -> Line:
        ban = self.row(TradingBan, status="imposed")
        return staff(member=ban.member, ban=ban.number)

    @move(RecordInvoicePayment)
    def pay_invoice(self) -> Line:
        invoice = self.row(MemberInvoice, status=("open", "overdue"))
        amount = self.one_of(10, invoice.amount - invoice.paid)
        return staff(member=invoice.member, invoice=invoice.number, amount=amount, value_date=self.value_date())

    @move(ChargeInterest, weight=0.5)
    def charge_interest(self) -> Line:
        invoice = self.row(MemberInvoice, status="overdue")
        return staff(member=invoice.member, invoice=invoice.number, discount_rate=15)

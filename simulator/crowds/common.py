"""What staff do in every market: admissions, funds, holidays and editions."""

from datetime import date, timedelta

from engine.rules.calendar import CalendarRules
from schemas.interventions.suspensions import Suspension
from schemas.members.admission import Admit, Member, Reinstate, Suspend, Terminate
from schemas.money.billing import MemberInvoice
from schemas.money.charges import Charge
from schemas.money.ledger import Balance, Deposit, PayOut, Posting, ReverseTransfer, funds_process
from schemas.money.receivables import CorrectDebt, Receivable, RefundDebt, ReversePayment
from simulator.crowd import Crowd, Line, move, staff


class Staff(Crowd):
    @move(Suspend, weight=0.7)
    def suspend(self) -> Line:
        return staff(member=self.member(), cause=self.cause())

    @move(Terminate, weight=0.15)
    def terminate(self) -> Line:
        return staff(member=self.member())

    @move(Reinstate, weight=4)
    def reinstate(self) -> Line:
        suspension = self.row(
            Suspension, scope="member", subject=self.row(Member, status="suspended").code, resumes_at=None
        )
        return staff(member=suspension.subject, cause=self.sometimes(suspension.cause, 2))

    @move(Admit, weight=3)
    def admit_again(self) -> Line:
        member = self.row(Member, status="terminated")
        return staff(member=member.code, client=member.client, resident=member.resident)

    @move(Admit, weight=0.2)
    def change_particulars(self) -> Line:
        member = self.row(Member, status="admitted")
        email = self.sometimes("desk@example.com")
        return staff(member=member.code, client=not member.client, resident=member.resident, email=email)

    @move(Deposit, weight=0.6)
    def deposit(self) -> Line:
        return staff(member=self.member(), amount=self.one_of("0.01", 500, 20_000))

    @move(PayOut, weight=0.6)
    def pay_out(self) -> Line:
        balance = self.pick(each for each in self.rows(Balance, account=self.member()) if each.total > 0)
        amount = self.sometimes(self.one_of(balance.free, balance.total), 8) or balance.free // 20 + 1
        return staff(member=balance.member, asset=balance.asset, amount=amount)

    @move(ReverseTransfer, weight=0.3)
    def reverse_transfer(self) -> Line:
        member = self.member()
        posting = self.row(Posting, process=str(funds_process(self.stage.market, member)), account=member)
        return staff(member=member, entry=posting.entry, amount=self.sometimes(1, 2))

    @move(CorrectDebt, weight=0.5)
    def correct_debt(self) -> Line:
        debt = self.pick(self._debts())
        return staff(member=debt.member, debt=debt.name(), amount=self.one_of(0, 7, debt.amount + 100))

    @move(ReversePayment, weight=0.7)
    def reverse_payment(self) -> Line:
        debt = self.pick(each for each in self._debts() if each.payments)
        return staff(member=debt.member, debt=debt.name(), payment=self.pick(debt.payments).ref)

    @move(RefundDebt)
    def refund_debt(self) -> Line:
        debt = self.pick(each for each in self._debts() if each.balance() < 0)
        return staff(member=debt.member, debt=debt.name())

    @move("publish", weight=0.04)
    def declare_holiday(self) -> Line:
        days_off = {*self.rules[CalendarRules].days_off, self.business_day(1, 4)}
        return staff(applies_from=self._tomorrow(), changes={"calendar": {"days_off": sorted(days_off)}})

    @move("publish", weight=0.01)
    def declare_working_day(self) -> Line:
        saturday = self.today + timedelta(days=5 - self.today.weekday())
        return staff(applies_from=self._tomorrow(), changes={"calendar": {"working_days": [saturday]}})

    def _debts(self) -> list[Receivable]:
        return [*self.rows(Charge), *self.rows(MemberInvoice)]

    def _tomorrow(self) -> date:
        return self.today + timedelta(days=1)

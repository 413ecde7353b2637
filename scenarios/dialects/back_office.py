"""Accreditation, bank payments, invoices and sanctions."""

from dataclasses import replace
from functools import partial
from typing import Any

from engine.banking.rules import Banking
from engine.members.accreditation import Accrediting
from engine.money.billing import Billing
from scenarios.dialect import Commands, Dialect, Verb
from scenarios.dialects.common import DECIDED, about, rows
from scenarios.file import Step
from scenarios.stage import STAFF
from schemas.commands import Command
from schemas.members.accreditation import (
    Accreditation,
    ConfirmOriginals,
    GrantAccreditation,
    RefuseAccreditation,
    RequestDocuments,
    SeekAccreditation,
    SupplyDocuments,
    accreditation_process,
)
from schemas.members.admission import Member
from schemas.members.sanctions import (
    AnnulViolation,
    ImposeBan,
    ImposePenalty,
    LiftBan,
    RecordViolation,
    TradingBan,
    Violation,
    discipline_process,
)
from schemas.money.banking import (
    AssignBankPayment,
    BankPayment,
    CancelReturn,
    ConfirmRemittance,
    OpenDepositAccount,
    RecordBankPayment,
    RejectRemittance,
    Remittance,
    ReverseBankPayment,
    SetOfficialRate,
    WithdrawFunds,
    bank_payment_process,
    remittance_process,
    treasury_process,
    withdrawal_id,
)
from schemas.money.billing import ChargeInterest, MemberInvoice, RecordInvoicePayment, billing_process
from schemas.values import Code, Model

_SAMPLE_IBAN = "UA{:027}"


class _Documents(Model):
    documents: list[Code] = []


class Banks(Dialect):
    needs = (Banking,)
    member_attributes = ("broker", "bank_account")

    async def prepare(self) -> None:
        """Accounts are numbered in the file's order, participants before clients."""
        members = sorted(self.scenario.members.items(), key=lambda member: "broker" in member[1].values)
        for number, (code, member) in enumerate(members, start=1):
            opening = member.only(*self.member_attributes).read(
                OpenDepositAccount, ref=f"scenario-{number}", member=code, bank_account=_SAMPLE_IBAN.format(number)
            )
            if opening.broker and opening.broker not in [code for code, each in members if "broker" not in each.values]:
                member.reject(f"'{opening.broker}' cannot be a broker", "Name a member that has no broker itself.")
            self.stage.send(treasury_process(self.stage.market), STAFF, opening)

    def verbs(self) -> dict[str, Verb]:
        return {
            **{kind.do: partial(self._in_treasury, kind) for kind in (OpenDepositAccount, SetOfficialRate)},
            "bank_payment": self._pay_in,
            "assign_payment": partial(about, self.stage, "payment", bank_payment_process, AssignBankPayment),
            "reverse_bank_payment": partial(about, self.stage, "payment", bank_payment_process, ReverseBankPayment),
            "cancel_return": partial(about, self.stage, "remittance", remittance_process, CancelReturn),
            "withdraw_funds": self._withdraw,
            "confirm_remittance": partial(about, self.stage, "remittance", remittance_process, ConfirmRemittance),
            "reject_remittance": partial(
                about, self.stage, "remittance", remittance_process, RejectRemittance, reason="The bank declined it"
            ),
        }

    async def _in_treasury(self, kind: type[Command], step: Step) -> Commands:
        return [(treasury_process(self.stage.market), step.command(kind))]

    async def _pay_in(self, step: Step) -> Commands:
        payment = step.command(RecordBankPayment)
        return [(bank_payment_process(self.stage.market, payment.ref), payment)]

    async def _withdraw(self, step: Step) -> Commands:
        order = step.command(WithdrawFunds)
        return [(remittance_process(self.stage.market, withdrawal_id(step.actor, order.ref)), order)]

    def result(self) -> dict[str, Any]:
        return {"bank_payments": rows(self.stage, BankPayment), "remittances": rows(self.stage, Remittance)}


class Accreditations(Dialect):
    needs = (Accrediting,)

    def verbs(self) -> dict[str, Verb]:
        of_firm = partial(about, self.stage, "member", accreditation_process)
        return {
            "seek_accreditation": self._seek,
            "supply_documents": partial(self._with_documents, SupplyDocuments),
            "request_documents": partial(of_firm, RequestDocuments, wanted="The charter"),
            "grant_accreditation": partial(of_firm, GrantAccreditation),
            "refuse_accreditation": partial(of_firm, RefuseAccreditation, grounds=DECIDED),
            "confirm_originals": partial(of_firm, ConfirmOriginals),
        }

    async def _seek(self, step: Step) -> Commands:
        code = step.text("member")
        return await self._with_documents(
            SeekAccreditation, step, code=code, name=code, bank_account=_SAMPLE_IBAN.format(0)
        )

    async def _with_documents(self, kind: type[Command], step: Step, **defaults: Any) -> Commands:
        """A step lists the documents' names, and no files stand behind them."""
        documents = dict.fromkeys(step.only("documents").read(_Documents).documents, "0" * 64)
        named = replace(step, values=step.values | {"documents": documents})
        return await about(self.stage, "member", accreditation_process, kind, named, **defaults)

    def result(self) -> dict[str, Any]:
        return {"accreditations": rows(self.stage, Accreditation), "admissions": rows(self.stage, Member)}


class Debts(Dialect):
    needs = (Billing,)

    def verbs(self) -> dict[str, Verb]:
        billed, disciplined = (
            partial(about, self.stage, "member", process) for process in (billing_process, discipline_process)
        )
        return {
            **{kind.do: partial(billed, kind) for kind in (RecordInvoicePayment, ChargeInterest)},
            **{kind.do: partial(disciplined, kind) for kind in (ImposePenalty, ImposeBan, LiftBan, AnnulViolation)},
            "record_violation": partial(disciplined, RecordViolation, description="Staff found a violation"),
        }

    def result(self) -> dict[str, Any]:
        violations = rows(self.stage, Violation)
        return {
            "invoices": rows(self.stage, MemberInvoice),
            "violations": [each for each in violations if not each["annulled"]],
            "annulled_violations": [each for each in violations if each["annulled"]],
            "bans": rows(self.stage, TradingBan),
        }

"""Accreditation, bank payments, invoices and sanctions."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Any

from engine.banking.rules import Banking
from engine.members.accreditation import Accrediting
from engine.money.billing import Billing
from scenarios.dialect import Commands, Dialect, Verb
from scenarios.file import Step
from scenarios.stage import STAFF, Stage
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
    ConfirmRemittance,
    OpenDepositAccount,
    RecordBankPayment,
    RejectRemittance,
    Remittance,
    SetOfficialRate,
    WithdrawFunds,
    bank_payment_process,
    remittance_process,
    treasury_process,
    withdrawal_id,
)
from schemas.money.billing import ChargeInterest, MemberInvoice, RecordInvoicePayment, billing_process
from schemas.process import ProcessId
from schemas.records import Record
from schemas.values import Code, Model

_DECIDED = "The board so decided"
_SAMPLE_IBAN = "UA{:027}"


class _Documents(Model):
    documents: list[Code] = []


async def _about(
    stage: Stage, key: str, process: Callable[[str, str], ProcessId], kind: type[Command], step: Step, **defaults: Any
) -> Commands:
    """A command for the process that the step names under `key`."""
    return [(process(stage.market, step.text(key)), step.command(kind, without=(key,), **defaults))]


def _rows(stage: Stage, kind: type[Record]) -> list[dict[str, Any]]:
    with stage.registers() as registers:
        records = registers.select(kind, market=stage.market)
    return [
        record.model_dump(mode="json", exclude={"market"})
        | {name: stage.local(value) for name, value in record if isinstance(value, datetime)}
        for record in records
    ]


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
            "assign_payment": partial(_about, self.stage, "payment", bank_payment_process, AssignBankPayment),
            "withdraw_funds": self._withdraw,
            "confirm_remittance": partial(_about, self.stage, "remittance", remittance_process, ConfirmRemittance),
            "reject_remittance": partial(
                _about, self.stage, "remittance", remittance_process, RejectRemittance, reason="The bank declined it"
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
        return {"bank_payments": _rows(self.stage, BankPayment), "remittances": _rows(self.stage, Remittance)}


class Accreditations(Dialect):
    needs = (Accrediting,)

    def verbs(self) -> dict[str, Verb]:
        about = partial(_about, self.stage, "member", accreditation_process)
        return {
            "seek_accreditation": self._seek,
            "supply_documents": partial(self._with_documents, SupplyDocuments),
            "request_documents": partial(about, RequestDocuments, wanted="The charter"),
            "grant_accreditation": partial(about, GrantAccreditation),
            "refuse_accreditation": partial(about, RefuseAccreditation, grounds=_DECIDED),
            "confirm_originals": partial(about, ConfirmOriginals),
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
        return await _about(self.stage, "member", accreditation_process, kind, named, **defaults)

    def result(self) -> dict[str, Any]:
        return {"accreditations": _rows(self.stage, Accreditation), "admissions": _rows(self.stage, Member)}


class Debts(Dialect):
    needs = (Billing,)

    def verbs(self) -> dict[str, Verb]:
        billed, disciplined = (
            partial(_about, self.stage, "member", process) for process in (billing_process, discipline_process)
        )
        return {
            **{kind.do: partial(billed, kind) for kind in (RecordInvoicePayment, ChargeInterest)},
            **{
                kind.do: partial(disciplined, kind, resolution=_DECIDED) for kind in (ImposePenalty, ImposeBan, LiftBan)
            },
            "record_violation": partial(disciplined, RecordViolation, description="Staff found a violation"),
        }

    def result(self) -> dict[str, Any]:
        return {
            "invoices": _rows(self.stage, MemberInvoice),
            "violations": _rows(self.stage, Violation),
            "bans": _rows(self.stage, TradingBan),
        }

"""One firm's accreditation: the board's decision, and the originals that must follow it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, assert_never

from engine.decision import Decision, refuse
from engine.led import Due, LedMachine
from engine.members.admission import suspensions_of
from engine.notices import discharge, impose, local, notify
from engine.rules.calendar import DueTime
from engine.rules.checks import Checks
from engine.rules.sections import Cited, Clause, Section
from schemas.commands import Command
from schemas.members.accreditation import (
    Accreditation,
    AccreditationMoment,
    AccreditationStatus,
    AccreditationStep,
    Applicant,
    ConfirmOriginals,
    GrantAccreditation,
    RefuseAccreditation,
    RequestDocuments,
    SeekAccreditation,
    SupplyDocuments,
)
from schemas.members.admission import Admit, Reinstate, Suspend, member_process
from schemas.messaging.notices import STAFF
from schemas.money.banking import DepositAccount, OpenDepositAccount, treasury_process
from schemas.records import Registers

_DECIDE, _ORIGINALS = "decide-accreditation", "send-originals"
_NO_ORIGINALS = "The original documents did not arrive in time."


@dataclass(slots=True)
class ApplicantFacts:
    """An application for accreditation."""

    applicant: Annotated[Applicant, "Who applies."]
    documents: Annotated[list[str], "The names of the documents that came with it."]
    is_member: Annotated[bool, "Whether that code belongs to a member of this market whose membership has not ended."]
    broker_accredited: Annotated[bool, "Whether the broker named is an admitted participant with its own account."]


class Originals(Cited):
    resident: DueTime
    """When a resident's are due, counted from the decision."""
    non_resident: DueTime
    """When a non-resident's are due."""
    suspend_if_late: bool
    """Whether the member is suspended until they come. Otherwise staff are only told."""


class Accrediting(Section):
    """Becoming a trading participant, or a participant's client."""

    key = "accreditation"
    needs = ("bank_payments",)

    checks: Checks[ApplicantFacts]
    """What an application must satisfy when it is filed, and again when it is granted."""
    decision: DueTime
    """When the board must decide, counted from the application."""
    decision_after_request: DueTime
    """The same, counted from the arrival of further documents that it asked for."""
    refusal_clause: Clause
    """The clause under which a refusal is notified."""
    originals: Originals
    """The paper documents that a new member must send."""


class Accreditor(LedMachine[AccreditationMoment, AccreditationStep]):
    kind = "accreditation"
    commands = (
        *(SeekAccreditation, RequestDocuments, SupplyDocuments),
        *(GrantAccreditation, RefuseAccreditation, ConfirmOriginals),
    )
    needs = (Accrediting,)
    steps = AccreditationStep

    file: Accreditation | None = None

    def restore(self, registers: Registers) -> None:
        self.file = registers.find(Accreditation, self.process.market, self.process.name)

    @property
    def status(self) -> str:
        return self.file.status if self.file else "unknown"

    @property
    def labels(self) -> dict[str, str]:
        return {"Member": self.process.name}

    def moments(self) -> Iterator[Due[AccreditationMoment]]:
        if (file := self.file) is None or file.overdue:
            return
        if file.decided_at is None:
            yield Due(AccreditationMoment.DECISION_DUE, file.due_at, "The board's decision is due")
        else:
            yield Due(AccreditationMoment.ORIGINALS_DUE, file.due_at, "The original documents are due")

    def decide(self, command: Command, decision: Decision) -> Accreditation:
        rules = decision.rules[Accrediting]
        match command:
            case SeekAccreditation():
                file = _under_review(self._filed(command, decision), rules.decision, decision)
            case RequestDocuments():
                file = _moved(self._in("under_review"), "awaiting_documents", note=command.wanted)
                discharge(decision, STAFF, _DECIDE)
                _tell(file, rules.decision_after_request.clause, f"The board asks for: {command.wanted}", decision)
            case SupplyDocuments():
                _need_own(self.file, decision)
                file = self._in("awaiting_documents")
                file = file.model_copy(update={"documents": file.documents | command.documents})
                file = _under_review(file, rules.decision_after_request, decision)
            case GrantAccreditation():
                file = _granted(self._in("under_review"), decision)
            case RefuseAccreditation():
                file = self._in("under_review", "awaiting_documents")
                file = _moved(file, "refused", note=command.grounds, decided_at=decision.now)
                discharge(decision, STAFF, _DECIDE)
                _tell(file, rules.refusal_clause, f"Refused on {decision.today}: {command.grounds}", decision)
            case _:
                file = _completed(self._in("awaiting_originals"), decision)
        self.file = decision.keep(file)
        return file

    def take(self, step: AccreditationStep, decision: Decision) -> None:
        file, rules = self.file, decision.rules[Accrediting]
        assert file
        match step:
            case AccreditationStep.REPORT_OVERDUE_DECISION:
                clause, text = rules.decision.clause, f"The decision on {file.code} is overdue."
            case AccreditationStep.ENFORCE_ORIGINALS:
                clause, text = rules.originals.clause, f"The original documents of {file.code} are overdue."
                _tell(file, clause, _NO_ORIGINALS, decision)
                if rules.originals.suspend_if_late:
                    suspension = Suspend(ref=decision.next_ref(), reason=_NO_ORIGINALS, cause="originals")
                    decision.send(member_process(file.market, file.code), suspension)
            case _:
                assert_never(step)
        notify(decision, STAFF, topic="accreditation-overdue", clause=clause, text=text)
        self.file = decision.keep(file.model_copy(update={"overdue": True}))

    def _filed(self, command: SeekAccreditation, decision: Decision) -> Accreditation:
        _need_own(command, decision)
        if command.code != self.process.name or self.status in ("under_review", "awaiting_documents"):
            refuse("new-application", f"An application for {self.process.name} is before the board already.")
        particulars = command.model_dump(exclude={"ref"})
        file = Accreditation(**particulars, market=decision.market, status="under_review", filed_at=decision.now)
        _check(file, decision)
        return file

    def _in(self, *statuses: AccreditationStatus) -> Accreditation:
        if self.file is None or self.file.status not in statuses:
            refuse("accreditation-stage", f"The accreditation is {self.status}, not {' or '.join(statuses)}.")
        return self.file


def _need_own(applicant: Applicant | None, decision: Decision) -> None:
    if decision.by.role != "staff" and (applicant is None or decision.by.name != (applicant.broker or applicant.code)):
        refuse("own-application", "Only staff, a firm itself, or a client's broker can file its documents.")


def _check(file: Accreditation, decision: Decision) -> None:
    member = decision.member(file.code)
    facts = ApplicantFacts(
        applicant=file,
        documents=sorted(file.documents),
        is_member=member is not None and member.status != "terminated",
        broker_accredited=file.broker is not None and _is_participant(file.broker, decision),
    )
    decision.enforce(decision.rules[Accrediting].checks, facts)


def _is_participant(code: str, decision: Decision) -> bool:
    member, account = decision.member(code), decision.find(DepositAccount, decision.market, code)
    return member is not None and member.status == "admitted" and account is not None and account.broker == code


def _moved(file: Accreditation, status: AccreditationStatus, **changes: Any) -> Accreditation:
    return file.model_copy(update={"status": status, "due_at": None, "overdue": False, **changes})


def _under_review(file: Accreditation, due: DueTime, decision: Decision) -> Accreditation:
    due_at = due.counted_from(decision.today, decision.rules.calendar)
    text = f"Decide on the accreditation of {file.name} ({file.code})."
    impose(decision, STAFF, _DECIDE, due_at=due_at, clause=due.clause, text=text)
    return _moved(file, "under_review", due_at=due_at)


def _granted(file: Accreditation, decision: Decision) -> Accreditation:
    _check(file, decision)
    originals = decision.rules[Accrediting].originals
    particulars = file.model_dump(include={"code", "name", "resident", "email"})
    decision.send(member_process(file.market, file.code), Admit(ref=decision.next_ref(), client=True, **particulars))
    opening = OpenDepositAccount(
        ref=decision.next_ref(), member=file.code, bank_account=file.bank_account, broker=file.broker or file.code
    )
    decision.send(treasury_process(file.market), opening)
    due = originals.resident if file.resident else originals.non_resident
    due_at = due.counted_from(decision.today, decision.rules.calendar)
    text = f"Send the original documents to the exchange by {local(due_at, decision)}."
    discharge(decision, STAFF, _DECIDE)
    impose(decision, file.code, _ORIGINALS, due_at=due_at, clause=due.clause, text=text)
    _tell(file, due.clause, f"Granted. {text}", decision)
    return _moved(file, "awaiting_originals", due_at=due_at, decided_at=decision.now, note=None)


def _completed(file: Accreditation, decision: Decision) -> Accreditation:
    discharge(decision, file.code, _ORIGINALS)
    # A suspension for another reason is not this process's to end.
    for each in suspensions_of(member, decision) if (member := decision.member(file.code)) else ():
        if each.reason == _NO_ORIGINALS:
            ending = Reinstate(ref=decision.next_ref(), reason="The original documents have arrived.", cause=each.cause)
            decision.send(member_process(file.market, file.code), ending)
    return _moved(file, "accredited")


def _tell(file: Accreditation, clause: str, news: str, decision: Decision) -> None:
    for reader in filter(None, (file.code, file.broker)):
        notify(decision, reader, topic="accreditation", clause=clause, text=f"Accreditation of {file.name}. {news}")

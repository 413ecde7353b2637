"""Checks a bundle's histories: each replays, and they tell of the same turns as the journal."""

from collections import Counter, defaultdict
from contextlib import closing
from datetime import datetime

from temporalio.api.history.v1 import History
from temporalio.client import WorkflowHistory

from audit import bundle
from audit.bundle import Head, ListedRun, Turn
from audit.documents import Documents
from audit.papers import Papers
from audit.reading import Bundle, Finding, checking
from audit.replays import Replays
from audit.taken import Received, Taken, documents_in, received_in, turns_in
from engine.journal.comparing import differing
from engine.machine import machines
from schemas.commands import Envelope
from schemas.journal import Entry
from schemas.oversight.archive import Run
from schemas.process import Deadline, Receipt, Report, Submission
from schemas.releases import FIRST_RELEASE
from venue.histories import described


class Histories:
    def __init__(self, source: Bundle, papers: Papers, documents: Documents, counts: Counter[str]) -> None:
        self._source, self._papers, self._documents, self._counts = source, papers, documents, counts

    async def check(self, heads: list[Head]) -> None:
        """Raises a `Finding` for the first history or turn that does not agree."""
        self._take_in_turns(heads)
        with closing(Replays()) as replays:
            for _, run in self._source.rows(bundle.RUNS, ListedRun):
                await self._check_run(run, replays)
        excused = {gap.run_id for gap in self._source.manifest.gaps}
        for turn in self._papers.unticked_turns():
            if turn.run_id not in excused:
                raise Finding(f"{turn.process}, turn {turn.turn}", f"no history of the run {turn.run_id} shows it")

    def _take_in_turns(self, heads: list[Head]) -> None:
        turns = dict.fromkeys((head.id for head in heads), 0)
        latest: dict[str, datetime] = {}
        for where, turn in self._source.rows(bundle.TURNS, Turn):
            if turn.process not in turns:
                raise Finding(where, f"{bundle.PROCESSES} does not have its process")
            turns[turn.process] += 1
            if turn.turn != turns[turn.process]:
                raise Finding(where, f"turn {turns[turn.process]} of {turn.process} should come here")
            with checking(where):
                self._papers.add_turn(turn)
            # A process's time is that of its turn, and never goes back.
            at = latest[turn.process] = max(turn.stamped_at, latest.get(turn.process, turn.stamped_at))
            shifted = self._source.manifest.shifted_clock
            for entry in () if shifted else self._papers.entries_of_turn(turn.process, turn.turn):
                if entry.stamped_at != at:
                    raise Finding(f"{turn.process}, entry {entry.answer.entry}", f"its time is not that of {where}")
        for head in heads:
            if turns[head.id] != head.turns:
                raise Finding(head.id, f"{bundle.TURNS} does not have its {head.turns} turns")

    async def _check_run(self, run: ListedRun, replays: Replays) -> None:
        file = bundle.history_file(run.run_id)
        with checking(where := f"{run.workflow_id}, run {run.run_id} ({file})"):
            history = WorkflowHistory.from_json(run.workflow_id, self._source.read(file).decode())
            took_turns = self._tie(run, History(events=history.events), where)
            if not took_turns and run.workflow_type not in replays.types:
                self._counts.update(foreign_histories=1)
            elif fault := await replays.fault_in(history):
                raise Finding(where, fault)
            else:
                self._counts.update(histories=1)

    def _tie(self, run: ListedRun, history: History, where: str) -> bool:
        for number, event in enumerate(history.events, start=1):
            if event.event_id != number:
                raise Finding(where, f"event {number} is missing or out of order")
        shown = ListedRun.of(described(Run(workflow_id=run.workflow_id, run_id=run.run_id), history))
        if difference := differing(shown.model_dump(mode="json"), run.model_dump(mode="json")):
            raise Finding(where, f"the history has {difference[0]}, and {bundle.RUNS} has {difference[1]}")
        turns = turns_in(history)
        for taken in turns:
            if problem := self._fault_in(taken, run):
                raise Finding(f"{where}, event {taken.event_id}", problem)
        if run.workflow_type in machines():
            _check_arrivals(received_in(history), turns, run, where)
        if problem := self._documents.fault_in(run.workflow_id.partition("/")[0], documents_in(history)):
            raise Finding(where, problem)
        return bool(turns)

    def _fault_in(self, taken: Taken, run: ListedRun) -> str | None:
        batch, report, process = taken.batch, taken.report, run.workflow_id
        if (str(batch.process), batch.process.kind) != (process, run.workflow_type):
            return f"it is a turn of {batch.process}"
        # By number where it is known, because a run that was reset inherits the turns of another.
        turns = (
            self._papers.turn_numbered(process, report.turn)
            if report
            else self._papers.turns_taken_as(run.run_id, batch.seq)
        )
        turn = next((each for each in turns if (each.seq, each.stamped_at) == (batch.seq, batch.stamped_at)), None)
        if turn is None:
            return f"the journal does not have this turn, {report.turn}" if report else None
        if turn.run_id == run.run_id:
            self._papers.tick_turn(turn)
        entries = self._papers.entries_of_turn(process, turn.turn)
        if problem := _fault_in_release(taken, entries):
            return problem
        return self._fault_in_commands(taken, turn, entries) or (_fault_in_events(report, entries) if report else None)

    def _fault_in_commands(self, taken: Taken, turn: Turn, entries: list[Entry]) -> str | None:
        commands, answers = taken.batch.commands, taken.report.answers if taken.report else None
        if answers is not None and len(answers) != len(commands):
            return f"it has {len(answers)} answers to {len(commands)} commands"
        expected = [entry for entry in reversed(entries) if isinstance(entry.cause, Envelope)]
        for position, command in enumerate(commands):
            entry = self._papers.entry_for(turn.process, command)
            if entry is None or entry.turn > turn.turn:
                return f"the journal does not have the {command.do} '{command.ref}' of {command.by.name}"
            number = entry.answer.entry
            if expected and number > expected[-1].answer.entry:
                return f"its commands are not in the order of the journal's entry {number}"
            if expected and number == expected[-1].answer.entry:
                sent, journalled = command.model_dump(mode="json"), expected.pop().cause.model_dump(mode="json")
                if difference := differing(sent, journalled):
                    return f"the command has {difference[0]}, and the journal's entry {number} has {difference[1]}"
            if answers is not None and answers[position].outcome != "conflict":
                given, journalled = answers[position].model_dump(mode="json"), entry.answer.model_dump(mode="json")
                if difference := differing(given, journalled):
                    return f"the answer has {difference[0]}, and the journal's entry {number} has {difference[1]}"
        return f"it lacks the command of the journal's entry {expected[-1].answer.entry}" if expected else None


def _check_arrivals(received: list[Received], turns: list[Taken], run: ListedRun, where: str) -> None:
    """Temporal's replayer compares no payloads, so it would let a turn differ from what came or was answered."""

    def content(submission: Submission) -> str:
        return submission.model_dump_json(include={"commands"})

    waiting = Counter(content(each.submission) for each in received)
    receipts: defaultdict[str, list[Receipt]] = defaultdict(list)
    for taken in turns:
        waiting[commands := content(taken.batch)] -= 1
        if taken.batch.commands and waiting[commands] < 0:
            raise Finding(f"{where}, event {taken.event_id}", "its commands are not any that the workflow received")
        if taken.report:
            receipts[commands].append(Receipt(turn=taken.report.turn, answers=taken.report.answers))
    for each in received:
        commands = content(each.submission)
        if each.receipt and each.receipt not in receipts[commands]:
            raise Finding(f"{where}, event {each.event_id}", "its sender was not given the answers of its turn")
        if each.submission.commands and waiting[commands] > 0 and run.status in ("completed", "continued"):
            raise Finding(f"{where}, event {each.event_id}", "no turn took its commands")


def _fault_in_release(taken: Taken, entries: list[Entry]) -> str | None:
    """An entry that passed for an earlier release's could have a correction excuse it."""
    for entry in entries:
        if (taken.report and taken.report.release != entry.release) or (taken.led and entry.release == FIRST_RELEASE):
            return f"Tradehall {entry.release} did not take it, as the journal's entry {entry.answer.entry} claims"
    return None


def _fault_in_events(report: Report, entries: list[Entry]) -> str | None:
    """A report that was too large for a history has only its last events, and not their results."""
    fallen = [entry.answer for entry in entries if isinstance(entry.cause, Deadline)]
    abridged = report.answers is None
    if len(report.events) != len(fallen) and not (abridged and 0 < len(report.events) < len(fallen)):
        return f"{len(report.events)} deadlines fell in it, and {len(fallen)} in the journal's turn"
    for event, answer in zip(reversed(report.events), reversed(fallen), strict=False):
        journalled = {"name": answer.ref, **answer.model_dump(mode="json", include={"at", "entry", "result"})}
        if abridged and not event.result:
            journalled["result"] = {}
        if difference := differing(event.model_dump(mode="json"), journalled):
            return f"the deadline has {difference[0]}, and the journal's entry {answer.entry} has {difference[1]}"
    return None

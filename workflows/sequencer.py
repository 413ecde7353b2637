"""What every process's workflow does: put commands and deadlines in one order, and take them in turns."""

import asyncio
import contextlib
from collections import Counter, deque
from dataclasses import dataclass
from datetime import datetime, timedelta

from temporalio import workflow
from temporalio.common import RetryPolicy, SearchAttributeKey
from temporalio.exceptions import ApplicationError

from schemas.process import (
    CONTINUING,
    DELIVER,
    POST,
    SUBMIT,
    TAKE_TURN,
    Batch,
    Delivery,
    Event,
    Outcome,
    Receipt,
    Report,
    Standing,
    Start,
    Submission,
)

FIRST_COMMAND_WITHIN = timedelta(seconds=30)
MOST_TURNS_PER_RUN = 500
_UNTIL_IT_WORKS = RetryPolicy(initial_interval=timedelta(milliseconds=200), maximum_interval=timedelta(seconds=5))
_LONGEST_ACTIVITY = timedelta(minutes=30)
_WORKER_SILENCE = timedelta(seconds=10)


@dataclass
class _Waiting:
    submission: Submission
    arrived_at: datetime
    receipt: Receipt | None = None


class Sequencer:
    """The database knows the process; the workflow knows only its status and its next deadline.

    So a run can end whenever there is no deadline, and the next command starts another.
    """

    @workflow.init
    def __init__(self, start: Start) -> None:
        self._process = start.process
        self._seq = self._first_seq = start.seq
        self._standing = start.standing
        self._inbox: deque[_Waiting] = deque()
        self._last_event: Event | None = None
        self._labels: dict[str, str] = {}
        self._alarm: asyncio.Task[None] | None = None
        self._alarm_at: datetime | None = None
        self._continuing = False

    @workflow.update(name=SUBMIT)
    async def submit(self, submission: Submission) -> Receipt:
        # Stamped on arrival, so that waiting behind a slow turn cannot make a command late.
        waiting = _Waiting(submission, workflow.now())
        self._inbox.append(waiting)
        await workflow.wait_condition(lambda: waiting.receipt is not None)
        assert waiting.receipt
        return waiting.receipt

    @submit.validator
    def _not_while_continuing(self, submission: Submission) -> None:
        # Without this a steady flow could keep the run from ever draining. The API sends it again.
        if self._continuing:
            raise ApplicationError("The workflow is continuing as new.", type=CONTINUING)

    @workflow.signal(name=POST)
    def post(self, submission: Submission) -> None:
        self._inbox.append(_Waiting(submission, workflow.now()))

    @property
    def status(self) -> str | None:
        return self._standing.status if self._standing else None

    async def begin(self) -> None:
        """Take the command for which this run was started. If it never comes, catch up without it."""
        if self._standing is not None:
            self._set_alarm(self._standing)
            return
        with contextlib.suppress(TimeoutError):
            await workflow.wait_condition(
                lambda: bool(self._inbox),
                timeout=FIRST_COMMAND_WITHIN,
                timeout_summary="The first command arrives",
            )
        await self._take(self._inbox.popleft() if self._inbox else _Waiting(Submission(), workflow.now()))

    async def serve_while(self, *statuses: str) -> None:
        """Take commands and deadlines for as long as the process is in one of these statuses."""
        while self.status in statuses and self._has_work():
            await self._next_turn()

    async def finish(self) -> Outcome:
        """Serve whatever is left, and answer everyone who has asked."""
        while self._has_work() or not workflow.all_handlers_finished():
            await workflow.wait_condition(lambda: self._has_work() or workflow.all_handlers_finished())
            if self._has_work():
                await self._next_turn()
        assert self._standing
        return Outcome(status=self._standing.status, last_event=self._last_event)

    def _has_work(self) -> bool:
        return bool(self._inbox or self._alarm)

    async def _next_turn(self) -> None:
        if workflow.info().is_continue_as_new_suggested() or self._seq - self._first_seq >= MOST_TURNS_PER_RUN:
            await self._continue_as_new()
        await workflow.wait_condition(lambda: bool(self._inbox) or self._alarm_rang())
        if self._inbox:
            await self._take(self._inbox.popleft())
        else:
            assert self._alarm_at
            await self._take(_Waiting(Submission(), max(workflow.now(), self._alarm_at)))

    async def _continue_as_new(self) -> None:
        self._continuing = True
        while self._inbox or not workflow.all_handlers_finished():
            await workflow.wait_condition(lambda: bool(self._inbox) or workflow.all_handlers_finished())
            if self._inbox:
                await self._take(self._inbox.popleft())
        workflow.continue_as_new(Start(process=self._process, seq=self._seq, standing=self._standing))

    async def _take(self, waiting: _Waiting) -> None:
        self._seq += 1
        commands, as_of = waiting.submission.commands, waiting.submission.as_of
        report: Report = await workflow.execute_activity(
            TAKE_TURN,
            Batch(
                process=self._process,
                seq=self._seq,
                stamped_at=waiting.arrived_at,
                commands=commands,
                as_of=as_of,
            ),
            result_type=Report,
            summary=self._summary_of(waiting.submission),
            start_to_close_timeout=_LONGEST_ACTIVITY,
            heartbeat_timeout=_WORKER_SILENCE,
            retry_policy=_UNTIL_IT_WORKS,
        )
        waiting.receipt = Receipt(turn=report.turn, answers=report.answers)
        self._standing = report.standing
        self._last_event = report.events[-1] if report.events else self._last_event
        self._show(report.standing)
        self._set_alarm(report.standing)
        if report.messages:
            await workflow.execute_activity(
                DELIVER,
                Delivery(process=self._process, turn=report.turn),
                summary=f"Hand {report.messages} commands to other processes",
                start_to_close_timeout=_LONGEST_ACTIVITY,
                heartbeat_timeout=_WORKER_SILENCE,
                retry_policy=_UNTIL_IT_WORKS,
            )

    def _summary_of(self, submission: Submission) -> str:
        if counts := Counter(envelope.do for envelope in submission.commands):
            return "Decide " + ", ".join(f"{count} × {do}" for do, count in counts.most_common(4))
        if self._standing and self._standing.deadline and self._alarm_rang():
            return self._standing.deadline.summary
        return "Catch up with the clock"

    def _alarm_rang(self) -> bool:
        return self._alarm is not None and self._alarm.done()

    def _set_alarm(self, standing: Standing) -> None:
        """Keep one timer for as long as the deadline stays, rather than one per batch."""
        if standing.alarm_at == self._alarm_at:
            return
        if self._alarm:
            self._alarm.cancel()
        self._alarm, self._alarm_at = None, standing.alarm_at
        if standing.deadline and standing.alarm_at:
            wait = max(standing.alarm_at - workflow.now(), timedelta(milliseconds=1))
            self._alarm = asyncio.create_task(workflow.sleep(wait, summary=standing.deadline.summary))

    def _show(self, standing: Standing) -> None:
        labels = {"Market": self._process.market, "ProcessStatus": standing.status, **standing.labels}
        if labels != self._labels:
            self._labels = labels
            workflow.upsert_search_attributes(
                [SearchAttributeKey.for_keyword(name).value_set(value) for name, value in labels.items()]
            )
        waits_for = f" {standing.deadline.summary}." if standing.deadline else ""
        workflow.set_current_details(f"Status: {standing.status}.{waits_for}")

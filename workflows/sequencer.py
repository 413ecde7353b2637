"""What every process's workflow does: put commands and deadlines in one order, and take them in turns."""

import asyncio
import contextlib
from collections import deque
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import wraps
from typing import ClassVar

from temporalio import workflow
from temporalio.common import RetryPolicy
from temporalio.exceptions import ApplicationError

from schemas.process import (
    CONTINUING,
    DELIVER,
    KEEP_DEADLINE,
    POST,
    SUBMIT,
    TAKE_TURN,
    TURN_ID,
    Batch,
    Deadline,
    Delivery,
    Event,
    Outcome,
    Receipt,
    Report,
    Standing,
    Start,
    Submission,
)
from workflows import captions
from workflows.display import Display

FIRST_COMMAND_WITHIN = timedelta(seconds=30)
MOST_TURNS_PER_RUN = 500
LIST_MORE_PARTIES_AFTER = timedelta(seconds=5)
"""Temporal holds back a run that continues within a second of its start, and so would stamp commands late."""
_NEAR_A_DEADLINE = timedelta(minutes=1)
_UNTIL_IT_WORKS = RetryPolicy(initial_interval=timedelta(milliseconds=200), maximum_interval=timedelta(seconds=5))
_LONGEST_ACTIVITY = timedelta(minutes=30)
_WORKER_SILENCE = timedelta(seconds=10)


@dataclass
class _Waiting:
    submission: Submission
    arrived_at: datetime
    receipt: Receipt | None = None

    def without_commands(self) -> "_Waiting":
        return _Waiting(Submission(as_of=self.submission.as_of), self.arrived_at)


class Sequencer:
    """The database knows the process; the workflow knows only its status and its timetable.

    So a run can end whenever it waits for nothing, and the next command starts another.
    """

    kind: ClassVar[str]

    def __init_subclass__(cls, *, kind: str | None = None) -> None:
        """Given the kind of process that it carries, a subclass is the workflow of that name."""
        if kind is None:
            return
        cls.kind, inherited = kind, cls.run

        # The SDK wants each workflow to have a `run` of its own.
        @wraps(inherited)
        async def run(self: Sequencer, start: Start) -> Outcome:
            return await inherited(self, start)

        run.__module__, run.__qualname__ = cls.__module__, f"{cls.__qualname__}.run"
        cls.run = workflow.run(run)  # type: ignore[method-assign]
        workflow.defn(name=kind)(cls)

    @workflow.init
    def __init__(self, start: Start) -> None:
        self._process = start.process
        self._seq = self._first_seq = start.seq
        self._standing = start.standing
        self._display = Display(start)
        self._inbox: deque[_Waiting] = deque()
        self._last_taken: _Waiting | None = None
        self._unanswered: list[tuple[_Waiting, Receipt]] = []
        self._last_event: Event | None = None
        self._alarm: asyncio.Task[None] | None = None
        self._alarm_at: datetime | None = None
        self._pause_before_listing: asyncio.Task[None] | None = None
        self._continuing = False
        self._leads = False
        """False in a run that 0.1.0 began. There each turn is `take_turn`, and takes whatever steps are due."""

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

    async def run(self, start: Start) -> Outcome:
        await self.begin()
        return await self.finish()

    async def begin(self) -> None:
        """Take the command for which this run was started. If it never comes, catch up without it."""
        self._leads = workflow.patched("named-steps")
        if self._standing is None:
            with contextlib.suppress(TimeoutError):
                await workflow.wait_condition(
                    lambda: bool(self._inbox),
                    timeout=FIRST_COMMAND_WITHIN,
                    timeout_summary="The first command arrives",
                )
        elif self._display.is_introduced or not self._leads:
            self._wait_and_show()
            return
        await self._take(self._inbox.popleft() if self._inbox else _Waiting(Submission(), workflow.now()))

    async def serve_while(self, *statuses: str) -> None:
        """Take commands and deadlines for as long as the process is in one of these statuses."""
        while self.status in statuses and self._has_work():
            await self._next_turn()

    async def finish(self) -> Outcome:
        """Take commands and deadlines until there are none, and everyone who has asked is answered."""
        while self._has_work() or not workflow.all_handlers_finished():
            await workflow.wait_condition(lambda: self._has_work() or workflow.all_handlers_finished())
            if self._has_work():
                await self._next_turn()
        return Outcome(status=self._known.status, last_event=self._last_event, outcomes=self._display.news.outcomes)

    @property
    def _known(self) -> Standing:
        assert self._standing, "every run begins with a turn, or with what the last run knew"
        return self._standing

    def _awaited(self) -> Deadline | None:
        return self._known.deadline

    def _step_is_due(self) -> bool:
        """Whether the last turn's time was already that of the next step."""
        deadline, now = self._awaited(), self._known.now
        return deadline is not None and now is not None and deadline.at <= now

    def _has_work(self) -> bool:
        return bool(self._inbox or self._alarm or self._step_is_due() or self._pause_before_listing)

    def _may_list_more_parties(self) -> bool:
        """A new run costs its first commands a moment, which must not be the one that makes them late."""
        if self._pause_before_listing is None or not self._pause_before_listing.done() or self._step_is_due():
            return False
        return self._alarm_at is None or self._alarm_at - workflow.now() > _NEAR_A_DEADLINE

    async def _next_turn(self) -> None:
        if await self._serve_until_deadline():
            await self._take_step(self._known.step or KEEP_DEADLINE)

    async def _serve_until_deadline(self) -> bool:
        """Take the next batch, unless the deadline comes first. Returns whether it has."""
        if self._is_time_for_a_new_run():
            await self._continue_as_new()
        if self._step_is_due():
            return True
        await workflow.wait_condition(lambda: bool(self._inbox) or self._alarm_rang() or self._may_list_more_parties())
        if not self._inbox:
            return self._alarm_rang()
        if self._is_late(self._inbox[0]):
            return True
        await self._take(self._inbox.popleft())
        return False

    def _is_late(self, waiting: _Waiting) -> bool:
        stamp = waiting.submission.as_of or waiting.arrived_at + self._known.clock_offset
        return self._leads and (deadline := self._awaited()) is not None and deadline.at <= stamp

    async def _take_step(self, step: str) -> None:
        """It borrows the stamp of a batch if it can. A later one would make the commands that wait late."""
        if self._step_is_due() and self._last_taken:
            turn = self._last_taken.without_commands()
        elif self._inbox:
            turn = self._inbox[0].without_commands()
        else:
            turn = _Waiting(Submission(), max(workflow.now(), self._alarm_at or workflow.now()))
        await self._take(turn, step)

    def _is_time_for_a_new_run(self) -> bool:
        return (
            workflow.info().is_continue_as_new_suggested()
            or self._seq - self._first_seq >= MOST_TURNS_PER_RUN
            or self._may_list_more_parties()
            # A run of 0.1.0 hands over after its first turn under a later release. In a replay this is false.
            or (not self._leads and workflow.patched(f"hand-over-after-{self._seq}"))
        )

    async def _continue_as_new(self) -> None:
        self._continuing = True
        self._answer()
        while self._inbox or not workflow.all_handlers_finished():
            await workflow.wait_condition(lambda: bool(self._inbox) or workflow.all_handlers_finished())
            if self._inbox:
                await self._take(self._inbox.popleft())
        start = self._display.passed_on(Start(process=self._process, seq=self._seq, standing=self._standing))
        workflow.continue_as_new(start, search_attributes=Display(start).search_attributes(self._known))

    async def _take(self, waiting: _Waiting, step: str | None = None) -> None:
        self._seq += 1
        batch = Batch(
            process=self._process,
            seq=self._seq,
            stamped_at=waiting.arrived_at,
            commands=waiting.submission.commands,
            as_of=waiting.submission.as_of,
        )
        name, activity_id = TAKE_TURN, None
        if self._leads:
            batch = batch.model_copy(update={"led": True, "step": step, "introduces": not self._display.is_introduced})
            name, activity_id = captions.activity_for(batch), f"{TURN_ID}{self._seq}"
        report: Report = await workflow.execute_activity(
            name,
            batch,
            activity_id=activity_id,
            result_type=Report,
            summary=captions.of_turn(batch, self._awaited() if step else None),
            start_to_close_timeout=_LONGEST_ACTIVITY,
            heartbeat_timeout=_WORKER_SILENCE,
            retry_policy=_UNTIL_IT_WORKS,
        )
        self._standing, self._last_taken = report.standing, waiting
        self._last_event = report.events[-1] if report.events else self._last_event
        self._unanswered.append((waiting, Receipt(turn=report.turn, answers=report.answers)))
        # A sender who has its answer finds the steps taken that its command made due.
        if self._continuing or not self._step_is_due():
            self._answer()
        self._display.hear(report.news, introduces=batch.introduces)
        self._display.index(report.standing)
        self._wait_and_show()
        if report.messages:
            await workflow.execute_activity(
                DELIVER,
                Delivery(process=self._process, turn=report.turn),
                summary=captions.of_delivery(report),
                start_to_close_timeout=_LONGEST_ACTIVITY,
                heartbeat_timeout=_WORKER_SILENCE,
                retry_policy=_UNTIL_IT_WORKS,
            )

    def _answer(self) -> None:
        for waiting, receipt in self._unanswered:
            waiting.receipt = receipt
        self._unanswered.clear()

    def _alarm_rang(self) -> bool:
        return self._alarm is not None and self._alarm.done()

    def _wait_and_show(self) -> None:
        standing, deadline = self._known, self._awaited()
        self._display.show(standing, deadline, type(self).__doc__)
        if deadline is None or self._step_is_due():
            self._set_alarm(None, "")
        else:
            self._set_alarm(deadline.at - standing.clock_offset, deadline.summary)
        if self._display.has_unlisted_parties and self._pause_before_listing is None:
            pause = workflow.sleep(LIST_MORE_PARTIES_AFTER, summary="A new run lists further parties")
            self._pause_before_listing = asyncio.create_task(pause)

    def _set_alarm(self, at: datetime | None, summary: str) -> None:
        """Keep one timer for as long as the deadline stays, rather than one per batch."""
        if at == self._alarm_at:
            return
        if self._alarm:
            self._alarm.cancel()
        self._alarm, self._alarm_at = None, at
        if at:
            wait = max(at - workflow.now(), timedelta(milliseconds=1))
            self._alarm = asyncio.create_task(workflow.sleep(wait, summary=captions.brief(summary)))

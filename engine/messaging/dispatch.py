"""One recipient's queue of outgoing messages. Its workflow sends them, in order, and reports how each went."""

from datetime import timedelta

from engine.auction.reporting import Reporting
from engine.decision import Decision, refuse
from engine.machine import Machine
from engine.notices import notify
from schemas.commands import SYSTEM, Command
from schemas.messaging.dispatches import MAILBOX, AddressSet, Dispatch, DispatchQueue, Enqueue, Resend, Transmitted
from schemas.messaging.notices import STAFF
from schemas.process import Deadline, ProcessId
from schemas.records import Registers

_STUCK_AFTER = timedelta(hours=1)
_REMINDED_EVERY = timedelta(days=1)


class Courier(Machine):
    kind = "dispatch"
    commands = (Enqueue, Transmitted, Resend, AddressSet)
    deadline_steps = {"stuck": "report_stuck_message"}

    def __init__(self, process: ProcessId) -> None:
        super().__init__(process)
        self.queue = DispatchQueue(market=process.market, recipient=process.name)

    def restore(self, registers: Registers) -> None:
        self.queue = registers.find(DispatchQueue, *self.queue.key()) or self.queue

    @property
    def status(self) -> str:
        return "sending" if self.queue.overdue_at else "unaddressed" if self.queue.done < self.queue.queued else "idle"

    @property
    def labels(self) -> dict[str, str]:
        recipient = self.queue.recipient
        return {"Member": recipient.removeprefix(MAILBOX)} if recipient.startswith(MAILBOX) else {}

    @property
    def deadline(self) -> Deadline | None:
        if self.queue.overdue_at:
            return Deadline(name="stuck", at=self.queue.overdue_at, summary="Staff are told that a message is stuck")
        return None

    def decide(self, command: Command, decision: Decision) -> DispatchQueue:
        queue = self.queue
        match command:
            case Enqueue():
                name = f"{queue.market}:{queue.recipient}:{queue.queued + 1}"
                queue = self._add(name, command.topic, command.body, decision)
            case Resend():
                earlier = decision.find(Dispatch, *queue.key(), command.number)
                if earlier is None or earlier.status == "pending":
                    refuse(
                        "ended-dispatch", f"{queue.recipient} has no message {command.number} that has left the queue."
                    )
                queue = self._add(earlier.id, earlier.topic, earlier.body, decision)
            case AddressSet():
                if Reporting not in decision.rules or queue.recipient not in decision.rules[Reporting].recipients:
                    refuse("known-recipient", f"The rules in force name no recipient '{queue.recipient}'.")
                queue = queue.model_copy(update={"host": command.host})
            case Transmitted():
                queue = self._remove(command, decision)
        sending = queue.done < queue.queued and (queue.host or queue.recipient.startswith(MAILBOX))
        overdue_at = (queue.overdue_at or decision.now + _STUCK_AFTER) if sending else None
        self.queue = decision.keep(queue.model_copy(update={"overdue_at": overdue_at}))
        return self.queue

    def expire(self, deadline: Deadline, decision: Decision) -> None:
        text = f"Message {self.queue.done + 1} to {self.queue.recipient} cannot be sent. Tradehall keeps trying."
        notify(decision, STAFF, topic="dispatch-stuck", clause=SYSTEM, text=text)
        self.queue = decision.keep(self.queue.model_copy(update={"overdue_at": decision.now + _REMINDED_EVERY}))

    def _add(self, name: str, topic: str, body: dict[str, object], decision: Decision) -> DispatchQueue:
        queue, number = self.queue, self.queue.queued + 1
        decision.keep(
            Dispatch(
                market=queue.market,
                recipient=queue.recipient,
                number=number,
                id=name,
                topic=topic,
                body=body,
                queued_at=decision.now,
            )
        )
        if number == 1 and not (queue.host or queue.recipient.startswith(MAILBOX)):
            text = f"Messages to {queue.recipient} wait until you set its webhook's address."
            notify(decision, STAFF, topic="dispatch-unaddressed", clause=SYSTEM, text=text)
        return queue.model_copy(update={"queued": number})

    def _remove(self, outcome: Transmitted, decision: Decision) -> DispatchQueue:
        first = decision.find(Dispatch, *self.queue.key(), self.queue.done + 1)
        if first is None or first.number != outcome.number:
            refuse("first-dispatch", f"Message {outcome.number} is not the first in the queue.")
        changes = {"status": outcome.status, "detail": outcome.detail, "ended_at": decision.now}
        decision.keep(first.model_copy(update=changes))
        if outcome.status == "rejected":
            text = f"Message {first.number} to {first.recipient} was rejected: {outcome.detail}"
            notify(decision, STAFF, topic="dispatch-rejected", clause=SYSTEM, text=text)
        return self.queue.model_copy(update={"done": first.number, "overdue_at": None})

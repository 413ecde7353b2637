import asyncio
from datetime import timedelta

from temporalio import workflow
from temporalio.common import RetryPolicy

from schemas.messaging.dispatches import TRANSMIT
from schemas.process import Outcome, Start, Submission
from workflows.sequencer import Sequencer

_UNTIL_IT_ARRIVES = RetryPolicy(initial_interval=timedelta(seconds=1), maximum_interval=timedelta(minutes=5))


class DispatchWorkflow(Sequencer, kind="dispatch"):
    """Sends one recipient's messages in order, for as long as that takes."""

    async def run(self, start: Start) -> Outcome:
        await self.begin()
        # Messages go out one by one, beside the turns: a recipient that is down holds up nothing else.
        sending = asyncio.create_task(self._send_in_order(start))
        outcome = await self.finish()
        sending.cancel()
        return outcome

    async def _send_in_order(self, start: Start) -> None:
        while True:
            await workflow.wait_condition(lambda: self.status == "sending" and not self._continuing)
            outcome: Submission = await workflow.execute_activity(
                TRANSMIT,
                start.process,
                result_type=Submission,
                summary=f"Send the first message in the queue of {start.process.name}",
                start_to_close_timeout=timedelta(minutes=10),
                heartbeat_timeout=timedelta(seconds=30),
                retry_policy=_UNTIL_IT_ARRIVES,
            )
            await self.submit(outcome)  # type: ignore[call-arg, arg-type]  # The SDK types an update as unbound.

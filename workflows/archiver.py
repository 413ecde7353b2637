from datetime import timedelta

from temporalio import workflow
from temporalio.common import RetryPolicy

from schemas.oversight.archive import ARCHIVER, SWEEP, Sweep, Swept

SWEEPS_PER_RUN = 144
_OVERLAP = timedelta(hours=1)
"""Temporal's list of runs lags behind the runs themselves."""


@workflow.defn(name=ARCHIVER)
class ArchiverWorkflow:
    @workflow.run
    async def run(self) -> None:
        # A run's first sweep looks at everything, so whatever was missed before is caught now.
        sweep = Sweep()
        for _ in range(SWEEPS_PER_RUN):
            began = workflow.now()
            swept = await self._archive(sweep)
            if not swept.failed:
                sweep = Sweep(closed_since=began - _OVERLAP)
            workflow.set_current_details(f"The last sweep archived {swept.archived} runs; {swept.failed} failed.")
            await workflow.sleep(swept.next_in_seconds, summary="The next sweep")
        workflow.continue_as_new()

    async def _archive(self, sweep: Sweep) -> Swept:
        swept: Swept = await workflow.execute_activity(
            SWEEP,
            sweep,
            result_type=Swept,
            summary="Archive the runs that closed lately" if sweep.closed_since else "Archive every closed run",
            start_to_close_timeout=timedelta(hours=12),
            heartbeat_timeout=timedelta(minutes=5),
            retry_policy=RetryPolicy(maximum_interval=timedelta(minutes=1)),
        )
        return swept

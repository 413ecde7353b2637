"""The watch on the order path while auctions are open. Clauses are those of NAMEX's auction rules."""

from engine.course import Process
from schemas.auction.suspensions import OutageMoment, OutageStep
from workflows.led import Led


async def outage_watch(watch: Process[str, OutageMoment, OutageStep]) -> None:
    # 6.3: each probe from the API moves the time. When they cease, any auction that is still open has had an outage.
    if await watch.reaches(OutageMoment.PROBE_DUE):
        await watch.step(OutageStep.REVIEW_OPEN_AUCTIONS)


class OutageWatchWorkflow(Led, kind="outage_watch", course=outage_watch):
    """Listens for the API's probes while a mini-session is open."""

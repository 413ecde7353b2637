"""Moving a segregated cluster to another clearing member. Clauses are those of NCC's derivatives clearing rules."""

from engine.course import Process
from schemas.clearing.procedures import PortingMoment, PortingStatus, PortingStep
from workflows.led import Led


async def porting(cluster: Process[PortingStatus, PortingMoment, PortingStep]) -> None:
    # 36.8, 36.9: the receiver reads the statement and gives its draft consent, on one of the days that it has.
    while await cluster.reaches(PortingMoment.DRAFT_CONSENT_DUE, during="awaiting_draft_consent"):
        await cluster.step(PortingStep.ASK_AGAIN_OR_LAPSE)

    # 36.10: until trading ends, the cluster may only close positions.
    if await cluster.reaches(PortingMoment.END_OF_TRADING, during="awaiting_close"):
        await cluster.step(PortingStep.ASK_FOR_CONSENT)

    # 36.11, 36.12: the receiver gives its final consent, or nothing is moved. 36.14: until then the owner may revoke.
    if await cluster.reaches(PortingMoment.CONSENT_DUE, during="awaiting_consent"):
        await cluster.step(PortingStep.LAPSE_PORTING)

    # 36.13: the house moves positions and collateral. If it is still busy with a clearing, it is asked again.
    while await cluster.reaches(PortingMoment.TRANSFER, during="awaiting_transfer"):
        await cluster.step(PortingStep.ORDER_TRANSFER)


class PortingWorkflow(Led, kind="porting", course=porting):
    """The porting of a segregated cluster: two consents, and the transfer."""

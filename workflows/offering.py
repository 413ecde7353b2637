"""A placement, redemption or exchange of securities. Clauses are those of Moscow Exchange's trading rules."""

from engine.course import Process
from schemas.securities.offerings import OfferingMoment, OfferingStatus, OfferingStep
from workflows.led import Led


async def bids_and_cut_off(offering: Process[OfferingStatus, OfferingMoment, OfferingStep]) -> None:
    # 1.8.1, 1.9.3: the offering is announced before it begins.
    if await offering.reaches(OfferingMoment.START, during="scheduled"):
        await offering.step(OfferingStep.OPEN_BIDDING)

    # 1.8.3.1 to 1.8.3.3, 1.9.7.1: members bid, and may still cancel. With no bid at the end, the offering is over.
    if await offering.reaches(OfferingMoment.END_OF_BIDS, during="open"):
        await offering.step(OfferingStep.CLOSE_BIDDING)

    # 1.8.3.8, 1.8.3.9: the offeror's cut-off fills the bids. If its time passes, they are withdrawn.
    if await offering.reaches(OfferingMoment.CUT_OFF_DUE, during="awaiting cut-off"):
        await offering.step(OfferingStep.WITHDRAW_BIDS)


class OfferingWorkflow(Led, kind="offering", course=bids_and_cut_off):
    """A placement, redemption or exchange, from its announcement to the offeror's cut-off."""

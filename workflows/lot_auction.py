"""A forward or reverse auction of lots. Clauses are those of the Ukrainian Resource Exchange's timber rules."""

from engine.course import Process
from schemas.lot_auction.registers import LotAuctionMoment, LotAuctionStage, LotAuctionStep
from workflows.led import Led


async def lot_auction(auction: Process[LotAuctionStage, LotAuctionMoment, LotAuctionStep]) -> None:
    # 10.3: in a reverse auction sellers apply, and the initiator approves some. With too few, the auction fails.
    if await auction.reaches(LotAuctionMoment.APPLICATIONS_DUE, during="awaiting_applications"):
        await auction.step(LotAuctionStep.CLOSE_APPLICATIONS)
    if await auction.reaches(LotAuctionMoment.APPROVAL_DUE, during="awaiting_approval"):
        await auction.step(LotAuctionStep.ADMIT_SELLERS)

    # 6.11, 6.13: in a forward auction buyers apply, and each lot blocks a deposit. 10.4: staff may move the start.
    if await auction.reaches(LotAuctionMoment.START, during="scheduled"):
        await auction.step(LotAuctionStep.OPEN_LOTS)

    # 10.2.2: a late bid moves its own lot's close. The last close frees the losers' deposits, and starts the deals.
    while moment := await auction.reaches(
        LotAuctionMoment.LOT_CLOSE, LotAuctionMoment.SUSPENSION_LAPSES, during="open"
    ):
        if moment is LotAuctionMoment.LOT_CLOSE:
            await auction.step(LotAuctionStep.CLOSE_LOTS)
        else:
            # 10.4: a suspension stops the clocks. A session that staff do not resume in time is cancelled.
            await auction.step(LotAuctionStep.CANCEL_SUSPENDED_SESSION)


class LotAuctionWorkflow(Led, kind="lot_auction", course=lot_auction):
    """An auction of lots, from its announcement to its deals."""

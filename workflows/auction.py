"""A commodity auction, or a series of them. Clauses are those of NAMEX's auction rules."""

from engine.course import Process
from schemas.auction.registers import AuctionMoment, AuctionStatus, AuctionStep
from workflows.led import Led


async def auction_or_series(auction: Process[AuctionStatus, AuctionMoment, AuctionStep]) -> None:
    # 3.1.7: the clients of a joint auction confirm in time, or the exchange declines it.
    if await auction.reaches(AuctionMoment.CONFIRMATIONS_DUE, during="scheduled"):
        await auction.step(AuctionStep.DECLINE_UNCONFIRMED)

    # 3.1.8, 3.1.9: the client may amend or withdraw. At the start the mini-session opens, if it still may.
    if await auction.reaches(AuctionMoment.START, during="scheduled"):
        await auction.step(AuctionStep.OPEN_MINI_SESSION)

    # 6.1, 6.6: a suspension postpones the start. Unless staff give it a new time, the mini-session is not held.
    if await auction.reaches(AuctionMoment.POSTPONEMENT_ENDS, during="scheduled"):
        await auction.step(AuctionStep.CALL_OFF_MINI_SESSION)

    # 3.5.2: members bid. 3.1.5: the opening price may improve meanwhile. 3.1.6: a late bid may move the close.
    while moment := await auction.reaches(AuctionMoment.CLOSE, AuctionMoment.IMPROVEMENT, during="open"):
        if moment is AuctionMoment.IMPROVEMENT:
            await auction.step(AuctionStep.IMPROVE_OPENING_PRICE)
        else:
            # 3.5.7, 3.6.1, 3.6.9: the best orders become agreements, if the auction is accomplished.
            await auction.step(AuctionStep.CLOSE_MINI_SESSION)

    # 3.1.4: a series is held again on the next business day, until it is withdrawn.
    if auction.status == "scheduled":
        await auction.begin_again()


class AuctionWorkflow(Led, kind="auction", course=auction_or_series):
    """A commodity auction, or a series with a run for each mini-session."""

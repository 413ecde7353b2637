"""The forced close-out of a settlement account. Clauses are those of NCC's derivatives clearing rules."""

from schemas.clearing.procedures import HouseStep, ProcedureMoment
from workflows.house import Procedure, have_house
from workflows.led import Led


async def close_out(account: Procedure) -> None:
    # 25.1: a margin call is overdue, the member is suspended, or it cannot take delivery.
    # If that ground falls away, the house calls the close-out off, and nothing below is left to do.

    # 25.2: the account's orders are cancelled, and it may only close positions.
    await have_house(account, HouseStep.CANCEL_ACTIVE_ORDERS, when=ProcedureMoment.CANCELLATION)

    # 25.4 to 25.6: positions are closed in the book. That waits for trading to be open,
    # and for the owner of a segregated cluster to have had its time (25.1.3).
    await have_house(account, HouseStep.CLOSE_IN_BOOK, when=ProcedureMoment.BOOK)

    # 25.4, 25.8: what is left is closed against the members who hold the other side.
    await have_house(account, HouseStep.CLOSE_BY_BALANCING, when=ProcedureMoment.BALANCING)

    # 26.1: foreign currency is sold to pay any debt.
    await have_house(account, HouseStep.SELL_CURRENCY, when=ProcedureMoment.CURRENCY)


class CloseOutWorkflow(Led, kind="close_out", course=close_out):
    """The forced close-out of one settlement account."""

"""A clearing, once the house has fixed its prices. Clauses are those of NCC's derivatives clearing rules."""

from schemas.clearing.procedures import HouseStep, ProcedureMoment
from workflows.house import Procedure, have_house
from workflows.led import Led


async def clearing(session: Procedure) -> None:
    # 20.2.1 (1 to 3): options are exercised, and futures that expire are settled or go to delivery, if there are any.
    await have_house(session, HouseStep.EXECUTE_EXPIRIES, when=ProcedureMoment.EXPIRY)

    # 20.2.1 (4 to 8), 21, 22: variation margin, premiums, fees and forfeits are netted and paid, account by account.
    await have_house(session, HouseStep.SETTLE_ACCOUNTS, when=ProcedureMoment.SETTLEMENT)

    # 20.2.1 (9): positions and clusters move, if members have asked for that.
    await have_house(session, HouseStep.CARRY_OUT_TRANSFERS, when=ProcedureMoment.TRANSFERS)

    # 20.2.1 (10, 11, 13), 24: margin is computed. An account that is short gets a call, and all get their reports.
    await have_house(session, HouseStep.ISSUE_MARGIN_CALLS, when=ProcedureMoment.CALLS)


class ClearingWorkflow(Led, kind="clearing", course=clearing):
    """One clearing. Trading resumes when it has ended."""

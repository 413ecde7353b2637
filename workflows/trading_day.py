"""One day of a securities market. Its times are in `securities_day` of the rule files."""

from engine.course import Process
from schemas.securities.registers import TradingDayMoment, TradingDayStatus, TradingDayStep
from workflows.led import Led


async def trading_day(day: Process[TradingDayStatus, TradingDayMoment, TradingDayStep]) -> None:
    # Each security's main book starts on its own schedule. A day off only convenes the next business day.
    if await day.reaches(TradingDayMoment.MORNING, during="scheduled"):
        await day.step(TradingDayStep.OPEN_BOOKS)

    # The trades that are due today or earlier settle.
    if await day.reaches(TradingDayMoment.SETTLEMENT, during="main session"):
        await day.step(TradingDayStep.SETTLE_TRADES)

    if await day.reaches(TradingDayMoment.EVENING, during="settled"):
        await day.step(TradingDayStep.BEGIN_EVENING_SESSION)

    # The last step convenes the next business day.
    if await day.reaches(TradingDayMoment.END, during="evening session"):
        await day.step(TradingDayStep.END_TRADING_DAY)


class TradingDayWorkflow(Led, kind="trading_day", course=trading_day):
    """One day of a securities market."""

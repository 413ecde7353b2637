"""How a clearing or a close-out has the clearing house, which holds every position, do a piece of work."""

from engine.course import Process
from schemas.clearing.procedures import HouseStep, ProcedureMoment

Procedure = Process[str, ProcedureMoment, HouseStep]


async def have_house(procedure: Procedure, step: HouseStep, *, when: ProcedureMoment) -> None:
    """Ask until the house reports the work finished. It may do a part of it, or name a time to come back at."""
    while moment := await procedure.reaches(when, ProcedureMoment.REPORT_DUE):
        await procedure.step(step if moment is when else HouseStep.REPORT_OVERDUE_STEP)

"""One member's violations and sanctions. Clauses are those of the Ukrainian Resource Exchange's timber rules."""

from engine.course import Process
from schemas.members.sanctions import DisciplineMoment, DisciplineStep
from workflows.led import Led


async def discipline(member: Process[str, DisciplineMoment, DisciplineStep]) -> None:
    # 15.1.3: each suspension for a period lapses by itself, unless the board has lifted it.
    while await member.reaches(DisciplineMoment.SUSPENSION_ENDS):
        await member.step(DisciplineStep.END_SUSPENSION)


class DisciplineWorkflow(Led, kind="discipline", course=discipline):
    """One member's violations, and the board's sanctions for them."""

"""A firm's admission. Clauses are those of the Ukrainian Resource Exchange's timber rules."""

from engine.course import Process
from schemas.members.accreditation import AccreditationMoment, AccreditationStatus, AccreditationStep
from workflows.led import Led


async def accreditation(file: Process[AccreditationStatus, AccreditationMoment, AccreditationStep]) -> None:
    # 3.9: the board grants or refuses. 3.10: if it asks for more documents, its time starts again when they come.
    if await file.reaches(AccreditationMoment.DECISION_DUE, during="under_review"):
        await file.step(AccreditationStep.REPORT_OVERDUE_DECISION)

    # 3.11, 3.12: the new member sends its originals. 3.13: if they are late, it may be suspended until they come.
    if await file.reaches(AccreditationMoment.ORIGINALS_DUE, during="awaiting_originals"):
        await file.step(AccreditationStep.ENFORCE_ORIGINALS)


class AccreditationWorkflow(Led, kind="accreditation", course=accreditation):
    """A firm's accreditation: the board's decision, and the originals that must follow it."""

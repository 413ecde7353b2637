"""A package that the exchange splits into orders. Clauses are those of Moscow Exchange's trading rules."""

from engine.course import Process
from schemas.securities.packages import PackageMoment, PackageStep
from workflows.led import Led


async def orders_in_turn(package: Process[str, PackageMoment, PackageStep]) -> None:
    # 1.21: one order after another goes to the book. The member may replace or withdraw the package meanwhile.
    while await package.reaches(PackageMoment.NEXT_ORDER):
        await package.step(PackageStep.SEND_NEXT_ORDER)

    # What has not traded by the end of its window expires.
    if await package.reaches(PackageMoment.WINDOW_CLOSES):
        await package.step(PackageStep.EXPIRE_PACKAGE)


class PackageWorkflow(Led, kind="package", course=orders_in_turn):
    """One order package, from its first order to the end of its window."""

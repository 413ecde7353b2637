"""Algorithmic order packages."""

from fastapi import APIRouter

from api.auth import Reader, Trader, whose
from api.backend import Backend, Paged, TheBackend
from engine.securities.package import progress_of
from schemas.commands import Actor, Answer, Command
from schemas.records import Page
from schemas.securities.packages import (
    OrderPackage,
    PackageProgress,
    ReplacePackage,
    SubmitPackage,
    WithdrawPackage,
    package_process,
)
from schemas.values import Code, Ref

router = APIRouter(prefix="/v1/markets/{market}/order-packages", tags=["securities: order packages"])


@router.post("", status_code=201)
async def submit_package(market: Code, command: SubmitPackage, member: Trader, backend: TheBackend) -> Answer:
    """Its orders appear among your own, with its ref, a # and their number."""
    return await backend.ask(package_process(market, member.name, command.ref), member, command)


@router.post("/{package}/replacement")
async def replace_package(
    market: Code, package: Ref, command: ReplacePackage, member: Trader, backend: TheBackend
) -> Answer:
    return await _change(backend, market, package, member, command)


@router.post("/{package}/withdrawal")
async def withdraw_package(
    market: Code, package: Ref, command: WithdrawPackage, member: Trader, backend: TheBackend
) -> Answer:
    return await _change(backend, market, package, member, command)


@router.get("")
def list_packages(
    market: Code, reader: Reader, backend: TheBackend, paging: Paged, member: Code | None = None
) -> Page[PackageProgress]:
    page = backend.page(OrderPackage, paging, ("opens_at",), market=market, member=whose(reader, member))
    return Page(items=[progress_of(package) for package in page.items], next=page.next)


async def _change(backend: Backend, market: str, package: str, member: Actor, command: Command) -> Answer:
    await backend.need(OrderPackage, f"package {package} of yours", market=market, member=member.name, ref=package)
    return await backend.ask(package_process(market, member.name, package), member, command)

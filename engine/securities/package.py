"""A member's package of orders: it sends them to the book one by one, and never more lots than it has left."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from pydantic import BaseModel

from engine.decision import Decision, refuse
from engine.led import Due, LedMachine
from engine.notices import inform, notify
from engine.securities.facts import PackageFacts
from engine.securities.listing import listing_of
from engine.securities.rules import Packages
from engine.securities.timetable import stops_of
from schemas.commands import Command
from schemas.process import ProcessId
from schemas.records import Registers
from schemas.securities.commands import EnterOrder, RemoveOrders, book_process
from schemas.securities.packages import (
    OrderPackage,
    PackageMoment,
    PackageProgress,
    PackageStep,
    PackageTerms,
    ReplacePackage,
    Slice,
    SliceOutcome,
    SubmitPackage,
    WithdrawPackage,
)

_GRAIN = 10**6
"""How finely a random share is drawn."""


class Package(LedMachine[PackageMoment, PackageStep]):
    kind = "package"
    commands = (SubmitPackage, ReplacePackage, WithdrawPackage, SliceOutcome, RemoveOrders)
    needs = (Packages,)
    steps = PackageStep

    def __init__(self, process: ProcessId) -> None:
        super().__init__(process)
        self.member, _, self.ref = process.name.partition(".")
        self.versions: list[OrderPackage] = []

    def restore(self, registers: Registers) -> None:
        self.versions = registers.select(OrderPackage, market=self.process.market, member=self.member, ref=self.ref)

    @property
    def status(self) -> str:
        return self.versions[-1].status if self.versions else "refused"

    @property
    def is_live(self) -> bool:
        return self.status in ("scheduled", "running")

    @property
    def pinned(self) -> bool:
        return self.is_live

    @property
    def labels(self) -> dict[str, str]:
        return {"Member": self.member}

    def moments(self) -> Iterator[Due[PackageMoment]]:
        if self.is_live:
            package = self.versions[-1]
            summary = f"Order {package.sent_orders + 1} of {package.planned_orders} goes to the book"
            yield Due(PackageMoment.NEXT_ORDER, package.next_at, summary)
            yield Due(PackageMoment.WINDOW_CLOSES, package.closes_at, "The package's window closes")

    def decide(self, command: Command, decision: Decision) -> BaseModel | None:
        if isinstance(command, SliceOutcome):
            self._hear(command, decision)
            return None
        if isinstance(command, RemoveOrders):
            if self.is_live:
                self._change(self.versions[-1], decision, status="withdrawn", next_at=None)
                inform(
                    decision, [self.member], "orders-withdrawn", f"Withdrawn: the package {self.ref}. {command.reason}"
                )
            return None

        if isinstance(command, SubmitPackage) and self.versions:
            refuse("new-package", f"You have a package {self.ref} already.")
        if decision.by.name != self.member or not (isinstance(command, SubmitPackage) or self.is_live):
            refuse("live-package", f"You have no live package {self.ref}.")
        if isinstance(command, PackageTerms):
            package = self._registered(command, decision)
            if self.versions:
                self._change(self.versions[-1], decision, status="replaced", next_at=None)
            self.versions.append(decision.keep(package))
        else:
            self._change(self.versions[-1], decision, status="withdrawn", next_at=None)
        return progress_of(self.versions[-1])

    def take(self, step: PackageStep, decision: Decision) -> None:
        package, rules = self.versions[-1], decision.rules[Packages]
        if step is PackageStep.EXPIRE_PACKAGE:
            self._change(package, decision, status="expired")
            text = f"Your package {self.ref} has expired, with {package.traded} of {package.lots} lots traded."
            notify(decision, self.member, topic="package-expired", clause=rules.clause, text=text)
            return
        number, lots = package.sent_orders + 1, _next_lots(package, decision)
        if lots:
            order = EnterOrder(
                ref=self.ref,
                lots=lots,
                balance="enqueue" if package.price is None else "kill_balance",
                **package.model_dump(include={"side", "price", "client", "account"}),
            )
            part = Slice(
                ref=decision.next_ref(),
                member=self.member,
                package=self.ref,
                version=package.version,
                number=number,
                order=order,
                deviation=package.deviation,
                until=package.closes_at,
            )
            decision.send(book_process(decision.market, package.instrument, rules.mode), part)
        following = _time_of(package, number, decision) if number < package.planned_orders else None
        changes = {"sent_orders": number, "pending": package.pending + lots, "next_at": following}
        self._change(package, decision, status="running", **changes)

    def _registered(self, terms: PackageTerms, decision: Decision) -> OrderPackage:
        rules = decision.rules[Packages]
        listing = listing_of(decision.rules, terms.instrument, rules.mode, decision.today, None)
        opens_at, closes_at, stops = listing.moment(terms.start), listing.moment(terms.end), stops_of(listing)
        planned = terms.orders or 0
        if terms.orders is None and terms.interval_seconds:
            planned = (closes_at - opens_at) // timedelta(seconds=terms.interval_seconds)
        in_hours = bool(stops) and stops[0].not_before <= opens_at and closes_at <= stops[-1].end
        facts = PackageFacts(
            now=decision.now,
            member=decision.member(),
            security=listing.security,
            package=terms,
            opens_at=opens_at,
            closes_at=closes_at,
            in_hours=in_hours and listing.mode.admits(listing.security),
            planned_orders=planned,
        )
        decision.enforce(rules.checks, facts)
        if planned < 1 or not decision.now <= opens_at < closes_at or not 0 <= terms.variation_percent <= 100:
            refuse("plannable", "A package needs an order, a window ahead, and a variation of 0 to 100 percent.")
        package = OrderPackage(
            **{name: getattr(terms, name) for name in PackageTerms.model_fields},
            market=decision.market,
            member=self.member,
            ref=self.ref,
            version=len(self.versions) + 1,
            status="scheduled",
            opens_at=opens_at,
            closes_at=closes_at,
            planned_orders=planned,
            next_at=None,
        )
        return package.model_copy(update={"next_at": _time_of(package, 0, decision)})

    def _hear(self, outcome: SliceOutcome, decision: Decision) -> None:
        package = self.versions[outcome.version - 1]
        traded = package.traded + outcome.traded
        changes: dict[str, Any] = {"traded": traded, "pending": package.pending - outcome.lots}
        if traded >= package.lots and package.status in ("running", "expired"):
            changes |= {"status": "filled", "next_at": None}
        self._change(package, decision, last_refusal=outcome.refusal or package.last_refusal, **changes)

    def _change(self, package: OrderPackage, decision: Decision, **changes: Any) -> None:
        self.versions[package.version - 1] = decision.keep(package.model_copy(update=changes))


def progress_of(package: OrderPackage) -> PackageProgress:
    return PackageProgress(**{name: getattr(package, name) for name in PackageProgress.model_fields})


def _time_of(package: OrderPackage, position: int, decision: Decision) -> datetime:
    """Each order has an equal part of the window, and goes at a random moment in the first so many percent of it."""
    part = (package.closes_at - package.opens_at) / package.planned_orders
    if package.interval_seconds:
        part = timedelta(seconds=package.interval_seconds)
    delay = part * int(_random_share("time", package, decision) * _GRAIN) // _GRAIN
    return package.opens_at + part * position + delay


def _next_lots(package: OrderPackage, decision: Decision) -> int:
    """An equal part of what is left, more or less by the variation. The last order takes all."""
    left, orders = package.lots - package.traded - package.pending, package.planned_orders - package.sent_orders
    if orders == 1:
        return left
    factor = 1 - package.variation_percent / 100 + 2 * _random_share("lots", package, decision)
    return min(left, max(1, int(left * factor / orders)))


def _random_share(name: str, package: OrderPackage, decision: Decision) -> Decimal:
    """From nothing up to the variation."""
    return package.variation_percent * decision.draw(name, _GRAIN) / (100 * _GRAIN)

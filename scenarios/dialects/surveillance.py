"""Surveillance. It runs only in a scenario that asks about it, so the others pay nothing for daily reviews."""

import asyncio
from functools import partial
from typing import Any

from engine.surveillance.rules import Surveillance
from engine.surveillance.sequences import STEP_NAMES
from scenarios.dialect import Commands, Dialect, Verb
from scenarios.file import Step
from scenarios.stage import Stalled
from scenarios.temporal import PATIENCE_SECONDS
from schemas.commands import Command
from schemas.oversight.sequences import OrderScan, SequenceSighting
from schemas.oversight.surveillance import (
    Alert,
    CloseAlert,
    Explain,
    Inquiry,
    RequestExplanation,
    ReviewTrades,
    surveillance_process,
)

_COMMANDS = (ReviewTrades, RequestExplanation, Explain, CloseAlert)
_ALERT = {"id", "pattern", "clause", "product", "members", "text", "values", "trades", "status", "finding"}
_INQUIRY = {"id", "alert", "member", "status", "explanation"}


class Surveilled(Dialect):
    needs = (Surveillance,)

    @property
    def _is_wanted(self) -> bool:
        verbs = self.verbs()
        expected = "alerts" in self.scenario.expect or "sightings" in self.scenario.expect
        return expected or any(step.do in verbs for step in self.scenario.steps)

    async def prepare(self) -> None:
        if self._is_wanted:
            await self.stage.arrange([(surveillance_process(self.stage.market), ReviewTrades(ref="scenario"))])
            await self._scan_ends()

    async def finish(self) -> None:
        await self._scan_ends()

    def verbs(self) -> dict[str, Verb]:
        return {kind.do: partial(self._command, kind) for kind in _COMMANDS}

    async def _command(self, kind: type[Command], step: Step) -> Commands:
        await self._scan_ends()
        return [(surveillance_process(self.stage.market), step.command(kind))]

    async def _scan_ends(self) -> None:
        """A scan is neither a deadline nor a message, so the stage does not wait for it."""
        rules = self.stage.in_force(self.stage.now).get(Surveillance)
        if not (rules and rules.sequences and self._is_wanted):
            return
        for _ in range(PATIENCE_SECONDS * 100):
            await self.stage.settle()
            with self.stage.registers() as registers:
                scan = registers.find(OrderScan, self.stage.market)
            if not (scan and scan.overdue_at and self.stage.now < scan.overdue_at):
                return
            await asyncio.sleep(0.01)
        raise Stalled(f"A scan of order events has not reported at {self.stage.local(self.stage.now)}.")

    def result(self) -> dict[str, Any]:
        if not self._is_wanted:
            return {}
        market, local = self.stage.market, self.stage.local
        with self.stage.registers() as registers:
            alerts, inquiries = registers.select(Alert, market=market), registers.select(Inquiry, market=market)
            sightings = sorted(registers.select(SequenceSighting, market=market), key=lambda each: each.at)
        return {
            "alerts": [{"raised_at": local(each.raised_at), **each.model_dump(include=_ALERT)} for each in alerts],
            "inquiries": [{"due": local(each.due_at), **each.model_dump(include=_INQUIRY)} for each in inquiries],
            "sightings": [
                {
                    "pattern": each.pattern,
                    "alert": each.alert,
                    **{
                        name: {"at": local(event.at), **event.model_dump(mode="json", exclude={"at"})}
                        for name, event in zip(STEP_NAMES, each.events, strict=False)
                    },
                }
                for each in sightings
            ],
        }

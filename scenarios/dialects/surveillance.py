"""Surveillance. It runs only in a scenario that asks about it, so the others pay nothing for daily reviews."""

from functools import partial
from typing import Any

from engine.surveillance.rules import Surveillance
from scenarios.dialect import Commands, Dialect, Verb
from scenarios.file import Step
from schemas.commands import Command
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
        return "alerts" in self.scenario.expect or any(step.do in verbs for step in self.scenario.steps)

    async def prepare(self) -> None:
        if self._is_wanted:
            await self.stage.arrange([(surveillance_process(self.stage.market), ReviewTrades(ref="scenario"))])

    def verbs(self) -> dict[str, Verb]:
        return {kind.do: partial(self._command, kind) for kind in _COMMANDS}

    async def _command(self, kind: type[Command], step: Step) -> Commands:
        return [(surveillance_process(self.stage.market), step.command(kind))]

    def result(self) -> dict[str, Any]:
        if not self._is_wanted:
            return {}
        market, local = self.stage.market, self.stage.local
        with self.stage.registers() as registers:
            alerts, inquiries = registers.select(Alert, market=market), registers.select(Inquiry, market=market)
        return {
            "alerts": [{"raised_at": local(each.raised_at), **each.model_dump(include=_ALERT)} for each in alerts],
            "inquiries": [{"due": local(each.due_at), **each.model_dump(include=_INQUIRY)} for each in inquiries],
        }

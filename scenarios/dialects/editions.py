"""Staff amend the rules while the market trades."""

import json
from datetime import time
from functools import lru_cache
from typing import Any

from engine.rules.documents import Mistakes
from engine.rules.edition import Edition
from scenarios.dialect import Commands, Dialect, Verb
from scenarios.file import Step
from scenarios.stage import STAFF
from schemas.values import Day, Model


class _Amendment(Model):
    applies_from: Day
    changes: dict[str, Any]
    """Sections, as in an edition that extends another."""


class Editions(Dialect):
    def verbs(self) -> dict[str, Verb]:
        return {"publish": self._publish}

    async def _publish(self, step: Step) -> Commands:
        amendment = step.read(_Amendment, without=("ref",))
        day = amendment.applies_from
        if step.actor != STAFF.name:
            step.reject("only staff publish an edition", "Write 'as: staff'.")
        earlier = self.stage.in_force(self.stage.rules.calendar.moment(day, time()))
        if day <= step.at.date() or day == earlier.applies_from:
            step.reject(f"no new edition can apply from {day}", "Give a later day, on which no other edition begins.")
        if fixed := sorted({"edition", "market"} & set(amendment.changes)):
            step.reject(f"an amendment cannot change '{fixed[0]}'", "Leave it out.")
        head = {"title": f"The rules as amended from {day}", "applies_from": str(day), "extends": earlier.name}
        try:
            edition = _extension(earlier, f"amended-{day}", json.dumps({**amendment.changes, "edition": head}))
        except Mistakes as error:
            step.reject(f"in the changes, {error.mistakes[0].problem}", error.mistakes[0].suggestion)
        await self.stage.settle()
        self.stage.publish(edition)
        self.stage.amendments.append(edition)
        return []


@lru_cache(maxsize=32)
def _extension(earlier: Edition, name: str, text: str) -> Edition:
    """The simulator plays the same steps many times over."""
    folder = f"{earlier.market}/{name}"
    return Edition(folder, {**earlier.files, f"{folder}/edition.yaml": text})

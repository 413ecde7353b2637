"""Something that a page offers to do."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import quote, urlencode

from pydantic import BaseModel

from api.console.typed import as_typed
from api.console.visit import Visit


@dataclass(frozen=True)
class Action:
    label: str
    path: str
    """The API's route. In a table, {name} stands for that field of the row, here and in `given`."""
    given: Mapping[str, Any] = field(default_factory=dict)
    """What the form starts with."""
    method: str = "POST"
    when: Callable[[Any], object] | None = None
    """The rows that it makes sense for. Whether it is allowed is for the rules to say."""

    def is_offered(self, visit: Visit) -> bool:
        return visit.may(self.path, self.method)

    def on(self, row: Any) -> "Action":
        values = dict(row)
        lacking = {f"{{{name}}}" for name, value in values.items() if value is None}
        given = {name: value.format_map(values) for name, value in self.given.items() if value not in lacking}
        return replace(self, path=self.path.format_map(values), given=given)

    def giving(self, **more: Any) -> "Action":
        return replace(self, given={**self.given, **more})

    def starting_from(self, record: BaseModel, visit: Visit) -> "Action":
        """With its form filled in from the fields that a record shares with the command."""
        fields = [each for each in visit.operation(self.path, self.method).fields if each.name != "ref"]
        return replace(self, given=dict(as_typed(fields, record.model_dump(mode="json"))))

    def target(self, visit: Visit) -> str:
        """Where its form is sent."""
        return f"/console/commands/{self.method.lower()}{quote(visit.full(self.path))}"

    def href(self, visit: Visit) -> str:
        """The page with its form."""
        return f"{self.target(visit)}?{urlencode(self.given)}".rstrip("?")


def debt_actions(name: str) -> tuple[Action, ...]:
    """What staff can do with an invoice or a charge, which has its name in that field."""
    debt = {"debt": f"{{{name}}}"}
    return (
        Action("Correct", "/members/{member}/debt-corrections", debt),
        Action("Reverse a payment", "/members/{member}/payment-reversals", debt, when=lambda row: row.paid),
        Action("Refunded", "/members/{member}/refunds", debt, when=lambda row: row.status == "refundable"),
    )

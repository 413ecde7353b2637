"""Every route of the API, and venues with real objects to try them on."""

import re
from contextlib import asynccontextmanager, closing
from dataclasses import dataclass, replace
from itertools import product

from scenarios.file import read_scenario
from scenarios.runner import run_scenario
from schemas.records import registers
from schemas.settings import SHIPPED_RULES, Settings
from tests.support.hall import reached
from venue import Venue

UNTHROTTLED = {"request_burst": 10**6, "failed_sign_ins_per_minute": 10**6}


@dataclass(frozen=True)
class Route:
    method: str
    path: str
    example: object
    """The body that OpenAPI shows."""
    required: dict
    """Values for the query parameters that must be given."""

    @property
    def name(self):
        return f"{self.method} {self.path.replace('/v1/markets/{market}', '~')}"

    @property
    def parameters(self):
        return re.findall(r"\{(\w+)\}", self.path)


def routes_of(app):
    document = app.openapi()

    def example(schema):
        if "$ref" in schema:
            return example(document["components"]["schemas"][schema["$ref"].rsplit("/", 1)[1]])
        return [example(schema["items"])] if schema.get("type") == "array" else schema.get("examples", [None])[0]

    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            body = operation.get("requestBody", {}).get("content", {}).get("application/json")
            required = {
                each["name"]: "2026-03-03" if each["schema"].get("format") == "date" else "x"
                for each in operation.get("parameters", ())
                if each["in"] == "query" and each.get("required")
            }
            yield Route(method.upper(), path, body and example(body["schema"]), required)


def real_paths(route, hall, most=4):
    """The route's path, filled in with the names of things that the venue has."""
    names = [[hall.stage.market] if each == "market" else _names(hall, each)[:most] for each in route.parameters]
    return [route.path.format(**dict(zip(route.parameters, each, strict=True))) for each in product(*names)]


def _names(hall, parameter):
    if parameter not in hall.names:
        found = set()
        with hall.stage.registers() as stored:
            for name, kind in registers().items():
                fields = ("id", "code", "ref") if parameter in name else (parameter,)
                if field := next((each for each in fields if each in kind.model_fields), None):
                    found |= {getattr(record, field) for record in stored.select(kind)}
        hall.names[parameter] = sorted(
            each for each in found if isinstance(each, str) and re.fullmatch(r"[\w.:-]+", each)
        )
    return hall.names[parameter]


@asynccontextmanager
async def midway(data, scenario, share=2 / 3):
    """A venue in which a shipped scenario, such as `namex/joint`, has been played for a share of its steps."""
    market, name = scenario.split("/")
    whole = read_scenario(SHIPPED_RULES / market / "scenarios" / f"{name}.yaml")
    steps = whole.steps[: round(len(whole.steps) * share)]
    settings = Settings(data=data, answer_timeout_seconds=120, **UNTHROTTLED)
    await run_scenario(replace(whole, steps=steps, until=steps[-1].at, expect={}), settings)
    venue = Venue.open(settings)
    with closing(venue.database):
        with venue.database.reading() as session:
            rules = venue.rulebooks.in_force(session, market, steps[-1].at.astimezone())
        async with reached(venue, rules, str(steps[-1].at)) as hall:
            hall.members, hall.names = list(whole.members), {}
            yield hall

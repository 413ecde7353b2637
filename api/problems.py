"""Every error as RFC 9457 problem JSON."""

import logging
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from sqlalchemy.exc import InterfaceError, OperationalError
from sqlalchemy.exc import TimeoutError as NoConnection
from starlette.exceptions import HTTPException

from api.gateway import TooLarge, Unavailable
from schemas.commands import Answer, Breach
from schemas.values import Model
from store.registers import BadCursor
from venue.rulebooks import NoRules

log = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"


class FieldError(Model):
    field: str
    message: str


class Problem(Model):
    type: str
    """urn:tradehall:problem: followed by a word such as refused, malformed or unavailable."""
    title: str
    status: int
    detail: str
    breaches: list[Breach] | None = None
    """For a refusal: every rule that was broken."""
    errors: list[FieldError] | None = None
    """For malformed input: every field that is wrong."""
    ref: str | None = None
    edition: str | None = None


class Trouble(Exception):
    """Raised anywhere in a request to answer with a problem."""

    def __init__(
        self, status: int, kind: str, detail: str, headers: Mapping[str, str] | None = None, **more: Any
    ) -> None:
        super().__init__(detail)
        title = kind.replace("-", " ").capitalize()
        self.problem = Problem(type=f"urn:tradehall:problem:{kind}", title=title, status=status, detail=detail, **more)
        self.headers = headers

    def response(self) -> JSONResponse:
        fields = {name: value for name, value in self.problem.model_dump(mode="json").items() if value is not None}
        return JSONResponse(fields, self.problem.status, self.headers, MEDIA_TYPE)


def not_found(what: str) -> Trouble:
    return Trouble(404, "not-found", f"There is no {what}.")


def accepted(answer: Answer) -> Answer:
    """The answer if the command was accepted. Any other is raised as a problem."""
    if answer.outcome == "accepted":
        return answer
    status = {"refused": 422, "conflict": 409, "failed": 500}[answer.outcome]
    detail = " ".join(breach.message for breach in answer.breaches)
    raise Trouble(status, answer.outcome, detail, breaches=answer.breaches, ref=answer.ref, edition=answer.edition)


EXPECTED = (
    *(Trouble, RequestValidationError, HTTPException, BadCursor, NoRules, TooLarge, Unavailable),
    *(OperationalError, InterfaceError, NoConnection),
)
"""Errors that are no fault in Tradehall."""


def as_trouble(error: Exception) -> Trouble:
    match error:
        case Trouble():
            return error
        case RequestValidationError() if batch := next(filter(_is_long_batch, error.errors()), None):
            return Trouble(413, "too-large", f"Send at most {batch['ctx']['max_length']} commands at once.")
        case RequestValidationError():
            errors = [_field_error(each) for each in error.errors()[:100]]
            detail = "; ".join(f"{each.field}: {each.message}" for each in errors[:5])
            return Trouble(422, "malformed", detail, errors=errors)
        case HTTPException():
            phrase = "too large" if error.status_code == 413 else HTTPStatus(error.status_code).phrase
            kind = phrase.lower().replace(" ", "-")
            return Trouble(error.status_code, kind, error.detail, error.headers)
        case BadCursor():
            return Trouble(422, "malformed", "'after' must be the 'next' of the previous page.")
        case NoRules():
            return Trouble(404, "not-found", str(error))
        case TooLarge():
            return Trouble(413, "too-large", str(error))
        case Unavailable():
            return _unavailable(str(error))
        case OperationalError() | InterfaceError() | NoConnection():
            log.warning("The database did not answer: %s", error)
            return _unavailable("The database did not answer.")
    return Trouble(500, "failed", "Tradehall failed. A command can be sent again with the same ref.")


def _unavailable(cause: str) -> Trouble:
    advice = "Send the same request again: a command with the same ref is applied once at most."
    return Trouble(503, "unavailable", f"{cause} {advice}", {"Retry-After": "1"})


def _is_long_batch(error: Mapping[str, Any]) -> bool:
    return bool(error["type"] == "too_long" and error["loc"] == ("body",))


def _field_error(error: Mapping[str, Any]) -> FieldError:
    if error["type"] == "json_invalid":
        return FieldError(field="body", message=f"not JSON: {error['ctx']['error']}")
    if isinstance(error.get("input"), bytes):
        return FieldError(field="body", message="send JSON, with Content-Type: application/json")
    field = ".".join(map(str, error["loc"][1:] or error["loc"]))
    # A key that the sender made up may hold half a surrogate pair, which no response can carry.
    return FieldError(
        field=field.encode(errors="replace").decode()[:200],
        message=error["msg"].removeprefix("Value error, "),
    )


def install(app: FastAPI) -> None:
    async def respond(_: Request, error: Exception) -> JSONResponse:
        return as_trouble(error).response()

    for kind in (*EXPECTED, Exception):
        app.add_exception_handler(kind, respond)


def described_in(document: dict[str, Any]) -> dict[str, Any]:
    """Give every operation of an OpenAPI document these errors, in place of FastAPI's own."""
    schemas = document["components"]["schemas"]
    problem = Problem.model_json_schema(ref_template="#/components/schemas/{model}", mode="serialization")
    schemas |= {**problem.pop("$defs"), "Problem": problem}
    for name in ("HTTPValidationError", "ValidationError"):
        schemas.pop(name, None)
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    for operations in document["paths"].values():
        for operation in operations.values():
            operation["responses"].pop("422", None)
            operation["responses"] |= {
                "4XX": {"description": "Refused, malformed, forbidden, unknown or in conflict.", "content": content},
                "5XX": {"description": "After a 503, the same request is safe to send again.", "content": content},
            }
    return document

"""A form for any of the API's commands, and the sending of every form."""

import re
from collections.abc import Iterable, Mapping
from pathlib import PurePath
from typing import Any, Literal

from fastapi import Response
from pydantic import BaseModel
from starlette.datastructures import FormData, UploadFile

from api.console.actions import Action
from api.console.fields import Field
from api.console.menu import suggestions_for
from api.console.operations import Operation
from api.console.pages import console_router, page
from api.console.typed import Typed
from api.console.visit import Declined, Posted, TheVisit, Visit
from api.console.wording import cited, label
from api.problems import Problem, Trouble, not_found
from schemas.commands import Answer, Breach
from schemas.values import Model

router = console_router("/commands/{verb}")

Verb = Literal["post", "put", "delete"]
_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_PLAINER = {
    "Field required": "This is needed.",
    "String should match pattern": "This has a character that is not allowed here, or is not written as it should be.",
}


class Fault(Model):
    field: str | None
    """The input that it belongs beside. With none, it is about the whole form."""
    message: str
    clause: str = ""


class Reply(Model):
    """What the page's script shows after sending a form."""

    outcome: Literal["review", "accepted", "refused"]
    message: str = ""
    details: list[tuple[str, str]] = []
    faults: list[Fault] = []


@router.get("/v1/{path:path}")
async def command_form(verb: Verb, path: str, visit: TheVisit) -> Response:
    action, operation = _chosen(visit, verb, path)
    if not action.is_offered(visit):
        raise Trouble(403 if visit.actor else 401, "forbidden", "Your key's role does not allow this.")
    found = operation.route.path_regex.fullmatch(action.path)
    named = found.groupdict() if found else {}
    return await page(
        visit,
        "command",
        tab="commands",
        is_live=False,
        action=action,
        operation=operation,
        about=about(operation),
        subject={name: value for name, value in named.items() if name != "market" and value != f"{{{name}}}"},
        unnamed=_PLACEHOLDER.findall(action.path),
        given=visit.request.query_params,
        suggestions=await suggestions_for(visit),
    )


@router.post("/v1/{path:path}")
async def send(verb: Verb, path: str, visit: TheVisit, form: Posted) -> Reply:
    """`_ref` is the script's name for this attempt, so that sending it again changes nothing."""
    action, operation = _chosen(visit, verb, path)
    inputs = {name: "\n".join(each for each in form.getlist(name) if isinstance(each, str)) for name in form}
    if faults := await _upload(visit, operation, form, inputs):
        return Reply(outcome="refused", faults=faults)
    inputs["ref"] = inputs.get("ref", "").strip() or inputs.get("_ref", "")
    typed = Typed(operation.fields, inputs, visit.show)
    named = {name: inputs.get(f"_in.{name}", "").strip() for name in _PLACEHOLDER.findall(action.path)}
    mistakes = typed.mistakes | {
        f"_in.{name}": "Write its code or id." for name, value in named.items() if not value or "/" in value
    }
    if mistakes:
        return Reply(outcome="refused", faults=[Fault(field=name, message=text) for name, text in mistakes.items()])
    query = {name: inputs[name] for name in operation.filters if inputs.get(name)}
    if "_review" in inputs:
        addressed = [(label(name), text) for name, text in (named | query).items()]
        return Reply(outcome="review", details=[*addressed, *typed.understood])
    target = _PLACEHOLDER.sub(lambda found: named[found[1]], action.path)
    body: dict[str, Any] = {"json": typed.body} if operation.body else {}
    if field := next((each for each in operation.fields if each.kind == "file"), None):
        if not (files := _chosen_files(form, field)):
            return Reply(outcome="refused", faults=[Fault(field=field.name, message="Choose a file.")])
        body = {"files": {field.name: ("upload", await files[0].read())}}
    return await _relayed(visit, action.method, target, inputs, query=query, **body)


async def _relayed(visit: Visit, method: str, path: str, inputs: Mapping[str, str], **request: Any) -> Reply:
    """Send it to the API. If that leaves its fate unknown, the trouble is raised and the form keeps its ref."""
    try:
        response = await visit.call(method, path, **request)
    except Declined as error:
        if error.problem.status in (401, 429, 503):
            raise
        return Reply(outcome="refused", faults=_faults_of(error.problem, inputs))
    given = visit.operation(path, method).answer.validate_json(response.content or b"null")
    if isinstance(given, Answer):
        # An order that was killed at once was accepted all the same.
        fate = [
            f"{label(str(given.result[name]).rstrip('.'))}." for name in ("status", "reason") if given.result.get(name)
        ]
        return Reply(outcome="accepted", message=" ".join([f"Accepted at {visit.show(given.at)}.", *fate]))
    facts = dict(given) if isinstance(given, BaseModel) else {}
    details = [(label(name), visit.show(value)) for name, value in facts.items() if value is not None]
    return Reply(outcome="accepted", message="Done.", details=details)


def _faults_of(problem: Problem, inputs: Iterable[str]) -> list[Fault]:
    faults = [_fault(breach, inputs) for breach in problem.breaches or ()]
    for error in problem.errors or ():
        said = next((plain for start, plain in _PLAINER.items() if error.message.startswith(start)), None)
        said = said or f"{error.message[:1].upper()}{error.message[1:].rstrip('.')}."
        field = next((name for name in inputs if f"{error.field}.".startswith(f"{name}.")), None)
        faults.append(Fault(field=field, message=said if field else f"{label(error.field)}: {said}"))
    return faults or [Fault(field=None, message=problem.detail)]


def title(operation: Operation) -> str:
    return label(operation.route.name)


def about(operation: Operation) -> str:
    described = f"{(operation.body and operation.body.__doc__) or ''} {operation.route.description}"
    return " ".join(described.replace("`ref`", "reference").replace("`", "").split())


def _fault(breach: Breach, inputs: Iterable[str]) -> Fault:
    """It goes beside the first input that the broken rule compared: bid.price is the input `price`."""
    compared = ["ref"] if breach.rule == "new-ref" else [name.partition(".")[2] or name for name in breach.values]
    field = next((name for name in compared if name in inputs), None)
    return Fault(field=field, message=breach.message, clause=cited(breach.clause))


async def _upload(visit: Visit, operation: Operation, form: FormData, inputs: dict[str, str]) -> list[Fault]:
    """Store the files that were chosen, and put their hashes among the inputs. Of several, each goes by its name."""
    for field in (each for each in operation.fields if each.kind in ("upload", "uploads")):
        lines = []
        for file in _chosen_files(form, field):
            try:
                stored = (await visit.call("POST", "/uploads", content=await file.read())).json()["sha256"]
            except Declined as error:
                return [Fault(field=field.name, message=f"{file.filename}: {error.problem.detail}")]
            lines.append(stored if field.kind == "upload" else f"{PurePath(str(file.filename)).stem}={stored}")
        inputs[field.name] = "\n".join(lines)
    return []


def _chosen_files(form: FormData, field: Field) -> list[UploadFile]:
    return [each for each in form.getlist(field.name) if isinstance(each, UploadFile) and each.filename]


def _chosen(visit: Visit, verb: Verb, path: str) -> tuple[Action, Operation]:
    if path.startswith("markets/"):
        visit.enter(path.split("/")[1])
    operation = visit.operation(f"/v1/{path}", verb.upper())
    if operation.route.body_field and not operation.body:
        raise not_found("form for this command")
    return Action(title(operation), f"/v1/{path}", method=operation.method), operation

"""A story as plain text."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from schemas.oversight.stories import Step, Story


def printable(text: str) -> str:
    """Text from members or from a bundle must not steer the terminal, or pass for a line of ours."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def lines_of(story: Story, *, brief: bool) -> Iterator[str]:
    yield f"The story of {story.subject}"
    for process in story.processes:
        yield f"  {process.id}: {process.status}, {process.entries} entries"
    run_ids: dict[str, str] = {}
    for step in story.items:
        yield ""
        signed = f" as {step.by.role}, key {step.by.key_id}" if step.by.key_id else ""
        outcome = f" '{step.ref}'{signed}: {step.outcome}" if step.ref else ""
        yield f"{step.local_time}  {step.summary}{outcome}"
        run = f", run {step.run_id}" if run_ids.get(step.process) != step.run_id else ""
        run_ids[step.process] = step.run_id
        yield f"    in      {step.process}, entry {step.entry}{run}"
        yield from (f"    {label:<8}{text}" for label, text in _details(step, brief) if text)


def _details(step: Step, brief: bool) -> Iterator[tuple[str, str]]:
    yield "under", f"{step.edition_folder} ({step.edition[:12]})"
    yield "with", _listed(step.fields)
    for breach in step.breaches:
        yield "broke", f"{breach.clause} {breach.rule}: {breach.message}{_bracketed(breach.values)}"
    if step.correction:
        yield "beware", step.correction
        yield "", "Export it: 'audit verify' says how to recompute it with its own release."
    elif not step.recomputed:
        yield "beware", "deciding this again does not give the journal's answer; export it and verify"
    if brief:
        return
    for check in step.passed:
        yield "met", f"{check.clause} {check.rule}: {check.requires}{_bracketed(check.values)}"
    if not step.changes:
        yield "result", _listed(step.result)
    for change in step.changes:
        if change.new or change.fields:
            fields = {name: value for name, value in change.fields.items() if value is not None or not change.new}
            yield "added" if change.new else "changed", f"{change.register_name}:{change.key}  {_listed(fields)}"
    yield "and", f"{step.more_changes} more records" if step.more_changes else ""
    for message in step.sent:
        yield "sent", f"{message.do} to {message.to}"


def _bracketed(values: Mapping[str, Any]) -> str:
    return f" [{_listed(values)}]" if values else ""


def _listed(values: Mapping[str, Any]) -> str:
    def shown(value: Any) -> str:
        return "(none)" if value is None else value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)

    return "; ".join(f"{name} = {shown(value)}" for name, value in values.items())

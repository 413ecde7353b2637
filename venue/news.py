"""Words a turn for operators, who read it in the workflow's Current Details."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from typing import Any

from schemas.commands import MEMBER_ROLES, Answer, Envelope
from schemas.process import MOST_NEWS, News
from schemas.records import Record

_MOST_CHARACTERS = 400
_Decided = tuple[Envelope | str, Answer]
"""A command, or a step in words, and its answer."""


class Reporter:
    def __init__(self, parties: set[str]) -> None:
        self.parties = parties
        """All that are known. Those that it began with have been reported before."""
        self._met: set[str] = set()
        self._outcomes: deque[_Decided] = deque(maxlen=MOST_NEWS)
        self._refusals: deque[_Decided] = deque(maxlen=MOST_NEWS)

    def meet(self, records: Iterable[Record], members: Iterable[str] = ()) -> None:
        self._met.update(members)
        for record in records:
            self._met.update(record.members_named())

    def note_answer(self, command: Envelope, answer: Answer) -> None:
        if command.by.role in MEMBER_ROLES:
            self._met.add(command.by.name)
        self._outcomes.append((command, answer))
        if answer.outcome != "accepted":
            self._refusals.append((command, answer))

    def note_step(self, step: str, answer: Answer, status: str) -> None:
        self._outcomes.append((f"{step}: now {status}", answer))

    def news(self, local: Callable[[datetime], str], *, all_parties: bool) -> News:
        # Staff, the public and the exchange's own accounts are no members.
        new = {code for code in self._met - self.parties if not code.startswith(("@", "staff:"))}
        self.parties |= new
        return News(
            parties=sorted(self.parties if all_parties else new),
            outcomes=[_line(*each, local) for each in self._outcomes],
            refusals=[_line(*each, local) for each in self._refusals],
        )


def _line(cause: Envelope | str, answer: Answer, local: Callable[[datetime], str]) -> str:
    what = cause if isinstance(cause, str) else f"{cause.do} from {cause.origin}: {answer.outcome}"
    reasons = [(breach.clause, breach.message) for breach in answer.breaches] or _reasons_in(answer.result)
    # The clauses come first, so that a long message cannot push one off the line.
    clauses = f" under {', '.join(dict.fromkeys(clause for clause, _ in reasons))}" if reasons else ""
    line = " ".join([f"{local(answer.at)} {what}{clauses}.", *(text for _, text in reasons)])
    return line if len(line) <= _MOST_CHARACTERS else f"{line[: _MOST_CHARACTERS - 1]}…"


def _reasons_in(result: Mapping[str, Any]) -> list[tuple[str, str]]:
    """What the clearing house found, or why an auction failed."""
    if "clause" in result and "text" in result:
        return [(result["clause"], result["text"])]
    return [(breach["clause"], breach["message"]) for breach in result.get("breaches") or ()]

"""What Temporal UI calls a workflow's activities and timers."""

import re
from collections import Counter

from schemas.lot_auction.deal import FILE_PAPER
from schemas.messaging.dispatches import TRANSMIT
from schemas.oversight.archive import SWEEP
from schemas.oversight.sequences import SCAN_ORDERS
from schemas.process import CATCH_UP, DELIVER, MIXED_COMMANDS, Batch, Deadline, Report

_MOST_BYTES = 200
_is_name = re.compile(r"[a-z][a-z0-9_]{0,63}").fullmatch
_NO_TURNS = {DELIVER, FILE_PAPER, SCAN_ORDERS, SWEEP, TRANSMIT}


def activity_for(batch: Batch) -> str:
    """Its step, or its command if all are alike."""
    if not batch.commands:
        return batch.step or CATCH_UP
    name, *others = {envelope.do for envelope in batch.commands}
    return name if not others and _is_name(name) and name not in _NO_TURNS else MIXED_COMMANDS


def of_turn(batch: Batch, deadline: Deadline | None) -> str:
    if not batch.commands:
        return brief(deadline.summary) if deadline else "Catch up with the clock"
    if len(batch.commands) == 1:
        return brief(f"From {batch.commands[0].origin}")
    counts = Counter(envelope.do for envelope in batch.commands)
    senders = list(dict.fromkeys(envelope.by.name for envelope in batch.commands))
    what = ", ".join(f"{count} × {do}" for do, count in counts.most_common(4))
    return brief(f"From {', '.join(senders) if len(senders) <= 3 else f'{len(senders)} senders'}: {what}")


def of_delivery(report: Report) -> str:
    what = "1 command to another process" if report.messages == 1 else f"{report.messages} commands to other processes"
    return brief(f"Hand {what}" + (f", starting {', '.join(report.news.started)}" if report.news.started else ""))


def brief(text: str) -> str:
    encoded = text.encode()
    return text if len(encoded) <= _MOST_BYTES else encoded[: _MOST_BYTES - 3].decode(errors="ignore") + "…"

"""Logs and Prometheus metrics. Neither carries a key, nor the content of a command."""

import logging

from prometheus_client import Counter, Histogram
from pythonjsonlogger.json import JsonFormatter

from schemas.settings import Settings

_SECONDS = (0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15)

DECISIONS = Counter("tradehall_decisions", "Commands decided.", ["market", "kind", "outcome"])
TURN_SECONDS = Histogram(
    "tradehall_turn_seconds", "Time to decide and commit a batch.", ["market", "kind"], buckets=_SECONDS
)
BATCH_COMMANDS = Histogram(
    "tradehall_batch_commands", "Commands in a batch.", buckets=(0, 1, 2, 5, 20, 50, 100, 250, 500)
)
REQUEST_SECONDS = Histogram(
    "tradehall_request_seconds", "Time to start an HTTP answer.", ["method", "route", "status"], buckets=_SECONDS
)


def set_up_logs(settings: Settings) -> None:
    output = logging.StreamHandler()
    if settings.log_format == "json":
        names = {"levelname": "level", "name": "logger"}
        output.setFormatter(JsonFormatter(["levelname", "name", "message"], rename_fields=names, timestamp=True))
    else:
        output.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    logging.basicConfig(level=settings.log_level, handlers=[output], force=True)
    # A line when a program starts serving is always worth having.
    logging.getLogger("tradehall").setLevel(min(logging.INFO, logging.getLogger().level))

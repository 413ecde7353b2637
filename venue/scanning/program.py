"""Runs the joiner, and turns whatever goes wrong with it into words for staff."""

import json
import subprocess
import sys
from pathlib import Path

from engine.surveillance.search import Search
from schemas.oversight.sequences import Match

COMMAND = [sys.executable, "-P", str(Path(__file__).with_name("joiner.py"))]
PATIENCE_SECONDS: float = 600


class ScanFailed(Exception):
    pass


def matches_of(search: Search) -> list[Match]:
    """Raises `ScanFailed`."""
    if not search.job["streams"]:
        return []
    try:
        ended = subprocess.run(
            COMMAND, input=json.dumps(search.job), capture_output=True, text=True, timeout=PATIENCE_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise ScanFailed(f"durable-rules did not finish in {PATIENCE_SECONDS} seconds, and was stopped.") from None
    except OSError as error:
        raise ScanFailed(f"durable-rules could not be started: {error.strerror}.") from None
    if ended.returncode < 0:
        raise ScanFailed(f"durable-rules crashed with signal {-ended.returncode}.")
    if ended.returncode:
        last_words = ended.stderr.strip().rpartition("\n")[2]
        raise ScanFailed(f"durable-rules stopped: {' '.join(last_words.split())[:200].rstrip('.')}.")
    try:
        return search.matches(json.loads(ended.stdout))
    except (ValueError, LookupError, TypeError):
        raise ScanFailed("durable-rules gave an answer that cannot be read.") from None

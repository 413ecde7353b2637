"""Runs Tradehall's programs as a user does."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

from schemas.members.keys import KeyRequest
from store import clock, keys

ROOT = Path(__file__).resolve().parents[2]
TRADEHALL = os.environ.get("INSTALLED_TRADEHALL") or str(Path(sys.executable).with_name("tradehall"))


def set_clock(venue, moment):
    """Shift a venue that runs on the real server. Its workflows notice at their next turn."""
    with venue.database.writing() as session:
        clock.shift(session, datetime.fromisoformat(moment) - datetime.now(UTC))


def issue_key(venue, holder, role="trading"):
    with venue.database.writing() as session:
        return keys.issue(session, KeyRequest(holder=holder, role=role), "test").key


def environment(**settings):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("TRADEHALL_")}
    return inherited | {f"TRADEHALL_{name.upper()}": str(value) for name, value in settings.items()}


def tradehall(*arguments, cwd=None, **settings):
    command = [TRADEHALL, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=280, cwd=cwd, env=environment(**settings))


@contextmanager
def running(command, log, ready, **settings):
    """A program in the background, once it has printed `ready`. It is stopped at the end."""
    with log.open("w") as output:
        program = subprocess.Popen(
            list(map(str, command)), stdout=output, stderr=output, cwd=log.parent, env=environment(**settings)
        )
    try:
        eventually(lambda: ready in log.read_text() or program.poll() is not None)
        assert program.poll() is None, log.read_text()
        yield program
    finally:
        program.terminate()
        try:
            program.wait(30)
        except subprocess.TimeoutExpired:
            program.kill()


def eventually(condition, seconds=150):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return result

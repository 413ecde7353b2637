"""Scenarios that are written inside a test, and played in memory."""

from pathlib import Path
from tempfile import TemporaryDirectory

from scenarios.file import read_scenario
from simulator.playing import play


def assert_plays(text):
    with TemporaryDirectory() as folder:
        (path := Path(folder, "scenario.yaml")).write_text(f"name: A test\n{text}")
        assert play(read_scenario(path))["failures"] == []

"""Short scenarios that are written inside a test, and played in memory."""

from pathlib import Path
from tempfile import TemporaryDirectory

from scenarios.file import read_scenario
from simulator.playing import play


def played(head, steps):
    """The result, once every step has had the outcome that it names."""
    with TemporaryDirectory() as folder:
        (file := Path(folder, "story.yaml")).write_text(f"name: A story\n{head}\nsteps:\n{steps}")
        result = play(read_scenario(file))
    assert not result["failures"], "\n".join(result["failures"])
    return result

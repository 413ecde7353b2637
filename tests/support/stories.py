"""Short scenarios that are written inside a test, and played in memory."""

from pathlib import Path
from tempfile import TemporaryDirectory

from scenarios.file import read_scenario
from simulator.playing import play


def played(head, steps=None):
    """The result, once every step has had the outcome that it names. `head` may be the whole scenario."""
    with TemporaryDirectory() as folder:
        text = head if steps is None else f"{head}\nsteps:\n{steps}"
        (file := Path(folder, "story.yaml")).write_text(f"name: A story\n{text}")
        result = play(read_scenario(file))
    assert not result["failures"], "\n".join(result["failures"])
    return result

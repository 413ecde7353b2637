import asyncio
import shutil
import tempfile
from functools import partial
from pathlib import Path

import typer

from tests.chaos.storm import storm


def main(kills: int = 100, seed: int = 1):
    """The seed fixes the commands and the order of the kills, though not how they interleave."""
    folder = Path(tempfile.mkdtemp(prefix="tradehall-chaos-"))
    print(f"Seed {seed}. After a failure, the logs stay in {folder}.")
    for name, value in asyncio.run(storm(folder, kills, seed, partial(print, flush=True))).items():
        print(f"{name}: {value}")
    print("Nothing was lost or doubled, every deadline fell, the ledger sums to zero, and the audit bundle verifies.")
    shutil.rmtree(folder)


if __name__ == "__main__":
    app = typer.Typer(pretty_exceptions_enable=False)
    app.command()(main)
    app()

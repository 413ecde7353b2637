"""Makes a bundle's decisions again with the release that made them: `python -P own_release.py FILE.zip OUT.jsonl`.

An earlier release cannot verify the export of a venue that was upgraded. Run with that release's Python, this script
compares the answers and writes down what each decision wrote and sent, for today's `audit verify --recomputed`.
So it must use nothing that 0.1.0 lacks.
"""

import json
import sys
import zipfile
from collections.abc import Iterator
from decimal import localcontext
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from engine.comparing import differing
from engine.recompute import Recalled, recomputed

from engine.machine import Machine, machines
from engine.rounding import EXACT
from engine.rules.edition import Edition
from schemas.journal import Entry
from schemas.process import ProcessId


def effects(bundle: zipfile.ZipFile, release: str) -> Iterator[dict[str, Any]]:
    folders = json.loads(bundle.read("manifest.json"))["editions"]

    @cache
    def edition(sha256: str) -> Edition:
        prefix = f"editions/{sha256}/"
        names = (name for name in bundle.namelist() if name.startswith(prefix))
        return Edition(folders[sha256], {name.removeprefix(prefix): bundle.read(name).decode() for name in names})

    known: dict[ProcessId, Machine] = {}
    for line in map(json.loads, bundle.open("journal.jsonl")):
        if line["entry"].get("release", "0.1.0") != release:
            continue
        entry, process = Entry.model_validate(line["entry"]), ProcessId.parse(line["entry"]["process"])
        machine = known.setdefault(process, machines()[process.kind](process))
        if restored := line["entry"].get("restored"):
            with localcontext(EXACT):
                machine.restore(Recalled(restored))
        answer, decision = recomputed(machine, entry, edition(entry.answer.edition))
        if found := differing(entry.answer.model_dump(mode="json"), answer.model_dump(mode="json")):
            sys.exit(f"{process}, entry {answer.entry}: the journal has {found[0]}, and {release} gives {found[1]}.")
        yield {
            "hash": line["hash"],
            "records": [(each.register_name, each.model_dump(mode="json")) for each in decision.records.values()],
            "messages": [each.model_dump(mode="json") for each in decision.messages],
        }


def main(file: str, out: str) -> None:
    release, count = version("tradehall"), 0
    with zipfile.ZipFile(file) as bundle, Path(out).open("w") as written:
        for each in effects(bundle, release):
            print(json.dumps(each), file=written)
            count += 1
    if not count:
        sys.exit(f"This is the Python of Tradehall {release}, which made none of the decisions in {file}.")
    print(f"Decisions of {release} whose answers come out as recorded: {count}. What they did is in {out}.")


if __name__ == "__main__":
    if len(sys.argv) != 3 or not zipfile.is_zipfile(sys.argv[1]) or Path(sys.argv[2]).exists():
        sys.exit("Give a file that 'tradehall audit export' wrote, and the name of a new file.")
    main(*sys.argv[1:])

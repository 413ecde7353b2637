"""Makes a bundle's decisions again with the release that made them: `python -P own_release.py FILE.zip`.

It is for an export of a venue that was upgraded, which the earlier release cannot verify whole. Run it with that
release's Python, after today's `audit verify` has checked the signature and the chains. So it must use nothing
that 0.1.0 lacks.
"""

import json
import sys
import zipfile
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from typing import Any

from engine.comparing import as_kept, differing
from engine.machine import Machine, machines
from engine.recompute import recomputed
from engine.rules.edition import Edition
from schemas.journal import Entry
from schemas.process import ProcessId
from schemas.records import Record


def differences(bundle: zipfile.ZipFile, release: str) -> Iterator[str]:
    """Compares each answer, and the records of each process that no later release has taken further."""
    folders = json.loads(bundle.read("manifest.json"))["editions"]

    @cache
    def edition(sha256: str) -> Edition:
        prefix = f"editions/{sha256}/"
        names = (name for name in bundle.namelist() if name.startswith(prefix))
        return Edition(folders[sha256], {name.removeprefix(prefix): bundle.read(name).decode() for name in names})

    known: dict[str, Machine] = {}
    written: dict[str, dict[tuple[type[Record], Any], Record]] = {}
    for fields in (line["entry"] for line in _lines(bundle, "journal.jsonl")):
        if fields.get("release", "0.1.0") != release:
            written.pop(fields["process"], None)
            continue
        entry, process = Entry.model_validate(fields), ProcessId.parse(fields["process"])
        machine = known.setdefault(entry.process, machines()[process.kind](process))
        answer, decision = recomputed(machine, entry, edition(entry.answer.edition))
        if found := differing(entry.answer.model_dump(mode="json"), answer.model_dump(mode="json")):
            yield f"{entry.process}, entry {entry.answer.entry}: the journal has {found[0]}, not {found[1]}"
        written.setdefault(entry.process, {}).update(each for each in decision.records.items() if not each[1].shared)

    @cache
    def register(kind: type[Record]) -> dict[str, Any]:
        return {_key(kind, row): row for row in _lines(bundle, f"registers/{kind.register_name}.jsonl")}

    for record in (record for own in written.values() for record in own.values()):
        key = _key(type(record), kept := as_kept(record))
        if found := differing(kept, register(type(record)).get(key, {}), excuse=lambda later_field: None):
            yield f"{record.register_name}:{key}: the register has {found[1]}, not {found[0]}"


def _key(kind: type[Record], row: dict[str, Any]) -> str:
    return "/".join(str(row[name]) for name in kind.key_fields)


def _lines(bundle: zipfile.ZipFile, name: str) -> Iterator[Any]:
    if name in bundle.namelist():
        with bundle.open(name) as file:
            yield from map(json.loads, file)


if __name__ == "__main__":
    if len(sys.argv) != 2 or not zipfile.is_zipfile(sys.argv[1]):
        sys.exit("Give one file that 'tradehall audit export' wrote.")
    with zipfile.ZipFile(sys.argv[1]) as opened:
        if difference := next(differences(opened, version("tradehall")), None):
            sys.exit(difference)
    print(f"The decisions of {version('tradehall')} come out as recorded.")

"""A bundle's layout, as docs/audit.md describes it."""

from typing import Annotated, Any

from pydantic import ConfigDict, StringConstraints

from schemas.commands import Envelope
from schemas.values import Day, Model, Moment

FORMAT = 1
MANIFEST, SIGNATURE = "manifest.json", "manifest.sig"
JOURNAL, PROCESSES, TURNS, OUTBOX = "journal.jsonl", "processes.jsonl", "turns.jsonl", "outbox.jsonl"
PUBLICATIONS, RUNS = "publications.jsonl", "runs.jsonl"
REGISTERS, EDITIONS, HISTORIES = "registers/", "editions/", "histories/"

Hex = Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{64}$")]


def register_file(register_name: str) -> str:
    return f"{REGISTERS}{register_name}.jsonl"


def edition_folder(edition_hash: str) -> str:
    return f"{EDITIONS}{edition_hash}/"


def history_file(run_id: str) -> str:
    return f"{HISTORIES}{run_id}.json"


def journal_line(position: int, entry_hash: str, body: str) -> str:
    """The entry goes last and as it was hashed, so that anyone can cut it out and hash it again."""
    return f'{{"position":{position},"hash":"{entry_hash}","entry":{body}}}'


def hashed_part(line: str) -> str:
    return line.partition('"entry":')[2].rstrip().removesuffix("}")


class Scope(Model):
    """What was asked for. Each field that is given narrows it."""

    markets: list[str] = []
    processes: list[str] = []
    first_day: Day | None = None
    last_day: Day | None = None

    @property
    def has_whole_markets(self) -> bool:
        return not (self.processes or self.first_day or self.last_day)


class Gap(Model):
    """A run whose history is not in the bundle, or not all of it."""

    workflow_id: str
    run_id: str
    reason: str


class Manifest(Model):
    format: int
    tradehall: str
    """The version that wrote it."""
    exported_at: Moment
    public_key: Hex
    scope: Scope
    whole_markets: list[str]
    """The markets of which every process and every record is here."""
    shifted_clock: bool
    """Whether the venue is a scenario or a demo."""
    editions: dict[Hex, str]
    """Each edition's folder, by its hash."""
    gaps: list[Gap]
    files: dict[str, Hex]
    """The SHA-256 hash of every other file but the signature."""


class _Line(Model):
    """What verification reads of a table's row. The file may have more."""

    model_config = ConfigDict(extra="ignore")


class JournalLine(_Line):
    position: int
    hash: Hex
    entry: dict[str, Any]


class Head(_Line):
    id: str
    turns: int
    entries: int
    last_hash: Hex


class Turn(_Line):
    process: str
    turn: int
    run_id: str
    seq: int
    stamped_at: Moment


class Publication(_Line):
    market: str
    edition: Hex
    applies_at: Moment
    published_at: Moment


class Undecided(_Line):
    target: str
    envelope: Envelope

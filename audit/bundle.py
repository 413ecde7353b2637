"""A bundle's layout, as docs/audit.md describes it."""

from typing import Any, Self

from pydantic import BaseModel

from schemas.commands import Envelope
from schemas.members.signatures import Sha256
from schemas.oversight.archive import RunStatus
from schemas.records import Key
from schemas.values import Day, Model, Moment

FORMAT = 1
MANIFEST, SIGNATURE = "manifest.json", "manifest.sig"
JOURNAL, PROCESSES, TURNS, OUTBOX = "journal.jsonl", "processes.jsonl", "turns.jsonl", "outbox.jsonl"
PUBLICATIONS, RUNS, DOCUMENTS = "publications.jsonl", "runs.jsonl", "documents.jsonl"
_SUFFIXES = {"application/pdf": ".pdf", "image/png": ".png", "image/jpeg": ".jpg"}


def register_file(register_name: str) -> str:
    return f"registers/{register_name}.jsonl"


def edition_folder(edition_hash: str) -> str:
    return f"editions/{edition_hash}/"


def history_file(run_id: str) -> str:
    return f"histories/{run_id}.json"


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
    public_key: Sha256
    scope: Scope
    whole_markets: list[str]
    """The markets of which every process and every record is here."""
    shifted_clock: bool
    """Whether the venue is a scenario or a demo."""
    concurrent_turns: bool
    """Whether the database takes turns of several processes at once, as PostgreSQL does."""
    registers: dict[str, list[str]]
    """Every register that the writer knew, with its fields. A later release learns from it what is new."""
    editions: dict[Sha256, str]
    """Each edition's folder, by its hash."""
    gaps: list[Gap]
    files: dict[str, Sha256]
    """The SHA-256 hash of every other file but the signature."""


class JournalLine(Model):
    position: int
    hash: Sha256
    entry: dict[str, Any]


class Row(Model):
    """A line of a file that is sorted, so that the same content is always the same file."""

    def key(self) -> Key:
        raise NotImplementedError

    @classmethod
    def of(cls, source: BaseModel) -> Self:
        """With only the fields that the format has, whatever columns a table gains."""
        return cls(**source.model_dump(include=set(cls.model_fields)))


class Head(Row):
    id: str
    turns: int
    entries: int
    last_hash: Sha256

    def key(self) -> Key:
        return (self.id,)


class Turn(Row):
    process: str
    turn: int
    run_id: str
    seq: int
    stamped_at: Moment

    def key(self) -> Key:
        return self.process, self.turn


class Publication(Row):
    market: str
    id: int
    """Rises in the order of publication."""
    edition: Sha256
    applies_at: Moment
    published_at: Moment
    published_by: str
    approved_by: str | None

    def key(self) -> Key:
        return self.market, self.applies_at, self.id


class Undecided(Row):
    target: str
    envelope: Envelope

    def key(self) -> Key:
        return self.target, self.envelope.by.sender, self.envelope.ref


class ListedRun(Row):
    workflow_id: str
    run_id: str
    workflow_type: str
    status: RunStatus
    started_at: Moment
    closed_at: Moment | None

    def key(self) -> Key:
        return self.workflow_id, self.started_at, self.run_id


class Document(Row):
    market: str
    name: str
    sha256: Sha256
    media_type: str

    def key(self) -> Key:
        return self.market, self.name

    @property
    def file(self) -> str:
        return f"documents/{self.sha256}{_SUFFIXES.get(self.media_type, '')}"

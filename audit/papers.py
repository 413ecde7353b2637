"""An auditor's working papers: what verification has established so far.

They are in a temporary SQLite file, so that a bundle need not fit in memory.
"""

import json
import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from audit.bundle import Turn
from engine.decision import asking_for
from engine.journal.comparing import as_kept
from schemas.commands import Envelope
from schemas.journal import Entry
from schemas.process import Message
from schemas.records import R, Record, matches
from schemas.values import Model
from store.journal import sent_as

_ENTRY = ", entry "
_TABLES = """
CREATE TABLE entries (process, entry, turn, sent_as, body, PRIMARY KEY (process, entry), UNIQUE (process, sent_as));
CREATE INDEX entries_by_turn ON entries (process, turn);
CREATE TABLE records (name PRIMARY KEY, body, writer, to_compare);
CREATE INDEX records_by_writer ON records (writer);
CREATE TABLE replaced (name, body);
CREATE INDEX replaced_by_name ON replaced (name);
CREATE TABLE messages (target, sent_as, envelope, writer, open, PRIMARY KEY (target, sent_as));
CREATE TABLE effects (hash PRIMARY KEY, body);
CREATE TABLE turns (process, turn, run_id, seq, body, shown, PRIMARY KEY (process, turn));
CREATE INDEX turns_by_run ON turns (run_id, seq);
"""


@dataclass(frozen=True)
class Written:
    """A record or a message, as JSON, and the entry that wrote it."""

    body: str
    writer: str
    """As `entry_name` gives it."""

    @property
    def place(self) -> tuple[str, int]:
        process, _, number = self.writer.rpartition(_ENTRY)
        return process, int(number)


class Effects(Model):
    """What a decision wrote and sent when its own release made it again: a line from `own_release.py`."""

    hash: str
    records: list[tuple[str, dict[str, Any]]]
    messages: list[Message]


def entry_name(entry: Entry) -> str:
    return f"{entry.process}{_ENTRY}{entry.answer.entry}"


class Papers:
    def __init__(self) -> None:
        self._file = sqlite3.connect("")
        self._file.executescript(_TABLES)

    def close(self) -> None:
        self._file.close()

    def add_entry(self, entry: Entry) -> None:
        name = sent_as(entry.cause) if isinstance(entry.cause, Envelope) else None
        body = entry.model_copy(update={"facts": {}}).model_dump_json()
        self._run(
            "INSERT INTO entries VALUES (?, ?, ?, ?, ?)", entry.process, entry.answer.entry, entry.turn, name, body
        )

    def entries_of_turn(self, process: str, turn: int) -> list[Entry]:
        rows = self._run("SELECT body FROM entries WHERE process = ? AND turn = ? ORDER BY entry", process, turn)
        return [Entry.model_validate_json(body) for (body,) in rows]

    def entry_for(self, process: str, command: Envelope) -> Entry | None:
        """The entry in which the command's sender used its ref."""
        row = self._run(
            "SELECT body FROM entries WHERE process = ? AND sent_as = ?", process, sent_as(command)
        ).fetchone()
        return Entry.model_validate_json(row[0]) if row else None

    def keep(self, name: str, record: Record, writer: str) -> None:
        body = json.dumps(as_kept(record))
        if not record.shared:
            self._run("INSERT INTO replaced SELECT name, body FROM records WHERE name = ?", name)
        self._run("INSERT OR REPLACE INTO records VALUES (?, ?, ?, 1)", name, body, writer)

    def latest(self, name: str) -> Written | None:
        row = self._run("SELECT body, writer FROM records WHERE name = ?", name).fetchone()
        return Written(*row) if row else None

    def written_by(self, process: str, kind: type[R]) -> list[R]:
        """The records of a register that the process was the last to write."""
        writer, register = process + _ENTRY, f"{kind.register_name}:"
        query = "SELECT body FROM records WHERE writer > ? AND writer < ? AND substr(name, 1, ?) = ?"
        rows = self._run(query, writer, f"{writer}:", len(register), register)
        return [kind.model_validate_json(body) for (body,) in rows]

    def replaced(self, name: str) -> Iterator[str]:
        """The earlier versions of a record that is not shared, from the last."""
        return (body for (body,) in self._run("SELECT body FROM replaced WHERE name = ? ORDER BY rowid DESC", name))

    def tick_record(self, name: str) -> None:
        self._run("UPDATE records SET to_compare = 0 WHERE name = ?", name)

    def unticked_records(self) -> Iterator[tuple[str, str]]:
        return self._run("SELECT name, writer FROM records WHERE to_compare ORDER BY rowid")

    def send(self, target: str, envelope: Envelope, writer: str) -> None:
        row = target, sent_as(envelope), envelope.model_dump_json(), writer
        self._run("INSERT OR IGNORE INTO messages VALUES (?, ?, ?, ?, 1)", *row)

    def tick_message(self, target: str, envelope: Envelope) -> Written | None:
        """The message that was sent under this envelope's sender and ref."""
        where, key = "WHERE target = ? AND sent_as = ?", (target, sent_as(envelope))
        self._run(f"UPDATE messages SET open = 0 {where}", *key)
        row = self._run(f"SELECT envelope, writer FROM messages {where}", *key).fetchone()
        return Written(*row) if row else None

    def unticked_messages(self) -> Iterator[tuple[str, str]]:
        return self._run("SELECT target, writer FROM messages WHERE open ORDER BY rowid")

    def add_effects(self, effects: Effects) -> None:
        self._run("INSERT OR REPLACE INTO effects VALUES (?, ?)", effects.hash, effects.model_dump_json())

    def effects_of(self, entry_hash: str) -> Effects | None:
        row = self._run("SELECT body FROM effects WHERE hash = ?", entry_hash).fetchone()
        return Effects.model_validate_json(row[0]) if row else None

    def add_turn(self, turn: Turn) -> None:
        row = turn.process, turn.turn, turn.run_id, turn.seq, turn.model_dump_json()
        self._run("INSERT INTO turns VALUES (?, ?, ?, ?, ?, 0)", *row)

    def turn_numbered(self, process: str, number: int) -> list[Turn]:
        return list(self._turns("process = ? AND turn = ?", process, number))

    def turns_taken_as(self, run_id: str, seq: int) -> list[Turn]:
        return list(self._turns("run_id = ? AND seq = ?", run_id, seq))

    def tick_turn(self, turn: Turn) -> None:
        self._run("UPDATE turns SET shown = 1 WHERE process = ? AND turn = ?", turn.process, turn.turn)

    def unticked_turns(self) -> Iterator[Turn]:
        return self._turns("NOT shown")

    def _turns(self, where: str, *values: object) -> Iterator[Turn]:
        return (
            Turn.model_validate_json(body) for (body,) in self._run(f"SELECT body FROM turns WHERE {where}", *values)
        )

    def _run(self, statement: str, *values: object) -> sqlite3.Cursor:
        return self._file.execute(statement, values)


class OwnRecords:
    """The registers as a process's own decisions, made again, have left them."""

    def __init__(self, papers: Papers, process: str) -> None:
        self._papers, self._process = papers, process

    def find(self, kind: type[R], *key: Any) -> R | None:
        written = self._papers.latest(asking_for(kind, key))
        return kind.model_validate_json(written.body) if written else None

    def select(self, kind: type[R], /, **where: Any) -> list[R]:
        own = self._papers.written_by(self._process, kind)
        return sorted((record for record in own if matches(record, where)), key=kind.key)

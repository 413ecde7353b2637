"""Writes a bundle: one consistent state of the database, and the histories that led to it."""

import hashlib
import os
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from datetime import UTC, datetime, time, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlmodel import Session
from temporalio.api.history.v1 import History
from temporalio.client import Client

from audit import bundle
from audit.bundle import Document, Gap, Head, ListedRun, Manifest, Row, Scope, Turn
from audit.documents import named_by
from audit.signing import exchange_key, public_part
from audit.stories.retelling import retold
from audit.stories.scope import StoryScope
from audit.taken import Taken, documents_in, turns_in
from audit.temporal import temporal_of
from engine.journal.comparing import register_fields
from engine.rules.documents import suggest
from schemas.commands import Envelope
from schemas.oversight.archive import ArchivedRun, Run
from schemas.process import ProcessId
from schemas.records import Key, Record, registers
from schemas.releases import RELEASE
from store import archive, clock, editions, files, trail
from store.registers import StoredRegisters
from store.tables import JournalRow, MessageRow, ProcessRow, TurnRow
from venue import Venue
from venue.encryption import UnknownKey
from venue.histories import as_json, described, fetched, listed
from venue.stop import Stop

_EVERYTHING = Scope()


async def export(venue: Venue, out: Path, scope: Scope = _EVERYTHING, client: Client | None = None) -> Manifest:
    """Trading can go on meanwhile. With no `client`, the venue's settings say where Temporal is."""
    key = exchange_key(venue.settings.data)
    with _written_whole(out) as file, trail.snapshot(venue.database) as session:
        packing = _Packing(venue, session, scope, file)
        packing.pack_database()
        # Histories are written ahead of the database, so taken second they have all of its turns.
        async with nullcontext(client) if client else temporal_of(venue.settings) as temporal:
            await packing.pack_histories(temporal)
        packing.pack_documents()
        manifest = packing.manifest(public_part(key))
        file.writestr(bundle.MANIFEST, text := manifest.model_dump_json(indent=1).encode())
        file.writestr(bundle.SIGNATURE, key.sign(text))
    return manifest


@contextmanager
def _written_whole(out: Path) -> Iterator[zipfile.ZipFile]:
    """An export that fails leaves no file."""
    with TemporaryDirectory(dir=out.parent) as scratch:
        with zipfile.ZipFile(draft := Path(scratch, out.name), "w", zipfile.ZIP_DEFLATED) as file:
            yield file
        draft.chmod(0o600)
        with draft.open("rb") as written:
            os.fsync(written.fileno())
        draft.replace(out)


class _Packing:
    def __init__(self, venue: Venue, session: Session, scope: Scope, file: zipfile.ZipFile) -> None:
        self._venue, self._session, self._scope, self._file = venue, session, scope, file
        self._files: dict[str, str] = {}
        self._editions: dict[str, str] = {}
        self._gaps: list[Gap] = []
        self._named: set[tuple[str, str]] = set()
        """The markets and hashes of the documents that a part of a market rests on."""
        self._turns: defaultdict[Run, list[Turn]] = defaultdict(list)
        self._exported_at = datetime.now(UTC)
        known = editions.markets(session)
        for market in scope.markets:
            if market not in known:
                raise Stop(f"There is no market '{market}'. {suggest(market, known)}")
        self._markets = sorted(set(scope.markets)) or known
        self._heads = {row.id: Head.of(row) for row in trail.rows(session, ProcessRow)}
        self._processes = self._chosen()
        if not scope.has_whole_markets:
            self._markets = sorted({ProcessId.parse(process).market for process in self._processes})

    def _chosen(self) -> set[str]:
        """A process goes in whole or not at all, as its decisions can be made again only from its first."""
        scope, session = self._scope, self._session
        chosen = {name for name in self._heads if ProcessId.parse(name).market in self._markets}
        if scope.processes:
            if unknown := set(scope.processes) - set(self._heads):
                raise Stop(f"There is no process '{min(unknown)}'. An id looks like namex/auction/AGRO.wheat.")
            chosen &= {
                each for name in scope.processes for each in StoryScope(session, self._venue.rulebooks, name).whole
            }
        if scope.first_day or scope.last_day:
            chosen &= {name for market in self._markets for name in self._active_in(market)}
        if not chosen and not scope.has_whole_markets:
            raise Stop("No process fits all of these options, so there is nothing to export.")
        return chosen

    def _active_in(self, market: str) -> list[str]:
        latest = editions.publications(self._session, market)[-1].edition
        calendar, scope = self._venue.rulebooks.edition(self._session, latest).calendar, self._scope
        start = calendar.moment(scope.first_day, time()) if scope.first_day else None
        end = calendar.moment(scope.last_day + timedelta(days=1), time()) if scope.last_day else None
        return trail.processes_active(self._session, market, start, end)

    def pack_database(self) -> None:
        session, chosen = self._session, self._processes
        self._pack_rows(bundle.PROCESSES, (self._heads[process] for process in chosen))
        journal = (row for row in trail.rows(session, JournalRow) if row.process in chosen)
        self._pack_lines(bundle.JOURNAL, (bundle.journal_line(row.id or 0, row.hash, row.body) for row in journal))
        for row in trail.rows(session, TurnRow):
            if row.process in chosen:
                self._turns[Run(workflow_id=row.process, run_id=row.run_id)].append(Turn.of(row))
        self._pack_rows(bundle.TURNS, (turn for turns in self._turns.values() for turn in turns))
        undecided = (
            bundle.Undecided(target=row.target, envelope=Envelope.model_validate_json(row.envelope))
            for row in trail.rows(session, MessageRow)
            if row.origin in chosen
        )
        self._pack_rows(bundle.OUTBOX, undecided)
        self._pack_editions()
        written = None if self._scope.has_whole_markets else self._written()
        for name, kind in registers().items():
            records = self._all_of(kind) if written is None else self._found(kind, written[kind])
            self._pack_lines(bundle.register_file(name), (record.model_dump_json() for record in records))

    def _pack_editions(self) -> None:
        published = [each for market in self._markets for each in editions.publications(self._session, market)]
        self._pack_rows(bundle.PUBLICATIONS, map(bundle.Publication.of, published))
        for edition_hash in dict.fromkeys(each.edition for each in published):
            self._editions[edition_hash], texts = editions.text_of(self._session, edition_hash)
            for path, text in texts.items():
                self._pack(bundle.edition_folder(edition_hash) + path, [text.encode()])

    def pack_documents(self) -> None:
        """Not from the snapshot, since a history may name a later paper. A stored file never changes."""
        index: list[Document] = []
        with self._venue.database.reading() as session:
            for market in self._markets:
                for name, sha256 in trail.stored_files(session, market):
                    wanted = self._scope.has_whole_markets or (market, sha256) in self._named
                    if wanted and (stored := files.named(session, market, name)):
                        index.append(document := Document.of(stored))
                        if document.file not in self._files:
                            self._pack(document.file, [stored.content])
        self._pack_rows(bundle.DOCUMENTS, index)

    def _written(self) -> defaultdict[type[Record], set[Key]]:
        """The records that only the chosen processes write. A shared one is the work of others too."""
        written: defaultdict[type[Record], set[Key]] = defaultdict(set)
        for process in self._processes:
            for told in retold(self._session, self._venue.rulebooks, process):
                for record in told.records:
                    self._named.update((record.market, sha256) for sha256 in named_by(record))
                    if not record.shared:
                        written[type(record)].add(record.key())
        return written

    def _found(self, kind: type[Record], keys: set[Key]) -> Iterator[Record]:
        stored = StoredRegisters(self._session)
        return filter(None, (stored.find(kind, *key) for key in sorted(keys)))

    def _all_of(self, kind: type[Record]) -> Iterator[Record]:
        stored = StoredRegisters(self._session)
        for market in self._markets:
            yield from (page := stored.page(kind, {"market": market}, limit=1000, after=None)).items
            while page.next:
                yield from (page := stored.page(kind, {"market": market}, limit=1000, after=page.next)).items

    async def pack_histories(self, client: Client | None) -> None:
        archived = {Run(workflow_id=each.workflow_id, run_id=each.run_id): each for each in archive.runs(self._session)}
        known = [*self._turns, *archived, *([run async for run in listed(client)] if client else [])]
        index: list[ListedRun] = []
        for run in dict.fromkeys(known):
            if self._scope != _EVERYTHING and run.workflow_id not in self._processes:
                continue
            history = await self._history_of(run, archived.get(run), client)
            if isinstance(history, str):
                self._gaps.append(Gap(**run.model_dump(), reason=history))
                continue
            self._cut_at_snapshot(run, history, taken := turns_in(history))
            shown = {(each.batch.seq, each.batch.stamped_at) for each in taken}
            if lacking := [turn.turn for turn in self._turns.get(run, ()) if (turn.seq, turn.stamped_at) not in shown]:
                reason = f"its history lacks {len(lacking)} of the journal's turns, from turn {lacking[0]}"
                self._gaps.append(Gap(**run.model_dump(), reason=reason))
            self._named.update((run.workflow_id.partition("/")[0], sha256) for sha256 in documents_in(history))
            index.append(ListedRun.of(described(run, history)))
            self._pack(bundle.history_file(run.run_id), [as_json(history).encode()])
        self._pack_rows(bundle.RUNS, index)

    async def _history_of(self, run: Run, archived: ArchivedRun | None, client: Client | None) -> History | str:
        """The history, or why there is none."""
        if archived and archived.removed_at:
            return f"it was removed from the archive on {archived.removed_at:%Y-%m-%d}, at the end of its term"
        if client and not (archived and archived.closed_at):
            try:
                if history := await fetched(client, run):
                    return history
            except UnknownKey:
                return "it is not in the archive, and its key is not among TRADEHALL_PAYLOAD_KEYS"
        if stored := archive.history_of(self._session, run.run_id):
            return History.FromString(stored)
        return f"it is not in the archive, and {'Temporal does not have it' if client else 'no Temporal was reached'}"

    def _cut_at_snapshot(self, run: Run, history: History, taken: list[Taken]) -> None:
        """Leave out the turns that were committed while the export ran."""
        last = self._heads[run.workflow_id].turns if run.workflow_id in self._heads else 0
        if later := next((each for each in taken if each.report and each.report.turn > last), None):
            del history.events[later.started_event_id - 1 :]

    def manifest(self, public_key: str) -> Manifest:
        return Manifest(
            format=bundle.FORMAT,
            tradehall=RELEASE,
            exported_at=self._exported_at,
            public_key=public_key,
            scope=self._scope,
            whole_markets=self._markets if self._scope.has_whole_markets else [],
            shifted_clock=clock.is_shifted(self._session),
            concurrent_turns=not self._venue.database.is_sqlite,
            registers=register_fields(),
            editions=self._editions,
            gaps=self._gaps,
            files=self._files,
        )

    def _pack_rows(self, name: str, rows: Iterable[Row]) -> None:
        self._pack_lines(name, (row.model_dump_json() for row in sorted(rows, key=lambda row: row.key())))

    def _pack_lines(self, name: str, lines: Iterable[str]) -> None:
        """A file with no lines is left out."""
        lines = iter(lines)
        if (first := next(lines, None)) is not None:
            self._pack(name, (f"{line}\n".encode() for part in ([first], lines) for line in part))

    def _pack(self, name: str, parts: Iterable[bytes]) -> None:
        digest, member = hashlib.sha256(), zipfile.ZipInfo(name, self._exported_at.timetuple()[:6])
        member.compress_type = zipfile.ZIP_DEFLATED
        with self._file.open(member, "w", force_zip64=True) as content:
            for part in parts:
                content.write(part)
                digest.update(part)
        self._files[name] = digest.hexdigest()

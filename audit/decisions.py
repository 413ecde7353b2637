"""Checks a bundle's journal: its hash chains, every decision, and the registers that those decisions give."""

import json
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import timedelta

from audit import bundle
from audit.bundle import Head, JournalLine, Publication, Undecided
from audit.documents import Documents, named_by
from audit.excuses import Excuses
from audit.papers import OwnRecords, Papers, entry_name
from audit.reading import Bundle, Finding, checking
from engine.decision import asking_for
from engine.journal.comparing import Additions, asked_of, differing
from engine.journal.recomputation import Recomputation
from engine.journal.recompute import Noting
from engine.rules.edition import Edition
from schemas.commands import Envelope
from schemas.journal import FIRST_LINK, Entry, link
from schemas.messaging.notices import PUBLIC, Notice, publications_process
from schemas.process import Deadline, Message, ProcessId
from schemas.records import Record, registers
from schemas.releases import COMMITS, FIRST_RELEASE, precedes, registers_of
from workflows.catalogue import machine_for

_CLOCKS_APART = timedelta(minutes=10)
"""A publication is stamped by the machine that makes it, and a turn by Temporal."""


@dataclass
class _Chain:
    head: Head
    entries: int = 0
    hash: str = FIRST_LINK
    turn: int = 1
    edition: str | None = None
    recomputation: Recomputation | None = None
    is_excused: bool = False
    """Whether what its latest decisions wrote is unknown."""


class Decisions:
    """Each method raises a `Finding` for the first record that does not agree."""

    def __init__(
        self, source: Bundle, papers: Papers, documents: Documents, additions: Additions, counts: Counter[str]
    ) -> None:
        self._source, self._papers, self._counts = source, papers, counts
        self._documents, self._additions = documents, additions
        self.excuses = Excuses()
        self._newest_release = FIRST_RELEASE
        self._whole = set(source.manifest.whole_markets)
        self._editions = {each: self._compiled(each, folder) for each, folder in source.manifest.editions.items()}
        self._published: defaultdict[str, list[Publication]] = defaultdict(list)
        for where, publication in source.rows(bundle.PUBLICATIONS, Publication):
            if (edition := self._editions.get(publication.edition)) is None or edition.market != publication.market:
                raise Finding(where, f"the bundle has no edition {publication.edition[:12]} of {publication.market}")
            self._published[publication.market].append(publication)
        scope = source.manifest.scope
        if self._whole != (set(scope.markets or self._published) if scope.has_whole_markets else set()):
            raise Finding(bundle.MANIFEST, "its whole_markets are not those of its scope")
        self._chains = {head.id: _Chain(head) for _, head in source.rows(bundle.PROCESSES, Head)}
        self.heads = [chain.head for chain in self._chains.values()]
        counts.update(editions=len(self._editions), processes=len(self._chains))

    def _compiled(self, edition_hash: str, folder: str) -> Edition:
        prefix = bundle.edition_folder(edition_hash)
        with checking(prefix):
            files = {
                name.removeprefix(prefix): self._source.read(name).decode() for name in self._source.names_in(prefix)
            }
            edition = Edition(folder, files)
        if edition.hash != edition_hash or edition.files != files:
            raise Finding(prefix, f"these are not the files of {folder} that were published under this hash")
        return edition

    def check_journal(self) -> None:
        position = 0
        for where, text in self._source.lines(bundle.JOURNAL):
            with checking(where):
                line = JournalLine.model_validate_json(text)
                entry = Entry.model_validate(line.entry)
            name = entry_name(entry)
            with checking(f"{name} ({where})"):
                if problem := self._fault_in(entry, line.hash, bundle.hashed_part(text)):
                    raise Finding(f"{name} ({where})", problem)
            if line.position <= position:
                raise Finding(f"{name} ({where})", "it was committed before the entry on the line above")
            position = line.position
        for process, chain in self._chains.items():
            if chain.entries < chain.head.entries:
                raise Finding(f"{process}, entry {chain.entries + 1}", "it is missing from the journal")
            if (chain.entries, chain.hash) != (chain.head.entries, chain.head.last_hash):
                raise Finding(
                    f"{process}, entry {chain.entries}", f"it is not the last entry that {bundle.PROCESSES} has"
                )
        self._check_messages_arrived()

    def _fault_in(self, entry: Entry, claimed_hash: str, body: str) -> str | None:
        if (chain := self._chains.get(entry.process)) is None:
            return f"{bundle.PROCESSES} does not have its process"
        if entry.answer.entry != chain.entries + 1:
            return f"entry {chain.entries + 1} should come here, and is missing or out of order"
        chain.entries, chain.hash = chain.entries + 1, link(chain.hash, body)
        if chain.hash != claimed_hash or Entry.model_validate_json(body) != entry:
            return "its text does not give its hash, so it was changed"
        if not chain.turn <= entry.turn <= chain.head.turns:
            return f"it cannot belong to turn {entry.turn}"
        if isinstance(entry.cause, Envelope) and self._papers.entry_for(entry.process, entry.cause):
            return f"its sender's ref '{entry.cause.ref}' was decided before"
        recomputation = chain.recomputation or Recomputation(
            ProcessId.parse(entry.process), machine_for, self._additions_since
        )
        problem = (
            self._fault_in_restoring(entry, recomputation, chain)
            or self._fault_in_edition(entry, recomputation, chain.edition)
            or self._fault_in_decision(entry, recomputation, chain)
        )
        chain.turn, chain.edition = entry.turn, entry.answer.edition
        chain.recomputation = recomputation if chain.entries < chain.head.entries else None
        return problem

    def _was_upgraded_since(self, release: str) -> bool:
        return release in COMMITS and release != self._source.manifest.tradehall

    def _additions_since(self, release: str) -> Additions:
        known = registers_of(release) if self._was_upgraded_since(release) else None
        return Additions(known, self._additions.not_compared, release) if known else self._additions

    def _fault_in_restoring(self, entry: Entry, recomputation: Recomputation, chain: _Chain) -> str | None:
        """A new release must have taken the process over as the earlier one's decisions left it."""
        if (problem := recomputation.prepare(entry)) or recomputation.restored is None:
            return problem
        restored = {asking_for(type(record), record.key()): record for record in recomputation.restored}
        for name, record in restored.items():
            if problem := self._fault_in_reading(name, record, may_be_stale=False):
                return problem
            self._papers.keep(name, record, entry_name(entry))
        if not chain.is_excused:
            machine_for(recomputation.process).restore(own := Noting(OwnRecords(self._papers, entry.process)))
            if lacking := {asking_for(type(record), record.key()) for record in own.records()} - restored.keys():
                return f"its machine was restored without {min(lacking)}"
        chain.is_excused = False
        return None

    def _fault_in_edition(self, entry: Entry, recomputation: Recomputation, previous: str | None) -> str | None:
        edition, market = entry.answer.edition, recomputation.process.market
        if edition not in self._editions:
            return f"the bundle does not have its edition {edition[:12]}"
        if recomputation.adrift and edition == previous:
            return None
        if previous and not recomputation.adrift and recomputation.machine.pinned:
            return None if edition == previous else f"its process was pinned to the edition {previous[:12]}"
        for latest in reversed([each for each in self._published[market] if each.applies_at <= entry.answer.at]):
            if latest.edition == edition:
                return None
            # A clock that is shifted can also go back, and then says nothing of what came first.
            if latest.published_at + _CLOCKS_APART < entry.stamped_at and not self._source.manifest.shifted_clock:
                return f"its edition is {edition[:12]}, and {latest.edition[:12]} was in force"
        return f"its edition {edition[:12]} had not been put in force by then"

    def _fault_in_decision(self, entry: Entry, recomputation: Recomputation, chain: _Chain) -> str | None:
        followed = recomputation.follow(entry, self._editions[entry.answer.edition])
        if problem := (
            (followed.difference if followed.untimely else None)
            or self._fault_in_cause(entry)
            or self._fault_in_facts(entry)
            or followed.difference
        ):
            return problem
        self._papers.add_entry(entry)
        if precedes(self._newest_release, entry.release):
            self._newest_release = entry.release
        if followed.correction:
            if not chain.is_excused and (effects := self._papers.effects_of(chain.hash)):
                self._counts.update(by_own_release=1)
                records = [registers()[name].model_validate(fields) for name, fields in effects.records]
                return self._fault_in_effects(entry, records, effects.messages)
            if entry.release != self._newest_release:
                return f"it needs {followed.correction}, but {self._newest_release} was deciding by then"
            self.excuses.note(entry, followed.correction, is_first=not chain.is_excused)
            chain.is_excused = followed.decision is None
        if decision := followed.decision:
            return self._fault_in_effects(entry, list(decision.records.values()), decision.messages)
        return None

    def _fault_in_cause(self, entry: Entry) -> str | None:
        if isinstance(cause := entry.cause, Deadline):
            if cause.at != entry.answer.at or cause.at > entry.stamped_at:
                return f"its deadline '{cause.name}' was not the one that was due"
            return "a deadline cannot be answered 'failed'" if entry.answer.outcome == "failed" else None
        if entry.answer.at != entry.stamped_at:
            return "it was not decided at the time of its turn"
        return self._fault_in_message(entry.process, cause)

    def _fault_in_message(self, target: str, envelope: Envelope) -> str | None:
        sender = envelope.by.name
        if sent := self._papers.tick_message(target, envelope):
            difference = self._additions.differing(
                f"message {envelope.do}", envelope.model_dump(mode="json"), json.loads(sent.body)
            )
            return f"it is not the command that {sent.writer} sent" if difference else None
        if self.excuses.covers_message(envelope):
            return None
        is_here = sender in self._chains or ("/" in sender and sender.partition("/")[0] in self._whole)
        return f"no decision of {sender} sent this command" if envelope.by.role == "process" and is_here else None

    def _fault_in_facts(self, entry: Entry) -> str | None:
        """A record that a decision read must be one that an earlier decision wrote."""
        stale = self._source.manifest.concurrent_turns
        for question, found in entry.facts.items():
            register_name, is_selection = asked_of(question)
            if (kind := registers().get(register_name)) is None:
                continue
            if found is None and (latest := self._papers.latest(question)):
                if kind.shared or not stale:
                    return f"it found no {question}, which {latest.writer} had written"
                self._counts.update(stale_readings=1)
            for fields in found if is_selection else [] if found is None else [found]:
                record = kind.model_validate(fields)
                name = asking_for(kind, record.key())
                if not is_selection and name != question:
                    return f"it asked for {question}, and has {name}"
                if record.market in self._whole and (
                    problem := self._fault_in_reading(name, record, may_be_stale=stale)
                ):
                    return problem
        return None

    def _fault_in_reading(self, name: str, record: Record, *, may_be_stale: bool) -> str | None:
        if self.excuses.covers_record(record, latest := self._papers.latest(name)):
            return None
        if latest is None:
            return f"it read {name}, which no earlier decision wrote"
        if (difference := self._additions.differing_record(record, json.loads(latest.body))) is None:
            return None
        # Only a shared record is read under a lock. Another may have been replaced while the turn was taken.
        earlier = map(json.loads, self._papers.replaced(name)) if may_be_stale else ()
        if any(self._additions.differing_record(record, version) is None for version in earlier):
            self._counts.update(stale_readings=1)
            return None
        return f"it read {name} with {difference[0]}, and {latest.writer} wrote {difference[1]}"

    def _fault_in_effects(self, entry: Entry, records: list[Record], messages: list[Message]) -> str | None:
        writer, additions = entry_name(entry), self._additions_since(entry.release)
        for record in records:
            kept = additions.as_migrated(record) if self._was_upgraded_since(entry.release) else record
            if kept and (record.market in self._whole or not record.shared):
                self._papers.keep(name := asking_for(type(record), record.key()), kept, writer)
                self.excuses.note_written(name)
        for message in messages:
            self._papers.send(str(message.to), message.envelope, writer)
        self._counts.update(decisions=1, failures=int(entry.answer.outcome == "failed"))
        named = [sha256 for record in records for sha256 in named_by(record)]
        return self._documents.fault_in(ProcessId.parse(entry.process).market, named)

    def _check_messages_arrived(self) -> None:
        for where, waiting in self._source.rows(bundle.OUTBOX, Undecided):
            if waiting.envelope.by.name not in self._chains or self._papers.entry_for(waiting.target, waiting.envelope):
                raise Finding(where, "it has been decided, or its sender is not in the bundle")
            if problem := self._fault_in_message(waiting.target, waiting.envelope):
                raise Finding(where, problem)
        for target, writer in self._papers.unticked_messages():
            if target in self._chains or ProcessId.parse(target).market in self._whole:
                raise Finding(writer, f"it sent {target} a command, which was neither decided nor is on its way")

    def check_registers(self) -> None:
        for register_name, kind in registers().items():
            for where, record in self._source.rows(bundle.register_file(register_name), kind):
                with checking(where):
                    self._check_record(record, where)
        for name, writer in self._papers.unticked_records():
            if not self._additions.is_new(asked_of(name)[0]):
                raise Finding(name, f"{writer} wrote it, and the register does not have it")

    def _check_record(self, record: Record, line: str) -> None:
        name = asking_for(type(record), record.key())
        where = f"{name} ({line})"
        self._papers.tick_record(name)
        if self.excuses.covers_record(record, written := self._papers.latest(name)):
            self._counts.update(excused_records=1)
            return
        if written is None and isinstance(record, Notice) and record.process == publications_process(record.market):
            if (record.to, record.topic) != (PUBLIC, "edition"):
                raise Finding(where, "a publication gives no such notice")
            self._counts.update(notices_of_editions=1)
            return
        if written is None:
            raise Finding(where, "no decision wrote it")
        if self._additions.has_changed(record.register_name):
            difference = self._additions.differing_record(record, json.loads(written.body))
        else:
            difference = differing(record.model_dump(mode="json", exclude_unset=True), json.loads(written.body))
        if difference:
            raise Finding(where, f"the register has {difference[0]}, and {written.writer} gives {difference[1]}")
        self._counts.update(records=1)

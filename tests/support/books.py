"""What must be true of any venue's database, whatever happened in it."""

from collections import Counter
from decimal import Decimal

from sqlmodel import col, select

from engine.journal.recomputation import Recomputation, additions_since
from schemas.journal import FIRST_LINK, Entry, link
from schemas.money.ledger import Balance, Hold, Posting
from schemas.process import ProcessId
from schemas.records import registers
from schemas.releases import RELEASE
from store.registers import StoredRegisters
from store.tables import JournalRow
from workflows.catalogue import machine_for


def assert_books_agree(venue):
    with venue.database.reading() as session:
        _journal_gives_the_registers(venue, session)
        _ledger_balances(StoredRegisters(session))


def _journal_gives_the_registers(venue, session):
    """Fresh machines, told only the journal, give the same answers and keep the same records."""
    fresh, hashes, records = {}, {}, {}
    for row in session.exec(select(JournalRow).order_by(col(JournalRow.id))).all():
        hashes[row.process] = link(hashes.get(row.process, FIRST_LINK), row.body)
        assert row.hash == hashes[row.process]
        entry, process = Entry.model_validate_json(row.body), ProcessId.parse(row.process)
        if process not in fresh:
            fresh[process] = Recomputation(process, machine_for)
        assert fresh[process].prepare(entry) is None
        followed = fresh[process].follow(entry, venue.rulebooks.edition(session, entry.answer.edition))
        assert (followed.difference, followed.correction) == (None, None), (row.process, entry.cause)

        kept = followed.decision.records
        if entry.release == RELEASE:
            assert (followed.answer, followed.decision.facts.keys()) == (entry.answer, entry.facts.keys()), entry.cause
        else:
            migrated = {key: additions_since(entry.release).as_migrated(record) for key, record in kept.items()}
            kept = {key: record for key, record in migrated.items() if record}
        records |= kept
    stored = StoredRegisters(session)
    found = {(kind, record.key()): record for kind in registers().values() for record in stored.select(kind)}
    # The notice of an edition comes from no decision.
    assert records == {key: record for key, record in found.items() if getattr(record, "topic", None) != "edition"}


def _ledger_balances(stored):
    posted, held, by_asset = Counter(), Counter(), Counter()
    for posting in stored.select(Posting):
        posted[posting.market, posting.account, posting.asset] += posting.amount
    for hold in stored.select(Hold):
        held[hold.market, hold.account, hold.asset] += hold.amount
    for balance in stored.select(Balance):
        assert (balance.total, balance.blocked) == (posted[balance.key()], held[balance.key()])
        by_asset[balance.market, balance.asset] += balance.total
    assert set(by_asset.values()) <= {Decimal(0)}

"""Signed papers and uploads, which are stored beside the journal and named in it by their hashes."""

from collections import Counter

from audit import bundle
from audit.bundle import Document
from audit.reading import Bundle, Finding
from schemas.lot_auction.deal import Deal
from schemas.members.accreditation import Accreditation
from schemas.records import Record

_NO_FILE = "0" * 64
"""What a scenario gives for an upload that it only names."""


def named_by(record: Record) -> list[str]:
    """The hashes of the documents that a record rests on. A kind of record that names any belongs here."""
    match record:
        case Deal():
            return [signature.document for signature in record.signatures]
        case Accreditation():
            return list(record.documents.values())
    return []


class Documents:
    """Raises a `Finding` for the first document that is not what its hash says, or is not there."""

    def __init__(self, source: Bundle, counts: Counter[str]) -> None:
        self._held: set[tuple[str, str]] = set()
        self._is_scenario = source.manifest.shifted_clock
        for where, document in source.rows(bundle.DOCUMENTS, Document):
            source.need(document.file)
            if source.digest(document.file) != document.sha256:
                raise Finding(f"{document.name} ({where})", f"{document.file} does not have its hash")
            self._held.add((document.market, document.sha256))
            counts.update(documents=1)

    def fault_in(self, market: str, hashes: list[str]) -> str | None:
        for sha256 in hashes:
            if (market, sha256) not in self._held and not (self._is_scenario and sha256 == _NO_FILE):
                return f"it names the document {sha256}, which the bundle does not have"
        return None

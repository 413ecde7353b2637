"""Verifies a bundle."""

import shlex
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from audit import bundle, own_release
from audit.bundle import Manifest
from audit.decisions import Decisions
from audit.documents import Documents
from audit.excuses import Excuses
from audit.histories import Histories
from audit.papers import Effects, Papers
from audit.reading import MOST_GIGABYTES, Bundle, Finding, checking, opened
from engine.journal.comparing import Additions
from schemas.releases import COMMITS

_MOST_BROKEN_SEALS = 10


@dataclass
class Verdict:
    findings: list[str] = field(default_factory=list)
    """Empty if all agree. The first record that does not comes first, and then any files that were changed."""
    notes: list[str] = field(default_factory=list)
    """What agreement does not prove."""
    counts: Counter[str] = field(default_factory=Counter)
    manifest: Manifest | None = None
    not_compared: list[str] = field(default_factory=list)
    """Fields and registers that this release has, and the bundle lacks."""
    corrected: list[str] = field(default_factory=list)
    """The named corrections under which recorded decisions come out differently, and how to recompute those."""


async def verify(
    path: Path, public_key: str | None = None, most_gigabytes: float = MOST_GIGABYTES, recomputed: Iterable[Path] = ()
) -> Verdict:
    """`recomputed` are files that `own_release.py` wrote. They stand in for the decisions that corrections explain."""
    verdict = Verdict()
    try:
        with opened(path, most_gigabytes) as source, closing(Papers()) as papers:
            manifest = verdict.manifest = source.manifest
            if public_key not in (None, manifest.public_key):
                raise Finding(bundle.MANIFEST, f"its key is {manifest.public_key}, not the one that you gave")
            for file in recomputed:
                _take_in_effects(file, papers)
            # A changed file does not end the search, since the auditor wants to know which record was changed.
            verdict.findings += map(str, islice(source.broken_seals(), _MOST_BROKEN_SEALS))
            additions = Additions(manifest.registers, release=manifest.tradehall)
            excuses = await _check_records(source, papers, additions, verdict.counts)
            verdict.corrected = list(_corrected(excuses, path, manifest, verdict.counts))
            verdict.not_compared = sorted(additions.not_compared)
            verdict.notes = _notes(manifest, verdict.counts, pinned=public_key is not None)
    except Finding as finding:
        verdict.findings.insert(0, str(finding))
    return verdict


def _take_in_effects(file: Path, papers: Papers) -> None:
    with file.open("rb") as lines:
        for number, line in enumerate(lines, start=1):
            with checking(f"{file}, line {number}"):
                papers.add_effects(Effects.model_validate_json(line))


async def _check_records(source: Bundle, papers: Papers, additions: Additions, counts: Counter[str]) -> Excuses:
    documents = Documents(source, counts)
    decisions = Decisions(source, papers, documents, additions, counts)
    decisions.check_journal()
    decisions.check_registers()
    await Histories(source, papers, documents, counts).check(decisions.heads)
    for name in source.unseen():
        raise Finding(name, "no record refers to it, or it is of a kind that this Tradehall does not have")
    return decisions.excuses


def _corrected(excuses: Excuses, path: Path, manifest: Manifest, counts: Counter[str]) -> Iterator[str]:
    for each in excuses.found.values():
        yield f"Decisions of {each.release} that come out differently under {each.correction}: {each.differing}."
        yield f"  {each.correction.summary} The first is {each.first}."
        if each.correction.writes:
            yield f"  What they wrote and sent is taken as recorded, and so are {each.following} later decisions."
    if counts["excused_records"]:
        yield f"Records that are therefore not compared: {counts['excused_records']}."
    for release in dict.fromkeys(each.release for each in excuses.found.values()):
        yield f"To recompute them, install Tradehall {release} (commit {COMMITS[release]}) by itself, and run there:"
        if release == manifest.tradehall:
            yield f"  {shlex.join(['tradehall', 'audit', 'verify', str(path)])}"
        else:
            yield f"  {shlex.join(['python', '-P', own_release.__file__, str(path), f'{release}.jsonl'])}"
            yield f"Then verify here again, with --recomputed {release}.jsonl."


def _notes(manifest: Manifest, counts: Counter[str], pinned: bool) -> list[str]:
    notes = {
        "The key came from the bundle itself. Give --public-key to prove that the exchange signed it.": not pinned,
        "The venue's clock was shifted, so this is a scenario or a demo.": manifest.shifted_clock,
        f"It has only these markets: {', '.join(manifest.scope.markets)}.": bool(manifest.scope.markets),
        f"{counts['stale_readings']} times a decision read a record as it was before its latest change. That is right "
        "only if the change was committed during the decision's turn.": counts["stale_readings"] > 0,
        "This is part of a market. Shared records such as balances are not compared, and what a decision read of "
        "other processes is taken from the journal.": not manifest.scope.has_whole_markets,
        f"{counts['failures']} commands were answered 'failed' and changed nothing. They were not decided again.": (
            counts["failures"] > 0
        ),
        f"{counts['by_own_release']} decisions that a correction touches were taken from --recomputed.": (
            counts["by_own_release"] > 0
        ),
        f"{counts['notices_of_editions']} public notices of new editions are taken as recorded.": (
            counts["notices_of_editions"] > 0
        ),
        f"{counts['foreign_histories']} histories are of workflows that Tradehall does not have. They were not "
        "replayed.": counts["foreign_histories"] > 0,
    }
    return [note for note, applies in notes.items() if applies]

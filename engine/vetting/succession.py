"""An edition that extends an older one than its predecessor would undo what that one amended."""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from engine.notices import some_of
from engine.rules.changes import changes
from engine.rules.documents import Mistake, Place, place_of
from engine.rules.edition import Edition
from engine.rules.provisions import provisions


def amendments_undone(editions: Sequence[Edition], only: Collection[Edition] | None = None) -> Iterator[Mistake]:
    """`editions` are one market's, by date. One that extends none is a whole rulebook, and may say what it likes."""
    for position, (before, amending) in enumerate(pairwise(editions), start=2):
        for previous, later in pairwise(editions[position - 1 :]):
            passes_over = len(later.lineage) > 1 and not {amending.folder, previous.folder} & set(later.lineage)
            if passes_over and later.lineage[0] in before.lineage and (only is None or later in only):
                undone = _rules_changed(before, amending) - _rules_changed(before, later) - _restated(later, before)
                if undone:
                    place = place_of(later.document, ["edition", "extends"], Place(later.folder, 1))
                    problem = f"{later.folder} would undo what {amending.folder} amends: {some_of(sorted(undone))}"
                    yield Mistake(place, problem, f"Write 'extends: {amending.name}'.")


def _rules_changed(old: Edition, new: Edition) -> set[str]:
    return {change.rule for change in changes(old, new) if not change.rule.startswith("edition")}


def _restated(edition: Edition, base: Edition) -> set[str]:
    """What it says in files that the other lacks, it means."""
    return {each.name for each in provisions(edition) if each.written and each.place(edition).file not in base.files}

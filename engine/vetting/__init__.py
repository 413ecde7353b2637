"""What `rules check` and `rules publish` ask beyond that an edition compiles.

None of it is asked of an edition that is published already, which must go on loading as it did.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date

from engine.machine import machines
from engine.rules.documents import Mistake, Mistakes, Place, place_of
from engine.rules.edition import Edition
from engine.rules.sections import sections
from engine.vetting.succession import amendments_undone
from engine.vetting.sums import unsafe_sums
from engine.vetting.words import unlisted_words


def vet(editions: Sequence[Edition], among: Sequence[Edition], today: date = date.min) -> list[Mistake]:
    """`among` are all of the market's editions, by date. Raises `Mistakes`.

    It returns, as warnings, the amendments that were undone by `today`, since that can no longer be helped.
    """
    to_come = [each for each in among if each.applies_from > today]
    mistakes = [
        each for edition in editions for find in (_unread, unlisted_words, unsafe_sums) for each in find(edition)
    ]
    if mistakes := list(dict.fromkeys([*mistakes, *amendments_undone(among, to_come)])):
        raise Mistakes(mistakes)
    return list(amendments_undone(among, editions))


def _unread(edition: Edition) -> Iterator[Mistake]:
    """A section is read by the machines in its own package, if that has any."""
    for path, text in edition.files.items():
        if not text.strip():
            yield Mistake(Place(path, 1), "the file is empty", "Restore its text, or delete it.")

    for key, section in sections().items():
        readers = [each for each in machines().values() if _package(each) == _package(section)]
        if section in edition and readers and not any(each.runs_under(edition) for each in readers):
            wanted = Counter(need.key for each in readers for need in each.needs if need not in edition)
            lacking = max(sorted(wanted), key=wanted.__getitem__, default="")
            place = place_of(edition.document, [key], Place(edition.folder, 1))
            yield Mistake(place, f"nothing would read '{key}'", f"Add the section '{lacking}', or remove this one.")


def _package(kind: type) -> str:
    return kind.__module__.rpartition(".")[0]

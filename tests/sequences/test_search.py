"""durable-rules against a plain twin, which tries every chain of events."""

import random
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

from engine.surveillance.search import Search
from engine.surveillance.sequences import STEP_NAMES, OrderSequence, SequenceFacts
from schemas.oversight.sequences import OrderEvent, SequenceSighting
from venue.scanning import joiner
from venue.scanning.program import matches_of

START = datetime(2026, 3, 3, tzinfo=UTC)
KINDS = ("entered", "cancelled")
# As text "10.5" is below "9.5", and the last two are one number to a float.
PRICES = (None, "9.5", "10.5", "10.50", "99999999999999.000000001", "99999999999999.000000002")
COMPARISONS = (
    "{own}.lots >= 2",
    '({own}.side = "buy" or {own}.price is not given)',
    "{own}.side != {other}.side",
    "{own}.order = {other}.order",
    "{own}.price > {other}.price",
    "{other}.price >= {own}.price",
    "{own}.price != {other}.price",
    "{own}.lots / 3 * 3 = {other}.lots",
    "{own}.lots * 100000000000000000 * 1000 < {other}.lots * 100000000000000000 * 1000 + 1",
    "{own}.at >= {other}.at + 2 seconds",
    "{own}.client = {other}.client",
    "({own}.lots > 2) = ({other}.lots > 2)",
)


def plain(sequences, events):
    """Feeders come first in `sequences`. Returns each sighting's sequence and its events' ids."""
    found = []
    for sequence in sequences:
        steps, free = list(sequence.steps.values()), []
        for event in events:
            sighted = [name for name, ids in found if ids[-1] == event.id]
            free = [each for each in free if event.at - each[1].at <= sequence.within]
            arrived = [(source, event) for source in (None, *sighted) if source in sequence.sources]
            chains = [()]
            for step in steps:
                among = arrived if step is steps[-1] else [each for each in free if shares(sequence, each[1], event)]
                chains = [(*chain, each) for chain in chains for each in among if follows(chain, each, step)]
            free += arrived
            if chains:
                chain = min(chains, key=lambda chain: [event.entry for _, event in chain])
                found.append((sequence.id, [event.id for _, event in chain]))
                free = [each for each in free if each not in chain]
    return sorted(found)


def shares(sequence, one, other):
    return all(getattr(one, name) == getattr(other, name) for name in sequence.same)


def follows(chain, candidate, step):
    source, event = candidate
    if source != step.sighting or step.event not in (None, event.kind) or (chain and chain[-1][1].entry >= event.entry):
        return False
    return step.when is None or step.when.holds(SequenceFacts.of(*(each for _, each in chain), event))


def event(number, seconds, kind, **facts):
    usual = {"member": "A", "product": "X", "order": "o", "side": "buy", "lots": 1, "price": None}
    at = START + timedelta(seconds=seconds)
    return OrderEvent(id=f"e{number}", kind=kind, at=at, process="p", entry=number, book="b", ref="r", **usual | facts)


def random_events(chance, count):
    times = sorted(chance.randrange(count // 2) for _ in range(count))
    return [
        event(
            number,
            seconds,
            chance.choice(KINDS),
            member=chance.choice("AB"),
            client=chance.choice((None, "K", "L")),
            product=chance.choice("XY"),
            order=chance.choice("op"),
            side=chance.choice(("buy", "sell")),
            lots=chance.randint(1, 4),
            price=(price := chance.choice(PRICES)) and Decimal(price),
        )
        for number, seconds in enumerate(times)
    ]


def random_sequences(chance):
    sequences = []
    for number in range(5):
        steps = {}
        for position, name in enumerate(STEP_NAMES[: chance.choice((2, 2, 3, 3, 4, 5))]):
            feeds = sequences and chance.random() < 0.4
            steps[name] = {"sighting": chance.choice(sequences).id} if feeds else {"event": chance.choice(KINDS)}
            parts = chance.sample(COMPARISONS if position else COMPARISONS[:2], chance.choice((0, 1, 1, 2)))
            if parts:
                named = (each.format(own=name, other=chance.choice(STEP_NAMES[: position or 1])) for each in parts)
                steps[name]["when"] = " and ".join(named)
        same = chance.choice((["member"], ["member", "product"], ["product"], ["member", "client"]))
        sequences.append(sequence(f"s{number}", same=same, within=f"{chance.randint(4, 20)} seconds", **steps))
    return sequences


def sequence(name, **keys):
    return OrderSequence.model_validate({"id": name, "clause": "1", "same": ["member"], "within": "1 minute"} | keys)


def searched(sequences, events, known=()):
    return matches_of(Search(sequences, events, list(known)))


def named(matches):
    return sorted((match.pattern, [event.id for event in match.events]) for match in matches)


def test_the_library_finds_what_the_plain_twin_finds():
    sightings = fed = 0
    # The last two crash the library, unless the joiner works around its faults.
    for seed in (*range(4), 123, 147):
        chance = random.Random(seed)
        sequences, events = random_sequences(chance), random_events(chance, 300)
        expected = plain(sequences, events)
        assert named(searched(chance.sample(sequences, len(sequences)), events)) == expected, seed
        sightings += len(expected)
        fed += sum(any(each.sources) for each in sequences for name, _ in expected if name == each.id)
    assert sightings > 200
    assert fed > 20


@pytest.mark.parametrize("seed", range(2))
def test_scans_that_overlap_find_what_one_scan_finds(seed):
    chance = random.Random(seed)
    sequences, events = random_sequences(chance), random_events(chance, 200)
    sources, known = {each.id: each.sources for each in sequences}, []
    for first, last in ((0, 80), (30, 140), (90, 200)):
        known += [
            SequenceSighting(
                **vars(match),
                market="m",
                last_event=match.events[-1].id,
                at=match.events[-1].at,
                sources=sources[match.pattern],
                scan=last,
                alert=None,
            )
            for match in searched(sequences, events[first:last], known)
        ]
    assert named(known) == plain(sequences, events)


def test_a_window_includes_its_last_microsecond():
    brief = sequence("brief", first={"event": "entered"}, second={"event": "cancelled"})
    events = [event(1, 0, "entered"), event(2, 60, "cancelled"), event(3, 100, "entered")]
    assert named(searched([brief], [*events, event(4, 160.000001, "cancelled")])) == [("brief", ["e1", "e2"])]


def test_the_library_holds_only_one_members_window_however_long_the_day(monkeypatch):
    monkeypatch.setattr(joiner, "MOST_FACTS", 8)
    pair = sequence("pair", within="10 seconds", first={"event": "entered"}, second={"event": "cancelled"})
    events = [event(number, number // 10 * 2, "entered", member=str(number % 10)) for number in range(500)]
    job = Search([pair], events, []).job
    roomy = joiner.Joiner(job)
    for stream in job["streams"]:
        roomy.search(stream)
    crowded = Search([pair], [event(number, 0, "entered") for number in range(9)], []).job
    with pytest.raises(joiner.Failure, match="More than 8 events fall within the window of 'pair'"):
        joiner.Joiner(crowded).search(crowded["streams"][0])


def test_the_librarys_hash_tells_all_ids_apart():
    def fnv1a(text):
        value = 0x811C9DC5
        for byte in text.encode():
            value = (value ^ byte) * 0x01000193 % 2**32
        return value

    ids = range(1, 3 * joiner.MOST_FACTS)
    assert len({fnv1a(str(number)) for number in ids}) == len(ids)

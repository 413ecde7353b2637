"""What `rules check` says of a sequence that could not be searched for."""

import pytest

from engine.rules.documents import Mistakes
from engine.rules.edition import Edition
from schemas.settings import SHIPPED_RULES
from venue.rulebooks import read_rule_files

FOLDER = "ncc/2021-01-01"
FILE = f"{FOLDER}/surveillance.yaml"
OTHER_SIDE = "second.side != first.side"


@pytest.mark.parametrize(
    ("right", "wrong", "told"),
    [
        ("event: traded", "event: trade", "event cannot be 'trade'. Did you mean 'traded'?"),
        ("first.lots >= 50", "first.lot >= 50", "unknown fact 'first.lot'. Did you mean 'first.lots'?"),
        (OTHER_SIDE, 'second.side = "bye"', "the fact is never 'bye'. Did you mean 'buy'?"),
        ('at: "21:00"', 'at: "21:00"\n    looks_back_days: 5', "no pattern in trades would look back"),
        ("same: [member]", "same: [membr]", "Did you mean 'member'?"),
        ("within: 1 minute", "within: 60", "this is not a length of time"),
        ("within: 1 minute", "within: 8 days", "may span 7 days at most"),
        (
            "third: {sighting: spoofing}",
            "third: {sighting: spofing}",
            "no sequence 'spofing'. Did you mean 'spoofing'?",
        ),
        ("third: {sighting: spoofing}", "third: {sighting: spoofing, event: traded}", "either an event or a sighting"),
        (
            "second: {sighting: spoofing}",
            "second: {sighting: spoofing}\n      fifth: {sighting: spoofing}",
            "no 'fourth'",
        ),
        ("and {third.at}.", "and {fourth.at}.", "the sequence has no 'fourth' step"),
        (OTHER_SIDE, "second.side != third.side", "'second' cannot see 'third'"),
        (OTHER_SIDE, "first.lots > 1", "says nothing of 'second'"),
        (OTHER_SIDE, f"({OTHER_SIDE} or second.lots > 1)", "cannot join two events by 'or'"),
        (OTHER_SIDE, "second.at - first.at < 5 seconds", "as in second.at <= first.at + 5 seconds"),
        ("third.order = first.order", "third.lots = first.lots + second.lots", "two events on one side"),
    ],
)
def test_a_mistake_has_its_line_and_a_suggestion(right, wrong, told):
    text, mistake = mistake_with(right, wrong)
    assert told in f"{mistake.problem}. {mistake.suggestion}"
    assert mistake.place.file == FILE
    assert wrong.splitlines()[-1] in text.splitlines()[mistake.place.line - 1]


@pytest.mark.parametrize(
    ("right", "wrong", "told"),
    [
        ("event: entered", "sighting: repeat-offender", "circle: spoofing, then repeat-offender, then spoofing"),
        ("first: {sighting: spoofing}", "first: {sighting: repeat-offender}", "circle: repeat-offender, then repeat"),
        ('message: "', '# "', "'repeat-offender' raises no alert and feeds no other sequence"),
    ],
)
def test_a_mistake_in_a_whole_sequence_is_at_its_id(right, wrong, told):
    text, mistake = mistake_with(right, wrong)
    assert told in mistake.problem
    assert "- id:" in text.splitlines()[mistake.place.line - 1]


@pytest.mark.parametrize(("folder", "kind"), [("namex/2025-05-27", "cancelled"), ("urb/2024-02-26", "entered")])
def test_a_sequence_cannot_wait_for_an_event_that_its_market_never_has(folder, kind):
    files = read_rule_files(SHIPPED_RULES, [folder.partition("/")[0]])
    with pytest.raises(Mistakes, match=f"this market has no '{kind}' events"):
        Edition(folder, files | {f"{folder}/surveillance.yaml": (SHIPPED_RULES / FILE).read_text()})


def test_patterns_in_trades_need_to_know_how_far_to_look_back():
    pattern = "  trades: [{id: dear, clause: system, when: deviation_percent > 9, message: Dear.}]\n"
    assert mistake_with("  sequences:", f"{pattern}  sequences:")[1].problem == "'looks_back_days' is missing"


def mistake_with(right, wrong):
    files = read_rule_files(SHIPPED_RULES, ["ncc"])
    assert right in files[FILE]
    with pytest.raises(Mistakes) as raised:
        Edition(FOLDER, files | {FILE: (text := files[FILE].replace(right, wrong))})
    (mistake,) = raised.value.mistakes
    return text, mistake

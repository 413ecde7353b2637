"""Editions: extending, hashes, mistakes, the calendar, and how they are shown and compared."""

from datetime import UTC, date, datetime

import pytest

from engine.auction.rules import BestOrders, Bids, Commodities
from engine.rules.calendar import DueTime
from engine.rules.changes import changes
from engine.rules.coverage import fired, unfired
from engine.rules.documents import Mistakes
from engine.rules.edition import Edition, editions_in
from engine.rules.publishing import Publishing
from engine.rules.table import rule_table
from tests.support.allowances import EXAMPLE, FIRST, amended, amendment, copy_of_example, first_files
from venue.rulebooks import read_rule_files


def test_a_later_edition_changes_adds_and_removes_and_inherits_the_rest():
    first, second = amended("""
bids:
  checks:
    - {id: purchase-limit, require: bid.lots <= 10}
    - {id: admitted-bidder, remove: Yes}
    - {id: even-lots, clause: 4.10, require: bid.lots is a multiple of 2, message: Even lots only.}
best_orders: {rank: [most lots]}
commodities: {listed: {allowance: remove, offset: {name: Offset, unit: t}}}
publishing: remove""")
    checks = {check.id: check for check in second[Bids].checks.checks}
    assert list(checks) == ["within-the-window", "reserve-price", "purchase-limit", "even-lots"]
    assert (str(checks["purchase-limit"].require), checks["purchase-limit"].clause) == ("bid.lots <= 10", "4")
    assert checks["even-lots"].clause == "4.10"
    assert (second[BestOrders].rank, second[BestOrders].price) == (["most lots"], "last winning price")
    assert list(second[Commodities].listed) == ["offset"]
    assert Publishing in first and Publishing not in second
    assert len(first[Bids].checks.checks) == 4


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ("market: {currency: E U R}", "2: currency cannot be 'E U R'. Write one word of letters"),
        ("commodities: {listed: {allowance: {unti: t}}}", "2: unknown key 'unti'. Did you mean 'unit'?"),
        ("visibility: {others_see: [names]}", "2: others_see cannot be a list."),
        ("bid: {}", "2: unknown key 'bid'. Did you mean 'bids'?"),
        ("best_orders:\n  Price: as bid", "3: unknown key 'Price'. Did you mean 'price'?"),
        ("best_orders:\n  price: as bidden", "3: price cannot be 'as bidden'. Did you mean 'as bid'?"),
        ("publishing:\n  second_person: maybe", "3: second_person cannot be 'maybe'. Write yes or no."),
        ("proposals:\n  deadline: {at: 3pm}", "3: at cannot be '3pm'. Write the time as hours:minutes"),
        ("proposals:\n  deadline:\n    days_before: 1,5", "4: days_before: '1,5' has a decimal comma."),
        ("closing:\n  fee:\n    amount: value * 0,1%", "4: amount: '0,1' has a decimal comma. Write 0.1"),
        (
            "market: {time_zone: Europe/Berln}",
            "2: time_zone: unknown time zone 'Europe/Berln'. Did you mean 'Europe/Be",
        ),
        ("calendar: {days_off: [24.12.2026]}", "2: days_off cannot be '24.12.2026'. Write the date as year-month-day"),
        ("calendar: {working_days: [2026-12-24]}", "2: calendar: 2026-12-24 is both a day off and a working day."),
        ("bids:\n  checks:\n    - id: reserve-price\n      require: bid.prise > 0", "5: require: unknown fact"),
        ("bids:\n  checks:\n    - {id: new, clause: 1, require: yes}", "4: 'message' is missing. Add it. What the"),
        ("bids:\n  checks:\n    - {id: reserve, remove: yes}", "4: there is no rule 'reserve' to remove. Did you"),
        ("bids:\n  checks:\n    - {clause: 1, require: yes, message: x}", "4: this rule has no id."),
        ("publishing:\n  # second_person: no", "2: 'publishing' is empty. Write 'publishing: remove'"),
        ("prolongation: remove", "2: no earlier edition has 'prolongation' to remove."),
    ],
)
def test_a_mistake_has_its_file_its_line_and_a_suggestion(change, told):
    with pytest.raises(Mistakes) as refusal:
        amended(change)
    (mistake,) = refusal.value.mistakes
    assert str(mistake).startswith(f"allowances/2026-02-01/edition.yaml:{told}")


@pytest.mark.parametrize(
    ("added", "told"),
    [
        ({"b": amendment("2026-02-01", "", "b")}, "the edition extends itself"),
        ({"b": amendment("2026-02-01", "", "c"), "c": amendment("2026-03-01", "", "b")}, "the edition extends itself"),
        ({"b": amendment("2026-02-01", "", "2026-01-10")}, "no edition '2026-01-10'. Did you mean '2026-01-01'?"),
        ({"b": amendment("2026-01-01", "")}, "allowances/2026-01-01 applies from 2026-01-01 too"),
        ({"b": amendment("2025-01-01", "")}, "which applies only from 2026-01-01"),
        ({"b": amendment("2026-02-01", "visibility: remove")}, "'proposals' works only together with 'visibility'"),
        ({"b": "bids: {checks: []}"}, "allowances/b/edition.yaml:1: 'edition' is missing"),
    ],
)
def test_editions_must_fit_together(added, told):
    with pytest.raises(Mistakes) as refusal:
        editions_in(first_files() | {f"allowances/{name}/edition.yaml": text for name, text in added.items()})
    assert told in str(refusal.value)


def test_files_may_share_a_section_but_not_say_a_thing_twice():
    more = {f"{FIRST}/more.yaml": "commodities:\n  listed:\n    offset: {name: Offset, unit: t}\n"}
    assert list(Edition(FIRST, first_files() | more)[Commodities].listed) == ["allowance", "offset"]
    with pytest.raises(Mistakes, match=r"more.yaml:2: 'price' is also in allowances/2026-01-01/clearing.yaml:5"):
        Edition(FIRST, first_files() | {f"{FIRST}/more.yaml": "best_orders:\n  price: as bid\n"})


def test_a_file_that_would_never_apply_is_a_mistake_and_an_editors_litter_is_not(tmp_path):
    rules = copy_of_example(tmp_path / "rules")
    for name in (f"{FIRST}/.bidding.yaml.swp", f"{FIRST}/bidding.yaml.bak", f"{FIRST}/notes.md", "rules.schema.json"):
        (rules / name).write_text("{")
    assert read_rule_files(rules) == read_rule_files(EXAMPLE)
    for name in (f"{FIRST}/fees.yaml.txt", "allowances/fees.yaml"):
        (rules / name).write_text("")
    with pytest.raises(
        Mistakes, match=r"fees.yaml.txt:1: only .yaml files.*\n.*fees.yaml:1: this file is in no edition"
    ):
        read_rule_files(rules)


def test_a_hash_covers_an_editions_own_text_and_what_it_extends_and_nothing_else(tmp_path):
    def hashes(files):
        return [edition.hash for edition in editions_in(files)]

    files = read_rule_files(EXAMPLE)
    first, july = hashes(files)
    assert hashes(first_files()) == [first]
    assert not {first, july} & set(hashes(files | {f"{FIRST}/clearing.yaml": files[f"{FIRST}/clearing.yaml"] + "#"}))
    rules = copy_of_example(tmp_path / "rules")
    for name, text in files.items():
        (rules / name).write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    assert hashes(read_rule_files(rules)) == [first, july]
    stored = editions_in(files)[1]
    assert Edition(stored.folder, stored.files).hash == july


def calendar_of(changes):
    return amended(changes)[1].calendar


@pytest.mark.parametrize(
    ("day", "worked"),
    [("2026-03-09", False), ("2026-03-10", True), ("2026-03-14", False), ("2025-11-01", True), ("2025-11-03", False)],
)
def test_the_calendar_knows_moved_days_off_and_working_saturdays(day, worked):
    assert calendar_of("calendar: {holidays_of: RU}").is_business_day(date.fromisoformat(day)) is worked


def test_rule_files_overrule_the_countrys_calendar():
    calendar = calendar_of("calendar: {weekend: [friday], days_off: [2026-04-07], working_days: [2026-04-03]}")
    # Good Friday is decreed a working day; Easter Monday stays a holiday.
    assert [day for day in (2, 3, 4, 6, 7, 8, 10) if calendar.is_business_day(date(2026, 4, day))] == [2, 3, 4, 8]


def test_a_deadline_counts_business_days_and_keeps_its_hour_when_the_clocks_change():
    calendar = calendar_of("")
    due = DueTime(clause="2", at="12:00", business_days_before=2)
    assert due.counted_from(date(2026, 3, 31), calendar) == datetime(2026, 3, 27, 11, tzinfo=UTC)
    assert due.counted_from(date(2026, 4, 7), calendar) == datetime(2026, 4, 1, 10, tzinfo=UTC)
    later = DueTime(clause="2", at="9:00", business_days_after=1)
    assert later.counted_from(date(2026, 12, 30), calendar) == datetime(2027, 1, 4, 8, tzinfo=UTC)


def rows_of(edition, **options):
    return {f"{section.key}.{row.name}": row for section in rule_table(edition, **options) for row in section.rows}


def test_the_table_has_every_rule_with_its_clause_and_where_it_was_last_written():
    rows = rows_of(amended("closing:\n  fee: {sample: yes, amount: 2}")[1])
    limit = rows["bids.checks.purchase-limit"]
    assert (limit.kind, limit.clause, limit.file, limit.line) == ("check", "4", f"{FIRST}/bidding.yaml", 18)
    assert limit.says == "live_lots - replaced_lots + bid.lots <= auction.lots * 50%"
    fee = rows["closing.fee.amount"]
    assert (fee.kind, fee.says, fee.clause, fee.sample, fee.line) == ("formula", "2", "7", True, 3)
    assert rows["calendar.weekend"].says == "saturday, sunday"
    assert (rows["proposals.deadline.at"].says, rows["proposals.deadline.at"].clause) == ("12:00", "2")
    assert "proposals.deadline.days_after" not in rows


def test_a_section_that_is_not_public_is_shown_only_on_request(monkeypatch):
    monkeypatch.setattr(Publishing, "public", False)
    edition = amended("")[0]
    assert rows_of(edition, confidential=True).keys() - rows_of(edition).keys() == {
        "publishing.second_person",
        "publishing.every_rule_fires",
    }


def told_changes(old, new):
    return [str(change) for change in changes(old, new) if not change.rule.startswith("edition.")]


def test_a_difference_is_told_in_words():
    editions = amended("""
bids:
  checks:
    - {id: reserve-price, when: auction.export, require: bid.price > 0, clause: 4a}
    - {id: within-the-window, message: Not now.}
    - {id: admitted-bidder, remove: yes}
    - {id: small, clause: 9, when: bid.lots is given, require: bid.lots < 9, message: Too many.}
proposals: {deadline: {at: 9:00, business_days_before: remove, days_before: 7, sample: yes}}
closing: {fee: {amount: 1}}""")
    assert told_changes(*editions) == [
        "proposals.deadline.at (2): is now `09:00`; it was `12:00`.",
        "proposals.deadline (2): is now marked as a sample.",
        "proposals.deadline.business_days_before (2): is now `0`; it was `2`.",
        "proposals.deadline.days_before (2): is now `7`; it was `0`.",
        'bids.checks.within-the-window (3): now tells the sender "Not now."; '
        'it told "Bids are taken from {auction.opens_at} to {auction.closes_at}."',
        "bids.checks.reserve-price (4a): now requires `bid.price > 0`; "
        "it required `bid.price >= auction.opening_price and bid.price is a multiple of auction.price_step`.",
        "bids.checks.reserve-price (4a): now applies when `auction.export`; it applied always.",
        "bids.checks.reserve-price (4a): now cites this clause, not 4.",
        "bids.checks.small (9): is new. It requires `bid.lots < 9` when `bid.lots is given`.",
        'closing.fee.amount (7): is now `1`; it was `if side = "buy" then lots * 1.50 else 0`.',
        'bids.checks.admitted-bidder (3): is removed. It required `member.status = "admitted" and not member.client`.',
    ]


def test_saying_the_same_in_other_words_is_no_difference_but_another_order_is():
    same = "closing: {fee: {amount: if (side == 'buy') then lots*1.5 else 0}}\nproposals: {deadline: {days_after: 0}}"
    assert told_changes(*amended(same)) == []
    files = first_files()
    parts = files[f"{FIRST}/bidding.yaml"].split("\n\n")
    swapped = files | {f"{FIRST}/bidding.yaml": "\n\n".join([parts[0], parts[2], parts[1], *parts[3:]])}
    assert told_changes(Edition(FIRST, files), Edition(FIRST, swapped)) == [
        "bids.checks: now come in the order within-the-window, reserve-price, admitted-bidder, purchase-limit."
    ]


def test_an_inherited_check_is_one_rule_and_a_reworded_one_is_another():
    editions = editions_in(read_rule_files(EXAMPLE))
    names = set(unfired(editions, ()))
    assert {name for name in names if "@" in name} == {"bids.checks.purchase-limit@2026-07-01"}
    assert names - set(unfired(editions, (), only=editions[1])) == {"bids.checks.purchase-limit"}
    assert fired(editions) == []

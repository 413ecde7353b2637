import base64
import json
import random
import re
import zipfile

import pytest

from audit.verify import verify
from engine.rules.edition import Edition
from tests.support.bundles import Forgery, audit

SALE = "namex/auction/AGRO.wheat"
JOURNAL, AGREEMENTS = "journal.jsonl", "registers/auction_agreements.jsonl"


@pytest.fixture
def forgery(exported):
    return Forgery(exported)


@pytest.fixture
def finding(forgery, traded, tmp_path):
    """What verification finds once the exchange itself has signed the forgery."""

    async def found():
        forgery.resign(traded)
        (only,) = (await verify(forgery.write(tmp_path / "forged.zip"))).findings
        return only

    return found


def line_of(journal, ref, process=SALE):
    return next(
        line for line in journal if (line["entry"]["process"], line["entry"]["answer"]["ref"]) == (process, ref)
    )


def test_an_untouched_export_verifies_under_the_exchanges_key(exported, traded):
    key = audit("key", "--data", traded).stdout.strip()
    result = audit("verify", exported, "--public-key", key, "--complete")
    assert result.exit_code == 0, result.output
    # Three admissions, two members' funds and two auctions.
    assert "verifies. What agrees: 7 processes 15 decisions" in " ".join(result.stdout.split())
    assert "Give --public-key" not in result.stdout
    assert "Give --public-key" in audit("verify", exported).stdout


def test_a_changed_entry_is_named_with_exit_status_1(forgery, tmp_path):
    forgery.replace(JOURNAL, '"fields":{"lots":8,', '"fields":{"lots":9,')
    result = audit("verify", forgery.write(tmp_path / "forged.zip"))
    assert result.exit_code == 1
    record, file = result.stdout.splitlines()[1:]
    assert f"{SALE}, entry 4 (journal.jsonl, line 10): its text does not give its hash" in record
    assert "journal.jsonl: it is not the file that the manifest lists" in file


@pytest.mark.parametrize(
    ("ref", "named"), [("high", "entry 4 should come here"), ("close", f"{SALE}, entry 8: it is missing")]
)
async def test_a_removed_entry_is_named(forgery, finding, ref, named):
    journal = forgery.rows(JOURNAL)
    journal.remove(line_of(journal, ref))
    forgery.put(JOURNAL, journal)
    assert named in await finding()


async def test_reordered_entries_are_named(forgery, finding):
    journal = forgery.rows(JOURNAL)
    first = journal.index(line_of(journal, "low"))
    journal[first : first + 2] = reversed(journal[first : first + 2])
    forgery.put(JOURNAL, journal)
    assert await finding() == (
        f"{SALE}, entry 4 (journal.jsonl, line 9): entry 3 should come here, and is missing or out of order"
    )


async def test_a_changed_result_is_found_though_every_hash_was_recomputed_and_signed(forgery, finding):
    journal = forgery.rows(JOURNAL)
    line_of(journal, "close")["entry"]["answer"]["result"]["agreements"][0]["buyer"] = "B1"
    forgery.put(JOURNAL, journal)
    forgery.rechain()
    found = await finding()
    assert found.startswith(f"{SALE}, entry 8 ")
    assert (
        'the journal has result.agreements.0.buyer = "B1", and the rules give result.agreements.0.buyer = "B2"' in found
    )


async def test_a_refusal_that_was_explained_by_a_false_fact_is_found(forgery, finding):
    journal = forgery.rows(JOURNAL)
    line_of(journal, "greedy")["entry"]["facts"]["members:namex/B2"]["status"] = "suspended"
    forgery.put(JOURNAL, journal)
    forgery.rechain()
    assert 'it read members:namex/B2 with status = "suspended", and namex/member/B2, entry 1 wrote' in await finding()


async def test_a_balance_that_was_read_stale_is_found(forgery, finding):
    journal = forgery.rows(JOURNAL)
    line_of(journal, "first", "namex/funds/B2")["entry"]["facts"]["balances:namex/@outside/RUB"]["total"] = "-500"
    forgery.put(JOURNAL, journal)
    forgery.rechain()
    assert 'with total = "-500", and namex/funds/B1, entry 2 wrote total = "-570"' in await finding()


async def test_a_close_that_came_early_is_found(forgery, finding):
    journal = forgery.rows(JOURNAL)
    close = line_of(journal, "close")["entry"]
    close["cause"]["at"] = close["answer"]["at"] = "2026-03-03T08:20:00Z"
    forgery.put(JOURNAL, journal)
    forgery.rechain()
    assert "its deadline 'close' was not the one that was due" in await finding()


async def test_a_command_that_the_journal_drops_without_a_trace_is_still_in_the_history(forgery, finding):
    journal, refusals = forgery.rows(JOURNAL), "registers/auction_refusals.jsonl"
    journal.remove(line_of(journal, "again"))
    forgery.put(JOURNAL, journal)
    forgery.put(refusals, [row for row in forgery.rows(refusals) if row["ref"] != "again"])
    forgery.rechain()
    assert "the journal does not have the bid 'again' of B1" in await finding()


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (
            lambda rows: rows[0].update(price="1"),
            f'the register has price = "1", and {SALE}, entry 8 gives price = "15200"',
        ),
        (lambda rows: rows.pop(0), f"{SALE}, entry 8 wrote it, and the register does not have it"),
        (lambda rows: rows.append(rows[-1] | {"number": 9}), "no decision wrote it"),
    ],
)
async def test_a_register_that_differs_from_the_decisions_is_named(forgery, finding, change, named):
    change(rows := forgery.rows(AGREEMENTS))
    forgery.put(AGREEMENTS, rows)
    found = await finding()
    assert found.startswith("auction_agreements:namex/AGRO.wheat/1/")
    assert named in found


async def test_a_changed_rule_file_is_found(forgery, finding):
    name = next(name for name in forgery.files if name.endswith("/closing.yaml"))
    forgery.replace(name, "bidders >= 2", "bidders >= 1")
    assert "these are not the files of namex/" in await finding()


@pytest.mark.parametrize(
    ("published_at", "named"),
    [("2026-03-01T00:00:00Z", "was in force"), ("2026-03-09T00:00:00Z", "its time is not that of turns.jsonl")],
)
async def test_a_decision_under_rules_that_had_been_replaced_is_found(forgery, finding, published_at, named):
    """Rules that were published later are no fault. Then all that is wrong is that a scenario poses as real."""
    last = forgery.rows("publications.jsonl")[-1]
    prefix, folder = f"editions/{last['edition']}/", forgery.manifest["editions"][last["edition"]]
    files = {name.removeprefix(prefix): text + b"#\n" for name, text in forgery.files.items() if prefix in name}
    newer = Edition(folder, {path: text.decode() for path, text in files.items()}).hash
    forgery.files |= {f"editions/{newer}/{path}": text for path, text in files.items()}
    forgery.manifest["editions"][newer] = folder
    replacing = last | {"id": 99, "edition": newer, "applies_at": "2026-03-01T00:00:00Z", "published_at": published_at}
    rows = [*forgery.rows("publications.jsonl"), replacing]
    forgery.put("publications.jsonl", sorted(rows, key=lambda row: row["applies_at"]))
    forgery.manifest["shifted_clock"] = False
    assert named in await finding()


@pytest.mark.parametrize("file", ["processes.jsonl", "turns.jsonl", "runs.jsonl", AGREEMENTS])
async def test_a_line_that_was_repeated_or_moved_is_named(forgery, finding, file):
    first, second, *rest = forgery.rows(file)
    forgery.put(file, [first, first, second, *rest])
    assert await finding() == f"{file}, line 2: it repeats the line above"
    forgery.put(file, [second, first, *rest])
    assert (await finding()).startswith(f"{file}, line ")


@pytest.mark.parametrize("name", ["histories/other.json", "registers/other.jsonl", "documents/other.pdf"])
async def test_a_signed_file_that_nothing_would_check_is_named(forgery, finding, name):
    forgery.files[name] = b"{}"
    assert (await finding()).startswith(f"{name}: no record refers to it")


async def test_a_manifest_cannot_switch_off_the_checks_of_a_whole_market(forgery, finding):
    forgery.manifest["whole_markets"] = []
    assert await finding() == "manifest.json: its whole_markets are not those of its scope"


async def test_a_message_that_nobody_sent_cannot_be_on_its_way(forgery, finding):
    envelope = {"by": {"name": SALE, "role": "process"}, "do": "suspend", "ref": "1.1", "fields": {}}
    forgery.put("outbox.jsonl", [{"target": "namex/member/B1", "envelope": envelope}])
    assert await finding() == f"outbox.jsonl, line 1: no decision of {SALE} sent this command"


async def test_a_fact_that_is_true_of_another_member_is_found(forgery, finding):
    journal = forgery.rows(JOURNAL)
    other = line_of(journal, "low")["entry"]["facts"]["members:namex/B1"]
    line_of(journal, "greedy")["entry"]["facts"]["members:namex/B2"] = other
    forgery.put(JOURNAL, journal)
    forgery.rechain()
    assert "it asked for members:namex/B2, and has members:namex/B1" in await finding()


async def test_a_field_that_was_dropped_from_a_register_is_missed(forgery, finding):
    rows = forgery.rows("registers/members.jsonl")
    del rows[0]["client"]
    forgery.put("registers/members.jsonl", rows)
    assert "the register has no client, and namex/member/AGRO, entry 1 gives client = true" in await finding()


def with_events(forgery, change):
    history = json.loads(forgery.files[name := forgery.history_file(SALE)])
    change(history["events"])
    forgery.files[name] = json.dumps(history).encode()


async def test_a_history_with_an_event_removed_is_named(forgery, finding):
    with_events(forgery, lambda events: events.pop(6))
    assert "event 7 is missing or out of order" in await finding()


async def test_a_history_whose_answer_differs_from_the_journal_is_named(forgery, finding):
    def refuse_less(events):
        for event in events:
            for payload in event.get("activityTaskCompletedEventAttributes", {}).get("result", {}).get("payloads", []):
                report = base64.b64decode(payload["data"]).replace(b'"refused"', b'"accepted"')
                payload["data"] = base64.b64encode(report).decode()

    with_events(forgery, refuse_less)
    assert (
        """the answer has outcome = "accepted", and the journal's entry 5 has outcome = "refused\"""" in await finding()
    )


@pytest.mark.parametrize(
    ("attributes", "old", "named"),
    [
        ("workflowExecutionUpdateAcceptedEventAttributes", b'"15050"', "not any that the workflow received"),
        ("workflowExecutionUpdateCompletedEventAttributes", b'"low"', "was not given the answers of its turn"),
    ],
)
async def test_a_turn_must_be_what_came_in_and_what_went_out(forgery, finding, attributes, old, named):
    def changed(payload):
        return base64.b64encode(base64.b64decode(payload[0]).replace(old, b'"1"')).decode()

    def change(events):
        for event in (event for event in events if attributes in event):
            event[attributes] = json.loads(re.sub(r'(?<="data": ")[^"]+', changed, json.dumps(event[attributes])))

    with_events(forgery, change)
    assert named in await finding()


async def test_a_history_that_the_workflow_would_not_have_made_fails_to_replay(forgery, finding):
    def another_timer(events):
        timer = [event for event in events if "timerStartedEventAttributes" in event][-1]
        timer["eventType"] = "EVENT_TYPE_WORKFLOW_EXECUTION_SIGNALED"
        timer["workflowExecutionSignaledEventAttributes"] = {"signalName": "other"}
        del timer["timerStartedEventAttributes"]

    with_events(forgery, another_timer)
    assert "it does not replay. [TMPRL1100] Nondeterminism" in await finding()


async def test_a_history_that_would_make_the_replayer_panic_is_refused_first(forgery, finding):
    def swap(events):
        first = next(n for n, event in enumerate(events) if "workflowTaskCompletedEventAttributes" in event)
        events[first], events[first + 1] = events[first + 1], events[first]
        events[first]["eventId"], events[first + 1]["eventId"] = events[first + 1]["eventId"], events[first]["eventId"]

    with_events(forgery, swap)
    assert "has no end" in await finding()


async def test_a_history_that_is_left_out_in_silence_is_missed(forgery, finding):
    del forgery.files[forgery.history_file(SALE)]
    forgery.put("runs.jsonl", [run for run in forgery.rows("runs.jsonl") if run["workflow_id"] != SALE])
    assert (await finding()).startswith(f"{SALE}, turn 1: no history of the run")


async def test_a_manifest_that_was_changed_loses_its_signature(forgery, tmp_path):
    forgery.manifest["tradehall"] = "0.0.1"
    forgery.relist()
    verdict = await verify(forgery.write(tmp_path / "forged.zip"))
    assert verdict.findings == ["manifest.sig: it is not the signature of this manifest"]


async def test_a_bundle_signed_by_a_stranger_fails_once_the_key_is_pinned(forgery, tmp_path):
    genuine = forgery.manifest["public_key"]
    forgery.resign(tmp_path / "stranger")
    (found,) = (await verify(forgery.write(tmp_path / "forged.zip"), genuine)).findings
    assert "not the one that you gave" in found


async def test_a_later_format_is_refused_by_its_number(forgery, finding):
    forgery.manifest |= {"format": 2, "novelty": True}
    assert await finding() == "manifest.json: its format is 2, and this Tradehall reads format 1"


async def test_a_file_that_was_slipped_in_is_named_and_never_unpacked(forgery, tmp_path):
    forgery.files["../escaped.txt"] = b"out"
    (tmp_path / "inner").mkdir()
    verdict = await verify(forgery.write(tmp_path / "inner" / "forged.zip"))
    assert verdict.findings == ["../escaped.txt: the manifest does not list it"]
    assert not list(tmp_path.rglob("escaped.txt"))


async def test_a_bundle_that_unpacks_to_too_much_is_refused_unread(forgery, tmp_path):
    forgery.files[JOURNAL] = b" " * 3_000_000
    (found,) = (await verify(forgery.write(tmp_path / "big.zip"), most_gigabytes=0.002)).findings
    assert "raise --most-gigabytes" in found
    (found,) = (await verify(forgery.write(tmp_path / "odd.zip", zipfile.ZIP_BZIP2))).findings
    assert "compressed in a way that no export uses" in found


@pytest.mark.parametrize("content", [b"", b"not a zip", b"PK\x05\x06" + bytes(18)])
def test_a_file_that_is_no_bundle_gets_a_reason(content, tmp_path):
    (path := tmp_path / "other.zip").write_bytes(content)
    result = audit("verify", path)
    assert result.exit_code == 1
    assert result.stdout.endswith("It is damaged, or 'audit export' did not write it.\n")


@pytest.mark.parametrize("junk", [b"\xff\xfe", b"[" * 100_000, b"[]\n", b'{"\\u001b[2J": 1}\n'])
async def test_junk_in_any_kind_of_file_is_a_finding(exported, traded, tmp_path, junk):
    samples = {name.partition("/")[0]: name for name in reversed(Forgery(exported).files) if "manifest" not in name}
    for name in samples.values():
        forgery = Forgery(exported)
        forgery.files[name] = junk
        forgery.resign(traded)
        assert (await verify(forgery.write(tmp_path / "junk.zip"))).findings, name


async def test_a_zip_with_damaged_bytes_never_raises(exported, tmp_path):
    chance, whole = random.Random(7), exported.read_bytes()
    for _ in range(10):
        start = chance.randrange(len(whole) - 200)
        (path := tmp_path / "damaged.zip").write_bytes(whole[:start] + chance.randbytes(200) + whole[start + 200 :])
        assert (await verify(path)).findings

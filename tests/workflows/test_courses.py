"""The order of steps: offline, and as histories show it."""

import inspect
from datetime import UTC, datetime, timedelta

import pytest
from sqlmodel import select

from activities import turns
from activities.messages import on_start
from engine.course import BrokenCourse, Outlook, awaited
from engine.machine import machines
from engine.money.funds import Funds
from schemas.auction.commands import Bid, auction_process
from schemas.auction.registers import AuctionMoment, AuctionStep
from schemas.clearing.procedures import CloseOut
from schemas.commands import Actor, Envelope
from schemas.discovery import modules_of
from schemas.process import Mismatch
from schemas.settings import Settings
from store import clock
from store.tables import TurnRow
from tests.support.auctions import bid, open_sale, propose_sale
from tests.support.hall import opened
from tests.support.lots import START, fund, win_sale
from tests.support.programs import ROOT
from tests.support.workflows import activities_of, captions_of, details_of
from venue import Venue
from worker import working
from workflows.auction import auction_or_series
from workflows.catalogue import workflows
from workflows.led import Led
from workflows.margin_call import margin_call

WHEAT = auction_process("namex", "AGRO.wheat")
B1 = Actor(name="B1", role="trading")


def outlook(status, **hours):
    return Outlook(status, tuple((name, datetime(2026, 3, 3, hour, tzinfo=UTC)) for name, hour in hours.items()))


def runs_of(hall, process):
    with hall.venue.database.reading() as session:
        turns = select(TurnRow.run_id).where(TurnRow.process == str(process)).order_by(TurnRow.turn)
        return list(dict.fromkeys(session.exec(turns)))


@pytest.mark.parametrize(
    ("known", "step"),
    [
        (outlook("scheduled", open=11, close=12), "open_mini_session"),
        (outlook("scheduled", confirm=15, open=11, close=12), "decline_unconfirmed"),
        (outlook("scheduled", lapse=18), "call_off_mini_session"),
        (outlook("open", open=9, improve=10, close=12), "improve_opening_price"),
        (outlook("open", open=9, improve=12, close=12), "close_mini_session"),
        (outlook("withdrawn", open=11, close=12), None),
    ],
)
def test_a_course_leads_from_its_top_to_the_right_step_in_any_status(known, step):
    first = awaited(auction_or_series, known)
    assert (first and first.step) == step


def test_a_step_with_no_moment_or_a_moment_with_no_step_is_an_error():
    async def hasty(auction):
        await auction.step(AuctionStep.OPEN_MINI_SESSION)

    async def idle(auction):
        await auction.reaches(AuctionMoment.START)

    with pytest.raises(BrokenCourse, match="'open_mini_session' follows no moment"):
        awaited(hasty, outlook("scheduled", open=11))
    with pytest.raises(BrokenCourse, match="No step follows the moment 'open'"):
        awaited(idle, outlook("scheduled", open=11))


@pytest.mark.parametrize(
    ("kind", "complaint"), [("loans", "has no workflow. Add one with kind='loans'"), ("deal", "disagree")]
)
async def test_a_worker_does_not_start_with_a_machine_that_no_workflow_carries(kind, complaint, tmp_path, monkeypatch):
    monkeypatch.setitem(machines(), kind, Funds)
    with pytest.raises(Mismatch, match=f"engine.money.funds.Funds .*{complaint}"):
        async with working(Venue(Settings(data=tmp_path), None, None), None):
            pass


def test_only_books_the_house_and_the_courier_set_deadlines_with_no_course():
    waiting = {kind for kind, machine in machines().items() if list(machine.step_names())}
    assert {kind for kind in waiting if not issubclass(workflows()[kind], Led)} == {
        *("book", "negotiation", "clearing_house", "dispatch")
    }


async def test_each_mini_session_of_a_series_has_a_history_that_names_its_commands_and_steps(namex):
    await open_sale(namex, series="best_price")
    await bid(namex, "B1", "first", 4, "15050")
    crowd = [Envelope.of(Bid(ref="r", lots=1, price=15000), Actor(name=f"M{n}", role="trading")) for n in range(5)]
    await namex.stage.gateway.submit(WHEAT, crowd)
    await namex.at("2026-03-04 11:01")

    first, second = runs_of(namex, WHEAT)
    assert [each for each in await captions_of(namex.stage.client, WHEAT, first) if each[0] != "deliver_messages"] == [
        ("propose", "From AGRO, ref 'wheat'"),
        ("open_mini_session", "The mini-session opens at 2026-03-03 11:00:00 MSK"),
        ("bid", "From B1, ref 'first'"),
        ("bid", "From 5 senders: 5 × bid"),
        ("close_mini_session", "The mini-session closes at 2026-03-03 11:30:00 MSK"),
    ]
    assert await activities_of(namex.stage.client, WHEAT, second) == ["open_mini_session"]


async def test_a_command_that_is_stamped_after_a_deadline_waits_for_its_step(namex):
    await propose_sale(namex)
    close = datetime.fromisoformat("2026-03-03 11:30+03:00")
    answer = await namex.stage.gateway.ask(WHEAT, B1, Bid(ref="late", lots=1, price=15000), close)
    assert [breach.clause for breach in answer.breaches] == ["3.5.7"]
    assert await activities_of(namex.stage.client, WHEAT) == [
        *("propose", "open_mini_session", "close_mini_session", "bid")
    ]


async def test_a_command_of_any_name_gets_its_refusal(namex):
    await propose_sale(namex)
    providers = [module for module in modules_of("activities") if hasattr(module, "activities") and module is not turns]
    others = [each.__name__ for module in providers for each in module.activities(namex.venue, None)]
    assert "deliver_messages" in others
    for number, do in enumerate(("dance", "", "Ж" * 2000, "open_mini_session", *others)):
        (answer,) = await namex.stage.gateway.submit(WHEAT, [Envelope(by=B1, do=do, ref=str(number), fields={})])
        assert [breach.rule for breach in answer.breaches] == ["known-command"]


async def test_details_show_the_deadline_behind_a_reminder_and_a_refusal_with_its_clause(tmp_path):
    async with opened(tmp_path, "urb", START) as urb:
        await urb.admit("FOREST")
        await fund(urb, "1000", "MILL")
        await win_sale(urb)
        await urb.post("MILL", "/deals/FOREST.may:1/certificate/signatures", {"ref": "unsigned"})
        details = await details_of(urb.stage.client, "urb/deal/FOREST.may:1")
        assert await activities_of(urb.stage.client, "urb/deal/FOREST.may:1") == [
            *("open_deal", "file_deal_paper", "sign_certificate")
        ]
        await urb.at("2026-05-13 16:00")
        after_the_reminder = await details_of(urb.stage.client, "urb/deal/FOREST.may:1")
    assert "- The time to sign the certificate ends at 2026-05-13 18:00:00 EEST" in after_the_reminder
    for words in (
        "**Stage:** awaiting_certificate",
        "**Next:** A reminder to sign the certificate goes out at 2026-05-13 15:00:00 EEST",
        "- The time to sign the certificate ends at 2026-05-13 18:00:00 EEST",
        "- Without a signed certificate the deal is cancelled at 2026-05-14 09:00:00 EEST",
        "sign_certificate from MILL, ref 'unsigned': refused under 11.2.",
        "**Started by:** [urb/lot_auction/FOREST.may](/namespaces/default/workflows/urb%2Flot_auction%2FFOREST.may)",
    ):
        assert words in details


async def test_a_refusal_outlasts_many_acceptances_and_what_members_wrote_stays_text(namex):
    await open_sale(namex, lots=100)
    markup = "``` [click](/elsewhere)\n# <b>"
    await namex.stage.gateway.submit(WHEAT, [Envelope(by=B1, do=markup, ref="odd", fields={})])
    await namex.stage.gateway.submit(WHEAT, [Envelope.of(Bid(ref=f"r{n}", lots=1, price=15000), B1) for n in range(40)])
    latest, _, earlier = (await details_of(namex.stage.client, WHEAT)).partition("**Earlier refusals:**\n")
    assert (latest.count(": accepted."), "bid from B1, ref 'r39'" in latest) == (10, True)
    line = earlier.partition("\n")[0]
    assert line.startswith("- ```` ") and line.endswith(" ````") and "``` [click](/elsewhere) # <b> from B1" in line


async def test_a_close_out_s_history_is_its_steps_and_the_house_s_reports(tmp_path):
    async with opened(tmp_path, "ncc", "2026-03-03 10:30") as ncc:
        await fund(ncc, "100000", "LONG", "SHORT")
        for member, side in (("LONG", "buy"), ("SHORT", "sell")):
            order = {"ref": "o", "instrument": "INDEX", "side": side, "lots": 1, "price": "110000"}
            assert (await ncc.post(member, "/clearing/orders", order)).is_success
        await ncc.post("staff", "/members/LONG/suspension", {"ref": "s", "reason": "Insolvent"})
        await ncc.stage.settle()
        with ncc.stage.registers() as registers:
            process = f"ncc/close_out/{registers.select(CloseOut)[0].id}"
        assert await activities_of(ncc.stage.client, process) == [
            "begin_close_out",
            *("cancel_active_orders", "step_taken", "close_in_book", "step_taken"),
            *("close_by_balancing", "step_taken", "sell_currency", "step_taken"),
        ]
        outcomes = (await ncc.stage.client.get_workflow_handle(process).result())["outcomes"]
    assert "Contracts closed by balancing trades at the price limit: 1." in outcomes[-3]


def test_the_readme_quotes_a_workflow_as_it_is():
    assert inspect.getsource(margin_call) in (ROOT / "README.md").read_text()


async def test_a_crowd_of_new_parties_does_not_cost_an_auction_its_run_just_before_the_close(namex, monkeypatch):
    monkeypatch.setattr("workflows.display.MOST_BYTES_OF_PARTIES", 20)
    await open_sale(namex)
    await namex.at("2026-03-03 11:29:10")
    crowd = [Envelope.of(Bid(ref="r", lots=1, price=15000), Actor(name=f"M{n}", role="trading")) for n in range(20)]
    await namex.stage.gateway.submit(WHEAT, crowd)
    await namex.at("2026-03-03 11:29:30")
    assert (await bid(namex, "B1", "timely", 1, "15000")).status_code == 201
    assert len(runs_of(namex, WHEAT)) == 1


async def test_after_a_termination_a_course_takes_the_steps_that_it_missed_each_at_its_own_time(namex):
    await propose_sale(namex)
    await namex.stage.client.get_workflow_handle(str(WHEAT)).terminate()
    with namex.venue.database.writing() as session:
        clock.shift(session, clock.offset(session) + timedelta(days=2))
    await on_start(namex.venue, namex.stage.client)
    outcome = await namex.stage.client.get_workflow_handle(str(WHEAT)).result()
    assert await activities_of(namex.stage.client, WHEAT) == ["catch_up", "open_mini_session", "close_mini_session"]
    assert [line[:23] for line in outcome["outcomes"]] == ["2026-03-03 11:00:00 MSK", "2026-03-03 11:30:00 MSK"]

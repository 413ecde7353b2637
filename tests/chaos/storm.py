"""Runs the storm, and checks what is left."""

import asyncio
import random
from collections import Counter

from temporalio.client import WorkflowExecutionStatus

from audit.export import export
from audit.verify import verify
from schemas.auction.registers import Auction
from schemas.commands import Envelope
from store.journal import entries, waiting_processes
from store.registers import StoredRegisters
from tests.chaos.trading import DAY, HOURS, NOTICE_DAY, Members
from tests.chaos.victims import Postgres, Program, Temporal
from tests.support.books import assert_books_agree
from tests.support.cluster import cluster_in
from tests.support.postgres import postgres
from tests.support.programs import eventually
from venue.servers import free_port

MOMENTS = [f"{hour}:{minute}" for hour in HOURS for minute in ("00:00", "14:55", "29:55", "59:55")]
"""The clock jumps to just before a deadline, so that its timer runs out while something is dead."""


async def storm(folder, kills, seed, say=print):
    """Returns a summary. Raises AssertionError if anything was lost, doubled or left undone."""
    chance = random.Random(seed)
    with postgres() as server:
        server.psql("CREATE DATABASE venue;")
        settings = {"database_url": server.get_uri("venue"), "answer_timeout_seconds": 5}
        async with cluster_in(folder / "data", NOTICE_DAY, **settings) as cluster:
            port = free_port()
            cluster.apis.append(f"http://127.0.0.1:{port}")
            temporal, database = Temporal(cluster), Postgres(server)
            worker, api = Program("worker", "Serving", cluster), Program("api", "running", cluster, port=port)
            await temporal.start()
            await asyncio.gather(worker.start(), api.start())
            members = Members(cluster)
            await members.prepare()
            blows = {
                "worker": (worker.kill, worker),
                "worker, between a commit and its reply": (worker.kill_before_reply, worker),
                "API": (api.kill, api),
                "API, between a commit and its reply": (api.kill_before_reply, api),
                "Temporal": (temporal.kill, temporal),
                "PostgreSQL": (database.kill, database),
            }
            order = [name for _ in range(0, kills, len(blows)) for name in chance.sample(list(blows), len(blows))][
                :kills
            ]
            await _trade_through(cluster, members, [(name, *blows[name]) for name in order], chance, say)
            return await _checked(cluster, members, folder) | {"kills": dict(Counter(order))}


async def _trade_through(cluster, members, blows, chance, say):
    stop, moment = asyncio.Event(), MOMENTS[0]
    await cluster.move_clock(f"{DAY} {moment}+03:00")
    await cluster.at_rest()
    await members.must("staff", "ncc", "/clearing/settlement-prices", {"instrument": "INDEX", "price": 105_000})

    async def back_at_work():
        before = len(members.answered)
        await asyncio.to_thread(eventually, lambda: len(members.answered) >= before + 20, 200)

    async with asyncio.TaskGroup() as traders:
        for market in ("namex", "urb", "moex", "ncc") * 2:
            traders.create_task(members.trade(market, random.Random(chance.random()), stop))
        for number, (name, kill, victim) in enumerate(blows):
            await back_at_work()
            if (due := MOMENTS[number * len(MOMENTS) // len(blows)]) != moment:
                moment, members.hour = due, int(due[:2])
                await cluster.move_clock(f"{DAY} {moment}+03:00")
            await asyncio.sleep(chance.random())
            await kill()
            await asyncio.sleep(chance.random())
            await victim.start()
            say(f"{number + 1:3}  {moment}  killed: {name}; {len(members.answered)} commands answered")
        await back_at_work()
        stop.set()
    await cluster.at_rest()
    # The last deadlines of the day are left to Temporal's own timers.
    await cluster.move_clock(f"{DAY} 18:49:57+03:00")
    await asyncio.sleep(4)
    await cluster.at_rest()


async def _checked(cluster, members, folder):
    with cluster.venue.database.reading() as session:
        journal = list(entries(session))
        waiting = waiting_processes(session)
        auctions = StoredRegisters(session).select(Auction)
    decided = [entry for entry in journal if isinstance(entry.cause, Envelope)]
    assert "failed" not in {entry.answer.outcome for entry in decided}
    found = {}
    for entry in decided:
        found.setdefault((entry.cause.by.name, entry.cause.ref), []).append(entry)
    for (who, ref), (outcome, number) in members.answered.items():
        # An auction's ref is used in two markets.
        once = found[who, ref] if ref.startswith("chaos") else found[who, ref][:1]
        assert [entry.answer.outcome for entry in once] == [outcome], (who, ref)
        assert number in (None, *(entry.answer.entry for entry in found[who, ref])), (who, ref)

    assert {auction.status for auction in auctions} <= {"accomplished", "failed"}
    for process in waiting:
        described = await cluster.client.get_workflow_handle(str(process)).describe()
        assert described.status == WorkflowExecutionStatus.RUNNING, process
    assert_books_agree(cluster.venue)

    manifest = await export(cluster.venue, folder / "audit.zip", client=cluster.client)
    verdict = await verify(folder / "audit.zip")
    assert not verdict.findings and not manifest.gaps, (verdict.findings, manifest.gaps)

    accepted = Counter(
        entry.process.split("/")[0]
        for entry in decided
        if entry.cause.ref.startswith("chaos") and not entry.answer.breaches
    )
    assert len(accepted) == 4, accepted
    return {
        "commands answered": len(members.answered),
        "accepted": dict(accepted),
        "retries": members.retries,
        "deadlines": len(journal) - len(decided),
        "processes": dict(Counter(name.split("/")[1] for name in {entry.process for entry in journal})),
    }

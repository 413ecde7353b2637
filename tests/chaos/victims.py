"""The four programs of a venue, each of which can be killed and started again."""

import asyncio
import multiprocessing
import os
import signal
import sys
from contextlib import suppress

import psutil

import worker
from activities.turns import Turns
from api.gateway import Gateway
from cli.main import main
from tests.support.programs import environment, eventually

# Forking from a process that has done the imports makes a restart quick. Nothing else is shared.
_forks = multiprocessing.get_context("forkserver")
_forks.set_forkserver_preload([__name__, "tests.chaos.preload"])


def _run(name, settings, log):
    """The real program, except that SIGUSR1 makes it die between its next commit and the reply."""
    os.environ.update(environment(**settings))
    with log.open("w") as output:
        for stream in (1, 2):
            os.dup2(output.fileno(), stream)
    doomed = []
    signal.signal(signal.SIGUSR1, lambda *_: doomed.append(True))
    take, submit = Turns.take, Gateway.submit

    def die_if_doomed(members_wait):
        if doomed and members_wait:
            os.kill(os.getpid(), signal.SIGKILL)

    def take_and_die(self, batch, run_id):
        report = take(self, batch, run_id)
        die_if_doomed(any(envelope.by.role == "trading" for envelope in batch.commands))
        return report

    async def submit_and_die(self, process, envelopes, as_of=None):
        answers = await submit(self, process, envelopes, as_of)
        die_if_doomed(any(envelope.by.role == "trading" for envelope in envelopes))
        return answers

    Turns.take, Gateway.submit = take_and_die, submit_and_die
    sys.argv = ["tradehall", "api"]
    (main if name == "api" else worker.main)()


class Program:
    def __init__(self, name, ready, cluster, **settings):
        self.name, self.ready, self.settings = name, ready, cluster.settings | settings
        self.folder, self.lives, self.process = cluster.venue.settings.data, 0, None
        cluster.stack.callback(self.stop)

    async def start(self):
        self.lives += 1
        log = self.folder / f"{self.name}-life-{self.lives}.log"
        log.touch()
        self.process = _forks.Process(target=_run, args=(self.name, self.settings, log))
        await asyncio.to_thread(self.process.start)
        await asyncio.to_thread(eventually, lambda: self.ready in log.read_text() or not self.process.is_alive())
        assert self.process.is_alive(), log.read_text()

    async def kill(self):
        assert self.process.is_alive(), f"the {self.name} died by itself"
        await asyncio.to_thread(self.stop)

    async def kill_before_reply(self):
        os.kill(self.process.pid, signal.SIGUSR1)
        await asyncio.to_thread(self.process.join, 200)
        assert self.process.exitcode == -signal.SIGKILL

    def stop(self):
        if self.process:
            self.process.kill()
            self.process.join()


class Temporal:
    def __init__(self, cluster):
        self.cluster = cluster

    async def start(self):
        await self.cluster.start_temporal()

    async def kill(self):
        await _kill_all(psutil.Process(self.cluster.temporal.keeper.pid).children())
        await self.cluster.temporal.keeper.wait()


class Postgres:
    def __init__(self, server):
        self.server = server

    async def start(self):
        await asyncio.to_thread(self.server.ensure_postgres_running)

    async def kill(self):
        info = self.server.get_postmaster_info()
        postmaster = psutil.Process(info.pid)
        postmaster.suspend()
        await _kill_all([*postmaster.children(), postmaster])
        # Where nothing reaps the dead, PostgreSQL would take its old process for a living one.
        for lock in (self.server.pgdata / "postmaster.pid", *info.socket_dir.glob(".s.PGSQL.*.lock")):
            lock.unlink()


async def _kill_all(processes):
    def dead(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() == psutil.STATUS_ZOMBIE
        return True

    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    await asyncio.to_thread(eventually, lambda: all(map(dead, processes)))

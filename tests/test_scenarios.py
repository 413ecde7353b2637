"""Every scenario of the shipped markets and the examples. Run one with `pytest tests/test_scenarios.py -k NAME`."""

import fcntl
import json
import os
from contextlib import closing

import pytest

from cli.rules.impact import replayed
from engine.rules.coverage import unfired
from engine.rules.edition import editions_in
from scenarios.file import read_scenario, scenarios_in
from scenarios.runner import run_scenario
from schemas.settings import SHIPPED_RULES, Settings
from store.journal import entries
from tests.support.books import assert_books_agree
from venue import Venue
from venue.rulebooks import SCENARIOS, read_rule_files

ROOTS = (SHIPPED_RULES, SHIPPED_RULES.parent / "examples" / "rules")
MARKETS = [folder for root in ROOTS for folder in sorted(root.glob("*/")) if folder.is_dir()]
FILES = [path for market in MARKETS for path in scenarios_in(market / SCENARIOS)]


@pytest.fixture
def played(tmp_path_factory):
    """Gives a scenario's result. Whichever test asks first runs it, in whichever of pytest's processes."""
    shared = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        shared = shared.parent

    async def result_of(path):
        with (shared / f"{path.parts[-3]}-{path.name}.result").open("a+") as kept:
            fcntl.flock(kept, fcntl.LOCK_EX)
            kept.seek(0)
            if text := kept.read():
                return json.loads(text)
            result = await run_with_no_memory(path, tmp_path_factory.mktemp(path.stem))
            json.dump({name: result[name] for name in ("failures", "fired")}, kept)
            return result

    return result_of


async def run_with_no_memory(path, data):
    """Every turn restores its machine from the registers. The recomputation then keeps one throughout."""
    settings = Settings(data=data, rules=path.parents[2], warm_processes=0)
    result = await run_scenario(read_scenario(path), settings)
    venue = Venue.open(settings)
    with closing(venue.database):
        assert_books_agree(venue)
        assert_own_rules_have_no_impact(venue)
    return result


def assert_own_rules_have_no_impact(venue):
    with venue.database.reading() as session:
        used = [venue.rulebooks.edition(session, each) for each in {e.answer.edition for e in entries(session)}]
    if len(used) == 1:
        found = replayed(venue, used[0])
        assert (found.answers, found.records, found.doubts, found.rebuilt_facts) == ([], [], [], {})
        assert (found.moved_deadlines, found.changed_messages) == (0, 0)


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parts[-3]}/{path.stem}")
async def test_scenario_passes_with_no_memory_between_turns(path, played):
    failures = (await played(path))["failures"]
    assert not failures, "\n".join(failures)


@pytest.mark.timeout(1200)
@pytest.mark.parametrize("market", MARKETS, ids=lambda market: market.name)
async def test_every_rule_fires_in_some_scenario(market, played):
    # From the last, so as not to queue behind a process that is running them from the first.
    fired = {name for path in reversed(scenarios_in(market / SCENARIOS)) for name in (await played(path))["fired"]}
    idle = unfired(editions_in(read_rule_files(market.parent, [market.name])), fired)
    assert not idle, "\n".join(f"{row.file}:{row.line}: {name} never fired" for name, row in idle.items())

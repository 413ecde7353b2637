"""The product under the invariants: a few seeds, and every shipped scenario."""

import pytest

from scenarios.file import read_scenario
from scenarios.runner import rules_for
from simulator.generating import generated, markets
from simulator.invariant import invariants
from simulator.judging import judged
from simulator.known import KNOWN
from simulator.tally import Tally
from tests.test_scenarios import FILES

DEPTH = {
    "namex": {"auctions accomplished", "agreement_performances delivered", "auction_suspensions"},
    "urb": {"deals registered", "remittances paid", "violations"},
    "moex": {"security_executions", "offerings accomplished", "order_packages running", "settlement_obligations"},
    "ncc": {"derivative_trades", "margin_calls open", "close_outs done"},
}


def news_in(trial):
    market = trial.stage.market
    return {str(fault): sighting.text for fault, sighting in trial.faults.items() if (market, fault) not in KNOWN}


@pytest.mark.parametrize("market", markets())
def test_a_few_seeds_get_deep_and_break_no_invariant(market):
    tally = Tally()
    # Twins cost several runs, so only the first seed has them.
    for seed, chosen in ((1, None), (2, invariants())):
        tally.add(trial := generated(market, seed, 400, chosen))
        assert news_in(trial) == {}, f"python -m simulator run --market {market} --seed {seed} --steps 400"
    assert DEPTH[market] <= set(tally.reached)
    assert tally.accepted.total() > tally.sent.total() / 2


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parts[-3]}/{path.stem}")
def test_a_shipped_scenario_passes_in_memory_and_breaks_no_invariant(path):
    scenario = read_scenario(path)
    trial = judged(scenario, rules_for(scenario, path.parents[2]))
    assert trial.playing.result()["failures"] == []
    assert news_in(trial) == {}

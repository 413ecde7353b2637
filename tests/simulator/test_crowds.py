"""What the seeds make up."""

import os
import subprocess
import sys

import pytest

from engine.machine import machines
from simulator.crowd import all_crowds

NOT_GENERATED = {
    "OpenHouse": "Every run of a clearing house begins with it.",
    "TrustIssuer": "Every run with signatures begins with it, and no step sends another.",
    "UploadProposals": "No step sends it. Each of its rows becomes a proposal, which is generated.",
    "WithdrawBid": "No shipped market allows it.",
    "AddressSet": "No step sends it. It concerns a webhook, and nothing leaves a simulated venue.",
    "Resend": "No step sends it. It concerns a webhook, and nothing leaves a simulated venue.",
}
DIGEST = """
import hashlib
from simulator.generating import generated, markets
for market in markets():
    trial = generated(market, 5, steps=100, chosen=())
    told = [(str(each.process), each.at, each.answer.ref, each.answer.outcome) for each in trial.journal]
    print(len(told), hashlib.sha256(repr((trial.scenario, told, trial.playing.result())).encode()).hexdigest())
"""


def test_every_command_that_people_send_is_generated_or_has_a_reason():
    sent = {kind for machine in machines().values() for kind in machine.commands if kind.roles != ("process",)}
    generated = {move.command for crowd in all_crowds() for move in crowd.moves()}
    assert {kind.__name__ for kind in sent - generated} == set(NOT_GENERATED)


@pytest.mark.slow
def test_a_seed_gives_one_run_however_python_hashes():
    first, second = (
        subprocess.check_output([sys.executable, "-c", DIGEST], env=os.environ | {"PYTHONHASHSEED": salt}, text=True)
        for salt in "12"
    )
    assert first == second
    assert len(first.splitlines()) == 4

"""Plays a scenario in memory."""

import asyncio
import hashlib
from dataclasses import replace
from pathlib import Path
from typing import Any

from engine.rules.edition import Files
from scenarios.dialects.lot_auction import LotAuctions, _Signing
from scenarios.file import Scenario, Step
from scenarios.runner import Playing, ScenarioRules, check_members, rules_for
from schemas.lot_auction.deal import Deal, Paper
from schemas.members.admission import Member
from schemas.settings import SHIPPED_RULES
from simulator.stage import MemoryStage
from venue.signing import signature_of


def play(scenario: Scenario, root: Path = SHIPPED_RULES, files: Files | None = None) -> dict[str, Any]:
    """The result that `run_scenario` gives. Raises `Mistakes` and `Stalled`, as it does."""
    rules = rules_for(scenario, root, files)
    check_members(scenario, rules.spoken)
    playing = in_memory(scenario, rules, MemoryStage(rules.applying, scenario.start, scenario.seed))
    asyncio.run(playing.throughout())
    return playing.result()


def in_memory(scenario: Scenario, rules: ScenarioRules, stage: MemoryStage) -> Playing:
    spoken = [_WithoutPdfs if kind is LotAuctions else kind for kind in rules.spoken]
    return Playing(scenario, stage, replace(rules, spoken=spoken))


class _WithoutPdfs(LotAuctions):
    """No machine reads a paper, so a line of text is signed in its place."""

    def _signed(self, deal: Deal, paper: Paper, step: Step, how: _Signing) -> dict[str, Any]:
        def text(of: Paper) -> bytes:
            return f"{of} of {deal.id}, revision {deal.revision(of)}".encode()

        digest = hashlib.sha256(text(paper)).hexdigest()
        fields = {"document": digest, "revision": deal.revision(paper)}
        by_buyer = step.actor in (deal.buyer.code, deal.buyer.broker)
        if scanned := paper == "agreement" and (deal.on_paper and by_buyer if how.scan is None else how.scan):
            fields["scan"] = digest
        with self.stage.registers() as registers:
            signer = registers.find(Member, deal.market, step.actor)
        signs = how.signs or ("nothing" if scanned or (signer and not signer.resident) else paper)
        if signs != "nothing" and step.actor in self._identities:
            fields["signature"] = signature_of(text(signs), self._identities[step.actor].key)
        return fields

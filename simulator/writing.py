"""Writes a trial as a scenario file."""

import sys
import textwrap
from typing import Any

import yaml

from simulator.judging import clauses_by_invariant
from simulator.trial import Fault, Trial


def as_file(trial: Trial, fault: Fault) -> str:
    scenario = trial.scenario
    clauses = clauses_by_invariant()[fault.invariant].get(scenario.market)
    remark = f"{trial.faults[fault].text}{f' ({clauses})' if clauses else ''}. {scenario.name} found it."
    lines = [f"# {line}" for line in textwrap.wrap(remark, 118)]
    lines += [f"name: {_flow(f'Breaks {fault}')}", f"market: {scenario.market}"]
    lines += [f"start: {scenario.start}", f"until: {scenario.until}"]
    lines += [] if scenario.seed is None else [f"seed: {scenario.seed}"]
    for section, entries in (("instruments", scenario.instruments), ("members", scenario.members)):
        if entries:
            lines += [f"{section}:", *(f"  {code}: {_flow(each.values)}" for code, each in entries.items())]
    lines.append("steps:")
    for step in scenario.steps:
        refused = {"refused": step.refused} if step.refused else {}
        lines.append(f"  - {_flow({'at': str(step.at), 'as': step.actor, 'do': step.do, **step.values, **refused})}")
    return "\n".join(lines) + "\n"


def _flow(value: Any) -> str:
    """Every scalar is read as text, so none needs quotes for looking like a number."""
    text = yaml.dump([value], Dumper=_Dumper, default_flow_style=True, sort_keys=False, width=sys.maxsize)
    return text.strip()[1:-1]


class _Dumper(yaml.SafeDumper):
    yaml_implicit_resolvers: dict[Any, Any] = {}

    def ignore_aliases(self, data: Any) -> bool:
        return True

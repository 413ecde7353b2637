"""`python -m simulator`."""

import gc
import re
import textwrap
import time
from collections import Counter
from itertools import count, islice
from pathlib import Path
from typing import Annotated

import typer

from engine.rules.documents import Mistakes, suggest
from scenarios.file import read_scenario
from scenarios.runner import check_members, rules_for
from schemas.settings import SHIPPED_RULES
from simulator.generating import STEPS, generated, markets
from simulator.judging import clauses_by_invariant, judged
from simulator.known import KNOWN
from simulator.shrinking import shrunk
from simulator.tally import Tally
from simulator.trial import Fault, Trial
from simulator.writing import as_file

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
Only = Annotated[list[str] | None, typer.Option(help="Check this invariant alone. May be repeated.")]
Without = Annotated[list[str] | None, typer.Option(help="Leave this invariant out. May be repeated.")]


@app.command()
def run(
    market: Annotated[list[str] | None, typer.Option(help="May be repeated. By default, all.")] = None,
    seed: Annotated[int, typer.Option(help="The first seed.")] = 1,
    seeds: Annotated[int | None, typer.Option(min=1, help="In each market. One, unless --minutes is given.")] = None,
    minutes: Annotated[float | None, typer.Option(min=0, help="Begin no further seed after this long.")] = None,
    steps: Annotated[int, typer.Option(min=0, help="The length of a run.")] = STEPS,
    only: Only = None,
    without: Without = None,
    findings: Annotated[Path | None, typer.Option(file_okay=False, help="Shrink each fault to a file here.")] = None,
    depth: Annotated[bool, typer.Option(help="List the commands that were accepted and the states reached.")] = False,
) -> None:
    """Make up scenarios from seeds, and report every distinct way in which they break an invariant."""
    chosen, began = _chosen(only, without), time.monotonic()
    tallies = {name: Tally() for name in _known(market or markets(), markets())}
    seen: Counter[tuple[str, Fault]] = Counter()
    if findings:
        try:
            findings.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise typer.BadParameter(f"Cannot make the folder {findings}: {error.strerror}.") from error
    for number in islice(count(seed), seeds or (1 if minutes is None else None)):
        for name, tally in tallies.items():
            before = time.process_time()
            tally.add(trial := generated(name, number, steps, chosen))
            tally.seconds += time.process_time() - before
            for fault, sighting in trial.faults.items():
                seen[name, fault] += 1
                if seen[name, fault] == 1 and (only or (name, fault) not in KNOWN):
                    typer.echo(f"{name}, seed {number}, {sighting.at}: {fault}. {sighting.text}")
                    if findings:
                        typer.echo(f"  {_filed(shrunk(trial, fault), fault, findings)}")
        if minutes is not None and time.monotonic() - began > minutes * 60:
            break
    for name, tally in tallies.items():
        typer.echo(f"\n{name}: {tally.summary()}")
        for line in tally.depth() if depth else ():
            typer.echo(textwrap.fill(line, 120, initial_indent="  ", subsequent_indent="    "))
        for (where, fault), runs in sorted(seen.items()):
            if where == name:
                reason = KNOWN.get((name, fault))
                typer.echo(f"  known, in {runs}: {fault}. {reason}" if reason else f"  BROKEN in {runs}: {fault}")
    raise typer.Exit(1 if seen.keys() - KNOWN.keys() else 0)


@app.command()
def replay(
    files: Annotated[list[Path], typer.Argument(help="Scenario files.")],
    rules: Annotated[Path, typer.Option(help="The folder of rules.")] = SHIPPED_RULES,
    only: Only = None,
    without: Without = None,
) -> None:
    """Play scenario files in memory, under the invariants."""
    chosen, status = _chosen(only, without), 0
    for file in files:
        try:
            scenario = read_scenario(file)
            check_members(scenario, (its_rules := rules_for(scenario, rules)).spoken)
            trial = judged(scenario, its_rules, chosen)
        except Mistakes as error:
            typer.echo(error, err=True)
            status = 2
            continue
        unmet = [] if trial.passed_over else trial.playing.result()["failures"]
        verdict = "UNREAD" if trial.passed_over else "BROKEN" if trial.faults else "FAILED" if unmet else "holds "
        typer.echo(f"{verdict}  {file}")
        for failure in unmet:
            typer.echo(f"  {failure}")
        for fault, sighting in trial.faults.items():
            typer.echo(f"  {sighting.at}: {fault}. {sighting.text}")
        for mistake in trial.passed_over:
            typer.echo(mistake, err=True)
        status = max(status, 2 if trial.passed_over else 1 if trial.faults or unmet else 0)
    raise typer.Exit(status)


@app.command()
def invariants() -> None:
    """List the invariants, with their clauses."""
    for name, clauses in sorted(clauses_by_invariant().items()):
        typer.echo(f"{name:<38}{'; '.join(f'{market} {cited}' for market, cited in clauses.items())}".strip())


def _chosen(only: list[str] | None, without: list[str] | None) -> list[str]:
    names = list(clauses_by_invariant())
    if chosen := [name for name in _known(only or names, names) if name not in _known(without or [], names)]:
        return chosen
    raise typer.BadParameter("That leaves no invariant to check.")


def _known(given: list[str], names: list[str]) -> list[str]:
    for name in given:
        if name not in names:
            raise typer.BadParameter(f"There is no '{name}'. {suggest(name, names)}")
    return given


def _filed(trial: Trial, fault: Fault, folder: Path) -> Path:
    file = folder / f"{trial.stage.market}-{re.sub('[^a-z0-9]+', '-', str(fault).lower()).strip('-')}.yaml"
    file.write_text(as_file(trial, fault), encoding="utf-8")
    return file


if __name__ == "__main__":
    # A run keeps its whole journal, which the collector would search again and again.
    gc.set_threshold(100_000)
    app()

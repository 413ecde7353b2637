import asyncio
import re
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

import typer
from pydantic import ValidationError
from temporalio.api.history.v1 import History
from temporalio.service import RPCError

from audit import export as exporting
from audit import verify as verifying
from audit.bundle import Gap, Scope
from audit.prose import lines_of, printable
from audit.reading import MOST_GIGABYTES
from audit.signing import exchange_key, public_part
from audit.stories.scope import AmbiguousSubject, UnknownSubject
from audit.stories.telling import story
from cli.options import Data, settings_with
from cli.signals import cancelled_by_signals
from store import archive
from venue import Venue, histories
from venue.stop import Stop, worded

app = typer.Typer(name="audit", help="Tell, export and verify what happened.", no_args_is_help=True)

_MOST_GAPS_SHOWN = 20


def _day(flag: str, meaning: str) -> Any:
    return typer.Option(flag, formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help=meaning)


@app.command()
def show(
    subject: Annotated[str, typer.Argument(metavar="ID", help="A process's id or name, or the id of a record.")],
    data: Data = None,
    market: Annotated[str | None, typer.Option(help="The market, if several have this id.")] = None,
    brief: Annotated[
        bool, typer.Option("--brief", help="Leave out the checks that were met, and the records.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the story as the API gives it.")] = False,
) -> None:
    """Tell who did what and when, under which rule of which edition, with what values."""
    with _venue(data) as venue:
        try:
            told = story(venue, subject, market)
        except (UnknownSubject, AmbiguousSubject) as error:
            raise Stop(str(error)) from error
    if as_json:
        typer.echo(told.model_dump_json())
    else:
        _say(lines_of(told, brief=brief))


@app.command()
def history(
    process: Annotated[str, typer.Argument(help="A process's id, such as namex/auction/AGRO.wheat.")],
    run: Annotated[str | None, typer.Argument(help="A run's id.", show_default="list the runs")] = None,
    data: Data = None,
) -> None:
    """List a process's archived runs, or print the history of one in Temporal's JSON."""
    with _venue(data) as venue, venue.database.reading() as session:
        runs = [each for each in archive.runs(session, process) if run in (None, each.run_id)]
        if not runs:
            raise Stop(f"The archive has no {f'run {run}' if run else 'runs'} of {process}.")
        if run is None:
            _say(f"{each.run_id}  {each.started_at:%Y-%m-%d %H:%M:%S} UTC  {each.status}" for each in runs)
        elif stored := archive.history_of(session, run):
            typer.echo(histories.as_json(History.FromString(stored)))
        else:
            raise Stop(f"That history was removed on {runs[0].removed_at:%Y-%m-%d}, at the end of its term.")


@app.command()
def export(
    out: Annotated[Path, typer.Option(help="The zip file to write.", dir_okay=False)],
    data: Data = None,
    market: Annotated[list[str] | None, typer.Option(help="Only this market. Repeat it for more.")] = None,
    process: Annotated[
        list[str] | None, typer.Option(help="Only this process and those that it started. Repeat it for more.")
    ] = None,
    first: Annotated[
        datetime | None, _day("--from", "Only processes that decided something on or after this day.")
    ] = None,
    last: Annotated[
        datetime | None, _day("--to", "Only processes that decided something on or before this day.")
    ] = None,
) -> None:
    """Write histories, journal, registers, editions and documents to a signed file. Trading can go on meanwhile."""
    if out.exists():
        raise Stop(f"{out} exists already.")
    if not out.parent.is_dir():
        raise Stop(f"There is no folder {out.parent}.")
    days = {"first_day": first and first.date(), "last_day": last and last.date()}
    try:
        scope = Scope.model_validate({"markets": market or [], "processes": process or [], **days})
    except ValidationError as error:
        raise Stop(worded(error)) from error
    with _venue(data) as venue:
        try:
            manifest = asyncio.run(cancelled_by_signals(exporting.export(venue, out, scope)))
        except RPCError as error:
            raise Stop(f"Temporal did not give its histories, so nothing was written: {error}") from error
    typer.echo(f"Wrote {out}, signed by the key {manifest.public_key}.")
    _say(_about(manifest.gaps))


@app.command()
def verify(
    file: Annotated[Path, typer.Argument(help="A file that 'audit export' wrote.", exists=True, dir_okay=False)],
    public_key: Annotated[str | None, typer.Option(help="The key that must have signed: see 'audit key'.")] = None,
    complete: Annotated[
        bool, typer.Option("--complete", help="Fail if a history, field or decision is left out.")
    ] = False,
    most_gigabytes: Annotated[
        float, typer.Option(help="Refuse a bundle that unpacks to more.", min=0)
    ] = MOST_GIGABYTES,
    recomputed: Annotated[
        list[Path] | None,
        typer.Option(help="What an earlier release made of its own decisions.", exists=True, dir_okay=False),
    ] = None,
) -> None:
    """Check an export, with no server. Exit status: 0 if all agree, 1 with the first record that does not."""
    if public_key is not None and not re.fullmatch(r"[0-9a-f]{64}", public_key := public_key.strip().lower()):
        raise typer.BadParameter("A key is 64 hexadecimal digits, as 'audit key' prints it.", param_hint="--public-key")
    verdict = asyncio.run(verifying.verify(file, public_key, most_gigabytes, recomputed or ()))
    if verdict.findings or verdict.manifest is None:
        _say([f"{file} does not verify.", *(f"  {finding[:2000]}" for finding in verdict.findings)])
        raise typer.Exit(1)
    manifest, kinds = verdict.manifest, ("processes", "decisions", "records", "histories", "editions", "documents")
    lacking = complete and (manifest.gaps or verdict.not_compared or verdict.corrected)
    _say(
        [
            f"{file} {'is not complete' if lacking else 'verifies'}. What agrees:",
            *(f"{verdict.counts[kind]:>10}  {kind}" for kind in kinds),
            f"It was signed on {manifest.exported_at:%Y-%m-%d} by the key {manifest.public_key}.",
            *verdict.notes,
            *verdict.corrected,
            *(f"Not compared, as the bundle lacks it: {name}" for name in verdict.not_compared[:_MOST_GAPS_SHOWN]),
            *_about(manifest.gaps),
        ]
    )
    raise typer.Exit(1 if lacking else 0)


@app.command()
def key(data: Data = None) -> None:
    """Print the exchange's public key, for auditors to give to 'verify'."""
    with _venue(data) as venue:
        typer.echo(public_part(exchange_key(venue.settings.data)))


@contextmanager
def _venue(data: Path | None) -> Iterator[Venue]:
    settings = settings_with(data=data)
    if not settings.database_url and not (settings.data / "tradehall.db").exists():
        raise Stop(f"There is no database in {settings.data}. Name the data folder with --data.")
    venue = Venue.open(settings)
    with closing(venue.database):
        yield venue


def _about(gaps: list[Gap]) -> Iterator[str]:
    if gaps:
        yield f"Histories that are missing, in whole or in part: {len(gaps)}. manifest.json lists them all."
    for gap in gaps[:_MOST_GAPS_SHOWN]:
        yield f"  {gap.workflow_id}, run {gap.run_id}: {gap.reason}."


def _say(lines: Iterable[str]) -> None:
    for line in lines:
        typer.echo(printable(line))

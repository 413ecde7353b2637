import os
import shutil
import zipfile
import zlib
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from cli.options import Data, settings_with
from store import backup as copies
from store.database import Database
from venue.stop import Stop

app = typer.Typer()

_TEMPORAL = "temporal.db"
_DATABASES = {True: "database.sqlite", False: "database.pgdump"}
_NOT_COPIED = ("*.db", "*.db-wal", "*.db-shm", "*.db-journal", "*.log", "*.zip", "lock")


@app.command()
def backup(
    out: Annotated[Path, typer.Argument(help="The zip file to write.", dir_okay=False)], data: Data = None
) -> None:
    """Copy the database and the data folder to one file. Trading can go on meanwhile."""
    settings = settings_with(data=data)
    if out.exists():
        raise Stop(f"{out} exists already.")
    if not settings.database_url and not (settings.data / "tradehall.db").exists():
        raise Stop(f"There is no database in {settings.data}.")
    with closing(Database(settings.database)) as database, TemporaryDirectory(dir=out.parent) as scratch:
        content = Path(scratch, "content")
        content.mkdir()
        for file in settings.data.glob("*"):
            if file.is_file() and not any(map(file.match, _NOT_COPIED)):
                shutil.copyfile(file, content / file.name)
        try:
            # Temporal goes first, so that no history in the copy has a command that the database lacks.
            if (settings.data / _TEMPORAL).exists():
                copies.copy_sqlite(settings.data / _TEMPORAL, content / _TEMPORAL)
            copies.dump(database, content / _DATABASES[database.is_sqlite])
        except copies.BackupError as error:
            raise Stop(str(error)) from error
        packed = Path(shutil.make_archive(f"{scratch}/backup", "zip", content))
        packed.chmod(0o600)
        with packed.open("rb") as written:
            os.fsync(written.fileno())
        packed.replace(out)
    typer.echo(f"Wrote {out}.")


@app.command()
def restore(
    file: Annotated[Path, typer.Argument(help="A file that 'backup' wrote.", exists=True, dir_okay=False)],
    data: Data = None,
) -> None:
    """Fill a new data folder, and an empty database if one is configured, from a backup."""
    settings = settings_with(data=data)
    if settings.data.exists() and any(settings.data.iterdir()):
        raise Stop(f"{settings.data} is not empty. Restore into a new folder.")
    dump = _DATABASES[settings.database.startswith("sqlite")]
    with TemporaryDirectory() as scratch:
        try:
            with zipfile.ZipFile(file) as archive:
                archive.extractall(scratch)
        except (zipfile.BadZipFile, zlib.error, EOFError) as error:
            raise Stop(f"{file} is damaged, or is no backup: {error}") from error
        if not Path(scratch, dump).is_file():
            raise Stop(f"{file} has no {dump}. It is no backup, or one of the other kind of database.")
        try:
            with closing(Database(settings.database)) as database:
                copies.load(database, Path(scratch, dump))
        except copies.BackupError as error:
            raise Stop(str(error)) from error
        settings.data.mkdir(parents=True, exist_ok=True, mode=0o700)
        for other in Path(scratch).iterdir():
            if other.is_file() and other.name != dump:
                Path(shutil.move(other, settings.data)).chmod(0o600)
    typer.echo(f"Restored {file}. Waiting processes resume when a worker starts.")

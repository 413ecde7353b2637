"""Copies a database to a file while it is in use, and back."""

import os
import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

from sqlalchemy import URL, inspect

from store.database import Database


class BackupError(Exception):
    pass


def copy_sqlite(source: Path, copy: Path) -> None:
    """One consistent state, whatever is being written meanwhile."""
    with closing(sqlite3.connect(source, timeout=60)) as connection:
        connection.execute("VACUUM INTO ?", (str(copy),))


def dump(database: Database, file: Path) -> None:
    if database.is_sqlite:
        copy_sqlite(Path(database.engine.url.database or ""), file)
    else:
        _run("pg_dump", database.engine.url, "--format=custom", "--no-owner", f"--file={file}")


def load(database: Database, file: Path) -> None:
    if inspect(database.engine).get_table_names():
        raise BackupError("The database is not empty. Restore into a new one.")
    database.close()
    if database.is_sqlite:
        shutil.copyfile(file, database.engine.url.database or "")
    else:
        _run("pg_restore", database.engine.url, "--single-transaction", "--no-owner", str(file))


def _run(program: str, url: URL, *arguments: str) -> None:
    if shutil.which(program) is None:
        raise BackupError(f"Cannot find {program}. Install PostgreSQL's client, of the server's version.")
    # The password goes by the environment, where other users of the machine cannot see it.
    address = URL.create("postgresql", url.username, None, url.host, url.port, url.database, url.query)
    password = {"PGPASSWORD": url.password} if url.password else {}
    done = subprocess.run(
        [program, f"--dbname={address.render_as_string()}", *arguments],
        env=os.environ | password,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise BackupError(f"{program} failed: {done.stderr.strip()}")

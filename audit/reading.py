"""Reads a bundle that nobody vouches for. Nothing is unpacked to disk, and every size has a limit."""

import hashlib
import json
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar, cast

from pydantic import ValidationError

from audit import bundle
from audit.bundle import Manifest, Row
from audit.signing import is_signed
from schemas.records import Record
from venue.stop import worded

M = TypeVar("M", bound=Row | Record)

MOST_GIGABYTES = 20
MOST_BYTES_AT_ONCE = 256 * 2**20
"""For a line, and for a file that is read whole. Temporal ends a history at 50 MiB, before JSON."""
_NO_BUNDLE = "It is damaged, or 'audit export' did not write it."


class Finding(Exception):
    """A record that does not agree, and how."""

    def __init__(self, where: str, problem: str) -> None:
        super().__init__(f"{where}: {problem}")


@contextmanager
def checking(where: str) -> Iterator[None]:
    """Whatever a record makes go wrong is that record's fault."""
    try:
        yield
    except Finding:
        raise
    except ValidationError as error:
        raise Finding(where, f"it is malformed. {worded(error)}") from error
    except Exception as error:
        raise Finding(where, f"it cannot be read or checked ({type(error).__name__}: {error})") from error


class Bundle:
    def __init__(self, file: zipfile.ZipFile, most_gigabytes: float) -> None:
        self._file = file
        self._sizes: dict[str, int] = {}
        self._seen: set[str] = set()
        for member in file.infolist():
            if member.filename in self._sizes:
                raise Finding(member.filename, "the bundle has two files of this name")
            # Only for these does zipfile unpack no more than it is asked for.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise Finding(member.filename, "it is compressed in a way that no export uses")
            if not member.is_dir():
                self._sizes[member.filename] = member.file_size
        if (size := sum(self._sizes.values()) / 10**9) > most_gigabytes:
            raise Finding("the bundle", f"it unpacks to {size:.3g} GB. If you expect that, raise --most-gigabytes.")
        if bundle.MANIFEST not in self._sizes:
            raise Finding(str(file.filename), f"it has no {bundle.MANIFEST}. {_NO_BUNDLE}")
        with checking(bundle.MANIFEST):
            self._manifest_text = self.read(bundle.MANIFEST)
            if (found := json.loads(self._manifest_text).get("format")) != bundle.FORMAT:
                raise Finding(
                    bundle.MANIFEST, f"its format is {found}, and this Tradehall reads format {bundle.FORMAT}"
                )
            self.manifest = Manifest.model_validate_json(self._manifest_text)

    def broken_seals(self) -> Iterator[Finding]:
        """What is not as the holder of the manifest's key left it."""
        if not is_signed(self._manifest_text, self.read(bundle.SIGNATURE), self.manifest.public_key):
            yield Finding(bundle.SIGNATURE, "it is not the signature of this manifest")
        for name in sorted({*self._sizes, *self.manifest.files} - {bundle.MANIFEST, bundle.SIGNATURE}):
            if name not in self._sizes:
                yield Finding(name, "the manifest lists it, and it is missing")
            elif name not in self.manifest.files:
                yield Finding(name, "the manifest does not list it")
            elif self.digest(name) != self.manifest.files[name]:
                yield Finding(name, "it is not the file that the manifest lists")

    def names_in(self, folder: str) -> list[str]:
        return sorted(name for name in self._sizes if name.startswith(folder))

    def unseen(self) -> list[str]:
        """The files that the manifest lists and no check has asked for."""
        return sorted(self.manifest.files.keys() & self._sizes.keys() - self._seen)

    def need(self, name: str) -> None:
        if name not in self._sizes:
            raise Finding(name, "it is missing")
        self._seen.add(name)

    def read(self, name: str) -> bytes:
        self.need(name)
        if self._sizes[name] > MOST_BYTES_AT_ONCE:
            raise Finding(name, f"it is larger than {MOST_BYTES_AT_ONCE} bytes")
        with checking(name), self._file.open(name) as content:
            return content.read(self._sizes[name] + 1)

    def lines(self, name: str) -> Iterator[tuple[str, str]]:
        """Each line, after the words that say where it is. A file that is not there has none."""
        if name in self._sizes:
            self.need(name)
            with checking(name), self._file.open(name) as content:
                for number, line in enumerate(iter(lambda: content.readline(MOST_BYTES_AT_ONCE), b""), start=1):
                    where = f"{name}, line {number}"
                    if len(line) >= MOST_BYTES_AT_ONCE:
                        raise Finding(where, f"it is longer than {MOST_BYTES_AT_ONCE} bytes")
                    with checking(where):
                        text = line.decode()
                    yield where, text

    def rows(self, name: str, kind: type[M]) -> Iterator[tuple[str, M]]:
        """The lines of a sorted file, in the same way."""
        above = None
        for where, line in self.lines(name):
            with checking(where):
                row = cast(M, kind.model_validate_json(line))
                if above is not None and row.key() <= above:
                    raise Finding(where, "it repeats the line above" if row.key() == above else "it is out of order")
            above = row.key()
            yield where, row

    def digest(self, name: str) -> str:
        digest = hashlib.sha256()
        with checking(name), self._file.open(name) as content:
            while part := content.read(2**20):
                digest.update(part)
        return digest.hexdigest()


@contextmanager
def opened(path: Path, most_gigabytes: float) -> Iterator[Bundle]:
    with checking(str(path)):
        try:
            file = zipfile.ZipFile(path)
        except zipfile.BadZipFile as error:
            raise Finding(str(path), f"it is no whole zip file. {_NO_BUNDLE}") from error
    with file:
        yield Bundle(file, most_gigabytes)

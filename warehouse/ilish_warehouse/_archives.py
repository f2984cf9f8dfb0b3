"""A backup's file: a zip of the warehouse, ilish.toml and the saved mappings, and its name."""

import errno
import hashlib
import os
import re
import shutil
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import BinaryIO

from ilish import IlishError
from ilish_warehouse._integrity import DamageError
from ilish_warehouse._writing import drafting, sync_folder

SETTINGS = "ilish.toml"
MAPPINGS = "mappings"
_SEAL_NAME = "verified.txt"
_SEAL = b"ilish read this warehouse whole. Its SHA-256: "
_TIME = "%Y%m%dT%H%M%S.%f"
_NAME = re.compile(r"(?P<kind>.+?)(-(?P<number>\d{6,}))?-(?P<time>\d{8}T\d{6}\.\d{6})Z\.zip(\.damaged)?")


@dataclass(frozen=True, order=True)
class Archive:
    """Backups are ordered by number, because a clock can be wrong. Those of format 1 have 0."""

    number: int
    made_at: datetime
    kind: str
    path: Path

    @property
    def is_set_aside(self) -> bool:
        return self.path.suffix == ".damaged"


def archives_in(folders: Iterable[Path]) -> list[Archive]:
    """The backups that ilish named, latest first."""
    found = []
    for path in (path for folder in folders for path in folder.glob("*.zip*")):
        if match := _NAME.fullmatch(path.name):
            try:
                made_at = datetime.strptime(match["time"], _TIME).replace(tzinfo=UTC)
            except ValueError:
                continue
            found.append(Archive(int(match["number"] or 0), made_at, match["kind"], path))
    return sorted(found, key=lambda item: (item.number, item.made_at), reverse=True)


def next_name(kind: str, moment: datetime, folders: Iterable[Path]) -> str:
    number = max((item.number for item in archives_in(folders)), default=0) + 1
    return f"{kind}-{number:06d}-{moment:{_TIME}}Z.zip"


def write_archive(database: Path, target: Path, verified: bool = False) -> None:
    """It appears whole or not at all. That of a `verified` warehouse is sealed with its digest."""
    home = database.parent
    members = [database, Path(f"{database}.wal"), home / SETTINGS, *sorted((home / MAPPINGS).glob("*.json"))]
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with drafting(target) as file:
            with zipfile.ZipFile(
                file, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
            ) as archive:
                for path in filter(Path.exists, members):
                    archive.write(path, path.relative_to(home))
                if verified:
                    with database.open("rb") as original:
                        archive.writestr(_SEAL_NAME, _seal(original))
            read_archive(file, database.name, target)
        sync_folder(target.parent)
    except OSError as error:
        raise IlishError(
            f"The backup {target} cannot be written: {error.strerror}. Free some space, or check the folder. "
            "The warehouse is unchanged."
        ) from None


def read_archive(file: BinaryIO, database_name: str, source: Path) -> bool:
    """Read all of it. True if it holds, byte for byte, a warehouse that was read whole."""
    with _opened(file, database_name, source) as archive:
        seals = {}
        for name in archive.namelist():
            with archive.open(name) as packed:
                seals[name] = _seal(packed)  # zipfile checks each member as it is read
        return _SEAL_NAME in seals and archive.read(_SEAL_NAME) == seals[database_name]


def unpack_archive(source: Path, database_name: str, folder: Path) -> None:
    """Unpack the parts that a backup can have."""
    with source.open("rb") as whole, _opened(whole, database_name, source) as archive:
        for name in archive.namelist():
            part = Path(name)
            is_mapping = part.parent == Path(MAPPINGS) and part.suffix == ".json"
            # Opening compares the two copies of a name, so that a damaged one is not passed over.
            with archive.open(name) as packed:
                if is_mapping or name in (database_name, f"{database_name}.wal", SETTINGS):
                    (folder / part).parent.mkdir(parents=True, exist_ok=True)
                    with (folder / part).open("wb") as file:
                        shutil.copyfileobj(packed, file)
                        file.flush()
                        os.fsync(file.fileno())


def archived_text(source: Path, name: str) -> bytes | None:
    """A small member, if it is there and whole."""
    try:
        with source.open("rb") as file, _opened(file, name, source) as archive:
            return archive.read(name)
    except (DamageError, OSError):
        return None


def _seal(content: object) -> bytes:
    return _SEAL + hashlib.file_digest(content, "sha256").hexdigest().encode()  # type: ignore[arg-type]


@contextmanager
def _opened(file: BinaryIO, needed: str, source: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(file) as archive:
            if needed not in archive.namelist():
                raise DamageError(f"{source} holds no warehouse. Name a file made by `ilish backup`.")
            # A damaged length in the directory can make one entry swallow the next as its comment.
            if any(b"PK\x01\x02" in item.comment + item.extra for item in archive.infolist()):
                raise zipfile.BadZipFile
            yield archive
    except (IlishError, MemoryError):
        raise
    except Exception as error:  # a damaged header can name any offset, method or encryption
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise  # the disk's fault, and not the file's
        raise DamageError(
            f"{source} is damaged, or is no backup. Try another. Nothing was changed."
        ) from None

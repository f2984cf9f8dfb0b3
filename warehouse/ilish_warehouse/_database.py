"""Short connections to the DuckDB file, behind one lock that waits."""

import json
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import duckdb
import polars as pl
from filelock import FileLock

from ilish import IlishError, Row
from ilish_warehouse import _sql
from ilish_warehouse._archives import next_name, write_archive
from ilish_warehouse._integrity import DamageError, is_damage, read_everything
from ilish_warehouse._swapping import finish_restores
from ilish_warehouse._writing import move

Connection = duckdb.DuckDBPyConnection

_CONFIG: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "memory_limit": "640MB",  # larger work spills to disk
    # Format 1's. Left to itself, a later DuckDB would write files that this one cannot open.
    "storage_compatibility_version": "v2.0.0",
}
_RESTORING = "`ilish doctor` names the last that is whole, and `ilish restore FILE` puts it in place."


class Warehouse:
    """A warehouse file. It is created, or brought up to this version's schema, when first opened.

    `traces` are patterns of files beside it which show that there has been one. It is then never created.
    """

    def __init__(self, path: Path, traces: Sequence[str] = ()) -> None:
        self.path = path
        self.backups = path.with_name("backups")
        self.lock = FileLock(f"{path}.lock", poll_interval=0.02)
        self._made, self._traces = Path(f"{path}.made"), traces

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        """The only connection that any process has. Hold it for queries, never for a fit."""
        with self.lock, self._explained():
            self._make_ready()
            with self._open() as db:
                if (version := schema_version(db)) == len(migrations()):
                    yield db
                    return
                refuse_newer(version)
            self._back_up_before_migrating(version)
            with self._open() as db:
                migrate(db)
                yield db

    @contextmanager
    def connect_to_read(self) -> Iterator[Connection]:
        """A connection that can change nothing, and can reach no other file."""
        with self.lock, self._explained():
            with self.connect():
                pass
            config = {**_CONFIG, "enable_external_access": False}
            with duckdb.connect(self.path, read_only=True, config=config) as db:
                db.execute("SET enable_progress_bar = false; SET lock_configuration = true")
                yield db

    def _verify(self) -> None:
        """Read all of it, whatever its schema. Raises DamageError if any part is not as it was written."""
        with self.lock, self._explained():
            self._make_ready()
            with self._open() as db:
                read_everything(db)

    def backup_path(self, kind: str, others: Sequence[Path] = ()) -> Path:
        """Its number follows all those in `backups` and in the `others` folders."""
        return self.backups / next_name(kind, now(), [self.backups, *others])

    def archive(self, target: Path, verified: bool = False) -> None:
        """Copy the file and the settings beside it, as they are, without opening it."""
        with self.lock:
            write_archive(self.path, target, verified)

    def _make_ready(self) -> None:
        finish_restores(self.path)
        if self.path.exists():
            return
        folder, log = self.path.parent, Path(f"{self.path}.wal")
        if self._made.exists() or log.exists() or any(any(folder.glob(trace)) for trace in self._traces):
            raise DamageError(
                f"The warehouse {self.path} is missing.",
                f"Put it back, or restore a backup: {_RESTORING} To start afresh, use a new working folder.",
            )
        self._create()

    def _open(self) -> Connection:
        db = duckdb.connect(self.path, config=_CONFIG)
        db.execute("SET enable_progress_bar = false")
        return db

    def _create(self) -> None:
        # Under another name, so that a power cut cannot leave half a file that never opens.
        draft = self.path.with_suffix(".new")
        for leftover in (draft, Path(f"{draft}.wal")):
            leftover.unlink(missing_ok=True)
        with duckdb.connect(draft, config=_CONFIG) as db:
            migrate(db)
        move(draft, self.path)
        self._made.touch()

    def _back_up_before_migrating(self, version: int) -> None:
        target = self.backup_path(f"before-migration-from-{version}")
        try:
            self._verify()
        except DamageError:  # it is still migrated, so that what is whole can be exported
            self.archive(target.with_name(f"{target.name}.damaged"))
        else:
            self.archive(target, verified=True)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except duckdb.Error as error:
            text = str(error).partition("\n")[0].rstrip(".!")
            about = f"The warehouse {self.path} cannot be used: {text}."
            if is_damage(error):
                raise DamageError(
                    f"The warehouse {self.path} is damaged: {text}.", f"Restore a backup: {_RESTORING}"
                ) from error
            if not isinstance(
                error, duckdb.IOException | duckdb.TransactionException | duckdb.FatalException
            ):
                raise
            remedy = "Check the disk, or restore a backup."
            if re.search(r"\block\b|another process", text, re.IGNORECASE):
                remedy = "Close the other program that has it open."
            elif re.search("no space|not enough space|too large|quota", text, re.IGNORECASE):
                remedy = "The disk is full. All that was saved before is safe. Free some space and try again."
            raise IlishError(f"{about} {remedy}") from error


@contextmanager
def transaction(db: Connection, keep: bool = True) -> Iterator[None]:
    """All or nothing. Without `keep` it is always nothing."""
    db.begin()
    try:
        yield
    except BaseException:
        with suppress(duckdb.Error):  # the first error is the one that explains
            db.rollback()
        raise
    if keep:
        db.commit()
    else:
        db.rollback()


def put_off_merging(db: Connection) -> None:
    """Closing this connection leaves the rows that it added in a group of their own.

    DuckDB otherwise merges them with the last few thousand, which rewrites every stored draw among those.
    """
    db.execute("SET max_vacuum_tasks = 0")


def scalar(db: Connection, query: str, *parameters: object) -> Any:
    """The first value of the first row, or None."""
    rows = db.execute(query, parameters).fetchall()
    return rows[0][0] if rows else None


def frame(db: Connection, query: str, *parameters: object) -> pl.DataFrame:
    rows: pl.DataFrame = db.sql(query, params=parameters or None).pl()
    return rows


def rows_of(db: Connection, query: str, *parameters: object, packed: Collection[str] = ()) -> list[Row]:
    """Rows by column name. The columns in `packed` hold JSON, which is read."""
    found = db.execute(query, parameters)
    names = [column[0] for column in found.description]
    return [
        {
            name: json.loads(value) if value and name in packed else value
            for name, value in zip(names, row, strict=True)
        }
        for row in found.fetchall()
    ]


def append(db: Connection, name: str, rows: Sequence[tuple[object, ...]]) -> None:
    if rows:
        db.register("appended", pl.DataFrame(rows, orient="row", infer_schema_length=None).to_arrow())
        db.execute(f"INSERT INTO {name} FROM appended")
        db.unregister("appended")


def last_load(db: Connection) -> int:
    """The number that marks today's data, and that brings them back later."""
    return int(scalar(db, "SELECT coalesce(max(load_id), 0) FROM loads"))


def now() -> datetime:
    """UTC without a zone, as the warehouse keeps times."""
    return datetime.now(UTC).replace(tzinfo=None)


@cache
def migrations() -> list[tuple[str, str]]:
    """The name and SQL of each migration. Its number is its place, counted from 1."""
    scripts = (item for item in (files(__package__) / "migrations").iterdir() if item.name.endswith(".sql"))
    return sorted((script.name, script.read_text(encoding="utf-8")) for script in scripts)


def schema_version(db: Connection) -> int:
    if not scalar(db, "SELECT count(*) FROM duckdb_tables() WHERE table_name = 'migrations'"):
        return 0
    return int(scalar(db, "SELECT max(version) FROM migrations"))


def refuse_newer(version: int) -> None:
    if version > (known := len(migrations())):
        raise IlishError(
            f"The warehouse has schema {version}, from a newer ilish. This one knows up to {known}. "
            "Upgrade ilish. Nothing was changed."
        )


def migrate(db: Connection) -> None:
    """Apply and record the missing migrations in one transaction."""
    version, known = schema_version(db), migrations()
    with transaction(db):
        db.execute(
            "CREATE TABLE IF NOT EXISTS migrations (version INTEGER, name VARCHAR, applied_at TIMESTAMP)"
        )
        for number, (name, script) in enumerate(known[version:], version + 1):
            db.execute(script)
            db.execute("INSERT INTO migrations VALUES (?, ?, ?)", [number, name, now()])
        db.execute(_sql.views())

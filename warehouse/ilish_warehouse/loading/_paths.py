"""Loads files and folders, each file as one transaction."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from pathlib import Path

from ilish import TABLES, IlishError
from ilish_warehouse._database import Connection, Warehouse, last_load, transaction
from ilish_warehouse._problems import Problem
from ilish_warehouse.loading._history import require_standing
from ilish_warehouse.loading._one_file import load_file
from ilish_warehouse.loading._report import FileReport, LoadReport
from ilish_warehouse.reading import ReadOptions

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet")


def load(
    warehouse: Warehouse,
    paths: Iterable[Path],
    options: ReadOptions | None = None,
    *,
    dry_run: bool = False,
    replaces: int | None = None,
) -> LoadReport:
    """Load each file whole or not at all. A dry run reports the same and keeps nothing."""
    paths = list(paths)
    if absent := [str(path) for path in paths if not path.exists()]:
        raise IlishError(
            f"There is no file or folder {', '.join(absent)}. Check the path. Nothing was loaded."
        )
    if replaces is not None and (len(paths) != 1 or paths[0].is_dir()):
        raise IlishError("One file replaces one load. Name that file alone.")
    with warehouse.connect() as db, transaction(db, keep=False) if dry_run else nullcontext():
        if replaces is not None:
            require_standing(db, replaces)

        def attempt(path: Path, siblings: set[int] | None) -> FileReport:
            last = last_load(db)
            with nullcontext() if dry_run else transaction(db):
                report = load_file(db, path, options or ReadOptions(), siblings, replaces)
                if report.outcome != "loaded":
                    _erase_after(db, last)
            return report

        files = [report for path in paths for report in _each_file(path, attempt)]
    return LoadReport(files, dry_run)


def is_table_file(path: Path) -> bool:
    """By its name alone. Office lock files and hidden files are not."""
    return path.is_file() and path.suffix.lower() in _TABLE_SUFFIXES and not path.name.startswith(("~$", "."))


def _each_file(path: Path, attempt: Callable[[Path, set[int] | None], FileReport]) -> Iterator[FileReport]:
    if not path.is_dir():
        yield attempt(path, None)
        return
    siblings: set[int] = set()
    # By stem, so that life_history.csv comes before "life_history - Copy.csv".
    for item in sorted(path.iterdir(), key=lambda item: (item.stem, item.suffix)):
        if is_table_file(item):
            report = attempt(item, siblings)
            siblings.update([report.load_id] if report.load_id else [])
            yield report
        else:
            why = "It is a folder. Name it to load it." if item.is_dir() else "It is not a table file."
            yield FileReport(item.name, "passed_over", problems=[Problem("note", item.name, why)])


def _erase_after(db: Connection, last: int) -> None:
    """DuckDB has no savepoints, and a dry run shares one transaction among its files."""
    for name in ("loads", "load_contents", *(f"{table}_records" for table in TABLES)):
        db.execute(f"DELETE FROM {name} WHERE load_id > ?", [last])
    for name in ("supersessions", "standings"):
        db.execute(f"DELETE FROM {name} WHERE since > ?", [last])

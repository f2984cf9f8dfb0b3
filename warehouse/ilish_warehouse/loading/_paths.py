"""Loads files and folders, each file as one transaction."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from pathlib import Path

from ilish import TABLES, IlishError
from ilish_warehouse._database import Connection, Warehouse, last_load, transaction
from ilish_warehouse._problems import Problem
from ilish_warehouse.loading._asking import look_ahead
from ilish_warehouse.loading._history import require_standing
from ilish_warehouse.loading._one_file import load_file
from ilish_warehouse.loading._report import FileReport, LoadReport, readable
from ilish_warehouse.loading._terms import Terms
from ilish_warehouse.reading import Sheet, is_table_file

_NAMING = ("species", "gears", "groups")


def load(warehouse: Warehouse, paths: Iterable[Path], terms: Terms) -> LoadReport:
    """Load each file as one transaction. A dry run reports the same and keeps nothing."""
    dry_run, replaces = terms.dry_run, terms.replaces
    paths = list(paths)
    # Path.exists raises for a name that is too long.
    if absent := [readable(str(path)) for path in paths if not os.access(path, os.F_OK)]:
        raise IlishError(
            f"There is no file or folder {', '.join(absent)}. Check the path. Nothing was loaded."
        )
    if replaces is not None and (len(paths) != 1 or paths[0].is_dir()):
        raise IlishError("One file replaces one load. Name that file alone.")
    with warehouse.connect() as db, transaction(db, keep=False) if dry_run else nullcontext():
        if replaces is not None:
            require_standing(db, replaces)

        def attempt(path: Path, siblings: set[int] | None) -> FileReport:
            last, opened = last_load(db), list[Sheet]()

            def trial(other: Terms) -> FileReport:
                tried = load_file(db, path, other, siblings, opened)
                _erase_after(db, last)
                return tried

            with nullcontext() if dry_run else transaction(db):
                report = load_file(db, path, terms, siblings, opened)
                if report.outcome != "loaded":
                    _erase_after(db, last)
                if report.questions:
                    look_ahead(report, path, terms, trial)
            return report

        files = [report for path in paths for report in _each_file(path, attempt)]
    return LoadReport(files, dry_run)


def _each_file(path: Path, attempt: Callable[[Path, set[int] | None], FileReport]) -> Iterator[FileReport]:
    if not path.is_dir():
        yield attempt(path, None)
        return
    siblings: set[int] = set()
    # By stem, so that life_history.csv comes before "life_history - Copy.csv".
    for item in sorted(path.iterdir(), key=lambda item: (naming_turn(item), item.stem, item.suffix)):
        if is_table_file(item):
            report = attempt(item, siblings)
            siblings.update([report.load_id] if report.load_id else [])
            yield report
        else:
            why = "It is a folder. Name it to load it." if item.is_dir() else "It is not a table file."
            name = readable(item.name)
            yield FileReport(name, "passed_over", problems=[Problem("note", name, why)])


def naming_turn(path: Path) -> int:
    """Files that give the others' names their meaning go first."""
    stem = path.stem.lower()
    return _NAMING.index(stem) if stem in _NAMING else len(_NAMING)


def _erase_after(db: Connection, last: int) -> None:
    """DuckDB has no savepoints, and a dry run shares one transaction among its files."""
    for name in ("loads", "load_contents", "readings", *(f"{table}_records" for table in TABLES)):
        db.execute(f"DELETE FROM {name} WHERE load_id > ?", [last])
    for name in ("supersessions", "standings"):
        db.execute(f"DELETE FROM {name} WHERE since > ?", [last])

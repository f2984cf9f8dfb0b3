"""From a path to the tables in it, through the readers' hooks."""

import sys
from functools import cache
from pathlib import Path

import pluggy

from ilish import TABLES, IlishError, hookimpl, hookspec, load_plugins, suggest
from ilish_warehouse.reading import _limits
from ilish_warehouse.reading._delimited import read_delimited
from ilish_warehouse.reading._extract import Extract, Reading
from ilish_warehouse.reading._parquet import read_parquet
from ilish_warehouse.reading._sheet import NotATableError, Sheet
from ilish_warehouse.reading.layouts import LAYOUTS, read_layout, refusal

HELP_SHEET = "Read me"
_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xls", ".parquet")


class ReaderHooks:
    """What a package in the entry-point group `ilish.readers` may implement. It is asked first."""

    @hookspec
    def ilish_suffixes(self) -> list[str]:
        """The endings of the files that it opens, so that folders offer them."""
        raise NotImplementedError

    @hookspec(firstresult=True)
    def ilish_open_file(self, path: Path, reading: Reading) -> list[Sheet] | None:
        """The file's sheets of text, or None for a format that it does not know."""

    @hookspec(firstresult=True)
    def ilish_read_sheet(self, sheet: Sheet, reading: Reading) -> list[Extract] | None:
        """The sheet's tables, or None for a layout that it does not know."""


@hookimpl(trylast=True)
def ilish_open_file(path: Path, reading: Reading) -> list[Sheet]:
    """By the first bytes: many programs write text and call it .xls."""
    with path.open("rb") as file:
        start = file.read(4)
    if start in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
        from ilish_warehouse.reading._workbook import read_workbook  # slow to import

        return read_workbook(path, reading.options, reading.problems)
    return [
        read_parquet(path) if start == b"PAR1" else read_delimited(path, reading.options, reading.problems)
    ]


@hookimpl(trylast=True)
def ilish_read_sheet(sheet: Sheet, reading: Reading) -> list[Extract] | None:
    if (layout := reading.options.layout) and layout not in LAYOUTS:
        raise IlishError(f"No reader took the layout '{layout}'. {suggest(layout, LAYOUTS)}")
    return read_layout(sheet, reading)


@cache
def _readers() -> tuple[pluggy.PluginManager, dict[str, str]]:
    manager, faults = load_plugins("ilish.readers", ReaderHooks)
    manager.register(sys.modules[__name__])
    return manager, faults


def is_table_file(path: Path) -> bool:
    """By its name alone. Office lock files and hidden files are not."""
    suffixes = [*_SUFFIXES, *(suffix for more in _readers()[0].hook.ilish_suffixes() for suffix in more)]
    return path.is_file() and path.suffix.lower() in suffixes and not path.name.startswith(("~$", "."))


def find_tables(path: Path, reading: Reading) -> list[Extract]:
    """Raises NotATableError for a file of another kind, and IlishError for one that cannot be read."""
    manager, faults = _readers()
    for fault in faults.values():
        reading.problems.add("warning", fault)
    _limits.refuse_over(path.stat().st_size, _limits.FILE_BYTES, "bytes")
    sheets: list[Sheet] = manager.hook.ilish_open_file(path=path, reading=reading)
    extracts, passed = [], []
    for sheet in (sheet for sheet in sheets if sheet.name != HELP_SHEET):
        _limits.refuse_over(sheet.width, _limits.COLUMNS, "columns")
        try:
            if not (found := manager.hook.ilish_read_sheet(sheet=sheet, reading=reading)):
                raise refusal(sheet, reading)
            extracts += found
        except NotATableError as error:
            passed.append((sheet.name, error))
        except IlishError as error:
            reading.problems.add("error", str(error), sheet.name)
    if not extracts and not reading.problems.errors:
        raise passed[0][1] if passed else NotATableError("It is empty.")
    for name, why in passed:
        reading.problems.add("warning", f"This sheet was passed over. {why}", name)
    _check_values(extracts, reading)
    return extracts


def _check_values(extracts: list[Extract], reading: Reading) -> None:
    """A misspelt --set must not vanish."""
    tables = [extract.table for extract in extracts] or list(TABLES.values())
    known = {"stock", *(name for table in tables for name in table.names)}
    for name in reading.options.values:
        if name not in known and not any(table.covariates for table in tables):
            raise IlishError(
                f"A value is given for '{name}', which is no column of its table. {suggest(name, known)}"
            )

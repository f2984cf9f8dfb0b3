"""From a path to the tables in it, through the readers' hooks."""

import errno
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import pluggy

from ilish import TABLES, IlishError, hookimpl, hookspec, load_plugins, shortlist, suggest
from ilish_warehouse._questions import UnsureError
from ilish_warehouse.reading import _limits
from ilish_warehouse.reading._archive import is_archive, read_archive
from ilish_warehouse.reading._delimited import read_delimited
from ilish_warehouse.reading._extract import Extract, Reading
from ilish_warehouse.reading._forms import join_repeats
from ilish_warehouse.reading._literature import read_literature
from ilish_warehouse.reading._options import ReadOptions
from ilish_warehouse.reading._parquet import read_parquet
from ilish_warehouse.reading._plan import ACROSS, IGNORED, signature
from ilish_warehouse.reading._sheet import NotATableError, Sheet, UnfamiliarError
from ilish_warehouse.reading._synthesis import read_synthesis
from ilish_warehouse.reading.layouts._headings import column_name
from ilish_warehouse.reading.layouts._planning import LAYOUTS, plan_sheet

HELP_SHEET = "Read me"
UNREADABLE = "It could not be read"
_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet")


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
    if start == b"PK\x03\x04" and is_archive(path):
        return read_archive(path, reading, _has_table_name, _open)
    if start in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
        from ilish_warehouse.reading._workbook import read_workbook  # slow to import

        return read_workbook(path, reading.options, reading.problems)
    return [read_parquet(path)] if start == b"PAR1" else read_synthesis(path) or [_read_text(path, reading)]


def _read_text(path: Path, reading: Reading) -> Sheet:
    """Headers can be recalled only once they are decoded, so each remembered code page is tried."""
    try:
        return read_delimited(path, reading.options, reading.problems)
    except UnsureError:
        for encoding, known in () if reading.options.encoding else reading._encodings:
            with suppress(IlishError):
                sheet = read_delimited(path, ReadOptions(encoding=encoding), reading.problems)
                if known in map(signature, sheet.head):
                    return sheet
        raise


@hookimpl(trylast=True)
def ilish_read_sheet(sheet: Sheet, reading: Reading) -> list[Extract] | None:
    for layout in filter(None, (reading.options.layout, *reading.options.layouts.values())):
        if layout not in (*LAYOUTS, IGNORED):
            raise IlishError(f"No reader took the layout '{layout}'. {suggest(layout, LAYOUTS)}")
    return read_literature(sheet, reading) or plan_sheet(sheet, reading)


@cache
def _readers() -> tuple[pluggy.PluginManager, dict[str, str]]:
    manager, faults = load_plugins("ilish.readers", ReaderHooks)
    manager.register(sys.modules[__name__])
    return manager, faults


def is_table_file(path: Path) -> bool:
    """By its name alone. Office lock files and hidden files are not."""
    return path.is_file() and _has_table_name(path.name)


def _has_table_name(name: str) -> bool:
    suffixes = [*_SUFFIXES, *(suffix for more in _readers()[0].hook.ilish_suffixes() for suffix in more)]
    return Path(name).suffix.lower() in suffixes and not name.startswith(("~$", "."))


def _open(path: Path, reading: Reading) -> list[Sheet]:
    sheets: list[Sheet] = _readers()[0].hook.ilish_open_file(path=path, reading=reading)
    return [sheet for sheet in sheets if sheet.name != HELP_SHEET]


def refuse_size(path: Path) -> None:
    _limits.refuse_over(path.stat().st_size, _limits.FILE_BYTES, "bytes")


@contextmanager
def explained() -> Iterator[None]:
    """Whatever a damaged file makes a library raise, it is that file's fault and stops no other."""
    try:
        yield
    except (IlishError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # a panic in a compiled reader is no Exception
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise
        cause = f"{type(error).__name__}: {(str(error).splitlines() or [''])[0][:200]}"
        raise IlishError(
            f"{UNREADABLE} ({cause}). It may be damaged. Save it again, as CSV if you can."
        ) from error


def find_tables(path: Path, reading: Reading) -> list[Extract]:
    """Raises NotATableError for a file of another kind, and IlishError for one that cannot be read."""
    with explained():
        return _find_tables(path, reading)


def _find_tables(path: Path, reading: Reading) -> list[Extract]:
    manager, faults = _readers()
    problems = reading.problems
    for fault in faults.values():
        problems.add("warning", fault)
    refuse_size(path)
    sheets = reading._opened or join_repeats(_open(path, reading), problems)
    reading._opened[:] = sheets
    extracts: list[Extract] = []
    passed: list[tuple[Sheet, NotATableError]] = []
    for sheet in sheets:
        _limits.refuse_over(sheet.width, _limits.COLUMNS, "columns")
        try:
            own = reading._recall(sheet, reading)
            if not (found := manager.hook.ilish_read_sheet(sheet=sheet, reading=own)):
                raise NotATableError("A reader found nothing in it.")
            extracts += found
        except NotATableError as error:
            passed.append((sheet, error))
        except UnsureError as error:
            problems.ask(error.questions, sheet.name)
        except IlishError as error:
            problems.add("error", str(error), sheet.name)
    if not extracts and not problems.errors:
        # The likeliest table is one that can be asked about, and among those the fullest.
        passed.sort(key=lambda pair: (not isinstance(pair[1], UnfamiliarError), -_filled(pair[0])))
        raise passed[0][1] if passed else NotATableError("It is empty.")
    for sheet, why in passed:
        cause = why.questions[0].text if isinstance(why, UnfamiliarError) else why
        problems.add("warning", f"This sheet was passed over. {cause}", sheet.name)
    if not extracts and not problems.questions and any(sheet._member for sheet in sheets):
        problems.add("error", "No file in this zip archive can be loaded.")
    _check_values(extracts, reading)
    _check_headers(reading)
    return extracts


def _filled(sheet: Sheet) -> int:
    return sum(bool(cell) for row in sheet.head for cell in row)


def _check_headers(reading: Reading) -> None:
    """Nor must a misspelt --map or --unit."""
    headers = {column_name(column.header) for plan in reading._plans for column in plan.columns}
    named = [name for name in (*reading.options.columns, *reading.options.units) if name != ACROSS]
    if headers and (absent := [f"'{name}'" for name in named if column_name(name) not in headers]):
        reading.problems.add("warning", f"It has no column {shortlist(absent)}, so that answer is not used.")


def _check_values(extracts: list[Extract], reading: Reading) -> None:
    """A misspelt --set must not vanish."""
    tables = [extract.table for extract in extracts] or list(TABLES.values())
    known = {"stock", "date", "year", "month", *(name for table in tables for name in table.names)}
    for name in reading.options.values:
        if name not in known and not any(table.covariates for table in tables):
            raise IlishError(
                f"A value is given for '{name}', which is no column of its table. {suggest(name, known)}"
            )

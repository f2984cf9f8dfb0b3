"""From a path to the tables in it."""

from pathlib import Path

from ilish import IlishError
from ilish_warehouse._problems import Problems
from ilish_warehouse.reading._delimited import read_delimited
from ilish_warehouse.reading._extract import Extract
from ilish_warehouse.reading._long import read_long
from ilish_warehouse.reading._options import ReadOptions

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")


def find_tables(path: Path, options: ReadOptions, problems: Problems) -> list[Extract]:
    """Raises NotATableError for a file of another kind, and IlishError for a table that cannot be read."""
    if path.suffix.lower() in _WORKBOOKS:
        raise IlishError('Workbooks are not read. Save each sheet as "CSV UTF-8".')
    return [read_long(read_delimited(path, options, problems), problems)]

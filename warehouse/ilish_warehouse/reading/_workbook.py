"""Reads Excel workbooks into sheets."""

import re
import zipfile
from functools import reduce
from pathlib import Path

import fastexcel
import polars as pl

from ilish import IlishError, shortlist, suggest
from ilish_warehouse._problems import Problems
from ilish_warehouse.reading import _limits
from ilish_warehouse.reading._options import ReadOptions
from ilish_warehouse.reading._sheet import NotATableError, Sheet

_CELL = re.compile(rb"""\sr=["']([A-Za-z]{1,3})(\d{1,9})["']""")
_DAMAGED = (
    "It cannot be opened as a workbook. It may be damaged or have a password. Save it again from Excel."
)


def read_workbook(path: Path, options: ReadOptions, problems: Problems) -> list[Sheet]:
    try:
        if zipfile.is_zipfile(path) or path.read_bytes()[:2] == b"PK":
            _check_package(path)
        book = fastexcel.read_excel(path.read_bytes())
        if options.sheet and options.sheet not in book.sheet_names:
            raise IlishError(f"It has no sheet '{options.sheet}'. {suggest(options.sheet, book.sheet_names)}")
        sheets = (
            _read_sheet(book, name, options, problems)
            for name in book.sheet_names
            if options.sheet in (None, name)
        )
        return [sheet for sheet in sheets if sheet]
    except (fastexcel.FastExcelError, zipfile.BadZipFile, RuntimeError, EOFError):
        raise IlishError(_DAMAGED) from None


def _check_package(path: Path) -> None:
    with zipfile.ZipFile(path) as package:
        parts = package.infolist()
        if "xl/workbook.xml" not in package.namelist():
            raise NotATableError(
                f"It is a zip archive of {shortlist(package.namelist(), most=3)}, not a table. Unpack it "
                "first."
            )
        _limits.refuse_over(
            sum(part.file_size for part in parts), _limits.UNPACKED_BYTES, "bytes when unpacked"
        )
        for part in parts:
            if part.filename.startswith("xl/worksheets/"):
                _check_extent(package, part)


def _check_extent(package: zipfile.ZipFile, part: zipfile.ZipInfo) -> None:
    """The reader fills the whole rectangle, so one value in a far corner could take all the memory."""
    rows = columns = 0
    with package.open(part) as file:
        tail = b""
        while block := file.read(1 << 22):
            # Formatting alone leaves empty cells, which cost nothing.
            text, tail = re.sub(rb"<c [^<>]*/>", b"", tail + block).rpartition(b"<")[::2]
            cells = _CELL.findall(text)
            rows = max([rows, *(int(row) for _, row in cells)])
            letters = {name.upper() for name, _ in cells}
            columns = max(
                [
                    columns,
                    *(reduce(lambda total, letter: 26 * total + letter - 64, name, 0) for name in letters),
                ]
            )
            tail = b"<" + tail[-_limits.LINE_CHARACTERS :]
            _limits.refuse_over(columns, _limits.COLUMNS, "columns")
            _limits.refuse_over(rows * columns, _limits.CELLS, "cells in a sheet")


def _read_sheet(
    book: fastexcel.ExcelReader, name: str, options: ReadOptions, problems: Problems
) -> Sheet | None:
    as_text = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
    if not as_text.height or not as_text.width:
        return None
    if as_text.visible != "visible" and not options.sheet:
        problems.add("warning", "It is hidden, and was passed over. To load it, name it with --sheet.", name)
        return None
    batch, errors = as_text.to_arrow_with_errors()
    numbers = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="float").to_polars()
    columns = [_exact(text, number) for text, number in zip(pl.DataFrame(batch), numbers, strict=True)]
    for error in errors.errors if errors else []:
        row, column = error.position
        columns[column][row] = (
            "#N/A" if "(NA)" in error.detail else "#ERROR"
        )  # else it would pass for a blank
    cells = pl.DataFrame(columns)
    return Sheet.of(name, lambda: iter([cells]))


def _exact(text: pl.Series, number: pl.Series) -> pl.Series:
    """The reader's text rounds to nine decimals, and gives every date a time."""
    rounded = (text.cast(pl.Float64, strict=False) != number).fill_null(False)
    return number.cast(pl.String).zip_with(rounded, text.str.strip_suffix(" 00:00:00"))

"""Reads Excel and OpenDocument workbooks into sheets."""

import zipfile
from pathlib import Path

import fastexcel
import polars as pl

from ilish import IlishError, suggest
from ilish_warehouse._problems import Problems
from ilish_warehouse.reading._extents import DAMAGED, check_binary, check_package
from ilish_warehouse.reading._options import ReadOptions
from ilish_warehouse.reading._sheet import Sheet


def read_workbook(path: Path, options: ReadOptions, problems: Problems) -> list[Sheet]:
    content = path.read_bytes()
    try:
        if content.startswith(b"PK"):
            with zipfile.ZipFile(path) as package:
                check_package(package)
        else:
            check_binary(content)
        book = fastexcel.read_excel(content)
        if options.sheet and options.sheet not in book.sheet_names:
            raise IlishError(f"It has no sheet '{options.sheet}'. {suggest(options.sheet, book.sheet_names)}")
        sheets = (
            _read_sheet(book, name, options, problems)
            for name in book.sheet_names
            if options.sheet in (None, name)
        )
        return [sheet for sheet in sheets if sheet]
    except (fastexcel.FastExcelError, *DAMAGED):
        raise IlishError(
            "It cannot be opened as a workbook. It may be damaged or have a password. Save it "
            "again from Excel."
        ) from None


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
    return number.cast(pl.String).zip_with(
        rounded, text.str.strip_suffix(" 00:00:00").str.strip_suffix("T00:00:00")
    )

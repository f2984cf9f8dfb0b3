"""One path from any file to typed records: file, sheets of text, extracts, records."""

from ilish_warehouse.reading._conventions import decide_conventions
from ilish_warehouse.reading._extract import PROBLEM, REST_OF, STRAY, Batch, Extract, Reading
from ilish_warehouse.reading._files import HELP_SHEET, find_tables, is_table_file
from ilish_warehouse.reading._limits import FILE_BYTES
from ilish_warehouse.reading._options import (
    CatchUnit,
    DateOrder,
    DecimalMark,
    LengthIs,
    LengthUnit,
    ReadOptions,
)
from ilish_warehouse.reading._records import records
from ilish_warehouse.reading._sheet import ROW, NotATableError, Sheet
from ilish_warehouse.reading.layouts import LAYOUTS

__all__ = [
    "FILE_BYTES",
    "HELP_SHEET",
    "LAYOUTS",
    "PROBLEM",
    "REST_OF",
    "ROW",
    "STRAY",
    "Batch",
    "CatchUnit",
    "DateOrder",
    "DecimalMark",
    "Extract",
    "LengthIs",
    "LengthUnit",
    "NotATableError",
    "ReadOptions",
    "Reading",
    "Sheet",
    "decide_conventions",
    "find_tables",
    "is_table_file",
    "records",
]

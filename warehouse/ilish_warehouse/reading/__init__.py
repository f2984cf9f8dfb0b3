"""One path from any file to typed records: file, sheets of text, extracts, records."""

from ilish_warehouse.reading._cells import decide_conventions
from ilish_warehouse.reading._extract import Extract
from ilish_warehouse.reading._files import find_tables
from ilish_warehouse.reading._options import DateOrder, DecimalMark, ReadOptions
from ilish_warehouse.reading._records import Batch, records
from ilish_warehouse.reading._sheet import NotATableError

__all__ = [
    "Batch",
    "DateOrder",
    "DecimalMark",
    "Extract",
    "NotATableError",
    "ReadOptions",
    "decide_conventions",
    "find_tables",
    "records",
]

"""The built-in layouts. Each takes a sheet, and returns its tables or None if the sheet is not its kind."""

from ilish import TABLES
from ilish_warehouse.reading._extract import Extract, Reading
from ilish_warehouse.reading._sheet import Sheet
from ilish_warehouse.reading.layouts import _tools
from ilish_warehouse.reading.layouts._long import read_long, refusal
from ilish_warehouse.reading.layouts._wide import read_across_time, read_species_across

__all__ = ["LAYOUTS", "read_layout", "refusal"]

LAYOUTS = (*TABLES, *_tools.LAYOUTS)


def read_layout(sheet: Sheet, reading: Reading) -> list[Extract] | None:
    # A data row of a long table can look like a wide one's header, so the long layout goes first.
    layouts = [
        _tools.refuse_datras,
        _tools.read_cmsy,
        read_long,
        read_species_across,
        read_across_time,
        _tools.read_jabba,
        _tools.read_lbspr,
    ]
    if reading.options.layout in _tools.LAYOUTS:
        layouts = [_tools.read_jabba, _tools.read_lbspr]
    return next((found for layout in layouts if (found := layout(sheet, reading))), None)

"""Reads published studies, as FishBase and SeaLifeBase export them or as typed, and paired lengths."""

from ilish_warehouse.reading._extract import Extract, Reading
from ilish_warehouse.reading._literature._exports import read_export
from ilish_warehouse.reading._literature._headed import Headed
from ilish_warehouse.reading._literature._typed import read_typed
from ilish_warehouse.reading._plan import IGNORED
from ilish_warehouse.reading._sheet import Sheet

__all__ = ["read_literature"]

_TITLE_ROWS = 5  # that may stand above the header


def read_literature(sheet: Sheet, reading: Reading) -> list[Extract] | None:
    """None for a sheet of any other kind."""
    for row in range(1, min(len(sheet.head), _TITLE_ROWS + 1) + 1):
        headed = Headed(sheet, reading, row)
        if headed.layout == IGNORED:
            return None
        if extract := read_export(headed) or read_typed(headed):
            return [extract]
    return None

"""The built-in layouts, which are all read through one plan."""

from ilish import IlishError
from ilish_warehouse.reading._extract import Extract, Reading
from ilish_warehouse.reading._sheet import NotATableError, Sheet
from ilish_warehouse.reading.layouts._planning import LAYOUTS, plan_sheet

__all__ = ["LAYOUTS", "read_layout", "refusal"]


def read_layout(sheet: Sheet, reading: Reading) -> list[Extract] | None:
    """The sheet's tables, or None if it holds none that is known."""
    try:
        return plan_sheet(sheet, reading)
    except NotATableError:
        return None


def refusal(sheet: Sheet, reading: Reading) -> IlishError:
    """Why the sheet cannot be read."""
    try:
        plan_sheet(sheet, reading)
    except IlishError as error:
        return error
    return NotATableError("No reader took it.")

"""Limits well above real use. Past one, a file is refused before it can exhaust the machine."""

from ilish import IlishError

FILE_BYTES = 4_000_000_000
ROWS = 50_000_000
COLUMNS = 2_000
LINE_CHARACTERS = 1_000_000
UNPACKED_BYTES = 1_000_000_000
TEXT_BYTES = 250_000_000  # in a workbook's cells, with each repeat of a shared string
NAME_CHARACTERS = 300
ARCHIVE_FILES = 500
CELLS = 25_000_000  # in a sheet of a workbook, which is read whole


def refuse_over(found: int, limit: int, what: str) -> None:
    if found > limit:
        raise IlishError(f"It passes the limit of {limit:,} {what}. Split it, or delete what is not data.")

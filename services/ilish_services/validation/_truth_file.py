"""Reads the known answers, and picks stocks by them."""

import csv
import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ilish import IlishError, suggest

QUESTIONS = ("spr", "b_bmsy")
_BLANKS = ("", "NA")


@dataclass(frozen=True)
class TruthRow:
    """`values` holds the questions whose answer is known, and `cells` the whole row as text."""

    stock: str
    values: Mapping[str, float]
    cells: Mapping[str, str]

    @property
    def species(self) -> str:
        """Stocks of one species are not independent. A stock without one stands alone."""
        species = self.cells.get("species", "")
        return self.stock if species in _BLANKS else species


def read_truth(path: Path) -> list[TruthRow]:
    """The rows that know at least one answer."""
    header, *lines = _lines(path) or [[]]
    header = [name.strip() for name in header]
    if "stock" not in header or not set(QUESTIONS).intersection(header):
        raise IlishError(
            f"{path} needs the column stock, and spr or b_bmsy or both, with commas between. "
            f"Its header is: {','.join(header)}"
        )
    rows: dict[str, TruthRow] = {}
    for number, line in enumerate(lines, 2):
        if not any(cell.strip() for cell in line):
            continue
        place = f"{path}, row {number}"
        if len(line) != len(header):
            raise IlishError(f"{place} has {len(line)} cells under {len(header)} headings. Correct it.")
        cells = {name: cell.strip() for name, cell in zip(header, line, strict=True)}
        if not (stock := cells["stock"]) or stock in rows:
            raise IlishError(f"{place}: the stock '{stock}' is blank or repeated. Give each stock one row.")
        known = [name for name in QUESTIONS if cells.get(name, "") not in _BLANKS]
        rows[stock] = TruthRow(stock, {name: _value(name, cells[name], place) for name in known}, cells)
    if not any(row.values for row in rows.values()):
        raise IlishError(f"{path} has no value of spr or b_bmsy. Fill in the known answers.")
    return [row for row in rows.values() if row.values]


def pick(rows: Sequence[TruthRow], stocks: Collection[str], where: Collection[str]) -> list[TruthRow]:
    """`where` holds COLUMN=VALUE. A row must match in every column named, by any of that column's values."""
    wanted: dict[str, set[str]] = defaultdict(set)
    for condition in [*(f"stock={name}" for name in stocks), *where]:
        column, equals, value = condition.partition("=")
        if not equals:
            raise IlishError(f"Write '{condition}' as COLUMN=VALUE.")
        require_column(rows, column)
        if value not in (present := {row.cells[column] for row in rows}):
            raise IlishError(f"No known answer has the {column} '{value}'. {suggest(value, present)}")
        wanted[column].add(value)
    picked = [row for row in rows if all(row.cells[column] in own for column, own in wanted.items())]
    if not picked:
        raise IlishError("No stock meets all the conditions. Leave one out.")
    return picked


def require_column(rows: Sequence[TruthRow], column: str) -> None:
    if column not in rows[0].cells:
        raise IlishError(f"The truth has no column '{column}'. {suggest(column, rows[0].cells)}")


def _lines(path: Path) -> list[list[str]]:
    if not path.is_file():
        raise IlishError(f"There is no file {path}. Name the CSV file of known answers.")
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            return list(csv.reader(file))
    except (UnicodeDecodeError, csv.Error):
        raise IlishError(f"{path} is not a UTF-8 CSV file. Save it as one.") from None


def _value(question: str, text: str, place: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if question == "spr" and not 0 <= value <= 1:
        raise IlishError(f"{place}: spr is '{text}'. Give a share from 0 to 1, or leave it blank.")
    if not 0 <= value < math.inf:
        raise IlishError(f"{place}: {question} is '{text}'. Give a number from 0 up, or leave it blank.")
    return value

"""How one table of a sheet is read: what it holds, its shape, and each column's role and unit."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from ilish_warehouse.reading._months import month_named
from ilish_warehouse.reading._units import words_of

UNUSED, IGNORED, ACROSS = "keep", "ignore", "across"  # roles beside the tables' own columns


@dataclass(frozen=True)
class PlannedColumn:
    """`role` is a word that --map takes. `units` lists the usual ones, if the role needs a unit."""

    header: str
    role: str
    evidence: str
    unit: str | None = None
    units: tuple[str, ...] = ()
    examples: tuple[str, ...] = ()


@dataclass(frozen=True)
class Plan:
    """`table` is None while it is not known. `answers` are the options that bore on this table."""

    sheet: str | None
    row: int
    table: str | None
    shape: str
    evidence: str
    columns: list[PlannedColumn]
    signature: str
    answers: dict[str, Any] = field(default_factory=dict)

    def folded(self) -> list[PlannedColumn]:
        """The columns, with one standing for all the dates or lengths across the top that share a unit."""
        across = [column for column in self.columns if column.role == ACROSS]
        if len(across) < 2 or len({column.unit for column in across}) > 1 or not self.is_one_series:
            return self.columns
        one = replace(across[0], header=f"{across[0].header} ... {across[-1].header}")
        return [
            one if column is across[0] else column
            for column in self.columns
            if column not in across[1:] or column is across[0]
        ]

    @property
    def is_one_series(self) -> bool:
        """Whether the columns across the top take one answer for their unit."""
        return self.shape in ("dates across", "lengths across", "a fish in each cell")


def timeless(text: str) -> str:
    """A header or a file's name without the dates that change from one month to the next."""
    words = words_of(
        re.sub(r"(?i)(?<![a-z])(?:month|week|day|fy|[qxy])?\d+(?:[pre]\b|\W*\(\w+\.?\))?", " ", text)
    )
    words = [re.sub(r"\d{4,}", "", word) for word in words]
    return " ".join(word for word in words if word and not month_named(word))


def signature(header: Iterable[str]) -> str:
    """The same for the same headers in any order, whichever dates or length classes run across them."""
    names = sorted({timeless(cell) for cell in header if cell})
    return hashlib.sha256("\n".join(names).encode()).hexdigest()[:24]

"""A grid of text cells: what every file format is reduced to."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self

import polars as pl

from ilish import IlishError
from ilish_warehouse._questions import UnsureError

ROW = "#row"  # no header can become this name
HEAD_ROWS = 60


class NotATableError(IlishError):
    """The file is something else. In a folder it is passed over."""


class UnfamiliarError(UnsureError, NotATableError):
    """Nothing shows that it is a table. Only a file that the user has named is asked about."""


@dataclass(frozen=True)
class Sheet:
    """`head` is the first rows, as trimmed text.

    `batches` yields all rows, the head too, as frames of `ROW` and a text column for each of
    `cell_names`. A last column holds whatever lies beyond the head's width. A sheet with no
    `delimiter` had typed cells, and its numbers are written with a decimal point.
    """

    name: str | None
    head: list[list[str]]
    batches: Callable[[], Iterator[pl.DataFrame]]
    delimiter: str | None = None
    _member: str | None = None  # the file that holds it, within a zip archive

    @classmethod
    def of(cls, name: str | None, parts: Callable[[], Iterator[pl.DataFrame]]) -> Self:
        """A sheet from frames of text whose rows follow on from row 1. `parts` must yield at least one."""
        first = next(parts())
        head = [[(cell or "").strip() for cell in row] for row in first.head(HEAD_ROWS).iter_rows()]
        *names, overflow = cell_names(first.width)

        def batches() -> Iterator[pl.DataFrame]:
            done = 0
            for part in parts():
                cells = part.rename(dict(zip(part.columns, names, strict=True)))
                yield cells.with_columns(pl.lit(None, pl.String).alias(overflow)).with_row_index(
                    ROW, done + 1
                )
                done += part.height

        return cls(name, head, batches)

    @property
    def width(self) -> int:
        return max(map(len, self.head), default=0)

    def below(self, row: int) -> Iterator[pl.DataFrame]:
        """The batches without rows 1 to `row`."""
        return (batch.filter(pl.col(ROW) > row) for batch in self.batches())


def cell_names(width: int) -> list[str]:
    """The columns of a batch, with the one for overflow."""
    return [f"#{index}" for index in range(width + 1)]

"""A grid of text cells: what every file format is reduced to."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import polars as pl

from ilish import IlishError

ROW = "#row"  # no header can become this name
HEAD_ROWS = 60


class NotATableError(IlishError):
    """The file is something else. In a folder it is passed over."""


@dataclass(frozen=True)
class Sheet:
    """`head` is the first rows, as trimmed text.

    `batches` yields all rows, the head too, as frames of `ROW` and a text column for each of
    `cell_names`. A last column holds whatever lies beyond the head's width.
    """

    name: str | None
    head: list[list[str]]
    batches: Callable[[], Iterator[pl.DataFrame]]
    delimiter: str | None = None

    @property
    def width(self) -> int:
        return max(map(len, self.head), default=0)


def cell_names(width: int) -> list[str]:
    """The columns of a batch, with the one for overflow."""
    return [f"#{index}" for index in range(width + 1)]

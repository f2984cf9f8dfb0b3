"""Reads CSV and its relatives into a sheet."""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TextIO

import polars as pl

from ilish import IlishError
from ilish_warehouse._problems import Problems
from ilish_warehouse.reading import _limits
from ilish_warehouse.reading._encoding import find_encoding
from ilish_warehouse.reading._options import ReadOptions
from ilish_warehouse.reading._sheet import HEAD_ROWS, ROW, Sheet, cell_names

_DELIMITERS = ",;\t|"
_CHUNK_CHARACTERS = 1 << 24
_KEPT_BYTES = 100_000_000
_SLOW_BATCH_CELLS = 1_000_000


def read_delimited(path: Path, options: ReadOptions, problems: Problems) -> Sheet:
    encoding, example = find_encoding(path, options.encoding)
    if example:
        problems.add(
            "warning",
            f"The file is not UTF-8. It was read as Windows-1252, which gives '{example}'. "
            "If that is misspelt, name the code page with --encoding.",
        )
    with path.open(encoding=encoding) as file:
        start = file.read(1 << 20)
    _refuse_long_lines(start)
    delimiter = _delimiter(start)
    head = [[cell.strip() for cell in cells] for cells in _head(start, delimiter)]
    width = max(map(len, head), default=0)
    _limits.refuse_over(width, _limits.COLUMNS, "columns")
    # A file is gone through for its plan, its conventions and its rows. All but the largest are split once.
    kept: list[pl.DataFrame] | None = [] if path.stat().st_size <= _KEPT_BYTES else None

    def split() -> Iterator[pl.DataFrame]:
        first = 1
        with path.open(encoding=encoding) as file:
            for cells in _cells(file, delimiter, width):
                yield cells.with_row_index(ROW, first)
                first += cells.height

    def batches() -> Iterator[pl.DataFrame]:
        if kept is not None and not kept:
            kept.extend(list(split()))
        return split() if kept is None else iter(kept)

    return Sheet(None, head, batches, delimiter)


def _refuse_long_lines(text: str) -> None:
    """One look for a line's end in each stretch, since splitting the text would take far longer."""
    start = 0
    while len(text) - start > _limits.LINE_CHARACTERS:
        end = text.rfind("\n", start, start + _limits.LINE_CHARACTERS + 1)
        _limits.refuse_over(len(text) * (end < 0), _limits.LINE_CHARACTERS, "characters in a line")
        start = end + 1


def _head(start: str, delimiter: str) -> list[list[str]]:
    rows: list[list[str]] = []
    try:
        rows.extend(
            itertools.islice(
                csv.reader(io.StringIO(start), delimiter=delimiter, skipinitialspace=True), HEAD_ROWS
            )
        )
    except csv.Error:
        return rows  # the full pass names the row
    return rows


def _delimiter(start: str) -> str:
    """The mark that splits some line into the most words. Numbers hold commas, but headers seldom do."""
    if stated := re.match(r'"?sep=(.)"?\n', start):
        return stated[1]

    def score(mark: str) -> tuple[int, int]:
        widths = [len(cells) for cells in _head(start, mark) if any(cells)]
        usual = max(sorted(set(widths), reverse=True), key=widths.count, default=0)
        return (widths.count(usual), usual) if usual > 1 else (0, max(widths, default=0))

    return max(_DELIMITERS, key=score)


def _cells(file: TextIO, delimiter: str, width: int) -> Iterator[pl.DataFrame]:
    """Polars reads regular chunks. From the first irregular one, the csv module reads as Excel would."""
    done, chunks = 0, _chunks(file, width)
    for chunk, count in chunks:
        if (cells := _regular(chunk, count, delimiter, width)) is None:
            lines = (
                line for text, _ in itertools.chain([(chunk, count)], chunks) for line in io.StringIO(text)
            )
            yield from _irregular(lines, delimiter, width, done)
            return
        done += cells.height
        yield cells


def _chunks(file: TextIO, width: int) -> Iterator[tuple[str, int]]:
    """Whole lines, and their count. Short ones are filled out, which could take all the memory."""
    while chunk := file.read(_CHUNK_CHARACTERS):
        chunk += file.readline(_limits.LINE_CHARACTERS + 1)
        _refuse_long_lines(chunk)
        count = chunk.count("\n") + (not chunk.endswith("\n"))
        padding = count * width - len(chunk)
        _limits.refuse_over(padding, _limits.CELLS, "cells left off the ends of short lines")
        yield chunk, count


def _regular(chunk: str, lines: int, delimiter: str, width: int) -> pl.DataFrame | None:
    """The chunk's cells, unless a stray quote or a long row could make polars split them wrongly."""
    mark = re.escape(delimiter)
    cell = f'(?:"(?:[^"\\n]|"")*"|[^"\\n{mark}]*)'
    if '"' in chunk and not pl.Series([chunk]).str.contains(f"^{cell}(?:[\\n{mark}]{cell})*$").item():
        return None
    *names, overflow = cell_names(width)
    try:
        cells = pl.read_csv(
            f"{delimiter.join(names)}\n{chunk}".encode(), separator=delimiter, infer_schema=False
        )
    except pl.exceptions.PolarsError:
        return None
    if cells.height != lines:
        return None
    return cells.with_columns(pl.lit(None, pl.String).alias(overflow))


def _irregular(lines: Iterable[str], delimiter: str, width: int, done: int) -> Iterator[pl.DataFrame]:
    schema = dict.fromkeys(cell_names(width), pl.String)
    rows: list[list[str | None]] = []
    trimmed = (re.sub(f'" +(?=[\\n{re.escape(delimiter)}]|$)', '"', line) for line in lines)
    try:
        for cells in csv.reader(trimmed, delimiter=delimiter, skipinitialspace=True, strict=True):
            padding = [None] * (width - len(cells))
            rows.append([*cells[:width], *padding, delimiter.join(filter(str.strip, cells[width:]))])
            if len(rows) * (width + 1) >= _SLOW_BATCH_CELLS:
                yield pl.DataFrame(rows, schema, orient="row")
                done, rows = done + len(rows), []
    except csv.Error as error:
        raise IlishError(
            f"Row {done + len(rows) + 1} cannot be split into cells ({error}). Look for a quotation mark "
            "that is not closed."
        ) from None
    yield pl.DataFrame(rows, schema, orient="row")

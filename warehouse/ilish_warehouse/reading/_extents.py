"""Measures a workbook before it is read.

The reader fills each sheet's whole rectangle and copies a shared string into every cell that names it, so
a file of a few kilobytes could take all the memory.
"""

import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache, reduce
from typing import IO
from xml.parsers import expat

from ilish_warehouse.reading import _limits

DAMAGED = (zipfile.BadZipFile, zlib.error, expat.ExpatError, RuntimeError, EOFError, ValueError)

_PREFIX = rb"(?:[\w.-]+:)?"
_EMPTY_CELL = re.compile(rb'<c r="[A-Z]+\d+"[^<>]*/>')  # formatting alone, which costs nothing
_ANY_CELL = re.compile(rb"<" + _PREFIX + rb"c[\s>/]")
_PLACED_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,9})"')
_SHARED = re.compile(
    rb"""t\s*=\s*["']s["'][^<>]*>(?:\s*<"""
    + _PREFIX
    + rb"""f[^<]*(?:</[^<]*)?)?\s*<"""
    + _PREFIX
    + rb"v[^<>]*>\s*(\d{1,9})"
)
_Start = Callable[[str, dict[str, str]], None]


def is_workbook(package: zipfile.ZipFile) -> bool:
    names = set(package.namelist())
    return "xl/workbook.xml" in names or {"mimetype", "content.xml"} <= names


def check_size(package: zipfile.ZipFile) -> None:
    unpacked = sum(part.file_size for part in package.infolist())
    _limits.refuse_over(unpacked, _limits.UNPACKED_BYTES, "bytes when unpacked")


def check_package(package: zipfile.ZipFile) -> None:
    check_size(package)
    parts = package.infolist()
    if "content.xml" in package.namelist():
        with package.open("content.xml") as file:
            _OpenDocument().measure(file)
    lengths: list[int] = []
    for part in parts:
        if part.filename.lower().endswith("sharedstrings.xml"):
            with package.open(part) as file:
                lengths = _string_lengths(file)
    cells = text = 0
    # A sheet may be stored under any name, so every part is looked at.
    for part in parts:
        with package.open(part) as file:
            extent, more, regular = _scan(file, lengths)
        if not regular and b"sheetData" in package.read(part)[: 1 << 24]:
            with package.open(part) as file:
                extent = _counted_extent(file)
        cells, text = cells + extent, text + more
        _limits.refuse_over(cells, 2 * _limits.CELLS, "cells in a workbook")
        _refuse_text(text)


def check_binary(content: bytes) -> None:
    """An .xls sheet has few enough cells. Its longest text, in all that name a shared one, is a bound."""
    runs = re.findall(rb"[ -~\xa0-\xff]{500,}|(?:[^\x00][\x00-\x0f]){500,}", content)
    longest = max((len(run) for run in runs if len(set(run)) > 1 or run[0] != 0xFF), default=0)
    # A string of over 8,000 bytes is stored in several pieces.
    _refuse_text(longest * (4 if longest > 8000 else 1) * content.count(b"\xfd\x00\x0a\x00") // 4)


def _refuse_text(size: int) -> None:
    _limits.refuse_over(size, _limits.TEXT_BYTES, "characters in a workbook's cells")


def _refuse_extent(rows: int, columns: int) -> int:
    _limits.refuse_over(columns, _limits.COLUMNS, "columns")
    _limits.refuse_over(rows * columns, _limits.CELLS, "cells in a sheet")
    return rows * columns


@cache
def _column_number(letters: bytes) -> int:
    return reduce(lambda total, letter: 26 * total + letter - 64, letters.upper(), 0)


def _pieces(file: IO[bytes]) -> Iterator[bytes]:
    """Blocks that end between two cells."""
    tail = b""
    while block := file.read(1 << 22):
        text = tail + block
        end = max(text.rfind(b"<c "), len(text) - 4096, 0)
        yield text[:end]
        tail = text[end:]
    yield tail


def _scan(file: IO[bytes], lengths: list[int]) -> tuple[int, int, bool]:
    """The cells of the rectangle, the shared text in them, and whether every cell states its place."""
    rows = columns = text = 0
    regular = True
    for piece in _pieces(file):
        piece = _EMPTY_CELL.sub(b"", piece)
        cells = _PLACED_CELL.findall(piece)
        regular &= len(cells) == len(_ANY_CELL.findall(piece))
        rows = max([rows, *map(int, {row for _, row in cells})])
        columns = max([columns, *map(_column_number, {letters for letters, _ in cells})])
        _refuse_extent(rows, columns)
        if lengths:
            uses = Counter(map(int, _SHARED.findall(piece)))
            text += sum(lengths[index] * count for index, count in uses.items() if index < len(lengths))
    return rows * columns, text, regular


def _parse(file: IO[bytes], start: _Start, characters: Callable[[str], None] | None = None) -> None:
    """Calls `start` with each element's name and attributes, without their prefixes."""
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda name, attributes: start(
        name.rpartition(":")[2], {key.rpartition(":")[2]: value for key, value in attributes.items()}
    )
    parser.CharacterDataHandler = characters
    parser.ParseFile(file)


def _whole(text: str | None, default: int) -> int:
    return int(text[:18]) if text and text.isascii() and text.isdecimal() else default


def _string_lengths(file: IO[bytes]) -> list[int]:
    lengths = [0]

    def start(name: str, attributes: dict[str, str]) -> None:
        if name == "si":
            lengths.append(0)
        _limits.refuse_over(
            max(len(lengths), _whole(attributes.get("uniqueCount"), 0)), _limits.CELLS, "texts"
        )

    def characters(text: str) -> None:
        lengths[-1] += len(text)

    _parse(file, start, characters)
    _refuse_text(sum(lengths))
    return lengths[1:]


def _counted_extent(file: IO[bytes]) -> int:
    """The slow way, for a sheet in which a row or cell may follow on from the last without a number."""
    row = column = rows = columns = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, rows, columns
        if name == "row":
            row, column = _whole(attributes.get("r"), row + 1), 0
        elif name == "c":
            place = re.fullmatch(r"([A-Za-z]{1,9})([0-9]+)", attributes.get("r", ""))
            column = _column_number(place[1].encode()) if place else column + 1
            row = max(row, _whole(place[2], 0)) if place else row
        elif name in ("v", "is"):
            rows, columns = max(rows, row), max(columns, column)
            _refuse_extent(rows, columns)

    _parse(file, start)
    return rows * columns


class _OpenDocument:
    """One element may stand for any number of equal rows or cells. Blank ones at the end cost nothing."""

    def __init__(self) -> None:
        self._row = self._column = self._columns = self._text = self._cells = self._earlier = 0
        self._row_copies = self._copies = 1

    def measure(self, file: IO[bytes]) -> None:
        _parse(file, self._start, lambda text: self._add_text(len(text)))

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "table":
            self._row = self._columns = 0
            self._earlier += self._cells
        elif name == "table-row":
            self._row_copies = _whole(attributes.get("number-rows-repeated"), 1)
            self._row, self._column = self._row + self._row_copies, 0
        elif name in ("table-cell", "covered-table-cell"):
            self._copies = _whole(attributes.get("number-columns-repeated"), 1)
            self._column += self._copies
            if any("value" in key or key == "formula" for key in attributes):
                self._columns = max(self._columns, self._column)
                self._cells = _refuse_extent(self._row, self._columns)
                _limits.refuse_over(self._earlier + self._cells, 2 * _limits.CELLS, "cells in a workbook")
                self._add_text(len(attributes.get("string-value", "")) + len(attributes.get("formula", "")))
        elif name == "s":  # a run of spaces
            self._add_text(_whole(attributes.get("c"), 1))

    def _add_text(self, length: int) -> None:
        self._text += length * self._copies * self._row_copies
        _refuse_text(self._text)

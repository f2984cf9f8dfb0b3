"""Reads the table files in a zip archive as the sheets of one workbook."""

import shutil
import tempfile
import weakref
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath

import polars as pl

from ilish import IlishError, shortlist, suggest
from ilish_warehouse._questions import UnsureError
from ilish_warehouse.reading import _limits
from ilish_warehouse.reading._extents import DAMAGED, check_size, is_workbook
from ilish_warehouse.reading._extract import Reading
from ilish_warehouse.reading._sheet import NotATableError, Sheet


class _Scratch:
    """A folder that lasts for as long as a sheet may still read from it."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="ilish-"))
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)

    def batches(self, sheet: Sheet) -> Iterator[pl.DataFrame]:
        yield from sheet.batches()


def is_archive(path: Path) -> bool:
    """A zip file that is no workbook. One that cannot be opened is told by its name."""
    try:
        with zipfile.ZipFile(path) as package:
            return not is_workbook(package)
    except DAMAGED:
        return path.suffix.lower() == ".zip"


def read_archive(
    path: Path,
    reading: Reading,
    is_table: Callable[[str], bool],
    opened: Callable[[Path, Reading], list[Sheet]],
) -> list[Sheet]:
    scratch, sheets, wanted = _Scratch(), [], reading.options.sheet
    inner = replace(reading, options=reading.options.model_copy(update={"sheet": None}))
    for name, file in _unpacked(path, scratch.path, is_table):
        try:
            if zipfile.is_zipfile(file) and is_archive(file):
                raise NotATableError("It is another archive.")
            for sheet in opened(file, inner):
                title = f"{name}: {sheet.name}" if sheet.name else name
                sheets.append(
                    replace(sheet, name=title, _member=name, batches=partial(scratch.batches, sheet))
                )
        except NotATableError as error:
            reading.problems.add("warning", f"This file was passed over. {error}", name)
        except UnsureError as error:
            reading.problems.ask(error.questions, name)
        except IlishError as error:
            reading.problems.add("error", str(error), name)
    chosen = [sheet for sheet in sheets if wanted in (None, sheet.name, sheet._member)]
    if wanted and not chosen:
        raise IlishError(
            f"It has no file '{wanted}'. {suggest(wanted, [str(sheet.name) for sheet in sheets])}"
        )
    return chosen


def _unpacked(path: Path, folder: Path, is_table: Callable[[str], bool]) -> list[tuple[str, Path]]:
    """Under names of our own, so that none can lead out of the folder."""
    try:
        with zipfile.ZipFile(path) as package:
            check_size(package)
            names = sorted(set(package.namelist()))
            tables = [name for name in names if is_table(PurePosixPath(name).name)]
            _limits.refuse_over(len(tables), _limits.ARCHIVE_FILES, "files in an archive")
            if not tables:
                raise NotATableError(
                    f"It is a zip archive of {shortlist(names, most=3)}, and holds no table."
                )
            files = [folder / f"{number}{PurePosixPath(name).suffix}" for number, name in enumerate(tables)]
            for name, file in zip(tables, files, strict=True):
                with package.open(name) as packed, file.open("wb") as unpacked:
                    shutil.copyfileobj(packed, unpacked)
    except DAMAGED:
        raise IlishError(
            "The zip archive is damaged or has a password. Unpack it, or make it again."
        ) from None
    return list(zip(tables, files, strict=True))

"""Turns a column of text into a column of values, under one file's conventions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import polars as pl

from ilish import Column, IlishError
from ilish_warehouse._problems import Problems
from ilish_warehouse.reading._dates import decide_order, parse_date, parse_year
from ilish_warehouse.reading._extract import Extract
from ilish_warehouse.reading._numbers import MarkEvidence, parse_numbers, western_digits
from ilish_warehouse.reading._options import DateOrder, DecimalMark, ReadOptions

TOTAL = r"(?i)^(?:(?:grand |sub[ -]?)?totals?|sum|মোট|সর্বমোট) ?:?$"
_FLAGS = {
    **dict.fromkeys(("true", "t", "yes", "y", "1", "1.0"), True),
    **dict.fromkeys(("false", "f", "no", "n", "0", "0.0"), False),
}
_ABBREVIATIONS = {"tl": "total", "fl": "fork", "sl": "standard", "cl": "carapace"}
EXPECTED = {
    "number": "This is not a number. Write the number alone, with the file's decimal mark.",
    "year": "This is not a year. Write it as 2005, or a fiscal year as 2005-06.",
    "date": "This is not a date that exists. Write it as 2021-03-15.",
    "flag": "Write yes or no.",
}


@dataclass(frozen=True)
class Conventions:
    """Decided once for a file, so that no two rows are read in different ways."""

    decimal: DecimalMark = "point"
    date_order: DateOrder = "dmy"


def decide_conventions(extracts: Sequence[Extract], options: ReadOptions, problems: Problems) -> Conventions:
    """Go through the whole file once for evidence."""
    own, further, dates = MarkEvidence(), MarkEvidence(), set[str]()
    for extract in extracts:
        kinds = {column.name: column.kind for column in extract.table.columns}
        dates.update(text for name, text in extract.constants.items() if kinds.get(name) == "date")
        for batch in extract.batches():
            for name in extract.headers:
                if kinds.get(name) == "date":
                    dates.update(western_digits(clean(batch[name].unique())).drop_nulls())
                elif kinds.get(name) == "number":
                    own.add(clean(batch[name].unique()))
                elif name not in kinds and extract.table.covariates and not own.votes.total():
                    further.add(clean(batch[name].unique()))
    if not own.votes.total():
        own = MarkEvidence(further.votes, further.doubtful | own.doubtful)
    delimiter = extracts[0].sheet.delimiter
    if delimiter is None and (own.votes["point"] or "." in own.doubtful):
        # Cells that hold numbers come with a point, whatever the typed text beside them has.
        if options.decimal == "comma":
            raise IlishError(
                "Its numbers have no decimal commas. Leave out --decimal, and retype any that do."
            )
        if own.votes["comma"] or "," not in own.doubtful:
            own = MarkEvidence()
    decimal, decimal_note = (options.decimal, None) if options.decimal else own.decide(delimiter)
    order, date_note = (options.date_order, None) if options.date_order else decide_order(sorted(dates))
    for note in filter(None, (decimal_note, date_note)):
        problems.add("note", note)
    return Conventions(decimal, order)


def clean(text: pl.Series) -> pl.Series:
    """One spelling for text that looks the same, and null for a blank."""
    if (blank := text == "").any():
        text = text.set(blank.fill_null(False), None)
    # Few cells need work, and one search is far cheaper than all the steps below.
    if not text.str.contains(r"^[ ']| $|  |[^ -~]").any():
        return text
    text = text.str.normalize("NFC").str.replace_all("[\N{ZERO WIDTH SPACE}\N{BOM}\x00\x1a]", "")
    # An export puts an apostrophe before text that a spreadsheet would run as a formula.
    text = text.str.replace_all(r"\s+", " ").str.strip_chars().str.replace(r"^'('*[=+@-])", "$1")
    return text.replace("", None)


def parse_column(text: pl.Series, column: Column, conventions: Conventions) -> pl.Series:
    """The values of cleaned text. Null where a cell is blank or cannot be read."""
    if column.choices:
        choices = {choice.casefold(): choice for choice in column.choices}
        return _each_distinct(text, column, lambda cell: choices.get(_choice_word(cell)))
    if column.kind == "number":
        return parse_numbers(text, conventions.decimal)
    if column.kind == "date":
        return _each_distinct(text, column, lambda cell: parse_date(cell, conventions.date_order))
    if column.kind == "year":
        return _each_distinct(text, column, parse_year)
    if column.kind == "flag":
        return _each_distinct(text, column, lambda cell: _FLAGS.get(cell.casefold()))
    return text


def _choice_word(cell: str) -> str:
    word = cell.casefold().replace("_", " ").removesuffix(" length")
    return _ABBREVIATIONS.get(word, word)


def _each_distinct(text: pl.Series, column: Column, parse: Callable[[str], object]) -> pl.Series:
    distinct = text.unique().drop_nulls()
    values = pl.Series([parse(cell) for cell in western_digits(distinct)], dtype=column.dtype)
    return text.replace_strict(distinct, values, default=None, return_dtype=column.dtype)

"""Numbers as people write them, and the decimal mark of a whole file."""

from collections import Counter
from dataclasses import dataclass, field

import polars as pl

from ilish_warehouse._questions import Choice, Question, UnsureError
from ilish_warehouse.reading._digits import western_digits
from ilish_warehouse.reading._options import DecimalMark


def _pattern(decimal: str, group: str) -> str:
    """Digits in groups of three, or in the lakhs and crores of South Asia, or in no groups."""
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+|[1-9]\d?(?:[{group}]\d{{2}})+[{group}]\d{{3}}"
    return rf"^[+-]?(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?$"


_PATTERNS: dict[DecimalMark, str] = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


def plain_numbers(text: pl.Series, decimal: DecimalMark) -> pl.Series:
    """Each number spelt with a decimal point and no groups, and null for whatever is no number."""
    text = western_digits(text)
    plain = text.str.replace_all("[, ']" if decimal == "point" else "[. ']", "").str.replace(
        ",", ".", literal=True
    )
    return pl.select(pl.when(text.str.contains(_PATTERNS[decimal])).then(plain)).to_series()


def parse_numbers(text: pl.Series, decimal: DecimalMark) -> pl.Series:
    """Null where a cell is not a finite number."""
    numbers = text.cast(pl.Float64, strict=False)
    if decimal == "comma" or numbers.null_count() > text.null_count():
        numbers = plain_numbers(text, decimal).cast(pl.Float64, strict=False)
    return pl.select(pl.when(numbers.is_finite()).then(numbers)).to_series()


@dataclass
class MarkEvidence:
    """Counts the values that only one decimal mark can explain."""

    votes: Counter[DecimalMark] = field(default_factory=Counter)
    doubtful: dict[str, str] = field(default_factory=dict)  # a value that both explain, by the sign in it

    def add(self, text: pl.Series) -> None:
        marked = western_digits(text.filter(text.str.contains("[.,]")))
        point, comma = (marked.str.contains(pattern) for pattern in _PATTERNS.values())
        self.votes.update({"point": int((point & ~comma).sum()), "comma": int((comma & ~point).sum())})
        for sign in ".,":
            both = marked.filter(point & comma & marked.str.contains(sign, literal=True))
            if len(both):
                self.doubtful.setdefault(sign, both[0])

    def decide(
        self, delimiter: str | None, usual: DecimalMark | None = None
    ) -> tuple[DecimalMark, str | None]:
        """The mark, and a note if it rests on custom. Where even custom is silent, ask."""
        if self.votes.total():
            return ("comma" if self.votes["comma"] > self.votes["point"] else "point"), None
        if usual and self.doubtful:
            return usual, None
        example = self.doubtful.get(",") or (self.doubtful.get(".") if delimiter == ";" else None)
        if example is None:
            return "point", None
        if delimiter == ",":
            return "point", f"Commas, as in {example}, were read as thousands. If not, use --decimal comma."
        marks: list[DecimalMark] = ["comma", "point"] if delimiter == ";" else ["point", "comma"]
        choices = [Choice(plain_numbers(pl.Series([example]), mark)[0], {"decimal": mark}) for mark in marks]
        text = f"The value {example} could be thousands or decimals, and no other settles it. Which is it?"
        raise UnsureError([Question("decimal", text, choices, example)])


def spelt(column: pl.Series) -> pl.Series:
    """As text, in which whole numbers have no ".0"."""
    text = column.cast(pl.String)
    return text.str.strip_suffix(".0") if column.dtype.is_float() else text

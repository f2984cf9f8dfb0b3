"""Numbers as people write them, and the decimal mark of a whole file."""

from collections import Counter
from dataclasses import dataclass, field

import polars as pl

from ilish import IlishError
from ilish_warehouse.reading._options import DecimalMark

_BANGLA_DIGITS = "০১২৩৪৫৬৭৮৯"
_SPELLINGS = {
    **{digit: str(value) for value, digit in enumerate(_BANGLA_DIGITS)},
    **{chr(ord(sign) + 0xFEE0): sign for sign in "0123456789.,-"},  # their full-width forms
    **dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}", "-"),
    **dict.fromkeys("\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}", " "),
    "\N{RIGHT SINGLE QUOTATION MARK}": "'",
}


def _pattern(decimal: str, group: str) -> str:
    """Digits in groups of three, or in the lakhs and crores of South Asia, or in no groups."""
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+|[1-9]\d?(?:[{group}]\d{{2}})+[{group}]\d{{3}}"
    return rf"^[+-]?(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?$"


_PATTERNS: dict[DecimalMark, str] = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


def western_digits(text: pl.Series) -> pl.Series:
    """Bangla digits, and typographic signs and spaces, as ASCII."""
    return text.str.replace_many(list(_SPELLINGS), list(_SPELLINGS.values()))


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

    def decide(self, delimiter: str | None) -> tuple[DecimalMark, str | None]:
        """The mark, and a note if it rests on custom. Where even custom is silent, refuse."""
        if self.votes.total():
            return ("comma" if self.votes["comma"] > self.votes["point"] else "point"), None
        example = self.doubtful.get(",") or (self.doubtful.get(".") if delimiter == ";" else None)
        if example is None:
            return "point", None
        if delimiter == ",":
            return "point", f"Commas, as in {example}, were read as thousands. If not, use --decimal comma."
        raise IlishError(
            f"The value {example} could be thousands or decimals, and no other value settles it. "
            "Say which mark is the decimal one: --decimal point or --decimal comma."
        )

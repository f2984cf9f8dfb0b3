"""Headers that are values: years, dates, months or length classes."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Literal

from ilish_warehouse.reading._dates import is_date, parse_month, parse_year
from ilish_warehouse.reading._digits import western
from ilish_warehouse.reading._months import month_named
from ilish_warehouse.reading._units import parse_unit
from ilish_warehouse.reading.layouts._headings import Heading, parse_heading

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_UNIT = r"(?: ?(?:mm|cm))?"
# A class with both limits, and one that is open below or above. Polars takes them too.
_LIMIT = _NUMBER + _UNIT
_BETWEEN = r" ?(?:-+|\u2013|\u2014|to|a|à|<|~|;|, |\.\.) ?<? ?"
CLOSED = rf"(?i)^[\[(]? ?{_LIMIT}{_BETWEEN}{_LIMIT} ?[\])\[]?{_UNIT}$"
BELOW = rf"(?i)^(?:<=?|≤|under|below|less than|up to) ?{_LIMIT}$|^{_LIMIT} (?:or|and|&) (?:less|under|below)$"
ABOVE = (
    rf"(?i)^(?:>=?|≥|over|above|more than|\+) ?{_LIMIT}$"
    rf"|^{_LIMIT} ?(?:\+|>|plus|(?:or|and|&) (?:more|over|above|up)){_UNIT}$"
)
_PREFIXED = re.compile(
    r"(?i)(x|l|f|m|len|length|size|tl|fl|bin)?[_. ]?(\d+(?:[.,]\d+)?)(?: ?\(?(?:mm|cm)\)?)?"
)
_LONGEST = 60


@dataclass(frozen=True)
class Period:
    """`label` is a year or date that the cells' parsers take, or the number of a month that has no year."""

    kind: Literal["year", "month", "date", "month of any year"]
    label: str


def is_year(text: str) -> bool:
    return 1800 <= (parse_year(western(text)) or 0) <= 2100


def is_class(text: str) -> bool:
    return any(re.match(pattern, western(text)) for pattern in (CLOSED, BELOW, ABOVE))


@lru_cache(maxsize=20_000)
def period_of(text: str) -> Period | None:
    if len(text) > _LONGEST or not text:
        return None
    text = _bare(western(unicodedata.normalize("NFKC", text)))
    if is_year(text):
        return Period("year", text)
    text = re.sub(r"(?i) ?(?:\*+|\([pre]\))$", "", text)
    if month := parse_month(text):
        return Period("month", month.isoformat())
    if is_date(text) and not re.fullmatch(r"[0-16-9]\d{4}(\.\d+)?", text):  # Excel's days, 1954 to 2064
        return Period("date", text)
    number = None if any(map(str.isdigit, text)) else month_named(text)
    return Period("month of any year", str(number)) if number else None


def _bare(text: str) -> str:
    """Without a unit in brackets, and without the word in "Catch 2019"."""
    if (found := re.fullmatch(r"(.+?) ?\(([^()]*)\)", text)) and parse_unit(found[2]):
        text = found[1]
    found = re.fullmatch(r"([^\W\d_]{4,})[ _.]*(\d.*)|(\d.*?)[ _.]+([^\W\d_]{4,})", text)
    if found and parse_heading(found[1] or found[4]).role in ("catch", "year", "count"):
        return found[2] or found[3]
    return text


def periods(found: Sequence[Heading]) -> dict[Heading, Period]:
    """The headings that are periods. 2011-12 is December where others of its form can only be months."""
    read = {item: period for item in found if not item.role and (period := period_of(item.meant))}
    kinds = [period.kind for period in read.values()]
    if "month" in kinds:
        for item, period in read.items():
            if period.kind == "year" and (month := parse_month(period.label)):
                read[item] = Period("month", month.isoformat())
    if kinds.count("month of any year") < 2:  # one such word is as likely a name
        return {item: period for item, period in read.items() if period.kind != "month of any year"}
    return read


def classes(found: Sequence[Heading]) -> dict[Heading, tuple[str, str | None]]:
    """The headings that are lengths, each with the sex that its prefix gives, if three or more rise."""
    read: dict[Heading, tuple[str, str | None]] = {}
    for item in found:
        text = western(item.meant)
        if is_class(text) and not is_year(text):
            read[item] = (text, None)
        elif (number := _PREFIXED.fullmatch(text)) and not period_of(text):
            read[item] = (number[2], {"f": "female", "m": "male"}.get((number[1] or "").lower()))
    firsts = [float(re.findall(_NUMBER, text)[0].replace(",", ".")) for text, _ in read.values()]
    falls = sum(later < earlier for earlier, later in pairwise(firsts))
    steps = Counter(round(later - earlier, 6) for earlier, later in pairwise(firsts))
    is_bare = all(item.meant == text and not is_class(text) for item, (text, _) in read.items())
    # A row of data may rise too, but seldom in even steps.
    if is_bare and max(steps.values(), default=0) < max(2, len(read) / 3):
        return {}
    return read if len(read) >= 3 and falls <= (len(read) >= 4) else {}

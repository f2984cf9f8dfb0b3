"""Dates and years as people write them, and the date order of a whole file."""

import re
from collections.abc import Collection
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache

from ilish_warehouse._questions import Choice, Question, UnsureError
from ilish_warehouse.reading._months import month_named
from ilish_warehouse.reading._options import DateOrder

_TIME = re.compile(
    r"[ T,]+\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([AP]M)? ?(Z|UTC|[+-]\d\d(:?\d\d)?)?$", re.IGNORECASE
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d")
# R's X before a header that starts with a digit, ordinal endings, and the "de" of 14 de marzo de 2022.
_PADDING = re.compile(r"^X(?=\d)|(?<=\d)(st|nd|rd|th|er)\b|\b(del?|of)\b")
_WEEKDAY = re.compile(r"^(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b[., ]*", re.IGNORECASE)
_PROVISIONAL = re.compile(
    r"[*†‡]+|\((?:\w|(?:prov|prel|est|rev)\w*)\.?\)|(?<=\d) ?(?:[pre]|(?:prov|prel|est|rev)\w*\.?)$",
    re.IGNORECASE,
)
_EXCEL_EPOCH = date(1899, 12, 30)
_ORDER_WORDS = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}


@lru_cache(maxsize=100_000)  # a large file has the same days in every batch
def parse_date(text: str, order: DateOrder) -> date | None:
    """The date, or None. `order` applies only where the text does not show its own."""
    if order != "ydm" and _ISO.fullmatch(text):
        with suppress(ValueError):
            return date.fromisoformat(text)
    text = _TIME.sub("", text)
    if re.fullmatch(r"\d{5}(\.\d+)?", text):
        return _EXCEL_EPOCH + timedelta(days=int(float(text)))
    compact = re.fullmatch(r"X?(\d{4})(\d\d)(\d\d)", text)
    parts = list(compact.groups()) if compact else _parts(text)
    if len(parts) != 3:
        return None
    fields = dict(zip(_own_order(parts, order), parts, strict=True))
    month = month_number(fields["m"])
    if month is None or not re.fullmatch(r"\d\d?/(\d\d){1,2}", f"{fields['d']}/{fields['y']}"):
        return None
    try:
        return date(_full_year(fields["y"]), month, int(fields["d"]))
    except ValueError:
        return None


def is_date(text: str) -> bool:
    """In some order."""
    return any(parse_date(text, order) for order in ("dmy", "mdy", "ydm"))


@lru_cache(maxsize=10_000)
def parse_month(text: str) -> date | None:
    """The middle of a month or a quarter that is written with its year: Jan-21, 2021-01, 2021 Q1."""
    if found := re.fullmatch(r"(?i)X?(\d{4})[-/._ ]*[QT]([1-4])|[QT]([1-4])[-/._ ]*(\d{4})", text):
        year, month = found[1] or found[4], 3 * int(found[2] or found[3]) - 1
        return date(int(year), month, 15) if int(year) else None
    parts = _parts(re.sub(r"(?<=\d{4})M(?=\d)", "-", text))
    if len(parts) != 2:
        return None
    year, name = parts if re.fullmatch(r"\d{4}", parts[0]) else parts[::-1]
    if not re.fullmatch(r"(18|19|20)\d\d" if name.isdecimal() else r"(18|19|20)?\d\d", year):
        return None
    number = month_number(name)
    return date(_full_year(year), number, 15) if number else None


def decide_order(texts: Collection[str], usual: DateOrder | None = None) -> tuple[DateOrder, str | None]:
    """The order that reads the most dates, with a note if it mattered. In a tie it is `usual`, or asked."""
    if all(map(_ISO.fullmatch, texts)) and usual != "ydm":
        return "dmy", None  # no order matters
    candidates: list[DateOrder] = ["dmy", "mdy"]
    if any(re.match(r"\d\d-\d\d-\d\d\b", text) for text in texts):
        candidates.append("ymd")
    if usual:
        candidates = [usual, *(order for order in candidates if order != usual)]
    readings = {order: [parse_date(text, order) for text in texts] for order in candidates}
    best, *others = sorted(readings, key=lambda order: readings[order].count(None))
    note, tied, example = None, [best], ""
    for other in others:
        pairs = zip(texts, readings[best], readings[other], strict=True)
        differing = min((text for text, one, another in pairs if one != another), default=None)
        if differing and readings[other].count(None) == readings[best].count(None):
            tied, example = [*tied, other], example or differing
        elif differing:
            note = f"Dates were read as {_ORDER_WORDS.get(best, best)}, the order that fits them."
    if len(tied) > 1 and best != usual:
        # Samples on the first of each month are likelier than on the first twelve days of each January.
        tied.sort(key=lambda order: _is_january_alone(readings[order]))
        choices = [Choice(_ORDER_WORDS[order], {"date_order": order}) for order in tied]
        text = f"Dates such as {example} fit more than one order. Which is it?"
        raise UnsureError([Question("date_order", text, choices, example)])
    return best, note


def parse_year(text: str) -> int | None:
    """A year. A fiscal year such as 2005-06 counts as the year in which it starts."""
    text = _PROVISIONAL.sub("", text).strip("[] ")
    found = re.fullmatch(
        r"(?i)(?:X|Y|FY ?)?(\d{1,4})(?:[.,]0+)?|(?:X|FY ?)?(\d{4}) ?[-/_] ?(\d\d|\d{4})|X(\d{4})\.(\d\d)?",
        text,
    )
    if found is None:
        return None
    first, second = found[1] or found[2] or found[4], found[3] or found[5]
    return int(first) if not second or str(int(first) + 1).endswith(second) else None


def month_number(text: str) -> int | None:
    if found := re.fullmatch(r"(\d\d?)(?:\.0+)?", text):
        return int(found[1]) if 1 <= int(found[1]) <= 12 else None
    return month_named(text)


def _parts(text: str) -> list[str]:
    text = _PADDING.sub("", _WEEKDAY.sub("", text))
    return re.findall(r"\d+|[^-/.,_' \d]+", text)


def _is_january_alone(days: list[date | None]) -> bool:
    return {day.month for day in days if day} == {1}


def _own_order(parts: list[str], order: DateOrder) -> str:
    if len(parts[0]) == 4 and parts[0].isdecimal():
        return "ydm" if order == "ydm" else "ymd"
    if not parts[0].isdecimal():
        return "mdy"
    return "dmy" if not parts[1].isdecimal() and order != "ymd" else order


def _full_year(text: str) -> int:
    if len(text) == 4:
        return int(text)
    return 2000 + int(text) - (100 if 2000 + int(text) > datetime.now(UTC).year else 0)

"""Dates and years as people write them, and the date order of a whole file."""

import re
from collections.abc import Collection
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache

from ilish import IlishError
from ilish_warehouse.reading._options import DateOrder

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_TIME = re.compile(r"[ T,]+\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([AP]M)? ?(Z|UTC|[+-]\d\d:?\d\d)?$", re.IGNORECASE)
_ISO = re.compile(r"\d{4}-\d\d-\d\d")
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
    # R puts an X before a header that starts with a digit.
    text = re.sub(r"^X(?=\d)|(?<=\d)(st|nd|rd|th)\b", "", text)
    compact = re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text)
    parts = list(compact.groups()) if compact else re.split(r"[-/., ]+", text.rstrip("."))
    if len(parts) != 3:
        return None
    fields = dict(zip(_own_order(parts, order), parts, strict=True))
    month = _month_number(fields["m"])
    if month is None or not re.fullmatch(r"\d\d?/(\d\d){1,2}", f"{fields['d']}/{fields['y']}"):
        return None
    try:
        return date(_full_year(fields["y"]), month, int(fields["d"]))
    except ValueError:
        return None


def decide_order(texts: Collection[str]) -> tuple[DateOrder, str | None]:
    """The order that reads the most dates, with a note if it mattered. A tie is refused."""
    candidates: list[DateOrder] = ["dmy", "mdy"]
    if any(re.match(r"\d\d-\d\d-\d\d\b", text) for text in texts):
        candidates.append("ymd")
    readings = {order: [parse_date(text, order) for text in texts] for order in candidates}
    best, *others = sorted(readings, key=lambda order: readings[order].count(None))
    note = None
    for other in others:
        pairs = zip(texts, readings[best], readings[other], strict=True)
        differing = min((text for text, one, another in pairs if one != another), default=None)
        if differing and readings[other].count(None) == readings[best].count(None):
            raise IlishError(
                f"Dates such as {differing} could be {_ORDER_WORDS[best]} or {_ORDER_WORDS[other]}. "
                f"Say which with --date-order {best} or --date-order {other}."
            )
        if differing:
            note = f"Dates were read as {_ORDER_WORDS[best]}, the order that fits them."
    return best, note


def parse_year(text: str) -> int | None:
    """A year. A fiscal year such as 2005-06 counts as the year in which it starts."""
    found = re.fullmatch(r"X?(\d{1,4})(?:[.,]0+)?|(?:FY ?)?(\d{4}) ?[-/] ?(\d\d|\d{4})", text)
    if found is None:
        return None
    if found[1]:
        return int(found[1])
    return int(found[2]) if str(int(found[2]) + 1).endswith(found[3]) else None


def _own_order(parts: list[str], order: DateOrder) -> str:
    if len(parts[0]) == 4 and parts[0].isdecimal():
        return "ydm" if order == "ydm" else "ymd"
    if parts[0].isalpha():
        return "mdy"
    return "dmy" if parts[1].isalpha() and order != "ymd" else order


def _month_number(text: str) -> int | None:
    if text.isdecimal():
        return int(text) if len(text) <= 2 else None
    names = (number for number, name in enumerate(_MONTHS, 1) if name.startswith(text.casefold()))
    return next(names, None) if len(text) >= 3 else None


def _full_year(text: str) -> int:
    if len(text) == 4:
        return int(text)
    return 2000 + int(text) - (100 if 2000 + int(text) > datetime.now(UTC).year else 0)

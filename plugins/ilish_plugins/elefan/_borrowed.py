"""Where growth is borrowed from the literature, no method takes this estimate, so it needs no bootstrap."""

from ilish import Check, Result, StockData
from ilish.life_history import offer, resolve

_MESSAGE = (
    "Growth is borrowed from the literature, so no method takes this estimate. It has no intervals, and was "
    'not tested against chance. `ilish run elefan`, or reviews = "all" in ilish.toml, does both.'
)


def is_borrowed(data: StockData) -> bool:
    if not data.upstream:
        return False
    known = resolve(data)
    origins = {known.origin(name) if name in known else None for name in ("linf_cm", "growth_k")}
    return "borrowed" in origins and origins <= {"borrowed", "loaded"}


def set_aside(result: Result) -> Result:
    tables = {name: rows for name, rows in result.tables.items() if name not in offer({}, None)}
    check = Check(name="not_reviewed", verdict="warn", message=_MESSAGE)
    return result.model_copy(update={"tables": tables}).extended(checks=[check])

"""All stocks, in order and as tables."""

from collections.abc import Iterable

from ilish import Row
from ilish._judging.scales import QUESTIONS
from ilish_services.views._rows import Entry

STATUSES = ("below_limit", "below_target", "healthy", "unknown")


def worst_first(entries: Iterable[Entry]) -> list[Entry]:
    def order(entry: Entry) -> tuple[int, float, str]:
        finding = entry["finding"]
        risk = finding["p_below_limit"] + finding["p_below_target"] if finding else 0
        return STATUSES.index(entry["status"]), -risk, entry["stock"]

    return sorted(entries, key=order)


def status_rows(entries: Iterable[Entry]) -> list[Row]:
    """Each question has its own columns. Then come those of `indicator`, whose answer is the status."""
    odds = ("indicator", "p_below_limit", "p_below_target", "first_year", "last_year")
    return [
        {
            "stock": entry["stock"],
            **{name: entry["names"].get(name) for name in ("english_name", "local_name")},
            **{name: entry.get(name) for name in ("status", "grade", "method")},
            **{name: value for question in QUESTIONS for name, value in _columns(entry, question).items()},
            **{name: entry.get(name) for name in ("provisional", "stale", "simulated")},
            **{name: entry["finding"] and entry["finding"].get(name) for name in odds},
            "progress": entry.get("progress", "complete"),
        }
        for entry in entries
    ]


def _columns(entry: Entry, question: str) -> Row:
    found: Row = dict(entry["indicators"].get(question) or {})
    names = ("q10", "q90", "status", "p_below_limit", "p_below_target")
    return {question: found.get("estimate"), **{f"{question}_{name}": found.get(name) for name in names}}


def spr_rows(entries: Iterable[Entry]) -> list[Row]:
    """The stocks that have an answer on SPR, lowest first."""
    columns = ("estimate", "q10", "q90", "limit", "target", "method")
    rows: list[Row] = [
        {
            "stock": entry["stock"],
            **{name: spr.get(name) for name in columns},
            "simulated": entry["simulated"],
        }
        for entry in entries
        if (spr := entry["indicators"].get("spr")) and spr["estimate"] is not None
    ]
    return sorted(rows, key=lambda row: (row["estimate"], row["stock"]))

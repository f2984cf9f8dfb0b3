"""All stocks, in order and as tables."""

from collections.abc import Iterable

from ilish import Row

STATUSES = ("below_limit", "below_target", "healthy", "unknown")


def worst_first(entries: Iterable[Row]) -> list[Row]:
    def order(entry: Row) -> tuple[int, float, str]:
        finding = entry["finding"] or {"p_below_limit": 0, "p_below_target": 0}
        return (
            STATUSES.index(entry["status"]),
            -finding["p_below_limit"] - finding["p_below_target"],
            entry["stock"],
        )

    return sorted(entries, key=order)


def status_rows(entries: Iterable[Row]) -> list[Row]:
    odds = ("p_below_limit", "p_below_target", "first_year", "last_year")
    return [
        {
            "stock": entry["stock"],
            **{name: entry["names"].get(name) for name in ("english_name", "local_name")},
            **{name: entry[name] for name in ("status", "grade", "method")},
            **{name: (entry["finding"] or {}).get(name) for name in odds},
            **{name: entry["indicators"].get(name, {}).get("estimate") for name in ("spr", "b_bmsy")},
            **{name: entry[name] for name in ("provisional", "stale", "simulated")},
        }
        for entry in entries
    ]


def spr_rows(entries: Iterable[Row]) -> list[Row]:
    """The stocks that have an SPR, lowest first."""
    columns = ("estimate", "q10", "q90", "limit", "target", "method")
    rows = [
        {"stock": entry["stock"], **{name: spr[name] for name in columns}, "simulated": entry["simulated"]}
        for entry in entries
        if (spr := entry["indicators"].get("spr")) and spr["estimate"] is not None
    ]
    return sorted(rows, key=lambda row: (row["estimate"], row["stock"]))

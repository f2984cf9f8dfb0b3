"""The words and the values that a study may hold."""

from collections.abc import Iterator

import polars as pl

SEXES = {
    **dict.fromkeys(("unsexed", "mixed", "combined", "pooled", "both sexes", "all", "u"), "both"),
    **dict.fromkeys(("f", "females"), "female"),
    **dict.fromkeys(("m", "males"), "male"),
}
_LENGTH_CM = (0.05, 3500.0)  # the blue whale is the longest
_RANGES = {
    **dict.fromkeys(("linf_cm", "l50_cm", "max_length_cm"), _LENGTH_CM),
    "growth_k": (0.001, 200.0),
    "m": (0.001, 100.0),
    "age_maturity": (0.001, 200.0),
    "max_age": (0.01, 20_000.0),
    "lw_a": (1e-7, 100.0),
    "lw_b": (1.0, 5.0),
    "to_b": (0.01, 100.0),
}


def impossible(rows: pl.DataFrame) -> Iterator[tuple[str, pl.Series, str]]:
    """A column, its cells that no animal could have, and why."""
    for name, (low, high) in _RANGES.items():
        if name in rows.columns:
            yield name, ~rows[name].is_between(low, high), f"It is outside {low:g} to {high:,g}."
    if {"l50_cm", "linf_cm"} <= set(rows.columns):
        is_late = (rows["l50_cm"] >= rows["linf_cm"]) & rows["linf_cm"].is_between(*_LENGTH_CM)
        yield "l50_cm", is_late, "It is not below the row's Linf."

"""Looks for signs that large fish escape the gear, which the model would read as heavy fishing."""

from collections.abc import Collection

import numpy as np
import polars as pl

from ilish import Check, Floats, shortlist
from ilish.lengths import by_gear

_LEAST_LARGE_FISH = 30
_SHORT_TAIL = 0.7
_EFFECT = "If large fish escape it, F/M is too high and SPR too low. Prefer a method that fits domed gears."


def dome_check(fitted: pl.DataFrame, sampled: pl.DataFrame, domed: Collection[str]) -> Check:
    """`sampled` has every gear, surveys too. Only its rows from the dates that were fitted are compared."""
    own = by_gear(fitted)
    others = by_gear(sampled.filter(pl.col("date") >= fitted["date"].min()))
    shorter = [
        f"The catch of {name} thins out faster at large sizes than that of {other}."
        for name in own
        for other in others
        if _tail_is_shorter(own[name], others[other])
    ]
    if shorter:
        message = f"{shorter[0]} {_EFFECT}"
    elif named := [name for name in own if name in domed]:
        message = f"Gears such as {shortlist(named)} seldom keep the largest fish. {_EFFECT}"
    else:
        message = (
            f"{shortlist(own)} is taken to keep all large fish. If they escape, SPR is higher than shown."
        )
        return Check(name="selectivity", verdict="pass", message=message)
    return Check(name="selectivity", verdict="warn", message=message, lowers_grade=True)


def _tail_is_shorter(rows: pl.DataFrame, other: pl.DataFrame) -> bool:
    """Past the sizes at which both select fully, two flat-topped gears would catch the same lengths."""
    both = [_lengths(rows), _lengths(other)]
    cut_cm = max(np.quantile(cm, 0.5, weights=counts, method="inverted_cdf") for cm, counts in both)
    if any(counts[cm > cut_cm].sum() < _LEAST_LARGE_FISH for cm, counts in both):
        return False
    own_cm, other_cm = (np.average(cm - cut_cm, weights=counts * (cm > cut_cm)) for cm, counts in both)
    return bool(own_cm < _SHORT_TAIL * other_cm)


def _lengths(rows: pl.DataFrame) -> tuple[Floats, Floats]:
    return (rows["length_cm"] + rows["bin_cm"] / 2).to_numpy(), rows["count"].to_numpy()

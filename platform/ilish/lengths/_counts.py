"""How many fish the counts stand for, and whether that is enough."""

from collections.abc import Collection

import numpy as np
import polars as pl

from ilish._contract.errors import IlishError, shortlist
from ilish._contract.result import Check, Floats
from ilish.lengths._settings import CountSettings

AMPLE_FISH = 200
_LEAST_FISH = 50
_LEAST_BINS = 4
_MOST_MEASURED = 200_000


def weight_of(fish: float, settings: CountSettings) -> float:
    """The factor that brings a raised total down to what it may weigh as. It never scales up."""
    return min(1.0, settings.max_raised_count / fish) if fish else 1.0


def raised_checks(gears: Collection[str], settings: CountSettings) -> list[Check]:
    """A warning that names these gears, whose counts look raised."""
    if not gears:
        return []
    message = (
        f"The counts of {shortlist(sorted(gears))} are raised, or look it, so each gear weighs as "
        f"at most {settings.max_raised_count:,.0f} fish. Load the counts as measured if you have them."
    )
    return [Check(name="raised_counts", verdict="warn", message=message)]


def looks_raised(rows: pl.DataFrame) -> bool:
    """Whether a gear's counts were scaled up from the fish measured. A filled `raised` column decides."""
    if rows["raised"].any():
        return True
    counts = rows.filter(pl.col("raised").is_null())["count"].to_numpy()
    if np.any(counts != np.round(counts)) or counts.sum() > _MOST_MEASURED:
        return True
    return len(np.unique(counts)) >= 10 and int(np.gcd.reduce(counts.astype(np.int64))) > 1


def sample_size_check(counts: Floats) -> Check:
    """Judge counts by bin, or by gear and bin. Too few to fit at all is an error."""
    fish, filled = float(counts.sum()), int(np.count_nonzero(np.atleast_2d(counts).sum(axis=0)))
    if fish < _LEAST_FISH:
        raise IlishError(
            f"Only {fish:.0f} fish have been measured, and a fit needs {_LEAST_FISH}. "
            f"Measure {AMPLE_FISH} or more."
        )
    if filled < _LEAST_BINS:
        raise IlishError(
            f"The fish fall in only {filled} length bins, and a fit needs {_LEAST_BINS}. "
            "Measure in finer bins, over the whole range of sizes."
        )
    if fish < AMPLE_FISH:
        message = f"Only {fish:.0f} fish were measured. Measure {AMPLE_FISH} or more."
        return Check(name="sample_size", verdict="warn", message=message, lowers_grade=True)
    return Check(
        name="sample_size", verdict="pass", message=f"The fit weighs {fish:,.0f} fish in {filled} bins."
    )

"""Screens length samples for what would give a confident wrong answer."""

import numpy as np
import polars as pl

from ilish import Check, Floats, IlishError, LifeHistory, shortlist

_LEAST_FISH = 50
_AMPLE_FISH = 200
_LEAST_BINS = 4
_IMPOSSIBLE_RATIO = 1.5  # five standard deviations of Linf among fish, at the usual CV
_MOST_MEASURED = 200_000


def screen(lengths: pl.DataFrame, life_history: LifeHistory) -> tuple[pl.DataFrame, list[Check]]:
    """The rows to fit, and a warning on any that were left out."""
    lengths = lengths.filter(pl.col("count") > 0)
    if lengths.is_empty():
        raise IlishError(
            f"No fish have been measured. Load lengths of at least {_AMPLE_FISH} fish from the catch."
        )
    types = {*lengths["length_type"].drop_nulls(), life_history.length_type} - {None}
    if len(types) > 1:
        raise IlishError(
            f"The samples and life history mix {' and '.join(sorted(types))} lengths. "
            "Convert them to one type."
        )
    edges_cm, counts = lengths["length_cm"].to_numpy(), lengths["count"].to_numpy()
    p99_cm = float(np.quantile(edges_cm, 0.99, weights=counts, method="inverted_cdf"))
    linf_cm = life_history.linf_cm
    if linf_cm and p99_cm > _IMPOSSIBLE_RATIO * linf_cm:
        raise IlishError(
            f"Over 1% of the fish are {p99_cm:g} cm or longer, against linf_cm = {linf_cm:g}. "
            "Check the unit, the length type and the species, or load a Linf for this stock."
        )
    longest_cm = _IMPOSSIBLE_RATIO * max(linf_cm or 0.0, p99_cm)
    impossible = lengths.filter(pl.col("length_cm") > longest_cm)
    if impossible.is_empty():
        return lengths, []
    examples = (f"{length:g} cm on {date}" for length, date in impossible.select("length_cm", "date").rows())
    message = (
        f"{impossible['count'].sum():g} fish over {longest_cm:.3g} cm were left out as impossible: "
        f"{shortlist(examples)}. Correct these rows."
    )
    warning = Check(name="impossible_lengths", verdict="warn", message=message)
    return lengths.filter(pl.col("length_cm") <= longest_cm), [warning]


def looks_raised(rows: pl.DataFrame) -> bool:
    """Whether a gear's counts were scaled up from the fish measured. A filled `raised` column decides."""
    if rows["raised"].any():
        return True
    counts = rows.filter(pl.col("raised").is_null())["count"].to_numpy()
    if np.any(counts != np.round(counts)) or counts.sum() > _MOST_MEASURED:
        return True
    return len(np.unique(counts)) >= 10 and int(np.gcd.reduce(counts.astype(np.int64))) > 1


def sample_size_check(counts: Floats) -> Check:
    """Judge counts shaped (gears, bins). Too few to fit at all is an error."""
    fish, filled = float(counts.sum()), int(np.count_nonzero(counts.sum(axis=0)))
    if fish < _LEAST_FISH:
        raise IlishError(
            f"Only {fish:.0f} fish have been measured, and a fit needs {_LEAST_FISH}. "
            f"Measure {_AMPLE_FISH} or more."
        )
    if filled < _LEAST_BINS:
        raise IlishError(
            f"The fish fall in only {filled} length bins, and a fit needs {_LEAST_BINS}. "
            "Measure in finer bins, over the whole range of sizes."
        )
    if fish < _AMPLE_FISH:
        message = f"Only {fish:.0f} fish were measured. Measure {_AMPLE_FISH} or more."
        return Check(name="sample_size", verdict="warn", message=message, lowers_grade=True)
    return Check(
        name="sample_size", verdict="pass", message=f"The fit weighs {fish:,.0f} fish in {filled} bins."
    )

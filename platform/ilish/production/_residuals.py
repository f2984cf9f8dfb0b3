"""Tests of how well the indices are fitted, and of whether they agree (Carvalho et al. 2021)."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
from scipy.special import ndtr, stdtr

from ilish._contract.result import Check, Floats, Row
from ilish.production._model import Index

_LEVEL = 0.05
_MOST_RMSE = 30.0  # per cent
_LEAST_SHARED_YEARS = 4
_LEAST_DRIFT = 1.3  # the factor by which two indices must part for it to matter


def runs_test(residuals: Floats) -> float:
    """The one-sided chance of so few runs of one sign (Wald and Wolfowitz 1940). 0 if there is one sign."""
    positive = residuals > 0
    count, pairs = len(positive), 2 * int(positive.sum()) * int((~positive).sum())
    if not pairs:
        return 0.0
    runs = 1 + int((positive[1:] != positive[:-1]).sum())
    variance = pairs * (pairs - count) / (count**2 * (count - 1))
    return float(ndtr((runs - 1 - pairs / count) / math.sqrt(variance))) if variance else 0.5


def outlier_limit(residuals: Floats) -> float:
    """Three sds as a control chart estimates them, from the steps between successive residuals."""
    steps = np.abs(np.diff(residuals))
    ordinary = steps[steps < 3.267 * steps.mean()]
    return 3 * float(ordinary.mean()) / 1.128 if ordinary.size else 0.0


def rmse_percent(residuals: Mapping[str, Floats]) -> float | None:
    """With JABBA's count of parameters. None when there are no more values than that."""
    joined = np.concatenate(list(residuals.values()))
    freedom = joined.size - 5 - 2 * len(residuals)
    return 100 * math.sqrt(float(joined @ joined) / freedom) if freedom > 0 else None


def residual_table(residuals: Mapping[str, Floats]) -> list[Row]:
    return [
        {
            "index": name,
            "years": values.size,
            "residual_sd": math.sqrt(float(np.mean(values**2))),
            "runs_p": runs_test(values),
            "outlier_limit": outlier_limit(values),
            "outliers": int((np.abs(values) > outlier_limit(values)).sum()),
        }
        for name, values in residuals.items()
    ]


def runs_check(table: Sequence[Row]) -> Check:
    """It costs a grade when the failing indices hold most of the values."""
    failing = [row for row in table if row["runs_p"] < _LEVEL]
    if not failing:
        least = min(row["runs_p"] for row in table)
        message = f"No index's residuals come in long runs of one sign (the least p is {least:.2f})."
        return Check(name="runs_test", verdict="pass", message=message)
    names = ", ".join(f"'{row['index']}' (p = {row['runs_p']:.3f})" for row in failing)
    return Check(
        name="runs_test",
        verdict="warn",
        message=f"The residuals of {names} fail the runs test, so the model misses a trend there.",
        lowers_grade=2 * sum(row["years"] for row in failing) > sum(row["years"] for row in table),
    )


def rmse_checks(rmse: float | None) -> list[Check]:
    if rmse is None:
        return []
    message = f"The indices are fitted with an RMSE of {rmse:.0f}%."
    if rmse > _MOST_RMSE:
        message += f" Above {_MOST_RMSE:.0f}% they say little about the trend."
    return [Check(name="index_fit", verdict="warn" if rmse > _MOST_RMSE else "pass", message=message)]


def misfit_checks(indices: Sequence[Index], table: Sequence[Row]) -> list[Check]:
    """A fit that misses every index by more than a factor of e, and its known error, is not a fit to data."""
    pairs = zip(indices, table, strict=True)
    if any(row["residual_sd"] < max(1.0, 2 * index.log_sd.mean()) for index, row in pairs):
        return []
    factor = math.exp(min(row["residual_sd"] for row in table))
    message = (
        f"The model misses every index, by a factor of {factor:.1f} or more in a usual year. Look for a "
        "change of unit or method partway, and split the index there."
    )
    return [Check(name="index_misfit", verdict="fail", message=message)]


def conflict_checks(indices: Sequence[Index]) -> list[Check]:
    """Two indices of one stock keep a steady ratio, so a trend in it is a conflict. It needs no fit."""
    drifts = [
        (one, other, *found) for one, other in combinations(indices, 2) if (found := _drift(one, other))
    ]
    if not drifts:
        return []
    conflicts = [
        f"'{(one if change > 0 else other).name}' rises {math.exp(abs(change)):.1f}-fold against "
        f"'{(other if change > 0 else one).name}'"
        for one, other, change, chance in drifts
        if chance < _LEVEL / len(drifts) and abs(change) > math.log(_LEAST_DRIFT)
    ]
    if not conflicts:
        return [
            Check(name="index_conflict", verdict="pass", message="The indices agree in the years they share.")
        ]
    message = (
        f"The indices conflict in the years they share: {'; '.join(conflicts)}. The fit is a compromise, so "
        "compare the runs that leave each out."
    )
    return [Check(name="index_conflict", verdict="warn", message=message, lowers_grade=True)]


def _drift(one: Index, other: Index) -> tuple[float, float] | None:
    """The fitted change in their log ratio over the shared years, and its two-sided p by Student's t."""
    years, here, there = np.intersect1d(one.years, other.years, return_indices=True)
    if years.size < _LEAST_SHARED_YEARS:
        return None
    time, log_ratio = years - years.mean(), np.log(one.values[here] / other.values[there])
    slope = float(time @ log_ratio / (time @ time))
    rest, freedom = log_ratio - log_ratio.mean() - slope * time, years.size - 2
    # A few years can lie near a line by chance, so their scatter counts as no less than the known errors.
    known = float(np.mean(one.log_sd[here] ** 2 + other.log_sd[there] ** 2))
    error = math.sqrt(max(float(rest @ rest) / freedom, known) / float(time @ time))
    return slope * float(np.ptp(years)), 2 * float(stdtr(freedom, -abs(slope) / max(error, 1e-12)))

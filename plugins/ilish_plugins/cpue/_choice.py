"""Chooses covariates when none are set: by what a column describes, and never by the trend that it gives."""

import re
from collections.abc import Iterator, Sequence

from ilish import IlishError
from ilish.fishery._events import SITE_COLUMNS
from ilish_plugins.cpue._design import Mask
from ilish_plugins.cpue._logbook import Covariate, Logbook
from ilish_plugins.cpue._sample import MOST_COEFFICIENTS, require_overlap, take, usable

_WHERE_AND_HOW = ("gear", "area", "month")
# A column such as the catch's value would explain the catch away, so only names that are known to
# describe fishing power or place are taken.
_FISHING_POWER = re.compile(
    r"(^|[^a-z])(engine|hp|kw|power|horsepower|tonnage|grt|gt|loa|mesh|depth|crew|soak|hooks|headrope"
    r"|(net|boat|vessel)[^a-z]?(length|width|height|size|type))($|[^a-z])"
)
_LEAST_FILLED = 0.8
_TRIPS_PER_COEFFICIENT = 5


def choose(logbook: Logbook, trips: Mask) -> tuple[list[Covariate], dict[str, list[str]]]:
    """The covariates to fit, and those that are passed over, by reason."""
    years = take(logbook, trips, []).years
    trips, _ = usable(logbook, trips, [])
    chosen: list[Covariate] = []
    passed_over: dict[str, list[str]] = {}
    for covariate in _candidates(logbook):
        known = covariate.values[trips & covariate.known]
        if not known.size or known.min() == known.max():
            continue
        if known.size < _LEAST_FILLED * trips.sum():
            reason = "being blank for many trips"
        else:
            reason = _fault(logbook, trips, [*chosen, covariate], years)
        if reason:
            passed_over.setdefault(reason, []).append(covariate.name)
        else:
            chosen.append(covariate)
    return chosen, passed_over


def unrecognised(logbook: Logbook) -> list[str]:
    """The further columns that are fitted only when they are set."""
    further = (name for name in logbook.further_columns if name not in SITE_COLUMNS)
    return [name for name in further if not _FISHING_POWER.search(name.lower())]


def _candidates(logbook: Logbook) -> Iterator[Covariate]:
    for name in (*_WHERE_AND_HOW, "vessel"):
        yield logbook.covariate(name, "factor")
    for name in logbook.further_columns:
        if name in unrecognised(logbook):
            continue
        if not logbook.is_numeric(name):
            yield logbook.covariate(name, "factor")
            continue
        # Power scales with a size. A few zeros are slips, but many are values that a log would lose.
        plain, logged = logbook.covariate(name, "continuous"), logbook.covariate(name, "log_continuous")
        yield logged if logged.known.sum() >= 0.99 * plain.known.sum() else plain


def _fault(logbook: Logbook, trips: Mask, covariates: Sequence[Covariate], years: list[int]) -> str:
    """Why the last of `covariates` cannot join the others, or nothing."""
    try:
        sample = take(logbook, trips, covariates)
    except IlishError:
        return "being blank in whole years"
    if sample.years != years:
        return "being blank in whole years"
    newest = sample.covariates[-1]
    if newest.name in _WHERE_AND_HOW and newest.width <= MOST_COEFFICIENTS:
        # Leaving such a column out would report a change of season or place as a change in the stock.
        require_overlap(years, sample.year, [newest])
    coefficients = len(years) + sum(max(term.rows(sample.caught).width - 1, 1) for term in sample.covariates)
    if sum(term.width for term in sample.covariates) > MOST_COEFFICIENTS:
        return "having too many levels"
    if coefficients * _TRIPS_PER_COEFFICIENT > sample.caught.sum():
        return "want of trips with a catch"
    return "" if sample.positive.separates_years else "being inseparable from the year"

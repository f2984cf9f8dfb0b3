"""A group's catch in each year: what is known by member, and what is not, by fleet."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ilish import Check, Floats, IlishError, StockData
from ilish.fishery._catch import counting
from ilish.fishery._coverage import coverage_checks
from ilish.fishery._estimated import joined, why_none
from ilish_plugins.apportion._settings import ApportionSettings


@dataclass(frozen=True)
class Totals:
    """Arrays are by year. A fleet's name is empty where the catch names none."""

    years: NDArray[np.int64]
    unidentified_t: dict[str, Floats]  # by fleet, or by gear where it was estimated
    identified_t: dict[str, Floats]  # by direct member
    reported: dict[str, set[int]]  # the years in which a member has a row of its own
    errors: Floats | None  # by draw and year: the unidentified catch over its estimate
    assumed_years: set[int]
    checks: list[Check]


def totals_of(data: StockData, settings: ApportionSettings, owner: Mapping[str, str]) -> Totals:
    """Raises IlishError if no catch is known under the group's name alone."""
    catches, nesting, counted, _ = loaded = counting(data, settings)
    totals_t = loaded.totals_t
    unidentified: dict[str, dict[int, float]] = defaultdict(dict)
    identified: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    reported, whole_t = defaultdict(set), {}
    for year, kept in counted.sources.items():
        present = {source for source in catches if source.stock in owner and year in catches[source]}
        named = present if settings.catch_overlap == "add" else nesting.outermost(present)
        for source in sorted(named):
            identified[owner[source.stock]][year] += catches[source][year]
            reported[source.stock].add(year)
        for source in sorted(source for source in kept if source.stock == data.stock):
            within_t = math.fsum(catches[part][year] for part in nesting.within[source] & (named - kept))
            if within_t > 1.01 * catches[source][year]:
                raise IlishError(f"The members' catch exceeds that of {source} in {year}. Correct the rows.")
            unidentified[source.fleet][year] = max(catches[source][year] - within_t, 0.0)
            whole_t[year] = totals_t[year]
    checks = coverage_checks(catches, counted, nesting, totals_t) if whole_t else []
    if not (data.table("logbook")["species"] == data.stock).any():  # then raising found nothing unidentified
        data = replace(data, upstream={name: own for name, own in data.upstream.items() if name != "raising"})
    all_t, estimate, notes = joined(whole_t, data, settings, carries_errors=True)
    estimated_t = estimate.catch_t if estimate else {}
    for row in estimate.rows if estimate else []:
        year = row["year"]
        # An estimate of the whole holds the catch that was loaded, unless it is added to it.
        known_t = math.fsum(own.get(year, 0.0) for own in identified.values())
        known_t = whole_t.get(year, known_t) - (all_t[year] - estimated_t[year])
        rest_t = row["catch_t"] * max(1 - known_t / (estimated_t[year] or 1.0), 0.0)
        unidentified[row["gear"]][year] = unidentified[row["gear"]].get(year, 0.0) + rest_t
    years = np.array(sorted(all_t))
    if not any(tonnes for own in unidentified.values() for tonnes in own.values()):
        raise IlishError(
            f"No catch is known for {data.stock} as a group, so there is none to split. Load its totals, or "
            f"a fleet table to raise its trips.{why_none(data)}"
        )

    def by_year(series: Mapping[str, Mapping[int, float]]) -> dict[str, Floats]:
        return {
            name: np.array([series[name].get(year, 0.0) for year in years.tolist()])
            for name in sorted(series)
        }

    rest_t = np.sum(list(by_year(unidentified).values()), axis=0)
    errors = estimate.draws_t(years.tolist(), rest_t) / np.where(rest_t > 0, rest_t, 1) if estimate else None
    assumed = estimate.assumed_years if estimate else set()
    return Totals(
        years, by_year(unidentified), by_year(identified), reported, errors, assumed, checks + notes
    )

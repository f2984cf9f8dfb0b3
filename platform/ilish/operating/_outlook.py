"""Where a lasting change leads, year by year, with the recruits that more or fewer spawners give."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ilish._contract.advice import Lever
from ilish._contract.levers import moved_levers
from ilish._contract.result import Floats, Row
from ilish.operating._aged import Aged, steady_recruits
from ilish.operating._fishery import TODAY, Fishery, Gearing
from ilish.operating._population import Population, usual_steepness
from ilish.projections import series_chart, series_rows

YEARS = 20
_PATH_DRAWS = 15
_FEWEST_RECRUITS = 0.05  # of the unfished: a stock that is still being caught has some


def gearing_of(levers: Sequence[Lever], positions: Mapping[str, float]) -> Gearing:
    moved: dict[str, dict[str | None, float]] = {"effort": {}, "size": {}}
    for lever, multiple in moved_levers(levers, positions):
        moved[lever.kind][lever.gear] = multiple
    return Gearing(moved["effort"], moved["size"])


def recruits_after(spr_today: Floats, spr_then: Floats) -> Floats:
    """Long-run recruits over today's, for a method that works per recruit. Steepness is the usual prior."""
    steepness = usual_steepness(len(spr_today))
    today, then = (steady_recruits(np.maximum(spr, 1e-9), steepness) for spr in (spr_today, spr_then))
    gain = np.maximum(then, _FEWEST_RECRUITS) / np.maximum(today, _FEWEST_RECRUITS)
    return np.where(then < today, then / today, gain)


def course(fishery: Fishery, gearing: Gearing, luck: Floats) -> tuple[Floats, Floats]:
    """B/Bmsy and the catch over today's, shaped (replicates, 1 + years), from today."""
    advance, ones = fishery.begin(gearing), np.ones(luck.shape[1])
    years = [fishery.today, *(advance(ones, ones * np.nan, own) for own in luck)]
    return np.array([year.b_bmsy for year in years]).T, np.array([year.catch for year in years]).T


def way_there(population: Population, gearing: Gearing, last_year: int) -> dict[str, Any]:
    """The series and charts of a what-if, without the luck of recruitment."""
    few = population.thinned(_PATH_DRAWS)
    fishery, luck = Aged(few, {}, len(few)), np.ones((YEARS, len(few)))
    b_bmsy, catch = course(fishery, gearing, luck)
    return paths(b_bmsy, catch / course(fishery, TODAY, luck)[1], last_year)


def paths(b_bmsy: Floats, relative_yield: Floats, last_year: int) -> dict[str, Any]:
    years = last_year + np.arange(b_bmsy.shape[1])
    series: dict[str, list[Row]] = {
        "b_bmsy": series_rows(years, b_bmsy),
        "relative_yield": series_rows(years, relative_yield),
    }
    charts = [
        series_chart(series["b_bmsy"], "The way there: biomass", "B / Bmsy", 1.0),
        series_chart(series["relative_yield"], "The way there: yield", "Yield (with no change = 1)", 1.0),
    ]
    return {"series": series, "charts": charts}

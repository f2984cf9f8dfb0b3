"""The landing survey: on a visit to a site, samplers count the boats and record a few trips."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ilish_services.simulation._encounters import meeting_odds, patchy_kg, species_rows
from ilish_services.simulation._gears import BAG_NET, GILLNET, TRAWL
from ilish_services.simulation._life import Floats
from ilish_services.simulation.office._fleets import SAMPLED_YEARS, Fleet

_VISITS_A_YEAR = {TRAWL: 90, GILLNET: 130, BAG_NET: 100}
_TRIPS_A_VISIT = 5
_SITES = 3  # in an area, visited in turn
_MISSED_MONTHS = 0.06
_SORTED_VISITS = 0.3
_FAILED_TRIPS = 0.04
_BOATS_SEEN = 60
_WEATHER_CONCENTRATION = 30  # of the beta distribution of a day's share of boats out
_VISIT_LOG_SD = 0.25  # once for all species together, and once for each
_TRIP_LOG_SD = 0.55


class _Visits(NamedTuple):
    year: NDArray[np.intp]  # counted from the first sampled year
    month: NDArray[np.intp]  # January is 0
    date: NDArray[np.datetime64]


def survey_tables(
    fleets: Sequence[Fleet], categories: Mapping[str, str], rng: np.random.Generator
) -> dict[str, pl.DataFrame]:
    """The `activity` and `logbook` tables. `categories` names each species on a trip that is not sorted."""
    activity, logbook = [], []
    for number, fleet in enumerate(fleets, 1):
        gear_days = sum(other.days for other in fleets if other.ground.gear == fleet.ground.gear)
        visits = _visits(_VISITS_A_YEAR[fleet.ground.gear] * fleet.days / gear_days / 12, rng)
        activity.append(_boat_counts(fleet, visits, rng))
        logbook.append(_trips(fleet, number, visits, categories, rng))
    return {"activity": pl.concat(activity), "logbook": pl.concat(logbook).sort("date", "trip", "species")}


def _visits(a_month: Floats, rng: np.random.Generator) -> _Visits:
    """`a_month` is each year's planned number. Some months are missed altogether."""
    shape = (SAMPLED_YEARS.size, 12)
    counts = (a_month[:, None] + rng.random(shape)).astype(int) * (rng.random(shape) >= _MISSED_MONTHS)
    day = np.concatenate([np.sort(rng.choice(28, count, replace=False)) for count in counts.ravel()])
    months = np.repeat(np.arange(counts.size), counts.ravel())
    first_days = (np.datetime64(f"{SAMPLED_YEARS[0]}-01") + months).astype("datetime64[D]")
    return _Visits(months // 12, months % 12, first_days + day)


def _boat_counts(fleet: Fleet, visits: _Visits, rng: np.random.Generator) -> pl.DataFrame:
    usual = fleet.activity[visits.year, visits.month]
    today = rng.beta(_WEATHER_CONCENTRATION * usual, _WEATHER_CONCENTRATION * (1 - usual))
    seen = np.minimum(rng.poisson(_BOATS_SEEN, usual.size), fleet.boats[visits.year])
    return pl.DataFrame(
        {
            "area": fleet.ground.area,
            "gear": fleet.ground.gear.name,
            "date": visits.date,
            "boats_seen": seen,
            "boats_out": rng.binomial(seen, today),
        }
    )


def _trips(
    fleet: Fleet, number: int, visits: _Visits, categories: Mapping[str, str], rng: np.random.Generator
) -> pl.DataFrame:
    ground, count = fleet.ground, visits.date.size
    visit = np.repeat(np.arange(count), 1 + rng.poisson(_TRIPS_A_VISIT - 1, count))
    below = fleet.sailings.cumsum(axis=1)[visits.year[visit], :-1] < rng.random((visit.size, 1))
    vessel = below.sum(axis=1)
    days = 1 + rng.poisson(ground.trip_days - 1, visit.size)
    trips = pl.DataFrame(
        {
            "trip": [f"{number}-{n + 1:04}" for n in range(visit.size)],
            "date": visits.date[visit],
            "vessel": [f"SIM-{number}{n + 1:02}" for n in vessel],
            "gear": ground.gear.name,
            "area": ground.area,
            "effort": days,
            "fleet": ground.gear.fleet,
            "site": [f"{ground.area} {day % _SITES + 1}" for day in visits.date[visit].astype(int)],
            "engine_hp": fleet.engine_hp[vessel],
        }
    )
    catch_kg = _catch_kg(fleet, visits, visit, days * fleet.power[vessel], rng)
    is_sorted = (rng.random(count) < _SORTED_VISITS)[visit]
    logged_kg: dict[str, Floats] = {}
    for species, kg in catch_kg.items():
        for name, part_kg in ((categories[species], kg * ~is_sorted), (species, kg * is_sorted)):
            logged_kg[name] = logged_kg.get(name, 0.0) + part_kg
    leading = ("trip", "date", "vessel", "gear", "area", "effort", "species", "catch_kg")
    return species_rows(trips, logged_kg).select(*leading, pl.exclude(leading))


def _catch_kg(
    fleet: Fleet, visits: _Visits, visit: NDArray[np.intp], effort: Floats, rng: np.random.Generator
) -> dict[str, Floats]:
    """Each trip's catch of each species. Every error has a mean of 1, so raising finds the true catch."""

    def luck() -> Floats:
        return rng.lognormal(-(_VISIT_LOG_SD**2) / 2, _VISIT_LOG_SD, visits.date.size)[visit]

    year, month = visits.year[visit], visits.month[visit]
    daily_kg = {name: 1000 * 12 * tonnes / fleet.effort[:, None] for name, tonnes in fleet.catch_t.items()}
    usual_kg = sum(kg[-1].mean() for kg in daily_kg.values())
    fishing = effort * luck() * (rng.random(visit.size) >= _FAILED_TRIPS) / (1 - _FAILED_TRIPS)
    return {
        name: patchy_kg(
            kg[year, month] * fishing * luck(), meeting_odds(kg[year, month] / usual_kg), _TRIP_LOG_SD, rng
        )
        for name, kg in daily_kg.items()
    }

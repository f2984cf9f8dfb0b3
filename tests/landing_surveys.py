"""Simulated landing surveys, whose trips cluster by day and site, with the true catch of each year."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

from cases import table
from ilish import StockData
from ilish_plugins.raising import Raising, RaisingSettings

STOCK = "Simulated fish"
_GEARS, _SITES, _OPEN_DAYS, _FIRST_YEAR = 2, 6, 26, 2020


@dataclass(frozen=True)
class Design:
    days: tuple[int, int] = (3, 5)  # sampled in an area's month, at one site each: the fewest and the most
    areas: int = 3
    years: int = 3
    months: int = 12
    lost_cells: float = 0.0  # the share with no sample
    lost_areas: int = 0
    lost_months: int = 0  # in each year, in all areas
    encounters: float = 0.7  # the share of trips that catch the stock


def simulate(design, rng):
    """The tables, and the tonnes of each year. A day's weather moves all gears' catches and activity."""
    shape = (design.years, design.months, design.areas, _GEARS, _OPEN_DAYS, _SITES)

    def effect(sd, *axes):
        return sd * rng.normal(size=[size if axis in axes else 1 for axis, size in enumerate(shape)])

    weather = effect(1, 0, 1, 2, 4)
    season = 0.5 * np.sin(np.arange(design.months)[:, None, None, None, None] / 2 + effect(2, 3))
    usual = effect(0.4, 2, 3) + effect(0.2, 0, 3) + effect(0.2, 0, 1, 3) + effect(0.2, 0, 1, 2, 3) + season
    kg_a_day = 20 * np.exp(usual + 0.3 * weather + effect(0.3, *range(6)))
    logit = 0.5 + effect(0.4, 2, 3) + effect(0.3, 0, 1, 2, 3) + 0.4 * weather + effect(0.3, *range(6))
    out = 1 / (1 + np.exp(-logit))
    boats = np.broadcast_to(np.round(60 * np.exp(effect(0.5, 2, 3))), shape)  # at each site
    true_t = (boats * out * kg_a_day).sum(axis=(1, 2, 3, 4, 5)) / 1000

    visits = rng.integers(*design.days, size=(*shape[:3], 1, 1), endpoint=True)
    is_visited = rng.random((*shape[:3], 1, _OPEN_DAYS)).argsort(axis=4) < visits
    is_sampled = is_visited & (rng.random((*shape[:4], 1)) >= design.lost_cells)
    is_sampled[:, :, : design.lost_areas] = False
    is_sampled[rng.random(shape[:2]).argsort(axis=1) < design.lost_months] = False
    at = np.nonzero(is_sampled)
    at = (*at, rng.integers(_SITES, size=(*shape[:3], _OPEN_DAYS))[at[0], at[1], at[2], at[4]])
    dates = [date(_FIRST_YEAR + year, month + 1, day + 1) for year, month, day in zip(at[0], at[1], at[4])]  # noqa: B905
    visited = pl.DataFrame({"area": at[2], "gear": at[3], "date": dates})
    activity = visited.with_columns(boats_seen=20, boats_out=rng.binomial(20, out[at]))

    visit = np.repeat(np.arange(len(dates)), rng.poisson(8 * out[at]))  # more boats land on a good day
    days = rng.integers(1, 4, visit.size)
    luck = rng.lognormal(-0.32, 0.8, visit.size) * (rng.random(visit.size) < design.encounters)
    logbook = visited[visit].with_columns(
        trip=np.arange(visit.size),
        effort=days,
        species=pl.lit(STOCK),
        catch_kg=kg_a_day[at][visit] * days * luck / design.encounters,
    )
    year, month, area, gear = np.indices(shape[:4]).reshape(4, -1)
    fleet = pl.DataFrame({"area": area, "gear": gear, "year": _FIRST_YEAR + year, "month": month + 1})
    fleet = fleet.with_columns(boats=_SITES * boats[..., 0, 0].ravel(), fishing_days=_OPEN_DAYS)
    tables = {"logbook": logbook, "fleet": fleet, "activity": activity}
    return {name: table(name, rows) for name, rows in tables.items()}, true_t


def scores(design, surveys, seed):
    """A row for each raised year, with its `truth`."""
    rows, method, settings = [], Raising(), RaisingSettings()
    for rng in np.random.default_rng(seed).spawn(surveys):
        tables, true_t = simulate(design, rng)
        if not method.missing(data := StockData(STOCK, tables), settings):
            series = method.fit(data, settings, 0).series["catch"]
            rows += [row | {"truth": true_t[row["year"] - _FIRST_YEAR]} for row in series]
    return pl.DataFrame(rows, infer_schema_length=None)

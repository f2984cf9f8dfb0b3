"""Logbooks of a sample of vessels, whose raw catch rates mislead until they are standardised."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from ilish_services.simulation._encounters import patchy_kg, species_rows
from ilish_services.simulation._gears import BAG_NET, GILLNET, TRAWL
from ilish_services.simulation._life import Floats
from ilish_services.simulation._scenario import YEARS
from ilish_services.simulation._stock import Stock

_YEARS = 12
_TRIPS_A_YEAR = 600
_AREAS = ("South Patches", "South of South Patches", "Middle Ground", "Swatch of No Ground")
# Vessels that keep a logbook, usual engine power, usual days a trip, and the whole gear's days a year.
_FLEETS = {TRAWL: (24, 800, 14, 40_000), GILLNET: (24, 60, 6, 2_000_000), BAG_NET: (12, 25, 4, 1_500_000)}


def logbook_table(stocks: Sequence[Stock], rng: np.random.Generator) -> pl.DataFrame:
    trips = _trips(_vessels(rng), rng)
    catch_kg = {stock.species.stock: _catch_kg(stock, trips, rng) for stock in stocks}
    return species_rows(trips, catch_kg).select(
        "trip", "date", "vessel", "gear", "area", "effort", "species", "catch_kg", "fleet", "engine_hp"
    )


def _vessels(rng: np.random.Generator) -> pl.DataFrame:
    fleets = []
    for gear, (count, usual_hp, usual_days, _) in _FLEETS.items():
        size = rng.lognormal(0, 0.35, count)
        columns = {
            "gear": gear.name,
            "fleet": gear.fleet,
            "engine_hp": (usual_hp * size).round().astype(int),
            "usual_days": usual_days,
            "log_power": 0.6 * np.log(size) + rng.normal(0, 0.2, count),
        }
        fleets.append(pl.DataFrame(columns))
    vessels = pl.concat(fleets)
    return vessels.with_columns(vessel=pl.Series([f"SIM-{n + 1:03}" for n in range(vessels.height)]))


def _trips(vessels: pl.DataFrame, rng: np.random.Generator) -> pl.DataFrame:
    years = []
    # Stronger vessels take a growing share of the trips, which hides part of any decline.
    for year, drift in zip(YEARS[-_YEARS:], np.linspace(-1.5, 1.5, _YEARS), strict=True):
        activity = np.exp(drift * vessels["log_power"].to_numpy())
        sailed = vessels[rng.choice(vessels.height, _TRIPS_A_YEAR, p=activity / activity.sum())]
        dates = np.datetime64(f"{year}-01-01") + np.sort(rng.integers(365, size=_TRIPS_A_YEAR))
        years.append(
            sailed.with_columns(
                trip=pl.Series([f"{year}-{n + 1:04}" for n in range(_TRIPS_A_YEAR)]),
                date=pl.Series(dates),
                area=pl.Series(_AREAS).gather(rng.integers(len(_AREAS), size=_TRIPS_A_YEAR)),
                effort=pl.Series(1 + rng.poisson(sailed["usual_days"].to_numpy() - 1)),
            )
        )
    return pl.concat(years)


def _catch_kg(stock: Stock, trips: pl.DataFrame, rng: np.random.Generator) -> Floats:
    year = trips["date"].dt.year().to_numpy() - YEARS[0]
    month = trips["date"].dt.month().to_numpy()
    area = trips["area"].cast(pl.Enum(_AREAS)).to_physical().to_numpy()
    local = rng.lognormal(0, 0.3, len(_AREAS))[area] * np.exp(
        0.3 * np.cos(2 * np.pi * (month / 12 - rng.random()))
    )
    daily_kg, odds = np.zeros(trips.height), np.ones(trips.height)
    for gear, f in stock.f.items():
        used = (trips["gear"] == gear.name).to_numpy()
        available_t = stock.available_t[gear]
        catchability = f[-1] / _FLEETS[gear][-1]
        daily_kg[used] = 1000 * catchability * available_t[year[used]]
        odds[used] = 3 * available_t[year[used]] / available_t[-_YEARS:].mean()
    fishing = trips["effort"].to_numpy() * np.exp(trips["log_power"].to_numpy())
    return patchy_kg(daily_kg * local * fishing, odds * local, 0.55, rng)

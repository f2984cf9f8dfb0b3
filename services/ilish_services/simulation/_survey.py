"""A trawl survey, stratified by depth."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from ilish_services.simulation._encounters import meeting_odds, patchy_kg, species_rows
from ilish_services.simulation._gears import SURVEY
from ilish_services.simulation._scenario import YEARS
from ilish_services.simulation._stock import Stock

_NAME = "Shelf survey"
_YEARS = (1988, 1997, 2006, 2012, 2016, 2019, 2022, 2025)
_STRATA = ("10-40 m", "40-80 m", "80-100 m", "100-200 m")
_AREAS_KM2 = np.array([20_000, 12_000, 6_000, 10_000])
_HAULS = (36, 22, 10, 12)
_CATCHABILITY = 0.5


def strata_table() -> pl.DataFrame:
    return pl.DataFrame({"survey": _NAME, "stratum": _STRATA, "area_km2": _AREAS_KM2})


def hauls_table(
    stocks: Sequence[Stock], rng: np.random.Generator, years: Sequence[int] = _YEARS, all_common: bool = True
) -> pl.DataFrame:
    """Unless they are `all_common`, the smaller a stock the fewer hauls meet it."""
    stratum = np.tile(np.repeat(np.arange(len(_STRATA)), _HAULS), len(years))
    year = np.repeat(years, sum(_HAULS))
    swept_km2 = rng.uniform(0.06, 0.1, year.size).round(3)
    new_year = np.array([f"{y}-01-01" for y in year], dtype="datetime64[D]")
    hauls = pl.DataFrame(
        {
            "survey": _NAME,
            "haul": [f"{y}-{n % sum(_HAULS) + 1:02}" for n, y in enumerate(year)],
            "date": new_year + rng.integers(30, 60, year.size),
            "stratum": pl.Series(_STRATA).gather(stratum),
            "swept_km2": swept_km2,
        }
    )
    usual_t_km2 = sum(stock.available_t[SURVEY][-1] for stock in stocks) / _AREAS_KM2.sum()
    catch_kg = {}
    for stock in stocks:
        liking = np.exp(-rng.uniform(0.1, 0.8) * np.arange(len(_STRATA)))
        density_t_km2 = stock.available_t[SURVEY][year - YEARS[0]] * liking[stratum] / (liking @ _AREAS_KM2)
        expected_kg = 1000 * _CATCHABILITY * density_t_km2 * swept_km2
        odds = (
            3 * density_t_km2 / density_t_km2.mean()
            if all_common
            else meeting_odds(density_t_km2 / usual_t_km2)
        )
        catch_kg[stock.species.stock] = patchy_kg(expected_kg, odds, 0.7, rng)
    return species_rows(hauls, catch_kg)

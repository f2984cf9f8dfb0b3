"""A simulated logbook whose fleet grows stronger while the stock halves."""

import numpy as np
import polars as pl

from catch_stocks import STOCK, data
from ilish_plugins.cpue import Cpue, CpueSettings

ABUNDANCE = np.array([1.0, 0.9, 0.7, 0.5])


def logbook(trips=1600, seed=0):
    rng = np.random.default_rng(seed)
    year, month = rng.integers(4, size=trips), rng.integers(1, 13, trips)
    vessel = rng.binomial(9, 0.2 + 0.2 * year)
    effort = rng.integers(1, 8, trips)
    catch_kg = effort * ABUNDANCE[year] * rng.lognormal(0.2 * vessel + 0.03 * month, 0.4)
    caught = rng.random(trips) < 0.7
    return pl.DataFrame(
        {
            "trip": [f"TRIP-{number}" for number in range(trips)],
            "date": [f"{2020 + y}-{m:02}-15" for y, m in zip(year, month, strict=True)],
            "vessel": [f"BOAT-{number}" for number in vessel],
            "gear": np.where(vessel % 2, "trawl", "gillnet"),
            "area": rng.choice(["north", "south"], trips),
            "effort": effort,
            "species": np.where(caught, STOCK, "Other"),
            "catch_kg": catch_kg,
            "engine_hp": 50.0 + 20 * vessel,
        }
    )


def in_year(year):
    return pl.col("date").str.starts_with(str(year))


def where(condition, **values):
    """Expressions that set these columns in the rows that meet `condition`."""
    return [
        pl.when(condition).then(pl.lit(value)).otherwise(name).alias(name) for name, value in values.items()
    ]


def missing(rows, **settings):
    return " ".join(Cpue().missing(data(logbook=rows), CpueSettings(**settings)))


def fit(rows, members=(), **settings):
    return Cpue().fit(data(members=members, logbook=rows), CpueSettings(**settings), 0)

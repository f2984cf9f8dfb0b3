"""A simulated group whose species' catches are known, with trips of which most were not sorted."""

import datetime
from typing import NamedTuple

import numpy as np
import polars as pl

from ilish import TABLES, Result, StockData

GROUP = "Croakers"
GEARS = {"Gillnet": 0.7, "Trawl": 0.3}  # of the group's catch


class Mixed(NamedTuple):
    tables: dict
    years: np.ndarray
    true_t: dict

    @property
    def data(self):
        return StockData(GROUP, self.tables, members=tuple(self.true_t))


def table(name, rows):
    rows = pl.DataFrame(rows, infer_schema_length=None)
    return pl.concat([TABLES[name].empty(), rows], how="diagonal_relaxed").with_columns(simulated=True)


def estimated(catch_t, first_year, method="raising", log_sd=0.2, assumed=(), drift_sd=0.0, **more):
    """Upstream results that hand on this catch, with an error in its level and a drift back in time."""
    rng, years = np.random.default_rng(0), range(first_year, first_year + len(catch_t))
    errors = log_sd * rng.normal(size=(200, 1)) + drift_sd * rng.normal(size=(200, 1)) * (
        years[-1] - np.array(years)
    )
    rows = [
        {"year": year, "gear": "trawl", "catch_t": float(own), "cv": log_sd, "imputed_share": 0.0}
        | {"assumed": year in assumed, **more}
        for year, own in zip(years, catch_t, strict=True)
    ]
    return {method: Result(tables={"catches": rows}, draws={"catch": np.array(catch_t) * np.exp(errors)})}


def mixed_catches(seed, species=4, years=20, sorted_years=10, visits=24, unsorted=0.7, trend_sd=0.04):
    """Shares follow trends and cycles, which the model does not assume. Each site-day has its own mix."""
    rng, names = np.random.default_rng(seed), [f"Croaker {number}" for number in range(species)]
    when, time = np.arange(2026 - years, 2026), np.arange(years) - years + 5
    size = rng.normal(0, 1, (species, 1, 1)) + rng.normal(0, 0.6, (species, len(GEARS), 1))
    size = size + rng.normal(0, trend_sd, (species, 1, 1)) * time + rng.normal(0, 0.1, (species, 1, years))
    size += 0.2 * np.sin(time / rng.uniform(2, 5, (species, 1, 1)) + rng.uniform(0, 7, (species, 1, 1)))
    share = np.exp(size) / np.exp(size).sum(axis=0)
    gear_t = np.outer(list(GEARS.values()), 1000 * np.linspace(0.3, 1, years))
    schooling = rng.uniform(0.3, 2, species)
    trips = []
    for column in range(years - sorted_years, years):
        for place, gear in enumerate(GEARS):
            for visit in range(visits):
                day = datetime.date(int(when[column]), 1, 1) + datetime.timedelta(visit * 365 // visits)
                today = share[:, place, column] * rng.gamma(schooling * 2, 1 / (schooling * 2))
                for _ in range(4):
                    kg = 100 * today * rng.gamma(2, 0.5, species) * rng.lognormal(0, 0.4)
                    kg *= (rng.random(species) < 0.7) / 0.7
                    caught = (
                        {GROUP: kg.sum()} if rng.random() < unsorted else dict(zip(names, kg, strict=True))
                    )
                    trip = {
                        "trip": str(len(trips)),
                        "date": day,
                        "vessel": f"v{rng.integers(30)}",
                        "gear": gear,
                    }
                    trip |= {"area": "Bay", "effort": 1.0}
                    rows = [{**trip, "species": name, "catch_kg": own} for name, own in caught.items() if own]
                    trips += rows or [{**trip, "species": None, "catch_kg": 0.0}]
    totals = [
        {"stock": GROUP, "year": int(year), "catch_t": tonnes, "fleet": gear}
        for gear, own in zip(GEARS, gear_t, strict=True)
        for year, tonnes in zip(when, own, strict=True)
    ]
    tables = {
        "logbook": table("logbook", trips),
        "catch": table("catch", totals),
        "groups": table("groups", [{"stock": GROUP, "member": name} for name in names]),
    }
    return Mixed(tables, when, dict(zip(names, (share * gear_t).sum(axis=1), strict=True)))

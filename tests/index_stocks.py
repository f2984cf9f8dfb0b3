"""Simulated stocks with a catch history and indices, for the production models."""

import numpy as np
import polars as pl

import cases
from ilish import LifeHistory, Result, StockData

YEARS = np.arange(2001, 2021)
CATCH_T = np.interp(YEARS, [2001, 2011, 2020], [400, 1350, 650])


def biomass_t() -> np.ndarray:
    """A Schaefer stock with r = 0.4 and k = 10,000 t, which ends near 0.9 Bmsy."""
    path = [9000.0]
    for catch_t in CATCH_T[:-1]:
        path.append(path[-1] + 0.4 * path[-1] * (1 - path[-1] / 10_000) - catch_t)
    return np.array(path)


def index(name="survey", times=0.01, years=slice(None), cv=0.1, seed=0) -> pl.DataFrame:
    values = times * biomass_t() * np.random.default_rng(seed).lognormal(0, 0.08, YEARS.size)
    return pl.DataFrame({"stock": "s", "index": name, "year": YEARS, "value": values, "cv": cv})[years]


def stock(*indices, catch_t=CATCH_T, priors=None, **more) -> StockData:
    catch = pl.DataFrame({"stock": "s", "year": YEARS[: len(catch_t)], "catch_t": catch_t})
    tables = {"catch": cases.table("catch", catch)}
    if indices:
        tables["index"] = pl.concat(cases.table("index", rows) for rows in indices)
    if priors:
        tables["priors"] = cases.table("priors", pl.DataFrame({"stock": "s", **priors}))
    return StockData("s", tables, LifeHistory(resilience="medium"), **more)


def check(result: Result, name: str):
    (found,) = (item for item in result.checks if item.name == name)
    return found

"""A small simulated stock with catches, lengths and an index. It shares no code with the integrated model."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cache

import numpy as np
import polars as pl

import cases
from ilish import LifeHistory, StockData

LINF, K, M, L50, STEEPNESS, FIRST_YEAR = 50.0, 0.25, 0.35, 28.0, 0.75, 1995
_STEP = 0.25
_AGES = np.arange(0.5, 80) * _STEP
_EDGES = np.arange(0.0, 72, 2)
_LENGTH = np.outer(LINF * (1 + 0.1 * np.random.default_rng(0).standard_normal(400)), 1 - np.exp(-K * _AGES))
_KEY = np.array([np.histogram(own, _EDGES)[0] for own in _LENGTH.T]) / len(_LENGTH)
_MIDDLES = _EDGES[:-1] + 1
_SELECTED = 1 / (1 + np.exp(-0.7 * (_MIDDLES - 22)))
_MATURE = _KEY @ (_MIDDLES**3 / (1 + np.exp(-(_MIDDLES - L50))))


@dataclass(frozen=True)
class Simulated:
    data: StockData
    spr: float
    depletion: float


def _per_recruit(f):
    z = (M + f * _KEY @ _SELECTED) * _STEP
    return np.exp(z / 2 - np.cumsum(z))


@cache
def simulated(peak_f=0.6, last_f=None, years=25):
    """F rises to its peak, and in the last eight years stands at `last_f`."""
    rng, numbers = np.random.default_rng(1), _per_recruit(0.0)
    unfished, rows = numbers @ _MATURE, {"catch": [], "index": [], "lengths": []}
    f_by_year = np.interp(range(years), [0, years - 10], [0.03 * peak_f, peak_f])
    f_by_year[-8:] = last_f or peak_f
    for year, f in enumerate(f_by_year, FIRST_YEAR):
        depletion, at_length = numbers @ _MATURE / unfished, 0.0
        recruits = 4 * STEEPNESS * depletion / (1 - STEEPNESS + (5 * STEEPNESS - 1) * depletion)
        for _ in range(round(1 / _STEP)):
            at_length += _STEP * (numbers @ _KEY) * _SELECTED
            numbers = np.append(
                recruits * np.exp(-M * _STEP / 2), numbers * np.exp(-(M + f * _KEY @ _SELECTED) * _STEP)
            )[:-1]
        biomass_t = float(at_length @ _MIDDLES**3) / 10
        rows["catch"].append({"year": year, "catch_t": f * biomass_t * rng.lognormal(0, 0.05)})
        rows["index"].append(
            {"year": year, "index": "survey", "value": biomass_t * rng.lognormal(0, 0.1), "cv": 0.1}
        )
        if year >= FIRST_YEAR + years - 4:
            rows["lengths"] += [
                {
                    "date": date(year, 7, 1),
                    "gear": "trawl",
                    "length_cm": low,
                    "bin_cm": 2.0,
                    "count": float(count),
                }
                for low, count in zip(_EDGES, rng.multinomial(200, at_length / at_length.sum()), strict=False)
                if count
            ]
    tables = {
        name: cases.table(name, pl.DataFrame(own).with_columns(stock=pl.lit("fish")))
        for name, own in rows.items()
    }
    life = LifeHistory(linf_cm=LINF, growth_k=K, m=M, l50_cm=L50, l95_cm=L50 + 3)
    return Simulated(
        StockData("fish", tables, life), _per_recruit(f_by_year[-1]) @ _MATURE / unfished, depletion
    )


def changed(data, **tables):
    """With these tables in place of its own, as frames or rows. None takes one away."""
    made = {
        name: cases.table(name, pl.DataFrame(rows, infer_schema_length=None))
        for name, rows in tables.items()
        if rows is not None
    }
    return replace(
        data, tables={name: rows for name, rows in data.tables.items() if name not in tables} | made
    )


def with_gears(data, shifts_cm, fleets=None):
    """The lengths under several gears, each moved by its shift, and the catch split evenly among `fleets`."""
    lengths, catch = data.table("lengths"), data.table("catch")
    moved = [
        lengths.with_columns(pl.col("length_cm") + shift, gear=pl.lit(gear))
        for gear, shift in shifts_cm.items()
    ]
    parts = [
        catch.with_columns(pl.col("catch_t") / len(fleets), fleet=pl.lit(fleet)) for fleet in fleets or ()
    ]
    return changed(data, lengths=pl.concat(moved), catch=pl.concat(parts or [catch]))

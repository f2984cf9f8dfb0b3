"""Simulated monthly length samples, and the chain of methods that they feed. No method's code makes them."""

from datetime import date
from functools import cache
from typing import Any

import numpy as np
import polars as pl

import cases
from ilish import Check, LifeHistory, Registry, Result, StockData, full_run, stock_data


def monthly(
    *,
    linf_cm: float = 58.0,
    growth_k: float = 0.9,
    z: float = 2.4,
    lc_cm: float = 20.0,
    pulse_years: float = 0.06,
    amplitude: float = 0.0,
    months: int = 12,
    fish: int = 400,
    **columns: Any,
) -> pl.DataFrame:
    """Fish born around 0.4 of each year, growing fastest at 0.6, and dying at the rate `z` at all sizes."""
    rng, rows = np.random.default_rng(1), []
    for month in range(months):
        day = date(2023 + month // 12, 1 + month % 12, 15)
        now = (day.timetuple().tm_yday - 1) / 365
        born = 0.4 - rng.integers(-1, 2 + 7 / z, 20_000) + rng.normal(0, pulse_years, 20_000)
        born = born[born < now]
        seasons = (
            amplitude * (np.sin(2 * np.pi * (now - 0.6)) - np.sin(2 * np.pi * (born - 0.6))) / (2 * np.pi)
        )
        cm = rng.normal(linf_cm, 0.04 * linf_cm, len(born)) * (1 - np.exp(-growth_k * (now - born + seasons)))
        odds = np.exp(-z * (now - born)) / (1 + np.exp(-12 * (cm / lc_cm - 1)))
        edges, counts = np.unique(np.floor(rng.choice(cm, fish, p=odds / odds.sum())), return_counts=True)
        rows.append(sample(counts, edges, date=day, **columns))
    return pl.concat(rows)


def sample(counts: Any, edges_cm: Any = None, **columns: Any) -> pl.DataFrame:
    """One sample, by default in 1 cm bins from 10 cm."""
    edges_cm = 10.0 + np.arange(len(counts)) if edges_cm is None else edges_cm
    shared = {"stock": "fish", "date": date(2023, 1, 15), "gear": "trawl", "bin_cm": 1.0, **columns}
    return cases.table("lengths", pl.DataFrame({**shared, "length_cm": edges_cm, "count": counts}))


def stock(lengths: pl.DataFrame | None = None, upstream: Any = None, **life_history: Any) -> StockData:
    tables = {} if lengths is None else {"lengths": lengths}
    return stock_data("fish", tables, LifeHistory(**life_history), upstream or {})


def run(name: str, data: StockData, seed: int = 1, **settings: Any) -> Result:
    """The fit with its scenarios and review."""
    assert missing(name, data, **settings) == ""
    method = _registry()[name]
    return full_run(method, data, method.settings(**settings), seed)


def missing(name: str, data: StockData, **settings: Any) -> str:
    method = _registry()[name]
    return " ".join(method.missing(data, method.settings(**settings)))


def estimates(result: Result) -> dict[str, Any]:
    return {name: quantity.estimate for name, quantity in result.quantities.items()}


def doubts(result: Result) -> dict[str, Check]:
    return {check.name: check for check in result.checks if check.verdict != "pass"}


@cache
def hilsa_chain() -> dict[str, Result]:
    """Growth, mortality and yield from `monthly()` alone."""
    lengths, results = monthly(), {}
    for name in ("elefan", "catch_curve", "ypr"):
        results[name] = run(name, stock(lengths, results))
    return results


@cache
def _registry() -> Registry:
    return Registry.installed()

"""Small stocks for the catch curve's tests."""

from collections.abc import Iterable
from datetime import date
from typing import Any

import numpy as np
import polars as pl

import cases
from ilish import Check, LifeHistory, Result, StockData
from ilish_plugins.blicc import Blicc, BliccSettings
from ilish_plugins.blicc._inputs import Inputs, gather

BIOLOGY = {"linf_cm": 50.0, "m_k": 1.5, "l50_cm": 28.0}


def lengths(
    counts: Iterable[float], first_cm: float = 10.0, bin_cm: float = 2.0, gear: str = "trawl", **columns: Any
) -> pl.DataFrame:
    """One sample, in consecutive bins."""
    shared = {"stock": "fish", "date": date(2024, 1, 15), "gear": gear, "bin_cm": bin_cm, **columns}
    rows = [
        {**shared, "length_cm": first_cm + index * bin_cm, "count": float(count)}
        for index, count in enumerate(counts)
    ]
    return cases.table("lengths", pl.DataFrame(rows))


def caught(fish: int = 2000, f_k: float = 1.5, bin_cm: float = 2.0, **columns: Any) -> pl.DataFrame:
    """A trawl sample from `BIOLOGY`, made by ageing fish. It shares no code with the model."""
    rng = np.random.default_rng(1)
    step = 0.02
    length_cm = rng.gamma(100, 0.5, (3000, 1)) * (1 - np.exp(-np.arange(0, 6, step)))
    kept = 1 / (1 + np.exp(-0.5 * (length_cm - 20)))
    alive = np.exp(-np.cumsum(1.5 + f_k * kept, axis=1) * step)
    catch, _ = np.histogram(length_cm, np.arange(6, 70, bin_cm), weights=alive * kept)
    return lengths(rng.multinomial(fish, catch / catch.sum()), 6.0, bin_cm, **columns)


def stock(*samples: pl.DataFrame, surveys: Iterable[str] = (), **biology: Any) -> StockData:
    """These samples, with changes to `BIOLOGY`."""
    tables = {"lengths": pl.concat(samples)}
    if surveys:
        tables["gears"] = cases.table(
            "gears", pl.DataFrame([{"gear": name, "survey": True} for name in surveys])
        )
    return StockData("fish", tables, LifeHistory(**{**BIOLOGY, **biology}))


def prepared(data: StockData, **settings: Any) -> Inputs:
    return gather(data, BliccSettings(**settings))


def refusal(data: StockData, **settings: Any) -> str:
    """Why the stock cannot be fitted, or an empty string."""
    return " ".join(Blicc().missing(data, BliccSettings(**settings)))


def fitted(data: StockData, seed: int = 1, **settings: Any) -> Result:
    return Blicc().fit(data, BliccSettings(**settings), seed)


def check(source: Inputs | Result, name: str) -> Check | None:
    return next((found for found in source.checks if found.name == name), None)


def verdict(source: Inputs | Result, name: str) -> str | None:
    """A check's verdict, with "lower" for a warning that costs a grade. None if it was not made."""
    found = check(source, name)
    if found and found.verdict == "warn" and found.lowers_grade:
        return "lower"
    return found.verdict if found else None

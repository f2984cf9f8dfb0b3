"""Small simulated stocks for the length methods' tests."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import Any, Protocol

import numpy as np
import polars as pl

import cases
from ilish import Check, LifeHistory, Quantity, Result, StockData
from ilish.life_history import offer

BIOLOGY = {"linf_cm": 50.0, "m_k": 1.5, "l50_cm": 28.0}


class Checked(Protocol):
    checks: list[Check]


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


def with_growth_fit(data: StockData, linf_cm: float = 50.0, log_sd: float = 0.2) -> StockData:
    """As if a growth fit had passed, with bootstrap draws along the ridge of constant phi prime."""
    ratio = np.exp(log_sd * np.random.default_rng(0).standard_normal(200))
    result = Result(
        quantities={"linf": Quantity(estimate=linf_cm), "k": Quantity(estimate=0.4)},
        tables=offer({"linf_cm": "linf", "growth_k": "k"}, None),
        draws={"linf": linf_cm * ratio, "k": 0.4 / ratio**2},
    )
    return replace(data, upstream={"elefan": result})


def with_failed_growth_fit(data: StockData) -> StockData:
    return replace(data, withheld={"elefan": "No cohort can be followed."})


def fork_to_total(data: StockData, b: float) -> StockData:
    relation = pl.DataFrame([{"stock": "fish", "from_type": "fork", "to_type": "total", "a": 0.0, "b": b}])
    return replace(
        data, tables={**data.tables, "length_relations": cases.table("length_relations", relation)}
    )


def origins(result: Result) -> dict[str, str]:
    return {row["parameter"]: row["origin"] for row in result.tables["life_history"]}


def check(source: Checked, name: str) -> Check | None:
    return next((found for found in source.checks if found.name == name), None)


def verdict(source: Checked, name: str) -> str | None:
    """A check's verdict, with "lower" for a warning that costs a grade. None if it was not made."""
    found = check(source, name)
    if found and found.verdict == "warn" and found.lowers_grade:
        return "lower"
    return found.verdict if found else None

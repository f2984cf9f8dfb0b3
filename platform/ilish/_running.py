"""Carries out one task: gathers its input, asks whether it is ready, and fits."""

import time
from collections.abc import Mapping
from typing import Any

import polars as pl

from ilish._life_history import LifeHistory
from ilish._method import Method, StockData
from ilish._planner import Task
from ilish._result import Result
from ilish._settings import Settings

Upstream = Mapping[str, Result | None]  # by method, with None for one that was not ready


def _usable(results: Upstream) -> dict[str, Result]:
    """A result that failed its checks never feeds another method."""
    return {name: result for name, result in results.items() if result and not result.failures}


def unmet_needs(method: Method[Any], results: Upstream) -> list[str]:
    return [_why_unusable(name, results) for name in method.needs if name not in _usable(results)]


def stock_data(
    stock: str,
    tables: Mapping[str, pl.DataFrame],
    life_history: LifeHistory,
    results: Upstream,
    members: tuple[str, ...] = (),
) -> StockData:
    """What a method sees, with the reason for each upstream result that it does not."""
    passed = _usable(results)
    withheld = {
        name: result.failures[0].message for name, result in results.items() if result and result.failures
    }
    return StockData(stock, tables, life_history, passed, members, withheld)


def task_data(task: Task, tables: Mapping[str, pl.DataFrame], results: Upstream) -> StockData:
    return stock_data(task.stock, tables, task.life_history, results, task.members)


def what_is_missing(task: Task, tables: Mapping[str, pl.DataFrame], results: Upstream) -> list[str]:
    """Sentences on what must be supplied or corrected first. Empty means ready."""
    if task.problem:
        return [task.problem]
    return unmet_needs(task.method, results) or list(
        task.method.missing(task_data(task, tables, results), task.settings)
    )


def timed_fit(method: Method[Any], data: StockData, settings: Settings | None, seed: int) -> Result:
    """Fit, and add the CPU time of all threads to the diagnostics."""
    method.warm_up()
    started = time.process_time()
    result = method.fit(data, settings, seed)
    seconds = time.process_time() - started
    if not isinstance(result, Result):
        raise TypeError(f"{method.name}.fit returned {type(result).__name__}, not an ilish.Result")
    return result.model_copy(update={"diagnostics": {**result.diagnostics, "fit_cpu_seconds": seconds}})


def _why_unusable(name: str, results: Upstream) -> str:
    if name not in results:
        return f"It needs the method {name}, which is not installed. Install it."
    if result := results[name]:
        return f"It needs the result of {name}, which failed a check: {result.failures[0].message}"
    return f"It needs a result from {name} first."

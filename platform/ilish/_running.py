"""Carries out one task: gathers its input, asks whether it is ready, and fits."""

import time
from collections.abc import Mapping
from typing import Any

import polars as pl

from ilish._method import Method, StockData
from ilish._planner import Task
from ilish._result import Result
from ilish._settings import Settings


def prepare_task(
    task: Task, tables: Mapping[str, pl.DataFrame], results: Mapping[str, Result | None]
) -> tuple[StockData, list[str]]:
    """The task's data and what is missing from them. `results` holds its upstream results, by method."""
    usable = {name: result for name, result in results.items() if result and not result.failures}
    declared = {name: rows for name, rows in tables.items() if name in task.method.tables}
    data = StockData(task.stock, declared, task.life_history, usable)
    if task.problem:
        return data, [task.problem]
    lacking = [_why_unusable(name, results) for name in task.method.needs if name not in usable]
    return data, lacking or list(task.method.missing(data, task.settings))


def timed_fit(method: Method[Any], data: StockData, settings: Settings | None, seed: int) -> Result:
    """Fit, and add the CPU time of all threads to the diagnostics."""
    method.warm_up()
    started = time.process_time()
    result = method.fit(data, settings, seed)
    seconds = time.process_time() - started
    if not isinstance(result, Result):
        raise TypeError(f"{method.name}.fit returned {type(result).__name__}, not an ilish.Result")
    return result.model_copy(update={"diagnostics": {**result.diagnostics, "fit_cpu_seconds": seconds}})


def _why_unusable(name: str, results: Mapping[str, Result | None]) -> str:
    if name not in results:
        return f"It needs the method {name}, which is not installed. Install it."
    if result := results[name]:
        return f"It needs the result of {name}, which failed a check: {result.failures[0].message}"
    return f"It needs a result from {name} first."

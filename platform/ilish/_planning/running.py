"""Carries out one task: gathers its input, asks whether it is ready, and fits."""

import time
from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl

from ilish._contract.errors import IlishError
from ilish._contract.life_history import LifeHistory
from ilish._contract.method import Method, StockData
from ilish._contract.result import Result, Row, Scenario, status_of
from ilish._contract.settings import Settings
from ilish._planning.planner import Task
from ilish.fishery._pooling import with_catch_error

EFFORT_STEPS = (0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0)  # multiples of today's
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
    """One fit, with the CPU time of all threads among its diagnostics."""
    method.warm_up()
    started = time.process_time()
    result = _checked(method.fit(data, settings, seed), method)
    result = with_catch_error(result, data, settings, lambda drawn: method.fit(drawn, settings, seed))
    return result.extended(diagnostics={"fit_cpu_seconds": time.process_time() - started})


def full_run(method: Method[Any], data: StockData, settings: Settings | None, seed: int) -> Result:
    """The fit, its standing scenarios and its review. The last two are timed apart, as a peer's would be."""
    return reviewed(method, data, settings, seed, timed_fit(method, data, settings, seed))


def bare_fit(method: Method[Any], data: StockData, settings: Settings | None, seed: int) -> Result:
    """All that stands when the review is skipped."""
    result = method._unreviewed(data, settings, timed_fit(method, data, settings, seed))
    return _with_responses(method, result)


def reviewed(
    method: Method[Any], data: StockData, settings: Settings | None, seed: int, result: Result
) -> Result:
    started = time.process_time()
    passed, scenarios = {}, {}
    for name, changed in method.scenarios(data, settings).items():
        try:
            if missing := method.missing(data, changed):
                raise IlishError(" ".join(missing))
            found = _checked(method.fit(data, changed, seed), method)
        except IlishError as error:
            scenarios[name] = Scenario(fault=str(error))
            continue
        if found.failures:
            scenarios[name] = Scenario(fault=found.failures[0].message)
        else:
            passed[name] = found
            quantities = {key: found.quantities[key] for key in found.headline}
            scenarios[name] = Scenario(quantities=quantities, finding=found.finding)
    result = _checked(
        method.review(data, settings, seed, result.extended(scenarios=scenarios), passed), method
    )
    result = _with_responses(method, result)
    return result.extended(diagnostics={"review_cpu_seconds": time.process_time() - started})


def _with_responses(method: Method[Any], result: Result) -> Result:
    if result.failures or result.tested or result.responses:
        return result
    return result.extended(responses=list(_responses(method, result)))


def _responses(method: Method[Any], result: Result) -> Iterator[Row]:
    """Worked out once here, so that a view of all stocks costs a visitor no calculation."""
    for lever in (lever for lever in result.levers if lever.kind == "effort"):
        for effort in (step for step in EFFORT_STEPS if lever.low <= step <= lever.high):
            outcome = method._long_run(result, {lever.name: effort})
            if finding := outcome.finding:
                gained = outcome.quantities.get("relative_yield")
                yield {
                    "gear": lever.gear,
                    "effort": effort,
                    "indicator": finding.indicator,
                    "estimate": outcome.quantities[finding.indicator].estimate,
                    "status": status_of(finding),
                    "p_below_limit": finding.p_below_limit,
                    "relative_yield": gained and gained.estimate,
                }


def _checked(result: object, method: Method[Any]) -> Result:
    if not isinstance(result, Result):
        raise TypeError(f"{method.name} returned {type(result).__name__}, not an ilish.Result")
    return result


def _why_unusable(name: str, results: Upstream) -> str:
    if name not in results:
        return f"It needs the method {name}, which is not installed. Install it."
    if result := results[name]:
        return f"It needs the result of {name}, which failed a check: {result.failures[0].message}"
    return f"It needs a result from {name} first."

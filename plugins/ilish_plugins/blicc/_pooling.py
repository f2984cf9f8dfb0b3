"""Joins the results of scenarios with equal weight, as the national report does (Medley et al. 2023)."""

from collections.abc import Callable, Mapping

import numpy as np

from ilish import Check, Floats, Result, Row, shortlist
from ilish_plugins.blicc._settings import BliccSettings
from ilish_plugins.blicc._summary import summary

_OWN_CHARTS = 2  # the densities come first, and are drawn anew


def pooled(results: Mapping[str, Result], settings: BliccSettings) -> Result:
    """A draw has NaN for a parameter that its scenario lacks, and its scenario's place in `scenario`."""
    count = min(len(result.draws["spr"]) for result in results.values())
    names = dict.fromkeys(name for result in results.values() for name in result.draws)
    draws: dict[str, Floats] = {
        name: np.concatenate(
            [own.draws.get(name, np.full(count, np.nan))[:count] for own in results.values()]
        )
        for name in names
    }
    draws["scenario"] = np.repeat(np.arange(len(results), dtype=np.float64), count)
    first, last = zip(*(result.model["years"] for result in results.values()), strict=True)
    levers = {lever.name: lever for result in results.values() for lever in result.levers}
    message = f"The status joins equal numbers of draws from {shortlist(results, most=10)}."
    return summary(draws, draws, {}, settings, (min(first), max(last))).extended(
        checks=[*_checks(results), Check(name="pooled", verdict="pass", message=message)],
        diagnostics=_diagnostics(results) | {"draws": len(draws["spr"])},
        tables={"pooled": [_row(name, result) for name, result in results.items()]}
        | by_scenario({name: result.tables for name, result in results.items()}),
        charts=[
            chart.model_copy(update={"title": f"{chart.title} ({name})"})
            for name, result in results.items()
            for chart in result.charts[_OWN_CHARTS:]
        ],
        levers=list(levers.values()),
        model={"pool": {name: result.model for name, result in results.items()}},
    )


def by_scenario(tables: Mapping[str, Mapping[str, list[Row]]]) -> dict[str, list[Row]]:
    """Each scenario's tables, one under another."""
    found: dict[str, list[Row]] = {}
    for scenario, own in tables.items():
        for name, rows in own.items():
            found.setdefault(name, []).extend({"scenario": scenario, **row} for row in rows)
    columns = {name: dict.fromkeys(key for row in rows for key in row) for name, rows in found.items()}
    return {name: [columns[name] | row for row in rows] for name, rows in found.items()}


def _row(name: str, result: Result) -> Row:
    spr = result.quantities["spr"]
    return {"scenario": name, "spr": spr.median, "spr_q10": spr.q10, "spr_q90": spr.q90}


def _checks(results: Mapping[str, Result]) -> list[Check]:
    """The pool is no sounder than its worst scenario, so each check is that one's."""
    by_name: dict[str, list[tuple[str, Check]]] = {}
    for scenario, result in results.items():
        for check in result.checks:
            by_name.setdefault(check.name, []).append((scenario, check))
    found = []
    for own in by_name.values():
        worst = max(_gravity(check) for _, check in own)
        scenario = next(scenario for scenario, check in own if _gravity(check) == worst)
        for check in (check for other, check in own if other == scenario):
            shared = sum(other == check for _, other in own) >= len(results)
            note = {"message": f"In scenario {scenario}: {check.message}"}
            found.append(check if shared else check.model_copy(update=note))
    return found


def _gravity(check: Check) -> tuple[int, bool]:
    return ("pass", "warn", "fail").index(check.verdict), check.lowers_grade


def _diagnostics(results: Mapping[str, Result]) -> dict[str, float | None]:
    joins: dict[str, Callable[[list[float]], float]] = dict.fromkeys(("divergences", "leapfrogs"), sum)
    joins |= {"min_ess": min, "min_ess_tail": min, "max_rhat": max}
    values = {
        name: [value for result in results.values() if (value := result.diagnostics.get(name)) is not None]
        for name in joins
    }
    return {name: joins[name](own) for name, own in values.items() if own}

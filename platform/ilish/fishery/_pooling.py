"""Carries the error of an estimated catch into a method that takes its catch as known.

The method is refitted on draws of the catch, whose errors persist across years. The variance between those
fits is added to each figure's own (Rubin 1987), on the log scale.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from statistics import NormalDist, fmean
from typing import TypeGuard

import numpy as np

from ilish._contract.errors import IlishError
from ilish._contract.method import StockData
from ilish._contract.result import Check, Finding, Quantity, Result, Row
from ilish.fishery._estimated import ESTIMATED, estimate_of

CARRIED = "catch_error"  # the check by which a result shows that the error is in its intervals
_Z = {
    name: NormalDist().inv_cdf(p)
    for name, p in {"q025": 0.025, "q10": 0.1, "q90": 0.9, "q975": 0.975}.items()
}


def with_catch_error(
    result: Result, data: StockData, settings: object, fit: Callable[[StockData], Result]
) -> Result:
    """`result` itself, unless it rests on an estimated catch whose error it does not hold."""
    names, count = {check.name for check in result.checks}, getattr(settings, "catch_draws", 0)
    if ESTIMATED not in names or CARRIED in names or result.failures or not count:
        return result
    others = []
    for drawn in _drawn(data, count):
        try:
            others.append(fit(drawn))
        except IlishError:
            continue
    others = [other for other in others if not other.failures]
    message = f"The intervals hold the catch's error, from {len(others)} of {count} refits on its draws."
    if 2 * len(others) < count:
        message = f"Only {len(others)} of {count} refits on draws of the estimated catch passed their checks."
        return result.extended(
            checks=[Check(name=CARRIED, verdict="warn", message=message, lowers_grade=True)]
        )
    return result.model_copy(
        update={
            "quantities": {
                name: Quantity(**_widened(own.model_dump(exclude_unset=True), _estimates(others, name)))
                for name, own in result.quantities.items()
            },
            "series": {name: _series(rows, others, name) for name, rows in result.series.items()},
            "finding": result.finding and _averaged(result.finding, others),
            "other_findings": [_averaged(finding, others) for finding in result.other_findings],
            "checks": [*result.checks, Check(name=CARRIED, verdict="pass", message=message)],
        }
    )


def _drawn(data: StockData, count: int) -> Iterator[StockData]:
    """The data with each of `count` draws as the estimate. They are spread evenly over its level."""
    if not (estimate := estimate_of(data)):
        return
    source, catch_t = data.upstream[estimate.method], estimate.catch_t
    draws_t = source.draws["catch"]
    ranks = ((np.arange(count) + 0.5) * len(draws_t) / count).astype(int)
    for drawn_t in draws_t[np.argsort(draws_t.sum(axis=1), kind="stable")[ranks]]:
        scale = {year: own / (catch_t[year] or 1.0) for year, own in zip(catch_t, drawn_t, strict=True)}
        rows = [{**row, "catch_t": row["catch_t"] * scale[row["year"]]} for row in estimate.rows]
        yield replace(
            data, upstream={**data.upstream, estimate.method: source.extended(tables={"catches": rows})}
        )


def _estimates(others: Sequence[Result], name: str) -> list[float | None]:
    return [other.quantities[name].estimate for other in others if name in other.quantities]


def _series(rows: list[Row], others: Sequence[Result], name: str) -> list[Row]:
    alike = [own for other in others if len(own := other.series.get(name, [])) == len(rows)]
    return [_widened(row, [own[place].get("estimate") for own in alike]) for place, row in enumerate(rows)]


def _widened(figure: Row, refitted: Sequence[float | None]) -> Row:
    centre = figure.get("estimate")
    if not _is_positive(centre) or not (
        moves := [math.log(one / centre) for one in refitted if _is_positive(one)]
    ):
        return figure
    between = math.sqrt(fmean(move**2 for move in moves))
    wider = {
        name: centre * math.exp(math.copysign(math.hypot(math.log(figure[name] / centre), z * between), z))
        for name, z in _Z.items()
        if _is_positive(figure.get(name))
    }
    if _is_positive(figure.get("sd")):
        wider["sd"] = math.hypot(figure["sd"], centre * between)
    return figure | wider


def _is_positive(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and 0 < value < math.inf


def _averaged(finding: Finding, others: Sequence[Result]) -> Finding:
    alike = [
        finding,
        *(one for other in others for one in other.findings if one.indicator == finding.indicator),
    ]
    chances = {
        name: fmean(getattr(one, name) for one in alike) for name in ("p_below_limit", "p_below_target")
    }
    return finding.model_copy(update=chances)

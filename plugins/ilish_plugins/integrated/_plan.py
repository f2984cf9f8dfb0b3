"""Projections under a few plain options, and the effort that reaches the target SPR."""

import math

import numpy as np

from ilish import Advice, Floats, Result, Row
from ilish.projections import fan_chart, series_rows
from ilish_plugins.integrated._outlook import Outlook, Paths

_CHARTED_YEARS = 20


def with_plan(result: Result, outlook: Outlook, effort_target: Floats, recent_t: float) -> Result:
    """Efforts are multiples of the last fished year's. Like a manager's, they are the same in every draw."""
    low, target, high = np.quantile(effort_target, [0.1, 0.5, 0.9], method="nearest").tolist()
    efforts = {
        "No fishing": 0.0,
        "Today's effort": 1.0,
        "Effort at MSY": float(np.median(outlook.draws.effort_msy)),
    }
    if math.isfinite(target):
        efforts["Effort for the target SPR"] = target
        advice = Advice(kind="effort", value=target, low=low, high=high if high < math.inf else None, today=1)
        result = result.extended(advice=[advice])
    if not outlook.years.size:
        return result
    options = {name: ("effort", effort, outlook.paths(effort)) for name, effort in efforts.items()}
    for name, catch_t in {"Recent catch": recent_t, "MSY": float(np.median(result.draws["msy"]))}.items():
        options[name] = ("catch", catch_t, outlook.paths(1.0, catch_t))
    table = [row for name, option in options.items() for row in _rows(name, *option, outlook.years)]
    past = result.series["b_bmsy"][-_CHARTED_YEARS:]
    return result.extended(
        tables={
            "rebuilding": [row for row in table if row["year"] == outlook.years[-1]],
            "projections": table,
        },
        charts=[
            fan_chart(past, series_rows(outlook.years, options[name][2].b_bmsy), f"Projection: {name}")
            for name in ("Today's effort", "Effort for the target SPR", "Recent catch")
            if name in options
        ],
    )


def _rows(option: str, kind: str, value: float, paths: Paths, years: Floats) -> list[Row]:
    high, light = paths.b_bmsy > 1, paths.f_fmsy < 1
    return [
        {
            "option": option,
            "kind": kind,
            "value": value,
            "year": year,
            "b_bmsy": float(np.median(paths.b_bmsy[:, column])),
            "yield_t": float(np.median(paths.catch_t[:, column])),
            "p_b_above_bmsy": float(high[:, column].mean()),
            "p_f_below_fmsy": float(light[:, column].mean()),
        }
        for column, year in enumerate(years.tolist())
    ]

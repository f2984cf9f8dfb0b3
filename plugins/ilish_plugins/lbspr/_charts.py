"""Charts of the fit, and of its estimates over the years."""

from collections.abc import Mapping

import numpy as np

from ilish import Chart, Floats, Row
from ilish.biology.formulas import ogive
from ilish.charts import GREY, Spec, axis, by_name, layered, rows
from ilish.lengths import Grid
from ilish.lengths.charts import FISH, LENGTH, histogram, over_time, spr_lines
from ilish_plugins.lbspr._fitting import Fit
from ilish_plugins.lbspr._years import Year

_MOST_YEARS_DRAWN = 8


def fit_charts(fit: Fit, f_m_target: float | None) -> list[Chart]:
    """For the fit behind the status."""
    curves = {"Fit": fit.expected()}
    if f_m_target:
        curves[f"At SPR {100 * fit.inputs.settings.spr_target:.0f}%"] = fit.expected(f_m_target)
    return [
        Chart(
            title="Recent lengths against the target",
            spec=_lengths(fit, curves),
            caption="Bars are the fish measured. Below its target, a stock has fewer large fish.",
        ),
        _selectivity(fit),
    ]


def year_charts(years: Mapping[int, Year], series: Mapping[str, list[Row]]) -> list[Chart]:
    """With one year these would repeat the charts of the recent fit."""
    if len(years) < 2:
        return []
    inputs = next(iter(years.values())).fit.inputs
    highest_f_m = max(row["estimate"] for row in series["f_m"])
    views = {
        "spr": ("SPR by year", "SPR (unfished = 1)", spr_lines(inputs.settings), 1.0),
        "f_m": ("Fishing pressure by year", "F/M", {"F = M": 1.0}, max(2.0, 2 * highest_f_m)),
        "sl50": ("Size at 50% capture by year", "SL50 (cm)", {"Maturity": inputs.life["l50_cm"]}, None),
        "sl95": ("Size at 95% capture by year", "SL95 (cm)", {"Maturity": inputs.life["l50_cm"]}, None),
    }
    charts = []
    for name, (title, label, lines, top) in views.items():
        longest_cm = max(inputs.life["linf_cm"], *(row["estimate"] for row in series[name]))
        spec = over_time(series[name], label, lines, top or longest_cm)
        spec["layer"].append(_smoothed(series[f"{name}_smoothed"], label))
        caption = (
            "Bars are 95% intervals. Most of their width is error in the life history, which moves all "
            "years together. The dotted line is smoothed."
        )
        charts.append(Chart(title=title, spec=spec, caption=caption))
    return charts + [
        Chart(title=f"Lengths and fit: {year}", spec=_lengths(one.fit, {"Fit": one.fit.expected()}))
        for year, one in list(years.items())[-_MOST_YEARS_DRAWN:]
    ]


def _smoothed(values: list[Row], label: str) -> Spec:
    return {
        "data": {"values": values},
        "mark": {"type": "line", "color": GREY, "strokeDash": [1, 3], "clip": True},
        "encoding": {"x": axis("year", "Year"), "y": axis("estimate", label)},
    }


def _lines(names: list[str], y: Spec) -> Spec:
    return {
        "transform": [{"fold": names, "as": ["curve", y["field"]]}],
        "mark": "line",
        "encoding": {"x": LENGTH, "y": y, **by_name("curve", names)},
    }


def _lengths(fit: Fit, curves: Mapping[str, Floats]) -> Spec:
    """Only the bins that hold fish, or are expected to."""
    grid, tallest = fit.inputs.grid, np.max(list(curves.values()), axis=0)
    first, last = np.flatnonzero((fit.counts > 0) | (tallest > 0.002 * tallest.max()))[[0, -1]]
    shown = Grid(grid.edges_cm[first], grid.bin_cm, int(last - first + 1))
    columns = {name: values[first : last + 1] for name, values in curves.items()}
    return histogram(shown, fit.counts[first : last + 1], _lines(list(curves), axis("fish", FISH)), **columns)


def _selectivity(fit: Fit) -> Chart:
    life, found = fit.inputs.life, fit.estimates
    length_cm = np.linspace(0, life["linf_cm"], 81)
    curves = {
        "Kept": ogive(length_cm, found["sl50"], found["sl95"]),
        "Mature": ogive(length_cm, life["l50_cm"], life["l95_cm"]),
    }
    share = axis("share", "Share of fish", axis={"format": "%"})
    return Chart(
        title="Maturity and selectivity",
        spec=layered(rows(length_cm=length_cm, **curves), _lines(list(curves), share)),
        caption="Where the gear's curve lies left of maturity, fish are caught before they spawn.",
    )

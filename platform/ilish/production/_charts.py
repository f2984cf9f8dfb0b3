"""The charts of a state-space fit."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ilish._contract.result import Chart, Floats, Row
from ilish.charts import BLUE, GREY, ORANGE, Spec, axis, by_name, layered, rows
from ilish.production._model import Index
from ilish.production._priors import Z_975
from ilish.projections import level, year_axis

if TYPE_CHECKING:  # importing it compiles the density
    from ilish.production._posterior import Posterior


def index_chart(posterior: "Posterior", index: Index) -> Chart:
    span = np.arange(index.years[0], index.years[-1] + 1)
    low, fitted, high = np.quantile(posterior.fitted(index.name, span), [0.025, 0.5, 0.975], axis=0)
    reach = np.exp(Z_975 * posterior.error_sd(index))
    seen = {
        "values": rows(
            year=index.years, value=index.values, low=index.values / reach, high=index.values * reach
        )
    }
    top = 1.05 * min(max(high.max(), (index.values * reach).max()), 2 * index.values.max())
    middle, ends = _band("Index, in its own unit", scale={"domain": [0, float(f"{top:.3g}")]})
    spec = layered(
        rows(year=span, value=fitted, low=low, high=high),
        {"mark": {"type": "area", "color": BLUE, "opacity": 0.2, "clip": True}, "encoding": ends},
        {"mark": {"type": "line", "color": BLUE, "clip": True}, "encoding": middle},
        {"data": seen, "mark": {"type": "rule", "color": GREY, "clip": True}, "encoding": ends},
        {"data": seen, "mark": {"type": "circle", "color": "black", "opacity": 1}, "encoding": middle},
        height=180,
    )
    caption = "Dots are the index, with 95% of its error. The line is the fit, and its band holds 95%."
    return Chart(title=f"Fit to {index.name}", spec=spec, caption=caption)


def residual_chart(indices: Sequence[Index], residuals: Mapping[str, Floats]) -> Chart:
    data = [
        row
        for index in indices
        for row in rows({"name": index.name}, year=index.years, value=residuals[index.name])
    ]
    colour = by_name("name", list(residuals))["color"]
    encoding = {
        "x": year_axis(),
        "y": axis("value", "ln (observed / fitted)"),
        "color": colour,
        "shape": {**colour, "scale": {"domain": list(residuals)}},
    }
    points = {"mark": {"type": "point", "filled": True, "opacity": 1}, "encoding": encoding}
    caption = "Long runs on one side of the line mean that the model misses a trend."
    return Chart(title="Index residuals", spec=layered(data, level(0.0), points, height=180), caption=caption)


def deviation_chart(series: Sequence[Row]) -> Chart:
    data = [
        rows(year=row["year"], value=row["estimate"], low=row["q025"], high=row["q975"])[0] for row in series
    ]
    middle, ends = _band("ln (biomass / predicted)")
    spec = layered(
        data,
        {"mark": {"type": "area", "color": BLUE, "opacity": 0.2}, "encoding": ends},
        {"mark": {"type": "line", "color": BLUE}, "encoding": middle},
        level(0.0),
        height=160,
    )
    caption = "The change in biomass that production and catch leave unexplained. The band holds 95%."
    return Chart(title="Process error", spec=spec, caption=caption)


def msy_chart(msy_t: Floats, catch_t: Floats) -> Chart:
    """Each catch is a tick under the histogram, as in Medley et al. (2023)."""
    low, high = np.quantile(msy_t, [0.001, 0.975])
    counts, edges = np.histogram(msy_t, bins=40, range=(low, high + 0.2 * (high - low)))
    x = axis("low", "Tonnes a year", axis={"format": "~s"})
    bars = {"x": x, "x2": {"field": "high"}, "y": axis("share", "Share of draws", axis={"format": "%"})}
    tick = {"type": "tick", "orient": "vertical", "y": "height", "opacity": 0.8}
    spec = layered(
        rows(low=edges[:-1], high=edges[1:], share=counts / msy_t.size),
        {"mark": {"type": "rect", "color": BLUE, "opacity": 0.6}, "encoding": {**bars, "y2": {"datum": 0}}},
        {"data": {"values": rows(low=catch_t)}, "mark": {**tick, "color": "black"}, "encoding": {"x": x}},
        {
            "data": {"values": rows(low=catch_t[-1])},
            "mark": {"type": "rule", "color": ORANGE, "strokeDash": [4, 3], "strokeWidth": 2},
            "encoding": {"x": x},
        },
        height=180,
    )
    caption = "Bars are the draws of MSY. Ticks are the yearly catches, and the dashed line is the latest."
    return Chart(title="MSY against catches", spec=spec, caption=caption)


def production_chart(posterior: "Posterior", biomass: Sequence[Row], catch_t: Floats) -> Chart:
    r, k = (float(np.median(posterior.parameters[name])) for name in ("r", "k"))
    b_k = np.linspace(1e-9, 1, 41)  # a shape under 1 is undefined at 0
    path = rows(year=posterior.model.years, b=[row["estimate"] for row in biomass], t=catch_t)
    short = {"format": "~s"}
    position = {"x": axis("b", "Biomass (t)", axis=short), "y": axis("t", "Tonnes a year", axis=short)}
    ends = {"values": [path[0], path[-1]]}
    spec = layered(
        path,
        {
            "data": {"values": rows(b=k * b_k, t=k * posterior.model.curve.surplus(b_k, r))},
            "mark": {"type": "area", "color": BLUE, "opacity": 0.25},
            "encoding": position,
        },
        {"mark": {"type": "line", "color": "black"}, "encoding": {**position, "order": {"field": "year"}}},
        {"data": ends, "mark": {"type": "circle", "size": 60, "color": "black"}, "encoding": position},
        {
            "data": ends,
            "mark": {"type": "text", "dy": -10, "fontWeight": "bold"},
            "encoding": {**position, "text": {"field": "year", "format": "d"}},
        },
    )
    caption = "The shaded curve is the surplus that each biomass grows. Catches above it shrink the stock."
    return Chart(title="Production and catch", spec=spec, caption=caption)


def _band(y_title: str, **options: object) -> tuple[Spec, Spec]:
    """Encodings of `value`, and of `low` to `high`, by year."""
    middle = {"x": year_axis(), "y": axis("value", y_title, **options)}
    return middle, {"x": year_axis(), "y": axis("low", y_title, **options), "y2": {"field": "high"}}

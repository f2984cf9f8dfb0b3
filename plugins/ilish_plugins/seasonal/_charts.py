"""The charts that show time within the year."""

import numpy as np

from ilish import Chart, Floats, Row
from ilish.charts import BLUE, Spec, axis, layered, rows
from ilish.projections import level, year_axis
from ilish_plugins.seasonal._model import MONTHS, Series
from ilish_plugins.seasonal._posterior import Histories


def biomass_chart(found: Histories) -> Chart:
    caption = "Each step is set against Bmsy at the same time of year. The band holds 95%."
    spec = _over_time(found.model.times, found.b_bmsy, "B / Bmsy", None)
    spec["layer"].append(level(1.0))
    return Chart(title="Biomass against Bmsy", spec=spec, caption=caption)


def index_chart(index: Series, fitted: Floats) -> Chart:
    caption = (
        "Dots are the index. The line is the fit, with any seasons of catchability, and its band holds 95%."
    )
    spec = _over_time(index.times, fitted, "Index, in its own unit", index.values)
    return Chart(title=f"Fit to {index.name}", spec=spec, caption=caption)


def catch_fit_chart(found: Histories) -> Chart:
    model = found.model
    reported_t = np.where(model.catches.is_split[model.year_of_step], model.catches.catch_t, np.nan)
    spec = _over_time(
        model.times[:-1] + 0.5 / model.seasons, found.catch_t, "Catch in a step (t)", reported_t
    )
    caption = "Dots are the catches that were reported by month. The line is the fit, and its band holds 95%."
    return Chart(title="Fit to the catches", spec=spec, caption=caption)


def cycle_chart(found: Histories) -> Chart:
    b_k = np.vstack([found.msy.b_k, found.msy.b_k[:1]])
    x = axis("year", "Months from 1 January", scale={"domain": [0, MONTHS]})
    spec = _over_time(np.linspace(0, MONTHS, len(b_k)), b_k, "Bmsy / k", None, x)
    caption = "The biomass of a stock fished steadily for MSY, in the recent seasons. The band holds 95%."
    return Chart(title="Bmsy through the year", spec=spec, caption=caption)


def _over_time(times: Floats, draws: Floats, title: str, seen: Floats | None, x: Spec | None = None) -> Spec:
    low, middle, high = np.quantile(draws, [0.025, 0.5, 0.975], axis=1)
    top = 1.05 * max(min(high.max(), 2 * middle.max()), 0.0 if seen is None else np.nan_to_num(seen).max())

    def at(field: str) -> Spec:
        return {"x": x or year_axis(), "y": axis(field, title, scale={"domain": [0, float(f"{top:.3g}")]})}

    band = {"type": "area", "color": BLUE, "opacity": 0.2, "clip": True}
    layers = [
        {"mark": band, "encoding": {**at("low"), "y2": {"field": "high"}}},
        {"mark": {"type": "line", "color": BLUE, "clip": True}, "encoding": at("value")},
    ]
    if seen is not None:
        dots = {"values": _timed(times[~np.isnan(seen)], value=seen[~np.isnan(seen)])}
        layers.append(
            {"data": dots, "mark": {"type": "circle", "color": "black", "size": 16}, "encoding": at("value")}
        )
    return layered(_timed(times, value=middle, low=low, high=high), *layers, height=200)


def _timed(times: Floats, **columns: Floats) -> list[Row]:
    """`rows` keeps four figures, which would round a month away."""
    return [{"year": time, **row} for time, row in zip(times.round(3).tolist(), rows(**columns), strict=True)]

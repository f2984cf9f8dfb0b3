"""The r-k cloud, and biomass with the prior ranges marked. BSM draws them too."""

import numpy as np

from ilish import Chart, Floats, Quantity, Row
from ilish.charts import BLUE, GREY, ORANGE, axis, layered, rows
from ilish.projections import series_chart, year_axis
from ilish_plugins._froese.limits import limits
from ilish_plugins._froese.priors import Priors

_CLOUD_POINTS = 400


def cloud_chart(r: Floats, k_t: Floats, found: dict[str, Quantity], caption: str) -> Chart:
    """Pairs on log axes, with a cross at the estimates that spans their limits."""
    shown = np.linspace(0, r.size - 1, min(r.size, _CLOUD_POINTS)).astype(int)
    log = {"type": "log", "nice": False, "padding": 8}
    position = {
        "x": axis("r", "r (per year)", scale=log, axis={"values": _ticks(r), "format": "~r"}),
        "y": axis("k_t", "k (t)", scale=log, axis={"values": _ticks(k_t), "format": "~s"}),
    }
    best_r, best_k_t = ([found[name].estimate or 0.0] * 2 for name in ("r", "k"))
    arms = (rows(r=limits(found["r"]), k_t=best_k_t), rows(r=best_r, k_t=limits(found["k"])))
    spec = layered(
        rows(r=r[shown], k_t=k_t[shown]),
        {"mark": {"type": "circle", "size": 12, "color": GREY}, "encoding": position},
        *(
            {"data": {"values": arm}, "mark": {"type": "line", "color": BLUE}, "encoding": position}
            for arm in arms
        ),
        height=260,
    )
    return Chart(title="Pairs of r and k", spec=spec, caption=caption)


def _ticks(values: Floats) -> list[float]:
    """A log axis that spans less than a factor of ten would have hardly any of its own."""
    return [float(f"{value:.2g}") for value in np.geomspace(values.min(), values.max(), 5)]


def biomass_chart(b_bmsy: list[Row], priors: Priors) -> Chart:
    chart = series_chart(
        b_bmsy,
        "Biomass against Bmsy",
        "B / Bmsy",
        line=1.0,
        caption="The line is the median and the bands hold 80% and 95%. Upright bars are the prior ranges.",
    )
    years, ranges = zip(*priors.b_k_ranges, strict=True)
    low, high = 2 * np.array(ranges).T
    bars = {
        "data": {"values": rows(year=years, low=low, high=high)},
        "mark": {"type": "rule", "color": ORANGE, "strokeWidth": 3},
        "encoding": {
            "x": year_axis(),
            "y": axis("low", "B / Bmsy", scale={"domain": [0, float(f"{high.max():.3g}")], "nice": False}),
            "y2": {"field": "high"},
        },
    }
    return chart.model_copy(update={"spec": chart.spec | {"layer": [*chart.spec["layer"], bars]}})

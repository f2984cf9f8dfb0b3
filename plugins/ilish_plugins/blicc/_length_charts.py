"""Charts over length: the fit, its residuals, selectivity, and the catch at the reference points."""

import math

import numpy as np

from ilish import Chart, Floats
from ilish.charts import BLUE, GREY, ORANGE, axis, by_name, layered, rows, thresholds
from ilish.lengths.charts import FISH, LENGTH
from ilish_plugins.blicc._model import Model
from ilish_plugins.blicc._per_recruit import PerRecruit
from ilish_plugins.blicc._posterior import Posterior
from ilish_plugins.blicc._reference_points import efforts_for

_MEASURED = {
    "mark": {"type": "point", "filled": True, "color": "black"},
    "encoding": {"x": LENGTH, "y": axis("measured", FISH)},
}


def fit_charts(posterior: Posterior, replicated: Floats) -> list[Chart]:
    """For each sampled gear, the data against the fit, and the residuals."""
    inputs = posterior.inputs
    prior = posterior.at_point(lambda model, _: model.expected_counts(model.prior_mean[None])[0])
    fitted, (low, high) = posterior.expected.mean(axis=0), np.quantile(replicated, [0.1, 0.9], axis=0)
    residuals = (inputs.counts - fitted) / np.sqrt(posterior.variance.mean(axis=0))
    band = {
        "mark": {"type": "area", "color": BLUE, "opacity": 0.2},
        "encoding": {"x": LENGTH, "y": axis("low", FISH), "y2": {"field": "high"}},
    }
    lines = {
        "transform": [{"fold": ["Fit", "Prior"], "as": ["curve", "fish"]}],
        "mark": "line",
        "encoding": {"x": LENGTH, "y": axis("fish", FISH), **by_name("curve", ["Fit", "Prior"])},
    }
    bars = {
        "mark": {"type": "rule", "strokeWidth": 4},
        "encoding": {
            "x": LENGTH,
            "y": axis("residual", "Residual (standard deviations)"),
            "y2": {"datum": 0},
            "color": {"condition": {"test": "abs(datum.residual) > 2", "value": ORANGE}, "value": GREY},
        },
    }
    charts = []
    for index, gear in enumerate(inputs.gears):
        if not gear.counts.any():
            continue
        length_cm = inputs.grid.midpoints_cm
        data = rows(
            length_cm=length_cm,
            measured=gear.counts,
            Fit=fitted[index],
            Prior=prior[index],
            low=low[index],
            high=high[index],
        )
        charts += [
            Chart(
                title=f"Lengths and fit: {gear.name}",
                spec=layered(data, band, lines, _MEASURED),
                caption="Points are the fish measured. Four in five should lie within the band.",
            ),
            Chart(
                title=f"Residuals: {gear.name}",
                spec=layered(rows(length_cm=length_cm, residual=residuals[index]), bars),
                caption="Long runs on one side mean that the model has the wrong shape.",
            ),
        ]
    return charts


def selectivity_chart(posterior: Posterior) -> Chart:
    inputs = posterior.inputs
    curves = posterior.each_kept(lambda model, thetas: PerRecruit(model, thetas[::4]).today.selected)
    curves /= np.maximum(curves.max(axis=2, keepdims=True), 1.0)  # a mixture may rise above 1
    low, median, high = np.quantile(curves, [0.1, 0.5, 0.9], axis=0)
    data = [
        row
        for index, gear in enumerate(inputs.gears)
        for row in rows(
            {"gear": gear.name},
            length_cm=inputs.grid.midpoints_cm,
            kept=median[index],
            low=low[index],
            high=high[index],
        )
    ]
    gears = by_name("gear", [gear.name for gear in inputs.gears])
    title = "Share of fish kept"
    band = {
        "mark": {"type": "area", "opacity": 0.15},
        "encoding": {
            "x": LENGTH,
            "y": axis("low", title),
            "y2": {"field": "high"},
            "fill": {**gears["color"], "legend": None},
        },
    }
    line = {
        "mark": "line",
        "encoding": {"x": LENGTH, "y": axis("kept", title, axis={"format": "%"}), **gears},
    }
    return Chart(
        title="Selectivity",
        spec=layered(data, band, line, *thresholds({"Maturity": inputs.biology.l50_cm})),
        caption="Bands are 80% intervals. Fish kept left of the line are taken before they spawn.",
    )


def reference_chart(posterior: Posterior) -> Chart:
    """What the samples would look like at each reference point."""

    def at_spr(spr: float) -> Floats:
        def expected(model: Model, theta: Floats) -> Floats:
            effort = float(efforts_for(PerRecruit(model, theta[None]), spr)[0])
            if math.isinf(effort):
                return np.full(posterior.inputs.counts.shape, np.nan)
            counts: Floats = model.expected_counts(theta[None], effort)[0]
            return counts

        return posterior.at_point(expected)

    cases = {
        "Today": posterior.expected.mean(axis=0),
        "At SPR 20%": at_spr(0.2),
        "At SPR 40%": at_spr(0.4),
        "Unfished": posterior.at_point(lambda model, theta: model.expected_counts(theta[None], 0.0)[0]),
    }
    curves = {name: counts.sum(axis=0) for name, counts in cases.items() if np.isfinite(counts).all()}
    data = rows(
        length_cm=posterior.inputs.grid.midpoints_cm, measured=posterior.inputs.counts.sum(axis=0), **curves
    )
    lines = {
        "transform": [{"fold": list(curves), "as": ["case", "fish"]}],
        "mark": "line",
        "encoding": {"x": LENGTH, "y": axis("fish", FISH), **by_name("case", list(curves))},
    }
    return Chart(
        title="Lengths expected at the reference points",
        spec=layered(data, lines, _MEASURED),
        caption="All gears together, for samples of today's size. Points are the fish measured.",
    )

"""The summed lengths, the catch curve with its line, and the gear's ogive."""

import numpy as np

from ilish import Chart
from ilish.biology import growth
from ilish.charts import BLUE, ORANGE, Spec, axis, layered, rows, thresholds
from ilish_plugins.catch_curve._curve import Line, Selection, regress, selection
from ilish_plugins.catch_curve._inputs import Inputs

_LENGTH = "Length (cm)"


def charts(inputs: Inputs) -> list[Chart]:
    line = regress(inputs.curve.age, inputs.curve.log_rate, inputs.used)
    kept = selection(inputs.curve, inputs.used, line)
    ogive = [_ogive(inputs, kept)] if np.isfinite(kept.lc_cm[0]) else []
    return [_catch_curve(inputs, line), *ogive, _lengths(inputs)]


def _dots(x: Spec, y: Spec, **fill: Spec) -> Spec:
    return {
        "mark": {"type": "point", "stroke": BLUE, "size": 50, "opacity": 1},
        "encoding": {"x": x, "y": y, **fill},
    }


def _catch_curve(inputs: Inputs, line: Line) -> Chart:
    curve, known = inputs.curve, inputs.curve.known
    x, y = axis("age", "Relative age (years)"), axis("rate", "ln(fish per year of age)")
    data = rows(age=curve.age[known], rate=curve.log_rate[known], used=inputs.used[known])
    ends = curve.age[inputs.used][[0, -1]]
    fitted = {
        "data": {"values": rows(age=ends, rate=line.at(ends))},
        "mark": {"type": "line", "color": ORANGE},
        "encoding": {"x": x, "y": y},
    }
    fill = {"condition": {"test": "datum.used", "value": BLUE}, "value": "white"}
    return Chart(
        title="Catch curve",
        spec=layered(data, _dots(x, y, fill=fill), fitted),
        caption=f"The line through the filled points falls by Z = {-line.slope[0]:.2f} a year.",
    )


def _ogive(inputs: Inputs, kept: Selection) -> Chart:
    curve, shown = inputs.curve, kept.retained[0] < 1
    x = axis("cm", _LENGTH, scale={"zero": False})
    y = axis("kept", "Share kept by the gear", axis={"format": "%"}, scale={"domain": [0, 1]})
    end_cm = min(1.15 * kept.l95_cm[0], 0.999 * curve.linf_cm[0])
    lengths_cm = np.linspace(min(curve.grid.low_cm, 0.8 * kept.lc_cm[0]), end_cm, 40)
    logit = kept.ogive.at(growth.age_at_length(lengths_cm, curve.linf_cm, curve.growth_k))
    fitted = {
        "data": {"values": rows(cm=lengths_cm, kept=(1 + np.tanh(logit / 2)) / 2)},
        "mark": {"type": "line", "color": ORANGE},
        "encoding": {"x": x, "y": y},
    }
    data = rows(cm=curve.grid.midpoints_cm[shown], kept=kept.retained[0, shown])
    return Chart(
        title="Selection by the gear",
        spec=layered(data, _dots(x, y), fitted, *thresholds({"Lc": float(kept.lc_cm[0])})),
        caption=f"Each point is a bin's catch over what the line predicts. Half are kept at "
        f"{kept.lc_cm[0]:.3g} cm and 95% at {kept.l95_cm[0]:.3g} cm.",
    )


def _lengths(inputs: Inputs) -> Chart:
    grid = inputs.curve.grid
    bars = {
        "mark": {"type": "rect", "color": BLUE, "opacity": 0.75},
        "encoding": {
            "x": axis("low", _LENGTH),
            "x2": {"field": "high"},
            "y": axis("fish", "Fish"),
            "y2": {"datum": 0},
        },
    }
    data = rows(low=grid.edges_cm, high=grid.edges_cm + grid.bin_cm, fish=inputs.curve.counts)
    return Chart(
        title="Lengths in the catch",
        spec=layered(data, bars, *thresholds({"Linf": inputs.life["linf_cm"]})),
        caption="All the samples that the catch curve uses, summed.",
    )

"""Yield and biomass against F, yield over F and the size at capture, and the length-weight curve."""

import numpy as np

from ilish import Chart, Result, Row
from ilish.biology import formulas
from ilish.charts import BLUE, GREY, ORANGE, Spec, axis, by_name, layered, rows
from ilish_plugins.ypr._inputs import Inputs
from ilish_plugins.ypr._models import build
from ilish_plugins.ypr._surface import Surface

_F = "Fishing mortality, F (per year)"
_MARKS = {"f05": "F0.5", "f01": "F0.1", "f_max": "Fmax", "f_current": "Present"}
_LEVELS = (0.4, 0.6, 0.8, 0.9, 0.97)  # of the greatest yield shown
_MOST_PAIRS = 200


def charts(inputs: Inputs, result: Result, surface: Surface) -> list[Chart]:
    return [*_curves(inputs, result, surface), _contours(inputs, surface), *_length_weight(inputs)]


def _curves(inputs: Inputs, result: Result, surface: Surface) -> list[Chart]:
    f = surface.f[-1] * np.linspace(0, 1, 50) ** 1.5  # the curves bend most at low F
    model = build(inputs.values, inputs.settings)
    marks = {
        label: at
        for name, label in _MARKS.items()
        if name in result.quantities and (at := result.quantities[name].estimate) is not None and at <= f[-1]
    }
    lines = {
        "data": {"values": [{"f": at, "point": f"{label} = {at:.2f}"} for label, at in marks.items()]},
        "mark": {"type": "rule", "strokeWidth": 1.5},
        "encoding": {
            "x": axis("f", _F),
            **by_name("point", [f"{name} = {at:.2f}" for name, at in marks.items()]),
        },
    }
    captions = {
        "Yield": "Fmax is a limit and not a target, since nothing here allows for failing recruitment.",
        "Biomass": "F0.5 halves this biomass, which is not the spawning biomass.",
    }
    found = []
    for (name, caption), values in zip(captions.items(), model.yield_and_biomass(f[None]), strict=True):
        curve = {
            "mark": {"type": "line", "color": "black"},
            "encoding": {"x": axis("f", _F), "y": axis("value", f"{name} ({inputs.unit})")},
        }
        spec = layered(rows(f=f, value=values), curve, lines)
        found.append(Chart(title=f"{name} per recruit", spec=spec, caption=caption))
    return found


def _contours(inputs: Inputs, surface: Surface) -> Chart:
    data: list[Row] = []
    labels: list[Row] = []
    for level in sorted({float(f"{share * surface.ypr.max():.2g}") for share in _LEVELS}):
        f, lc_cm, f_to, lc_to_cm = surface.contour(level).T
        data += rows(f=f, lc=lc_cm, f_to=f_to, lc_to=lc_to_cm)
        if len(f):
            where = np.argmax(lc_cm / surface.lc_cm[-1] - 2 * np.abs(f / surface.f[-1] - 0.8))
            labels += rows({"level": f"{level:g}"}, f=f[where], lc=lc_cm[where])
    at = {
        "x": axis("f", _F, scale={"domain": [0, float(surface.f[-1])], "nice": False}),
        "y": axis("lc", "Length at first capture (cm)", scale={"domain": surface.lc_cm[[0, -1]].tolist()}),
    }
    layers: list[Spec] = [
        {
            "mark": {"type": "rule", "color": BLUE, "strokeWidth": 1.2, "strokeCap": "round"},
            "encoding": {**at, "x2": {"field": "f_to"}, "y2": {"field": "lc_to"}},
        },
        {
            "data": {"values": labels},
            "mark": {"type": "text", "dy": -5, "fontSize": 10},
            "encoding": {**at, "text": {"field": "level"}},
        },
    ]
    caption = f"Each line joins fisheries of equal yield per recruit ({inputs.unit})."
    if "f" in inputs.fishery:
        cross = {
            "type": "point",
            "shape": "cross",
            "size": 160,
            "filled": True,
            "color": ORANGE,
            "opacity": 1,
        }
        present = rows(f=inputs.fishery["f"], lc=inputs.fishery["lc_cm"])
        layers.append({"data": {"values": present}, "mark": cross, "encoding": at})
        caption += " The cross is the present fishery."
    return Chart(
        title="Yield by F and size at capture", spec=layered(data, *layers, height=280), caption=caption
    )


def _length_weight(inputs: Inputs) -> list[Chart]:
    if (fit := inputs.life.length_weight) is None:
        return []
    step = -(-fit.pairs // _MOST_PAIRS)
    lengths_cm = np.linspace(fit.length_cm[0], fit.length_cm[-1], 30)
    lw_a, lw_b = inputs.life["lw_a"], inputs.life["lw_b"]
    at = {"x": axis("cm", "Length (cm)"), "y": axis("g", "Weight (g)")}
    curve = {
        "data": {"values": rows(cm=lengths_cm, g=formulas.weight_g(lengths_cm, lw_a, lw_b))},
        "mark": {"type": "line", "color": ORANGE},
        "encoding": at,
    }
    dots = {"mark": {"type": "circle", "color": GREY, "opacity": 0.5}, "encoding": at}
    spec = layered(rows(cm=fit.length_cm[::step], g=fit.weight_g[::step]), dots, curve)
    caption = f"W = {lw_a:.3g} L^{lw_b:.3f}, from {fit.pairs:,} fish. At most {_MOST_PAIRS} are drawn."
    return [Chart(title="Length and weight", spec=spec, caption=caption)]

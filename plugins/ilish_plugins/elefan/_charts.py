"""The samples with the cohorts' curves, the score over Linf and K, and the bootstrap's cloud."""

import math
from collections.abc import Mapping

import numpy as np

from ilish import Chart, Floats, Row
from ilish.biology import formulas, growth
from ilish.charts import BLUE, GREY, ORANGE, Spec, axis, layered, rows
from ilish_plugins.elefan._inputs import Inputs
from ilish_plugins.elefan._resampling import Surface
from ilish_plugins.elefan._search import goodness

Curve = Mapping[str, float]

_MOST_SAMPLES, _MOST_YEARS, _MOST_AGES, _MOST_POINTS = 24, 3.0, 10, 300
_LINF, _K = "Linf (cm)", "K (per year)"
_YEAR_MS = 365.2425 * 86_400_000


def histograms(inputs: Inputs, curve: Curve) -> list[Chart]:
    """The latest samples, as counts and as scores."""
    years = np.array([day.year for day in inputs.dates]) + inputs.seasons
    shown = np.flatnonzero(years >= years[-1] - _MOST_YEARS)[-_MOST_SAMPLES:]
    times = years[shown]
    gap = float(np.median(np.diff(times))) if len(times) > 1 else 1 / 12
    gap = min(max(gap, 1 / 52), 0.25)
    lines = _cohorts(curve, times[0] - gap, times[-1] + gap)
    which = "" if len(shown) == len(years) else f" The last {len(shown)} of {len(years)} samples are shown."
    counts = _bars(inputs, times, inputs.counts[shown], 0.9 * gap)
    scores = _bars(inputs, times, inputs.scores.values[shown], 0.55 * gap)
    return [
        Chart(
            title="Length samples and growth",
            spec={**counts, "layer": [*counts["layer"], lines]},
            caption=f"Each sample is a histogram on its side, and each line a yearly cohort.{which}",
        ),
        Chart(
            title="Modes and growth",
            spec={**scores, "layer": [*scores["layer"], lines]},
            caption="Blue bars to the right are modes, and grey bars to the left are troughs. A good curve "
            f"passes through the modes.{which}",
        ),
    ]


def _date(field: str) -> Spec:
    """Turns a field in years into the milliseconds of a date axis."""
    return {"calculate": f"(datum.{field} - 1970) * {_YEAR_MS:.0f}", "as": f"{field}_ms"}


def _bars(inputs: Inputs, times: Floats, values: Floats, reach: float) -> Spec:
    widest = np.maximum(np.abs(values).max(axis=1, keepdims=True), 1e-12)
    ends = times[:, None] + reach * values / widest
    data = [
        {"t": round(times[i].item(), 4), "to": round(ends[i, j].item(), 4), "cm": round(cm, 3)}
        for i, row in enumerate(values)
        for j, cm in enumerate(inputs.grid.edges_cm.tolist())
        if row[j]
    ]
    top_cm = inputs.grid.edges_cm[-1] + inputs.grid.bin_cm
    ticks = {"format": "%b %y", "tickCount": 5, "grid": False}
    bars = {
        "transform": [_date("t"), _date("to"), {"calculate": f"datum.cm + {inputs.grid.bin_cm}", "as": "up"}],
        "mark": "rect",
        "encoding": {
            "x": {"field": "t_ms", "type": "temporal", "title": "Date", "axis": ticks},
            "x2": {"field": "to_ms"},
            "y": axis("cm", "Length (cm)", scale={"domain": [0, float(top_cm)], "nice": False}),
            "y2": {"field": "up"},
            "color": {"condition": {"test": "datum.to > datum.t", "value": BLUE}, "value": "#BBBBBB"},
        },
    }
    return layered(data, bars, height=280)


def _cohorts(curve: Curve, start: float, end: float) -> Spec:
    oldest = min(math.ceil(growth.age_at_length(0.95, 1.0, curve["growth_k"])), _MOST_AGES)
    data: list[Row] = []
    for year in range(math.floor(start) - oldest - 1, math.ceil(end) + 1):
        birth = year + curve["t_anchor"]
        first, last = max(start, birth), min(end, birth + oldest)
        if first >= last:
            continue
        times = np.linspace(first, last, 2 + math.ceil(12 * (last - first)))
        ages = growth.seasonal_age(times, birth, curve["amplitude"], curve["t_summer"])
        lengths_cm = growth.length_at_age_cm(ages, curve["linf"], curve["growth_k"])
        points = zip(times.round(3).tolist(), lengths_cm.round(2).tolist(), strict=True)
        data += [{"t": time, "cm": cm, "cohort": year} for time, cm in points]
    return {
        "data": {"values": data},
        "transform": [_date("t")],
        "mark": {"type": "line", "color": ORANGE, "strokeWidth": 1.5, "clip": True},
        "encoding": {
            "x": {"field": "t_ms", "type": "temporal"},
            "y": {"field": "cm", "type": "quantitative"},
            "detail": {"field": "cohort"},
        },
    }


def score_surface(inputs: Inputs, cells: Surface, curve: Curve) -> Chart:
    data = rows(
        linf=cells.lows[:, 0],
        linf_to=cells.highs[:, 0],
        k=np.exp(cells.lows[:, 1]),
        k_to=np.exp(cells.highs[:, 1]),
        rn=goodness(cells.esp, inputs.scores.asp),
    )
    linf_scale = {"domain": list(inputs.ranges["linf"]), "nice": False, "zero": False}
    k_scale = {"type": "log", "domain": list(inputs.ranges["growth_k"]), "nice": False}
    tiles = {
        "mark": {"type": "rect", "clip": True},
        "encoding": {
            "x": axis("linf", _LINF, scale=linf_scale),
            "x2": {"field": "linf_to"},
            "y": axis("k", _K, scale=k_scale, axis={"grid": False}),
            "y2": {"field": "k_to"},
            "color": axis("rn", "Best Rn", scale={"scheme": "blues"}, legend={"orient": "bottom"}),
        },
    }
    return Chart(
        title="Score by Linf and K",
        spec=layered(data, tiles, *_equal_performance(inputs, curve), _cross(curve), height=260),
        caption="The cross is the best curve. Dashed lines join curves of equal phi prime, which the "
        "samples can seldom tell apart.",
    )


def _equal_performance(inputs: Inputs, curve: Curve) -> list[Spec]:
    linf_cm, (low, high) = np.linspace(*inputs.ranges["linf"], 8), inputs.ranges["growth_k"]
    data: list[Row] = []
    for phi in curve["phi_prime"] + np.array([-0.6, -0.3, 0.0, 0.3, 0.6]):
        growth_k = formulas.growth_k_from_phi_prime(np.full(8, phi), linf_cm)
        data += rows({"phi": f"{phi:.2f}"}, linf=linf_cm, k=growth_k)
    labels = [row for row in data[6::8] if low < row["k"] < high / 1.2]
    at = {"x": axis("linf", _LINF), "y": axis("k", _K)}
    line = {"type": "line", "strokeDash": [4, 3], "strokeWidth": 1, "color": "black", "clip": True}
    text = {"type": "text", "dy": -8}
    return [
        {"data": {"values": data}, "mark": line, "encoding": {**at, "detail": {"field": "phi"}}},
        {"data": {"values": labels}, "mark": text, "encoding": {**at, "text": {"field": "phi"}}},
    ]


def _cross(curve: Curve) -> Spec:
    return {
        "data": {"values": rows(linf=curve["linf"], k=curve["growth_k"])},
        "mark": {"type": "point", "shape": "cross", "size": 160, "filled": True, "opacity": 1},
        "encoding": {"x": axis("linf", _LINF), "y": axis("k", _K), "color": {"value": ORANGE}},
    }


def cloud(draws: Mapping[str, Floats], curve: Curve) -> Chart:
    free = {"zero": False}
    points = {
        "mark": {"type": "circle", "color": GREY, "opacity": 0.5},
        "encoding": {"x": axis("linf", _LINF, scale=free), "y": axis("k", _K, scale=free)},
    }
    data = rows(linf=draws["linf"][:_MOST_POINTS], k=draws["growth_k"][:_MOST_POINTS])
    return Chart(
        title="Uncertainty in growth",
        spec=layered(data, points, _cross(curve)),
        caption="Each dot is a refit to redrawn counts, and the cross is the fit to the real ones.",
    )

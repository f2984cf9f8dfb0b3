"""Pieces of Vega-Lite specifications that methods share. Plain dictionaries cost a fit no time."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ilish._contract.result import Row

__all__ = ["BLUE", "GREY", "ORANGE", "PALETTE", "axis", "by_name", "density", "layered", "rows", "thresholds"]

Spec = dict[str, Any]

# Okabe and Ito's palette, which colour-blind readers can tell apart.
PALETTE = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
BLUE, ORANGE, GREY = PALETTE[0], PALETTE[1], "#777777"


def rows(labels: Mapping[str, str] | None = None, /, **columns: ArrayLike) -> list[Row]:
    """Turn columns of numbers into rows, rounded to what a chart can show. Each row gets `labels`."""
    lists = [np.ravel(column).tolist() for column in columns.values()]
    return [
        {
            **(labels or {}),
            **{name: float(f"{value:.4g}") for name, value in zip(columns, values, strict=True)},
        }
        for values in zip(*lists, strict=True)
    ]


def axis(field: str, title: str, **options: Any) -> Spec:
    """A numeric position channel. The title should carry the unit."""
    return {"field": field, "type": "quantitative", "title": title, **options}


def by_name(field: str, names: Sequence[str]) -> Spec:
    """Channels that tell named lines apart by colour and by dash."""
    shared = {"field": field, "type": "nominal", "title": None, "legend": {"orient": "bottom", "columns": 2}}
    return {
        "color": {**shared, "scale": {"domain": list(names), "range": PALETTE}},
        "strokeDash": {**shared, "scale": {"domain": list(names)}},
    }


def layered(data: list[Row], *layers: Spec, height: int = 220) -> Spec:
    """A chart of several marks over the same rows."""
    return {"data": {"values": data}, "height": height, "layer": list(layers)}


def thresholds(lines: Mapping[str, float]) -> list[Spec]:
    """Layers that draw labelled vertical lines."""
    data = {"values": [{"at": value, "label": label} for label, value in lines.items()]}
    x = {"field": "at", "type": "quantitative"}
    label = {"type": "text", "baseline": "bottom", "y": -3, "color": GREY}
    return [
        {"data": data, "mark": {"type": "rule", "strokeDash": [4, 3], "color": GREY}, "encoding": {"x": x}},
        {"data": data, "mark": label, "encoding": {"x": x, "text": {"field": "label"}}},
    ]


def density(draws: ArrayLike, title: str, lines: Mapping[str, float], upper: float) -> Spec:
    """A histogram of draws from 0 to `upper`, with labelled lines."""
    values = np.asarray(draws, dtype=np.float64)
    counts, edges = np.histogram(values, bins=40, range=(0.0, upper))
    bars = {
        "mark": {"type": "rect", "color": BLUE, "opacity": 0.75},
        "encoding": {
            "x": axis("low", title, scale={"domain": [0, upper], "nice": False}),
            "x2": {"field": "high"},
            "y": axis("share", "Share of draws", axis={"format": "%"}),
            "y2": {"datum": 0},
        },
    }
    return layered(rows(low=edges[:-1], high=edges[1:], share=counts / values.size), bars, *thresholds(lines))

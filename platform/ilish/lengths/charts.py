"""Pieces of charts that length methods share."""

from collections.abc import Mapping

from ilish._contract.result import Chart, Floats, Row
from ilish._contract.settings import SprSettings
from ilish.charts import BLUE, GREY, Spec, axis, density, layered, rows
from ilish.lengths._grid import Grid

__all__ = [
    "FISH",
    "LENGTH",
    "histogram",
    "levels",
    "over_time",
    "spr_density",
    "spr_lines",
    "spr_over_time",
    "year_axis",
]

LENGTH = axis("length_cm", "Length (cm)", scale={"zero": False, "nice": False})
FISH = "Fish in each bin"


def histogram(grid: Grid, counts: Floats, *over: Spec, **columns: Floats) -> Spec:
    """Counts as grey bars under further layers, which may read `length_cm` and these `columns`."""
    half_cm = grid.bin_cm / 2
    bars = {
        "transform": [
            {"calculate": f"datum.length_cm - {half_cm}", "as": "from_cm"},
            {"calculate": f"datum.length_cm + {half_cm}", "as": "to_cm"},
        ],
        "mark": {"type": "rect", "color": GREY, "opacity": 0.45},
        "encoding": {
            "x": {**LENGTH, "field": "from_cm"},
            "x2": {"field": "to_cm"},
            "y": axis("measured", FISH),
            "y2": {"datum": 0},
        },
    }
    return layered(rows(length_cm=grid.midpoints_cm, measured=counts, **columns), bars, *over)


def spr_density(draws: Floats, settings: SprSettings) -> Chart:
    return Chart(
        title="Spawning potential ratio",
        spec=density(draws, "SPR (unfished = 1)", spr_lines(settings), 1.0),
        caption="The spawning that each recruit achieves, as a share of what it would with no fishing.",
    )


def year_axis(years: list[int]) -> Spec:
    """The channel of the field `year`, with ticks on whole years even when there is only one."""
    first, last = min(years), max(years)
    ticks = list(range(first, last + 1, 1 + (last - first) // 7))
    scale = {"domain": [first - 0.5, last + 0.5], "nice": False, "zero": False}
    return axis("year", "Year", scale=scale, axis={"format": "d", "values": ticks})


def levels(lines: Mapping[str, float]) -> list[Spec]:
    """Layers that draw labelled horizontal lines."""
    data = {"values": [{"at": value, "label": label} for label, value in lines.items()]}
    y = {"field": "at", "type": "quantitative"}
    label = {"type": "text", "align": "left", "baseline": "bottom", "x": 3, "dy": -2, "color": GREY}
    return [
        {"data": data, "mark": {"type": "rule", "strokeDash": [4, 3], "color": GREY}, "encoding": {"y": y}},
        {"data": data, "mark": label, "encoding": {"y": y, "text": {"field": "label"}}},
    ]


def over_time(series: list[Row], title: str, lines: Mapping[str, float], top: float) -> Spec:
    """A series as points with their intervals, on an axis from 0 to `top` that clips them."""
    x, scale = year_axis([row["year"] for row in series]), {"domain": [0, top]}
    interval = {
        "mark": {"type": "rule", "color": BLUE, "opacity": 0.5, "strokeWidth": 3, "clip": True},
        "encoding": {"x": x, "y": axis("q025", title, scale=scale), "y2": {"field": "q975"}},
    }
    line = {
        "mark": {"type": "line", "color": BLUE, "point": {"color": BLUE, "size": 60}, "clip": True},
        "encoding": {"x": x, "y": axis("estimate", title)},
    }
    return layered(series, interval, line, *(levels(lines) if lines else []))


def spr_over_time(series: list[Row], settings: SprSettings) -> Spec:
    return over_time(series, "SPR (unfished = 1)", spr_lines(settings), 1.0)


def spr_lines(settings: SprSettings) -> dict[str, float]:
    """The limit and the target, by their labels."""
    return {
        f"Limit {settings.spr_limit:.0%}": settings.spr_limit,
        f"Target {settings.spr_target:.0%}": settings.spr_target,
    }

"""The charts that models of biomass share."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ilish._contract.result import Chart, Floats, Quantity, Row
from ilish.charts import BLUE, GREY, ORANGE, Spec, axis, by_name, layered, rows
from ilish.projections._summaries import kobe_shares

_KOBE_POINTS = 300
# Each quadrant's colour, and whether it lies to the right and at the top.
_QUADRANTS = {
    "healthy": ("#009E73", True, False),
    "overfishing": ("#E69F00", True, True),
    "recovering": ("#F0E442", False, False),
    "overfished": ("#D55E00", False, True),
}


def year_axis() -> Spec:
    """The position channel of the field `year`."""
    return axis("year", "Year", axis={"format": "d", "tickMinStep": 1}, scale={"zero": False, "nice": False})


def level(value: float) -> Spec:
    """A layer that draws a dashed horizontal line."""
    return {
        "data": {"values": [{"level": value}]},
        "mark": {"type": "rule", "strokeDash": [4, 3], "color": GREY},
        "encoding": {"y": {"field": "level", "type": "quantitative"}},
    }


def series_chart(
    series: Sequence[Row], title: str, y_title: str, line: float | None = None, caption: str = ""
) -> Chart:
    """A result's series with its band, and a dashed line at the level `line`."""
    data = _band_rows(series)
    layers = _band_layers(data, y_title, BLUE, _ceiling(data, line))
    spec = layered(data, *layers, *([] if line is None else [level(line)]))
    return Chart(
        title=title, spec=spec, caption=caption or "The line is the estimate and the band holds 95%."
    )


def fan_chart(past: Sequence[Row], future: Sequence[Row], title: str) -> Chart:
    """B/Bmsy as estimated and then as projected, both as rows of a series."""
    before, after = _band_rows(past), _band_rows([*past[-1:], *future])
    top = _ceiling([*before, *after], 1.0)
    layers = [*_band_layers(after, "B / Bmsy", ORANGE, top), level(1.0)]
    layers += [{**layer, "data": {"values": before}} for layer in _band_layers(before, "B / Bmsy", BLUE, top)]
    caption = "Estimates are blue and the projection is orange. Bands hold 95%, and darker ones 80%."
    return Chart(title=title, spec=layered(after, *layers), caption=caption)


def catch_chart(years: ArrayLike, catch_t: ArrayLike, msy: Quantity) -> Chart:
    """The catch history against MSY and its 95% range."""
    y = axis("catch_t", "Catch (t)")
    layers = [{"mark": {"type": "line", "color": BLUE}, "encoding": {"x": year_axis(), "y": y}}]
    if msy.q025 is not None and msy.q975 is not None:
        band: Spec = {
            "data": {"values": rows(catch_t=msy.q025, high=msy.q975)},
            "mark": {"type": "rect", "color": GREY, "opacity": 0.2},
            "encoding": {"y": y, "y2": {"field": "high"}},
        }
        layers.insert(0, band)
    if msy.estimate is not None:
        layers.append(level(msy.estimate))
    return Chart(
        title="Catch against MSY",
        spec=layered(rows(year=years, catch_t=catch_t), *layers),
        caption="The dashed line is MSY, and the band its 95% range.",
    )


def kobe_chart(b_series: Sequence[Row], f_series: Sequence[Row], b_draws: Floats, f_draws: Floats) -> Chart:
    """The path of the two series' estimates, with the last year's draws and their share in each quadrant."""
    f_by_year = {row["year"]: row["estimate"] for row in f_series}
    years, b, f = np.array(
        [
            (row["year"], row["estimate"], f_by_year[row["year"]])
            for row in b_series
            if row["year"] in f_by_year
        ]
    ).T
    right, top = _kobe_edge(b, b_draws), _kobe_edge(f, f_draws)
    position = {
        "x": axis("b", "B / Bmsy", scale={"domain": [0, right], "nice": False}),
        "y": axis("f", "F / Fmsy", scale={"domain": [0, top], "nice": False}),
    }
    shown = np.linspace(0, b_draws.size - 1, min(b_draws.size, _KOBE_POINTS)).astype(int)
    cloud = rows(b=np.minimum(b_draws[shown], right), f=np.minimum(f_draws[shown], top))
    path = rows(year=years, b=b, f=np.minimum(f, top))
    ends = {"values": [path[0], path[-1]]}
    label = {"type": "text", "dy": -10, "fontWeight": "bold"}
    spec = layered(
        path,
        *_quadrant_layers(kobe_shares(b_draws, f_draws), position, right, top),
        {
            "data": {"values": cloud},
            "mark": {"type": "circle", "size": 12, "color": GREY},
            "encoding": position,
        },
        {"mark": {"type": "line", "color": "black"}, "encoding": {**position, "order": {"field": "year"}}},
        {"data": ends, "mark": {"type": "circle", "size": 60, "color": "black"}, "encoding": position},
        {"data": ends, "mark": label, "encoding": {**position, "text": {"field": "year", "format": "d"}}},
        height=300,
    )
    caption = f"The line is the stock's path. Dots are draws for {years[-1]:.0f}, with each quadrant's share."
    return Chart(title="Kobe plot", spec=spec, caption=caption)


def prior_posterior_chart(
    prior: Floats,
    posterior: Floats,
    title: str,
    x_title: str,
    names: tuple[str, str] = ("Prior", "Posterior"),
    log: bool = False,
) -> Chart:
    """Two sets of draws as outlines of their histograms, each scaled by its own number of draws."""
    values = [np.sort(np.log(draws) if log else draws) for draws in (prior, posterior)]
    ends = np.array([_ends(ordered) for ordered in values if ordered.size])
    edges = np.histogram_bin_edges([], bins=30, range=(ends.min(), ends.max()))
    middles = (edges[:-1] + edges[1:]) / 2
    data = []
    for name, draws in zip(names, values, strict=True):
        below = np.append(draws.searchsorted(edges[:-1]), draws.searchsorted(edges[-1], "right"))
        share = np.diff(below) / max(draws.size, 1)
        data += rows({"name": name}, value=np.exp(middles) if log else middles, share=share)
    encoding = {
        "x": axis("value", x_title, scale={"type": "log", "nice": False} if log else {"zero": False}),
        "y": axis("share", "Share of draws", axis={"format": "%"}),
        **by_name("name", names),
    }
    line = {"mark": {"type": "line", "interpolate": "step"}, "encoding": encoding}
    return Chart(title=title, spec=layered(data, line, height=160))


def chance_chart(projections: Sequence[Row], probability: float) -> Chart:
    """The chance of B > Bmsy in each year, with a line for each constant catch."""
    data = [
        {"option": row["option"], **rows(year=row["year"], catch_t=row["value"], p=row["p_b_above_bmsy"])[0]}
        for row in projections
    ]
    encoding = {
        "x": year_axis(),
        "y": axis("p", "Chance of B > Bmsy", axis={"format": "%"}, scale={"domain": [0, 1]}),
        "color": axis(
            "catch_t", "Catch (t a year)", scale={"scheme": "viridis"}, legend={"orient": "bottom"}
        ),
        "detail": {"field": "option"},
        "tooltip": [{"field": "option", "title": "Option"}, axis("catch_t", "Catch (t)")],
    }
    return Chart(
        title="Chance of being above Bmsy",
        spec=layered(data, {"mark": "line", "encoding": encoding}, level(probability)),
        caption="Each line is a constant catch. The dashed line is the chance that the catch limit keeps.",
    )


def lines_chart(series: Mapping[str, Sequence[Row]], title: str, y_title: str, caption: str) -> Chart:
    """Several fits' estimates of one ratio."""
    data = [
        rows({"name": name}, year=row["year"], value=row["estimate"])[0]
        for name, found in series.items()
        for row in found
    ]
    encoding = {"x": year_axis(), "y": axis("value", y_title), **by_name("name", list(series))}
    spec = layered(data, {"mark": "line", "encoding": encoding}, level(1.0))
    return Chart(title=title, spec=spec, caption=caption)


def _ends(ordered: Floats) -> Floats:
    """The central 99%."""
    ends: Floats = np.interp(np.array([0.005, 0.995]) * (ordered.size - 1), np.arange(ordered.size), ordered)
    return ends


def _band_rows(series: Sequence[Row]) -> list[Row]:
    names = ("estimate", "q025", "q10", "q90", "q975")
    return [
        {"year": row["year"]}
        | {name: float(f"{min(row[name], 1e30):.4g}") for name in names if row.get(name) is not None}
        for row in series
    ]


def _ceiling(data: Sequence[Row], line: float | None) -> float:
    """Room for the band, unless its long tail would flatten the estimates."""
    highest = max([row.get("estimate", 0.0) for row in data] + [line or 0.0])
    band = max(row.get("q975", 0.0) for row in data)
    return float(1.05 * min(max(band, highest), 3 * highest)) or 1.0


def _band_layers(data: Sequence[Row], y_title: str, colour: str, top: float) -> list[Spec]:
    def at(field: str) -> Spec:
        return {"x": year_axis(), "y": axis(field, y_title, scale={"domain": [0, top], "nice": False})}

    area = {"type": "area", "color": colour, "opacity": 0.2, "clip": True}
    bands = [
        {"mark": area, "encoding": {**at(low), "y2": {"field": high}}}
        for low, high in (("q025", "q975"), ("q10", "q90"))
        if any(low in row for row in data)
    ]
    return [*bands, {"mark": {"type": "line", "color": colour, "clip": True}, "encoding": at("estimate")}]


def _kobe_edge(path: Floats, draws: Floats) -> float:
    reach = max(path.max(), np.quantile(draws, 0.95, method="nearest"))
    return float(f"{np.clip(1.1 * reach, 2.0, 10.0):.3g}")


def _quadrant_layers(shares: dict[str, float], position: Spec, right: float, top: float) -> list[Spec]:
    boxes, labels = [], []
    for name, (colour, east, north) in _QUADRANTS.items():
        b, f = right if east else 0.0, top if north else 0.0
        boxes.append({"b": b, "f": f, "colour": colour})
        # Beside the line F = Fmsy, as a stock's path ends in the corners.
        edge = {"b": (0.92 if east else 0.08) * right, "f": 1 + (0.04 if north else -0.04) * top}
        labels.append({**edge, "share": f"{shares[name]:.0%}"})
    fill = {"field": "colour", "type": "nominal", "scale": None}
    return [
        {
            "data": {"values": boxes},
            "mark": {"type": "rect", "opacity": 0.3},
            "encoding": {**position, "x2": {"datum": 1}, "y2": {"datum": 1}, "color": fill},
        },
        {
            "data": {"values": labels},
            "mark": {"type": "text", "fontSize": 13},
            "encoding": {**position, "text": {"field": "share"}},
        },
    ]

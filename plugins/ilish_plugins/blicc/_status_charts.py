"""Charts of status, and of what other fishing would bring."""

import numpy as np

from ilish import Chart, Floats, Row
from ilish.charts import axis, density, layered, rows
from ilish.lengths.charts import spr_density
from ilish_plugins.blicc._model import Model
from ilish_plugins.blicc._per_recruit import PerRecruit
from ilish_plugins.blicc._settings import BliccSettings
from ilish_plugins.blicc._stored import Stored

_EFFORT = "Effort (today = 1)"
_SIZE = "Size at capture (today = 1)"
_CELL = 0.1


def density_charts(spr: Floats, f_f40: Floats, settings: BliccSettings) -> list[Chart]:
    upper = max(2.0, float(np.ceil(np.quantile(f_f40, 0.99))))
    return [
        spr_density(spr, settings),
        Chart(
            title="Fishing pressure",
            spec=density(f_f40, "F / F40", {"F40": 1.0}, upper),
            caption="Right of the line, fishing is heavier than the rate that keeps SPR at 40%.",
        ),
    ]


def surface_charts(fits: list[Stored]) -> list[Chart]:
    """SPR and yield over effort and size at capture, with the contours of the limit and the target."""
    settings = fits[0].inputs.settings
    size_scales, efforts = np.linspace(0.5, 2.0, 16), np.linspace(0.0, 2.0, 21)
    effort, size = (np.reshape(own, (-1, 1)) for own in np.meshgrid(efforts, size_scales))

    def surfaces(model: Model, theta: Floats) -> Floats:
        per = PerRecruit(model, np.tile(theta, (len(effort), 1)))
        state = per.at(effort, size)
        spr = state.spawning_g / state.spawning_g[0]  # the first cell has no effort
        return np.reshape([spr, state.yield_g], (2, len(size_scales), len(efforts)))

    spr, yield_g = np.mean([stored.at_point(surfaces) for stored in fits], axis=0)
    today_g = yield_g[np.argmin(np.abs(size_scales - 1)), np.argmin(np.abs(efforts - 1))]
    contours = [
        point
        for name, level in (("Limit", settings.spr_limit), ("Target", settings.spr_target))
        for point in _contour(f"{name}: SPR {level:.0%}", level, spr, size_scales, efforts)
    ]
    caption = (
        "Long-run outcome for the central estimate. The cross is today. Left of a line, SPR is above it."
    )
    return [
        Chart(title=title, spec=_surface(values, legend, size_scales, efforts, contours), caption=caption)
        for title, legend, values in (
            ("SPR by effort and size at capture", "SPR", spr),
            ("Yield by effort and size at capture", "Yield (today = 1)", yield_g / today_g),
        )
    ]


def _contour(label: str, level: float, spr: Floats, size_scales: Floats, efforts: Floats) -> list[Row]:
    # SPR falls with effort, so each row crosses a level at most once. A gap in the line is a null.
    crossings = [np.interp(-level, -row, efforts, right=np.nan) for row in spr]
    return rows({"line": label}, effort=crossings, size=size_scales) if np.isfinite(crossings).any() else []


def _surface(
    values: Floats, legend: str, size_scales: Floats, efforts: Floats, contours: list[Row]
) -> dict[str, object]:
    effort, size = np.meshgrid(efforts, size_scales)
    half = _CELL / 2
    x_scale = {"domain": [efforts[0] - half, efforts[-1] + half], "nice": False}
    y_scale = {"domain": [size_scales[0] - half, size_scales[-1] + half], "nice": False}
    cells = {
        "transform": [
            {"calculate": f"datum.{field} {sign} {half}", "as": f"{field}_{end}"}
            for field in ("effort", "size")
            for sign, end in (("-", "from"), ("+", "to"))
        ],
        "mark": "rect",
        "encoding": {
            "x": axis("effort_from", _EFFORT, scale=x_scale),
            "x2": {"field": "effort_to"},
            "y": axis("size_from", _SIZE, scale=y_scale),
            "y2": {"field": "size_to"},
            "color": axis(
                "value",
                legend,
                scale={"scheme": "yellowgreenblue", "domainMin": 0},
                legend={"orient": "bottom"},
            ),
            "tooltip": [axis("effort", _EFFORT), axis("size", _SIZE), axis("value", legend, format=".2f")],
        },
    }
    position = {"x": axis("effort", _EFFORT), "y": axis("size", _SIZE)}
    dash = {
        "field": "line",
        "type": "nominal",
        "title": None,
        "legend": {"orient": "bottom", "direction": "vertical"},
    }
    lines = {
        "data": {"values": contours},
        "mark": {"type": "line", "color": "black"},
        "encoding": {**position, "order": {"field": "size"}, "strokeDash": dash},
    }
    today = {
        "data": {"values": [{"effort": 1, "size": 1}]},
        "mark": {
            "type": "point",
            "shape": "cross",
            "filled": True,
            "color": "#D55E00",
            "size": 140,
            "opacity": 1,
        },
        "encoding": position,
    }
    return layered(
        rows(effort=effort, size=size, value=values), cells, *([lines] if contours else []), today, height=280
    )

"""Series and charts of apportioned catches."""

import numpy as np

from ilish import Chart, Floats, Row
from ilish.charts import BLUE, ORANGE, PALETTE, axis, layered, rows
from ilish.fishery import year_spans
from ilish_plugins.apportion._handed import About

_YEAR = axis("year", "Year", axis={"format": "d"}, scale={"zero": False, "nice": False})
_QUANTILES = {"q025": 0.025, "q10": 0.1, "q90": 0.9, "q975": 0.975}


def series_of(years: list[int], catch_t: Floats, draws_t: Floats) -> list[Row]:
    ends = np.quantile(draws_t, list(_QUANTILES.values()), axis=0).T.tolist()
    cv = (draws_t.std(axis=0) / np.maximum(draws_t.mean(axis=0), 1e-300)).round(6).tolist()
    return [
        {"year": year, "estimate": tonnes, **dict(zip(_QUANTILES, own, strict=True)), "cv": own_cv}
        for year, tonnes, own, own_cv in zip(years, catch_t.tolist(), ends, cv, strict=True)
    ]


def catch_chart(title: str, series: list[Row], assumed: list[int]) -> Chart:
    data = rows(**{name: [row[name] for row in series] for name in ("year", "estimate", "q10", "q90")})
    line = {"x": _YEAR, "y": axis("estimate", "Catch (t)")}
    band = {"x": _YEAR, "y": axis("q10", "Catch (t)"), "y2": {"field": "q90"}}
    spec = layered(
        data,
        {"mark": {"type": "area", "color": BLUE, "opacity": 0.25}, "encoding": band},
        {"mark": {"type": "line", "color": BLUE}, "encoding": line},
        {
            "transform": [{"filter": {"field": "year", "oneOf": assumed or [0]}}],
            "mark": {"type": "point", "color": ORANGE},
            "encoding": line,
        },
    )
    note = f" In {year_spans(assumed)} (circles) the share is carried from other years." if assumed else ""
    return Chart(title=title, spec=spec, caption=f"The band is the 80% interval.{note}")


def shares_chart(about: About, estimates_t: Floats) -> Chart:
    order = np.argsort(-estimates_t.sum(axis=1), kind="stable")
    shown, rest = order[: len(PALETTE) - 1], order[len(PALETTE) - 1 :]
    parts = {about["members"][place]: estimates_t[place] for place in shown}
    if rest.size:
        parts[f"{rest.size} more"] = estimates_t[rest].sum(axis=0)
    data = [
        row
        for name, own_t in parts.items()
        for row in rows({"member": name}, year=about["years"], catch_t=own_t)
    ]
    colour = {
        "field": "member",
        "type": "nominal",
        "title": None,
        "scale": {"domain": list(parts), "range": PALETTE},
        "legend": {"orient": "bottom", "columns": 1},
    }
    area = {"mark": "area", "encoding": {"x": _YEAR, "y": axis("catch_t", "Catch (t)"), "color": colour}}
    caption = f"Shares were measured in {year_spans(about['sorted_years'])}."
    return Chart(title="The catch by member", spec=layered(data, area), caption=caption)

"""The studies' growth curves beside the prior."""

from collections.abc import Mapping

import polars as pl

from ilish import Chart, Floats, charts
from ilish_plugins.literature._waters import DISTANT, HOME, NEARBY

_SHOWN_DRAWS = 300


def growth_chart(studies: pl.DataFrame, draws: Mapping[str, Floats], measure: str) -> list[Chart]:
    if not {"linf", "growth_k"} <= draws.keys():
        return []
    scale = {"type": "log", "nice": False, "padding": 10}
    axes = {
        "x": charts.axis("linf_cm", f"Linf ({measure}, cm)", scale=scale),
        "y": charts.axis("growth_k", "K (per year)", scale=scale),
    }
    cloud = {"mark": {"type": "circle", "color": charts.GREY, "opacity": 0.25, "size": 18}, "encoding": axes}
    layers = [cloud]
    curves = studies.drop_nulls(["linf_cm", "growth_k"]).select("linf_cm", "growth_k", "waters", "source")
    if curves.height:
        legend = charts.by_name("waters", [HOME, NEARBY, DISTANT])["color"]
        shape = {**legend, "scale": {"domain": legend["scale"]["domain"]}}
        layers.append(
            {
                "data": {"values": curves.to_dicts()},
                "mark": {"type": "point", "filled": True, "size": 80, "opacity": 0.9},
                "encoding": {**axes, "color": legend, "shape": shape, "tooltip": {"field": "source"}},
            }
        )
    points = charts.rows(linf_cm=draws["linf"][:_SHOWN_DRAWS], growth_k=draws["growth_k"][:_SHOWN_DRAWS])
    caption = (
        "Grey dots are draws from the prior for this stock. Each coloured mark is a study, by its waters."
    )
    return [
        Chart(title="Published growth", spec=charts.layered(points, *layers, height=280), caption=caption)
    ]

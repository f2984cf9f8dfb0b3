"""The fit to lengths and indices, the gears' curves, and the pull of each source."""

from collections.abc import Sequence

import numpy as np

from ilish import Chart, Row
from ilish.charts import BLUE, GREY, Spec, axis, by_name, layered, rows
from ilish.lengths.charts import LENGTH
from ilish.projections import year_axis
from ilish_plugins.integrated._posterior import Posterior

_BAND = (0.025, 0.5, 0.975)


def _fit(data: list[Row], x: Spec, y_title: str) -> Spec:
    """The field `seen` as dots, over `fitted` and its band."""
    return layered(
        data,
        {
            "mark": {"type": "area", "color": BLUE, "opacity": 0.2},
            "encoding": {"x": x, "y": axis("low", y_title), "y2": {"field": "high"}},
        },
        {"mark": {"type": "line", "color": BLUE}, "encoding": {"x": x, "y": axis("fitted", y_title)}},
        {
            "mark": {"type": "circle", "color": "black", "opacity": 1},
            "encoding": {"x": x, "y": axis("seen", y_title)},
        },
        height=180,
    )


def length_charts(posterior: Posterior) -> list[Chart]:
    model, charts = posterior.model, []
    length_cm, integers = model.inputs.bins.class_midpoints_cm, model.integers
    for place, gear in enumerate(model.inputs.gears):
        own = integers.sample_gear == place
        counts, expected = model.reals.counts[own], posterior.expected_counts[:, own]
        low, fitted, high = np.quantile(expected.sum(axis=1), _BAND, axis=0) / counts.sum()
        data = rows(
            length_cm=length_cm, seen=counts.sum(axis=0) / counts.sum(), low=low, fitted=fitted, high=high
        )
        caption = "Dots are all years' samples. The line is the fit, and its band holds 95%."
        charts.append(
            Chart(title=f"Lengths of {gear.name}", spec=_fit(data, LENGTH, "Share of fish"), caption=caption)
        )
        if len(counts) > 2:
            low, fitted, high = np.quantile(expected @ length_cm / counts.sum(axis=1), _BAND, axis=0)
            years = model.inputs.history.years[integers.sampled_years[integers.sample_year[own]]]
            data = rows(
                year=years, seen=counts @ length_cm / counts.sum(axis=1), low=low, fitted=fitted, high=high
            )
            caption = "A long run of dots on one side of the line means that the model misses a trend."
            spec = _fit(data, year_axis(), "Mean length (cm)")
            charts.append(Chart(title=f"Mean length of {gear.name}", spec=spec, caption=caption))
    return charts


def index_charts(posterior: Posterior) -> list[Chart]:
    charts = []
    for place, index in enumerate(posterior.model.inputs.indices):
        low, fitted, high = np.quantile(posterior.fitted_index(place), _BAND, axis=0)
        data = rows(year=index.years, seen=index.values, low=low, fitted=fitted, high=high)
        caption = "Dots are the index. The line is the fit, and its band holds 95%."
        charts.append(
            Chart(
                title=f"Fit to {index.name}",
                spec=_fit(data, year_axis(), "Index, in its own unit"),
                caption=caption,
            )
        )
    return charts


def selectivity_chart(posterior: Posterior) -> Chart:
    inputs, selected = posterior.model.inputs, posterior.draws.selected
    low, middle, high = np.quantile(selected / selected.max(axis=-1, keepdims=True), (0.1, 0.5, 0.9), axis=0)
    names = [gear.name for gear in inputs.gears]
    data = [
        row
        for place, name in enumerate(names)
        for row in rows(
            {"name": name},
            length_cm=inputs.bins.midpoints_cm,
            low=low[place],
            kept=middle[place],
            high=high[place],
        )
    ]
    lines, title = by_name("name", names), "Share kept"
    lines["color"]["legend"]["symbolOpacity"] = 1  # or the legend is as pale as the bands
    band = {"x": LENGTH, "y": axis("low", title), "y2": {"field": "high"}, "color": lines["color"]}
    spec = layered(
        data,
        {"mark": {"type": "area", "opacity": 0.15}, "encoding": band},
        {"mark": "line", "encoding": {"x": LENGTH, "y": axis("kept", title), **lines}},
    )
    caption = (
        "Bands hold 80%. One that opens to the right means that the data cannot tell a dome from a flat top."
    )
    return Chart(title="Selectivity", spec=spec, caption=caption)


def pull_chart(table: Sequence[Row]) -> Chart:
    data = [rows({"source": row["source"]}, pull=row["b_bmsy_pull"])[0] for row in table]
    encoding = {
        "x": axis("pull", "Pull on B/Bmsy (standard deviations)"),
        "y": {"field": "source", "type": "nominal", "title": None, "sort": None},
    }
    spec = layered(
        data, {"mark": {"type": "bar", "color": GREY}, "encoding": encoding}, height=40 + 20 * len(data)
    )
    caption = "How the answer would move if a source weighed more. To the right is a larger stock."
    return Chart(title="Which data pull which way", spec=spec, caption=caption)

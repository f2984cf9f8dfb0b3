"""The index against the nominal catch rate, each covariate's influence, and the residuals."""

from statistics import NormalDist

import numpy as np

from ilish import Chart, Floats, Row
from ilish.charts import BLUE, GREY, axis, by_name, layered, rows
from ilish.projections import level, year_axis
from ilish_plugins.cpue._fleets import Fleet
from ilish_plugins.cpue._models import Index
from ilish_plugins.cpue._pooling import pooled

_QQ_POINTS = 41


def charts(fleet: Fleet, index: Index, series: list[Row], nominal: Floats) -> list[Chart]:
    found = [
        _index_chart(series, nominal),
        *([_influence_chart(fleet.sample.years, index)] if index.influence else []),
        _residual_chart(fleet, index),
        _quantile_chart(fleet, index),
    ]
    suffix = f": {fleet.name}" if fleet.name else ""
    return [chart.model_copy(update={"title": chart.title + suffix}) for chart in found]


def _index_chart(series: list[Row], nominal: Floats) -> Chart:
    names = ["Standardised", "Nominal"]
    data = [row for year in series for row in rows({"name": names[0]}, **year)]
    data += rows({"name": names[1]}, year=[row["year"] for row in series], estimate=nominal)
    highest = max(row["estimate"] for row in data)
    top = 1.05 * min(max(row.get("q975", highest) for row in data), 2 * highest)
    scale = {"domain": [0, round(top, 2)], "nice": False}
    title = "Catch rate (mean of 1)"
    band = {"x": year_axis(), "y": axis("q025", title, scale=scale), "y2": {"field": "q975"}}
    lines = {"x": year_axis(), "y": axis("estimate", title, scale=scale), **by_name("name", names)}
    spec = layered(
        data,
        {
            "transform": [{"filter": {"field": "name", "equal": names[0]}}],
            "mark": {"type": "area", "color": BLUE, "opacity": 0.2, "clip": True},
            "encoding": band,
        },
        {"mark": "line", "encoding": lines},
    )
    caption = "The nominal rate is the plain mean over trips. The band holds 95% of the sampling error."
    return Chart(title="Standardised and nominal CPUE", spec=spec, caption=caption)


def _influence_chart(years: list[int], index: Index) -> Chart:
    influence = index.influence
    data = [row for name in influence for row in rows({"name": name}, year=years, factor=influence[name])]
    encoding = {
        "x": year_axis(),
        "y": axis("factor", "Multiple of the catch rate", scale={"zero": False}),
        **by_name("name", list(influence)),
    }
    return Chart(
        title="Influence of each covariate",
        spec=layered(data, level(1.0), {"mark": "line", "encoding": encoding}),
        caption="Above 1, the covariate raised that year's catch rates among the trips with a catch, "
        "and the index corrects for it.",
    )


def _residual_chart(fleet: Fleet, index: Index) -> Chart:
    codes, years = fleet.sample.positive.year.codes, fleet.sample.years
    shares = [0.025, 0.25, 0.5, 0.75, 0.975]
    vessels = fleet.sample.vessel[fleet.sample.caught]
    by_year = (pooled(index.residuals[codes == code], vessels[codes == code]) for code in range(len(years)))
    points = np.array([np.interp(shares, *found) for found in by_year])
    data = rows(year=years, **dict(zip(("q025", "q25", "median", "q75", "q975"), points.T, strict=True)))
    x, title = year_axis() | {"scale": {"zero": False, "nice": False, "padding": 8}}, "Residual (sd)"
    spans = [
        {
            "mark": {"type": "rule", "color": BLUE, "strokeWidth": width},
            "encoding": {"x": x, "y": axis(low, title), "y2": {"field": high}},
        }
        for low, high, width in (("q025", "q975", 1), ("q25", "q75", 6))
    ]
    medians = {"mark": {"type": "circle", "color": "black"}, "encoding": {"x": x, "y": axis("median", title)}}
    return Chart(
        title="Residuals by year",
        spec=layered(data, level(0.0), *spans, medians, height=160),
        caption="Bars hold 50% and 95% of the log catch rates' residuals. All years should look alike.",
    )


def _quantile_chart(fleet: Fleet, index: Index) -> Chart:
    normal = NormalDist()
    shares, means = pooled(index.residuals, fleet.sample.vessel[fleet.sample.caught])
    reach = min(-normal.inv_cdf(max(shares[0], 1 - shares[-1])), 3.0)
    expected = np.linspace(-reach, reach, _QQ_POINTS)
    found = np.interp([normal.cdf(z) for z in expected], shares, means)
    x, title = axis("expected", "Normal quantile (sd)"), "Residual (sd)"
    spec = layered(
        rows(expected=expected, found=found),
        {"mark": {"type": "line", "color": GREY}, "encoding": {"x": x, "y": axis("expected", title)}},
        {"mark": {"type": "circle", "color": BLUE}, "encoding": {"x": x, "y": axis("found", title)}},
        height=160,
    )
    caption = "Points follow the line if the catch rates are lognormal."
    return Chart(title="Residuals against a normal curve", spec=spec, caption=caption)

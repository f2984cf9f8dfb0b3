"""The charts of a raised catch."""

import polars as pl

from ilish import Chart, Row
from ilish.charts import BLUE, GREY, ORANGE, PALETTE, Spec, axis, by_name, layered, rows

_YEAR: Spec = {
    "field": "year",
    "type": "ordinal",
    "title": "Year",
    "axis": {"labelOverlap": True, "labelAngle": 0},
}


def _colour(field: str, names: list[str], colours: list[str]) -> Spec:
    channel: Spec = by_name(field, names)["color"]
    return channel | {"scale": {"domain": names, "range": colours}}


def catch_chart(series: list[Row], loaded_t: dict[int, float]) -> Chart:
    data = []
    for row in series:
        kind = "Raised, part of the year" if row["partial"] else "Raised"
        data += rows({"kind": kind}, **{name: row[name] for name in ("year", "estimate", "q025", "q975")})
        if row["year"] in loaded_t:
            data += rows({"kind": "Loaded"}, year=row["year"], estimate=loaded_t[row["year"]])
    colours = {"Raised": BLUE, "Raised, part of the year": GREY, "Loaded": ORANGE}
    kinds = [kind for kind in colours if any(row["kind"] == kind for row in data)]
    shared = {"x": _YEAR, "color": _colour("kind", kinds, [colours[kind] for kind in kinds])}
    bars = {**shared, "y": axis("q025", "Catch (t)"), "y2": {"field": "q975"}}
    points = {**shared, "y": axis("estimate", "Catch (t)")}
    spec = layered(
        data,
        {"mark": {"type": "rule"}, "encoding": bars},
        {"mark": {"type": "circle", "size": 50, "opacity": 1}, "encoding": points},
    )
    return Chart(
        title="Raised catch", spec=spec, caption="Bars hold 95%. They take the fleet table as exact."
    )


def stacked_chart(parts: pl.DataFrame, title: str, caption: str) -> Chart:
    """`parts` has year, part and catch_t."""
    names = parts["part"].unique(maintain_order=True).to_list()
    data = parts.select("year", "part", pl.col("catch_t").round_sig_figs(4)).to_dicts()
    encoding = {"x": _YEAR, "y": axis("catch_t", "Catch (t)"), "color": _colour("part", names, PALETTE)}
    return Chart(
        title=title, spec=layered(data, {"mark": {"type": "bar"}, "encoding": encoding}), caption=caption
    )


def length_chart(composition: list[Row]) -> Chart:
    year = max(row["year"] for row in composition)
    last = [row for row in composition if row["year"] == year]
    data = [
        rows({"gear": row["gear"]}, cm=row["length_cm"] + row["bin_cm"] / 2, share=row["share"])[0]
        for row in last
    ]
    encoding = {
        "x": axis("cm", "Length (cm)", scale={"zero": False}),
        "y": axis("share", "Share of the gear's fish", axis={"format": "%"}),
        **by_name("gear", sorted({row["gear"] for row in last})),
    }
    spec = layered(data, {"mark": {"type": "line"}, "encoding": encoding})
    return Chart(
        title=f"Raised lengths in {year}", spec=spec, caption="Samples weigh as the catch they stand for."
    )

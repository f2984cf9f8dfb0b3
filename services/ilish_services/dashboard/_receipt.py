"""What a file holds for each stock, beside what was there before: as a table, and drawn."""

from collections.abc import Sequence

import streamlit as st

from ilish import Row
from ilish.charts import BLUE, GREY
from ilish_services.dashboard._screen import Screen
from ilish_services.views import Words
from ilish_warehouse.loading._receipt import Holding, Point, Receipt

_MOST_LINES = 30


def show_receipt(screen: Screen, receipt: Receipt) -> None:
    words = screen.words
    if not receipt.lines:
        return
    units = ", ".join(
        f"{header}: {words.named('unit', unit).lower()}" for header, unit in receipt.units.items()
    )
    screen.heading("data.receipt", words("data.units", units=units) if units else "", level=3)
    rows = [
        {"stock": line.stock, "table": words.named("table", line.table), **_figures(words, when, holding)}
        for line in receipt.lines
        for when, holding in (("data.this_file", line.loaded), ("data.before", line.before))
        if holding
    ]
    screen.show("common.table", rows, 2 * _MOST_LINES)
    drawn = {(point.table, point.stock) for point in receipt.points}
    if shown := [pair for line in receipt.lines if (pair := (line.table, line.stock)) in drawn]:
        chosen = shown[0]
        if len(shown) > 1:
            chosen = st.selectbox(
                words("data.drawn"),
                shown,
                format_func=lambda pair: f"{pair[1]} ({words.named('table', pair[0])})",
                width=380,
            )
        screen.chart(
            "receipt",
            _chart(words, [point for point in receipt.points if (point.table, point.stock) == chosen]),
        )


def _figures(words: Words, when: str, holding: Holding) -> Row:
    def span(*ends: object) -> str:
        return " \N{EN DASH} ".join(dict.fromkeys(words.number(end) for end in ends if end is not None))

    figures = {
        "source": words(when),
        "rows": holding.rows,
        "dates": span(*(words.date(end) for end in (holding.first, holding.last) if end)),
        "fish": holding.fish,
        "range": span(holding.shortest_cm, holding.longest_cm),
        "bins": ", ".join(map(words.number, holding.bins_cm or ())),
        "tonnes": holding.tonnes,
    }
    return {words(f"receipt.{name}"): value for name, value in figures.items() if value not in (None, "")}


def _chart(words: Words, points: Sequence[Point]) -> Row:
    is_lengths = points[0].table == "lengths"
    names = [words("data.before_scaled" if is_lengths else "data.before"), words("data.this_file")]
    # Years of samples would dwarf one month's, and it is their shapes that should agree.
    before, now = (sum(point.y for point in points if point.is_new == is_new) for is_new in (False, True))
    scales = [now / before if is_lengths and before else 1, 1]
    values = [
        {
            "from": point.x,
            "to": point.x2,
            "amount": point.y * scales[point.is_new],
            "source": names[point.is_new],
        }
        for point in points
    ]
    encoding: Row = {
        "x": {
            "field": "from",
            "type": "ordinal",
            "title": None,
            "axis": {"labelOverlap": True, "labelAngle": 0},
        },
        "y": {
            "field": "amount",
            "type": "quantitative",
            "title": words("receipt.fish" if is_lengths else "receipt.tonnes"),
        },
        "color": {
            "field": "source",
            "title": None,
            "scale": {"domain": names, "range": [GREY, BLUE]},
            "legend": {"orient": "bottom"},
        },
    }
    if is_lengths:  # bins may differ between the two, so they overlap and are not stacked
        encoding["x"] = {
            "field": "from",
            "type": "quantitative",
            "title": words("receipt.range"),
            "scale": {"zero": False},
        }
        encoding |= {"x2": {"field": "to"}, "y2": {"datum": 0}, "opacity": {"value": 0.7}}
    spec = {
        "data": {"values": values},
        "mark": "rect" if is_lengths else "bar",
        "encoding": encoding,
        "height": 220,
    }
    return {"title": points[0].stock, "caption": words.named("table", points[0].table), "spec": spec}

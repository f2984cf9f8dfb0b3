"""The charts that belong to no method, and the table behind any chart."""

from collections.abc import Iterator, Sequence
from typing import Any

from ilish import Row
from ilish.charts import BLUE, GREY, PALETTE, axis, layered
from ilish_services.views._questions import Question
from ilish_services.views._rows import Covered, Entry
from ilish_services.views._sentences import indicator_name
from ilish_services.views._stocks import STATUSES
from ilish_services.views._words import Words

_KOBE_EDGE = 4.0
_COLOURS = ["#b23c00", "#b07800", "#00694d", GREY]
_SHAPES = ["triangle-down", "diamond", "triangle-up", "circle"]


def chart_table(spec: Row) -> list[Row]:
    """Every row that the chart draws."""

    def found(part: Any) -> Iterator[Row]:
        if isinstance(part, dict):
            values = part["data"].get("values") if isinstance(part.get("data"), dict) else None
            for rows in (values, *part.get("datasets", {}).values()):
                yield from (row for row in rows or () if isinstance(row, dict))
            for name in ("layer", "concat", "hconcat", "vconcat", "spec"):
                yield from found(part.get(name))
        elif isinstance(part, list):
            for item in part:
                yield from found(item)

    return list(found(spec))


def _by_status(words: Words) -> Row:
    """Shape says the same as colour."""
    names = [words(f"status.{status}") for status in STATUSES]
    shared = {
        "field": "status",
        "type": "nominal",
        "title": None,
        "legend": {"orient": "bottom", "columns": 2},
    }
    return {
        "color": {**shared, "scale": {"domain": names, "range": _COLOURS}},
        "shape": {**shared, "scale": {"domain": names, "range": _SHAPES}},
    }


def _in_digits(words: Words, spec: Row) -> Row:
    marks = {"decimal": ".", "thousands": ",", "grouping": [3], "currency": ["", ""]}
    return {**spec, "config": {"locale": {"number": {**marks, "numerals": list(words("format.digits"))}}}}


def trend_chart(words: Words, question: Question) -> Row | None:
    """The answer by year, with its 80% interval, against the limit and the target."""
    found, rows = question.answer, question.trend
    if not (found and question.traced_by):
        return None
    is_share, years = question.name == "spr", [row["year"] for row in rows]
    peak = max(found["target"], *(row["estimate"] for row in rows))
    top = 1.0 if is_share else min(1.05 * max(peak, *(row["q90"] for row in rows)), 1.5 * abs(peak))
    floor = min(0.0, found["limit"], *(row["q10"] for row in rows))
    ticks = {"format": "d", "tickMinStep": 1, "tickCount": min(5, years[-1] - years[0]), "grid": False}
    x = axis("year", "", scale={"domain": [years[0], years[-1]], "nice": False}, axis=ticks | {"title": None})
    y = {
        "type": "quantitative",
        "title": indicator_name(words, question.name, question.label, short=True),
        "scale": {"domain": [floor, top], "nice": False, "clamp": True},
        "axis": {"format": "%" if is_share else "~g", "tickCount": 5, "grid": False},
    }
    lines = [
        {
            "data": {"values": [{}]},
            "mark": {**mark, "color": colour},
            "encoding": {"y": {**y, "datum": level}},
        }
        for name, level, colour, dash, shift in (
            ("limit", found["limit"], _COLOURS[0], [1, 0], 8),
            ("target", found["target"], _COLOURS[2], [4, 3], -7),
        )
        for mark in (
            {"type": "rule", "strokeDash": dash},
            {"type": "text", "text": words(f"chart.{name}"), "x": 4, "dy": shift, "align": "left"},
        )
    ]
    shape = ".0%" if is_share else ".2f"
    tooltip = [{"field": "year"}, *({"field": name, "format": shape} for name in ("estimate", "q10", "q90"))]
    spec = layered(
        rows,
        {
            "mark": {"type": "area", "color": BLUE, "opacity": 0.15},
            "encoding": {"x": x, "y": {**y, "field": "q10"}, "y2": {"field": "q90"}},
        },
        *lines,
        {
            "mark": {"type": "line", "color": BLUE, "point": {"color": BLUE, "size": 18}},
            "encoding": {"x": x, "y": {**y, "field": "estimate"}, "tooltip": tooltip},
        },
        height=170,
    )
    caption = words("chart.trend_caption", method=words._title(question.traced_by))
    return {"title": words("chart.trend"), "caption": caption, "spec": _in_digits(words, spec)}


def _pressure(entry: Entry) -> float | None:
    """1 at the target. From the answer on SPR where there is one, so that the plot cannot contradict it."""
    if (spr := entry["indicators"].get("spr")) and spr["estimate"] is not None and spr["target"] < 1:
        return (1 - spr["estimate"]) / (1 - spr["target"])
    return entry["indicators"]["b_bmsy"].get("f_fmsy")


def kobe_of_all(words: Words, entries: Sequence[Entry]) -> Row | None:
    points: list[Row] = [
        {
            "stock": entry["stock"],
            "b_bmsy": found["estimate"],
            "pressure": _pressure(entry),
            "f_fmsy": found.get("f_fmsy"),
            "method": found["method"],
            "status": words(f"status.{entry['status']}"),
        }
        for entry in entries
        if (found := entry["indicators"].get("b_bmsy")) and None not in (found["estimate"], _pressure(entry))
    ]
    if not points:
        return None
    right, top = (
        min(_KOBE_EDGE, max(2.0, *(1.15 * row[name] for row in points))) for name in ("b_bmsy", "pressure")
    )
    x = axis("b_bmsy", words("chart.b_bmsy"), scale={"domain": [0, right], "clamp": True, "nice": False})
    y = axis("pressure", words("chart.pressure"), scale={"domain": [0, top], "clamp": True, "nice": False})
    once: Row = {"data": {"values": [{}]}}

    def quadrant(left: float, low: float, colour: str) -> Row:
        corners = {"x": left, "x2": right if left else 1, "y": low, "y2": top if low else 1}
        encoding = {name: {"datum": value, "type": "quantitative"} for name, value in corners.items()}
        return {**once, "mark": {"type": "rect", "color": colour, "opacity": 0.16}, "encoding": encoding}

    def corner(key: str, place: tuple[float, float], **mark: Any) -> Row:
        encoding = {
            name: {"datum": value, "type": "quantitative"} for name, value in zip("xy", place, strict=True)
        }
        return {
            **once,
            "mark": {"type": "text", "text": words(key), "color": "#444", **mark},
            "encoding": encoding,
        }

    tooltip = [
        {"field": "stock"},
        {"field": "status"},
        *({"field": name, "format": ".2f"} for name in ("b_bmsy", "pressure")),
    ]
    spec = layered(
        points,
        quadrant(0, 1, "#D55E00"),
        quadrant(1, 1, "#E69F00"),
        quadrant(0, 0, "#F0E442"),
        quadrant(1, 0, "#009E73"),
        corner("chart.worst", (0, top), align="left", baseline="top", dx=4, dy=4),
        corner("chart.best", (right, 0), align="right", baseline="bottom", dx=-4, dy=-4),
        {
            "mark": {"type": "point", "filled": True, "size": 70},
            "encoding": {"x": x, "y": y, "tooltip": tooltip, **_by_status(words)},
        },
        height=300,
    )
    return {
        "title": words("chart.kobe"),
        "caption": words("chart.kobe_caption", count=len(points)),
        "spec": _in_digits(words, spec),
    }


def data_charts(words: Words, coverage: Sequence[Covered]) -> list[Row]:
    """The loaded catch, and the fish measured, by year."""
    charts = []
    for table, amount in (("catch", "catch_t"), ("lengths", "fish")):
        rows: list[Row] = [
            {"year": row["year"], "part": row["gear"], amount: row["amount"]}
            for row in coverage
            if row["table"] == table
        ]
        if not rows:
            continue
        years = list(range(rows[0]["year"], rows[-1]["year"] + 1))  # so that a gap shows
        x = {"field": "year", "type": "ordinal", "title": words("chart.year"), "scale": {"domain": years}}
        encoding = {
            "x": {**x, "axis": {"labelOverlap": True, "labelAngle": 0, "labelSeparation": 8, "format": "d"}},
            "y": axis(amount, words(f"chart.{amount}")),
        }
        if any(row["part"] for row in rows):
            legend = {"orient": "bottom", "columns": 2}
            encoding["color"] = {
                "field": "part",
                "title": None,
                "scale": {"range": PALETTE},
                "legend": legend,
            }
        spec = layered(
            rows, {"mark": {"type": "bar", "color": BLUE, "tooltip": True}, "encoding": encoding}, height=170
        )
        charts.append({"title": words(f"table.{table}"), "caption": "", "spec": _in_digits(words, spec)})
    return charts


def effort_chart(words: Words, outlook: dict[float, Row], column: str) -> Row:
    rows = [{"effort": effort, column: totals[column]} for effort, totals in outlook.items()]
    percent = {"axis": {"format": "%"}}
    encoding = {
        "x": axis("effort", words("chart.effort"), **percent),
        "y": axis(column, words(f"chart.{column}"), **(percent if column == "relative_yield" else {})),
    }
    line = {"mark": {"type": "line", "point": True, "color": BLUE, "tooltip": True}, "encoding": encoding}
    spec = _in_digits(words, layered(rows, line, height=200))
    return {"title": words(f"chart.{column}"), "caption": "", "spec": spec}

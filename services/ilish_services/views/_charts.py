"""The charts that belong to no method, and the table behind any chart."""

from collections.abc import Iterator, Sequence
from typing import Any

from ilish import Row
from ilish.charts import BLUE, GREY, PALETTE, axis, layered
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


def kobe_of_all(words: Words, entries: Sequence[Row]) -> Row | None:
    points = [
        {
            "stock": entry["stock"],
            "b_bmsy": found["estimate"],
            "f_fmsy": found["f_fmsy"],
            "method": found["method"],
        }
        | {"status": words(f"status.{entry['status']}")}
        for entry in entries
        if (found := entry["indicators"].get("b_bmsy"))
        and None not in (found["estimate"], found.get("f_fmsy"))
    ]
    if not points:
        return None
    right, top = (
        min(_KOBE_EDGE, max(2.0, *(1.15 * row[name] for row in points))) for name in ("b_bmsy", "f_fmsy")
    )
    x = axis("b_bmsy", words("chart.b_bmsy"), scale={"domain": [0, right], "clamp": True, "nice": False})
    y = axis("f_fmsy", words("chart.f_fmsy"), scale={"domain": [0, top], "clamp": True, "nice": False})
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
        *({"field": name, "format": ".2f"} for name in ("b_bmsy", "f_fmsy")),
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
        "spec": spec,
    }


def data_charts(words: Words, coverage: Sequence[Row]) -> list[Row]:
    """The loaded catch, and the fish measured, by year."""
    charts = []
    for table, amount in (("catch", "catch_t"), ("lengths", "fish")):
        rows = [
            {"year": row["year"], "part": row["gear"], amount: row["amount"]}
            for row in coverage
            if row["table"] == table
        ]
        if not rows:
            continue
        years = list(range(rows[0]["year"], rows[-1]["year"] + 1))  # so that a gap shows
        x = {"field": "year", "type": "ordinal", "title": words("chart.year"), "scale": {"domain": years}}
        encoding = {
            "x": {**x, "axis": {"labelOverlap": True, "labelAngle": 0, "labelSeparation": 8}},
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
        charts.append({"title": words(f"table.{table}"), "caption": "", "spec": spec})
    return charts


def effort_chart(words: Words, outlook: dict[float, Row], column: str) -> Row:
    rows = [{"effort": effort, column: totals[column]} for effort, totals in outlook.items()]
    percent = {"axis": {"format": "%"}}
    encoding = {
        "x": axis("effort", words("chart.effort"), **percent),
        "y": axis(column, words(f"chart.{column}"), **(percent if column == "relative_yield" else {})),
    }
    line = {"mark": {"type": "line", "point": True, "color": BLUE, "tooltip": True}, "encoding": encoding}
    return {"title": words(f"chart.{column}"), "caption": "", "spec": layered(rows, line, height=200)}

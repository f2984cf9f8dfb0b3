"""The plot of stated chance against outcome."""

from collections.abc import Sequence
from pathlib import Path

from ilish import IlishError, Row
from ilish._contract.wording import SIMULATED
from ilish.charts import BLUE, GREY, ORANGE, Spec, axis
from ilish_services.validation._measures import EVENTS, ChanceBin
from ilish_services.validation._scorecard import Scorecard

_QUESTION_NAMES = {"spr": "SPR", "b_bmsy": "B/Bmsy"}
_EVENT_NAMES = dict(zip(EVENTS, ("Below the limit", "Below the target"), strict=True))
_PERCENT = {
    "scale": {"domain": [0, 1], "padding": 10, "nice": False},
    "axis": {"format": "%", "tickCount": 5},
}


def check_plot_path(path: Path) -> None:
    """Asked before the fits, which may take hours."""
    if path.suffix.lower() not in (".svg", ".png"):
        raise IlishError(f"The plot {path} must end in .svg or .png.")
    if not path.parent.is_dir():
        raise IlishError(f"There is no folder {path.parent} for the plot. Make it, or name another.")


def write_plot(card: Scorecard, path: Path, notes: Sequence[str] = ()) -> None:
    import vl_convert  # slow to import

    spec = plot_spec(card, notes)
    if path.suffix.lower() == ".png":
        path.write_bytes(vl_convert.vegalite_to_png(spec, scale=2, allowed_base_urls=[]))
    else:
        path.write_text(vl_convert.vegalite_to_svg(spec, allowed_base_urls=[]), encoding="utf-8")


def plot_spec(card: Scorecard, notes: Sequence[str] = ()) -> Spec:
    panels = {f"{by}: {_QUESTION_NAMES[question]}": bins for (by, question), bins in card.chances.items()}
    x, y = axis("stated", "Stated chance", **_PERCENT), axis("happened", "Share that came true", **_PERCENT)
    colours = {"domain": list(_EVENT_NAMES.values()), "range": [ORANGE, BLUE]}
    colour = {"field": "event", "type": "nominal", "title": None, "scale": colours}
    size = axis("stocks", "Stocks", scale={"range": [15, 300]}, legend={"tickCount": 4, "format": "d"})
    corners = {"x": {"datum": 0}, "y": {"datum": 0}, "x2": {"datum": 1}, "y2": {"datum": 1}}
    layers = [
        {"mark": "rule", "encoding": {"x": x, "y": {**y, "field": "low"}, "y2": {"field": "high"}}},
        {"mark": {"type": "line", "strokeWidth": 1}, "encoding": {"x": x, "y": y}},
        {"mark": {"type": "circle", "opacity": 0.8}, "encoding": {"x": x, "y": y, "size": size}},
    ]
    diagonal = {
        "transform": [{"aggregate": [{"op": "count", "as": "once"}]}],
        "mark": {"type": "rule", "color": GREY, "strokeDash": [4, 3]},
        "encoding": corners,
    }
    key = "Honest chances lie on the diagonal. Bars are one standard error either way."
    return {
        "title": {
            "text": "Stated chance against outcome",
            "subtitle": [*([SIMULATED] if card.simulated else []), *notes, key],
            "anchor": "start",
        },
        "data": {"values": [_point(name, one) for name, bins in panels.items() for one in bins]},
        "facet": {"field": "panel", "type": "nominal", "title": None, "sort": list(panels)},
        "columns": 3,
        "spec": {
            "width": 210,
            "height": 210,
            "layer": [{"encoding": {"color": colour}, "layer": layers}, diagonal],
        },
        "config": {"header": {"labelFontSize": 12, "labelFontWeight": "bold"}},
    }


def _point(panel: str, one: ChanceBin) -> Row:
    share, se = one.happened.value or 0.0, one.happened.se or 0.0
    return {
        "panel": panel,
        "event": _EVENT_NAMES[one.event],
        "stated": one.stated,
        "happened": share,
        "low": max(share - se, 0),
        "high": min(share + se, 1),
        "stocks": one.happened.of,
    }

"""Sensitivity runs side by side."""

from collections.abc import Iterable

from ilish._contract.result import Chart, Quantity, Result
from ilish.charts import BLUE, GREY, axis, layered, rows

_BASE = "Base"


def scenario_charts(result: Result, names: Iterable[str]) -> list[Chart]:
    """A chart for each of these headline quantities, if any standing scenario gave a result."""
    runs = {name: run.quantities for name, run in result.scenarios.items() if not run.fault}
    if not runs:
        return []
    runs = {_BASE: result.quantities, **runs}
    return [_chart({run: found[name] for run, found in runs.items()}, result.labels[name]) for name in names]


def _chart(runs: dict[str, Quantity], label: str) -> Chart:
    data = [
        rows({"run": run}, **found.model_dump(include={"estimate", "q025", "q975"}, exclude_none=True))[0]
        for run, found in runs.items()
    ]
    y = {"field": "run", "type": "nominal", "title": None, "sort": list(runs)}
    best = axis("estimate", label, axis={"tickCount": 4})
    spec = layered(
        data,
        {
            "data": {"values": data[:1]},
            "mark": {"type": "rule", "strokeDash": [4, 3], "color": GREY},
            "encoding": {"x": best},
        },
        {
            "mark": {"type": "rule", "color": BLUE},
            "encoding": {"y": y, "x": axis("q025", label), "x2": {"field": "q975"}},
        },
        {
            "mark": {"type": "circle", "color": BLUE, "size": 60, "opacity": 1},
            "encoding": {"y": y, "x": best},
        },
        height=26 * len(runs),
    )
    caption = "Each run changes one assumption. Bars hold 95%, and the dashed line is the base's estimate."
    return Chart(title=f"Sensitivity: {label}", spec=spec, caption=caption)

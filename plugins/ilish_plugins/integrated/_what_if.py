"""Where another effort or size at capture leads, with the recruits that more or fewer spawners give."""

from collections.abc import Mapping

import numpy as np

from ilish import Finding, Floats, Quantity, Result
from ilish._contract.levers import moved_levers
from ilish.projections import fan_chart, series_chart, series_rows
from ilish_plugins.integrated._outlook import Outlook

_LABELS = {
    "spr": "Spawning potential ratio (SPR)",
    "relative_yield": "Long-run yield (today's effort = 1)",
    "b_bmsy": "Long-run B/Bmsy",
}
_KINDS = ("effort", "size")
_CHARTED_YEARS = 15


def what_if(result: Result, positions: Mapping[str, float]) -> Result:
    outlook, settings = Outlook.stored_in(result, _moves(result, positions)), result.model["settings"]
    spr, b_bmsy, yield_t = outlook.long_run(1.0)
    found = {
        "spr": np.minimum(spr, 1.0),
        "relative_yield": yield_t / result.draws["panel_yield_t"],
        "b_bmsy": b_bmsy,
    }
    years, charts, series = (result.model["last_year"],) * 2, [], {}
    if outlook.years.size:
        paths = outlook.paths(1.0)
        series["b_bmsy"] = series_rows(outlook.years, paths.b_bmsy)
        series["relative_yield"] = series_rows(outlook.years, paths.catch_t / result.draws["panel_catch_t"])
        charts += [
            fan_chart(result.series["b_bmsy"][-_CHARTED_YEARS:], series["b_bmsy"], "The way there"),
            series_chart(series["relative_yield"], "The way there: yield", "Yield (with no change = 1)", 1.0),
        ]
    findings = [
        Finding.from_draws(
            name, found[name], limit=settings[f"{name}_limit"], target=settings[f"{name}_target"], years=years
        )
        for name in ("spr", "b_bmsy")
    ]
    return Result(
        quantities={name: Quantity.from_draws(draws) for name, draws in found.items()},
        labels=_LABELS,
        headline=list(_LABELS),
        finding=findings[0],
        other_findings=findings[1:],
        series=series,
        charts=charts,
    )


def _moves(result: Result, positions: Mapping[str, float]) -> Floats:
    gears = result.model["gears"]
    moves = np.ones((len(_KINDS), len(gears)))
    for lever, multiple in moved_levers(result.levers, positions):
        column = slice(None) if lever.gear is None else gears.index(lever.gear)
        moves[_KINDS.index(lever.kind), column] = multiple
    return moves

"""The lengths against their marks, the shares over years and over Lm, and the path through the tree."""

from collections.abc import Mapping

import numpy as np

from ilish import Chart, Row
from ilish.charts import BLUE, GREY, PALETTE, Spec, axis, by_name, layered, thresholds
from ilish.lengths import Grid
from ilish.lengths.charts import histogram, year_axis
from ilish_plugins.lbi._indicators import BAND, Frequency
from ilish_plugins.lbi._inputs import Inputs
from ilish_plugins.lbi._tree import TAKES, Branch, Decision, condition

_NAMES = {"p_mat": "Mature", "p_opt": "Optimal", "p_mega": "Mega-spawners"}
_MOST_BARS = 80
_FORKS: Mapping[str, Mapping[Branch, str]] = {
    "Pobj below 1": {"immature": "Popt + Pmega = 0", "small_and_optimal": "Popt + Pmega > 0"},
    "Pobj from 1 to 2": {"maturing": "Any Popt"},
    "Pobj = 2": {"optimal_and_larger": "Popt < 1", "optimal_only": "Popt = 1"},
}
_LINE_PX, _INDENT_PX = 21, 14


def charts(
    inputs: Inputs, frequency: Frequency, decision: Decision, tables: Mapping[str, list[Row]]
) -> list[Chart]:
    over_l50 = _shares(
        tables["by_maturity"], axis("l50_cm", "Length at maturity (cm)", scale={"zero": False})
    )
    over_l50["layer"] += thresholds({"Lm": inputs.life["l50_cm"]})
    found = [
        Chart(
            title="Lengths against maturity and the optimum",
            spec=_lengths(inputs, frequency),
            caption="Fish left of Lm are immature. The shaded band is within 10% of Lopt.",
        ),
        Chart(
            title="Decision tree",
            spec=_tree(decision, tables["decision"][0]),
            caption="The path taken is in bold. SB is spawning biomass, and RP its reference point.",
        ),
        Chart(title="Shares by length at maturity", spec=over_l50),
    ]
    if len(years := [row["year"] for row in tables["by_year"]]) > 1:
        found.append(Chart(title="Shares by year", spec=_shares(tables["by_year"], year_axis(years))))
    return found


def _lengths(inputs: Inputs, frequency: Frequency) -> Spec:
    low_cm, high_cm = frequency.lower_cm.min(), (frequency.lower_cm + frequency.width_cm).max()
    bin_cm = frequency.width_cm.max() * np.ceil((high_cm - low_cm) / frequency.width_cm.max() / _MOST_BARS)
    grid = Grid(float(low_cm), float(bin_cm), int(np.ceil((high_cm - low_cm) / bin_cm - 1e-6)))
    counts = frequency.counts.sum() * (
        frequency.above(grid.edges_cm) - frequency.above(grid.edges_cm + bin_cm)
    )
    low, high = (edge * inputs.l_opt_cm(inputs.values) for edge in BAND)
    band = {
        "data": {"values": [{"low": low, "high": high}]},
        "mark": {"type": "rect", "color": PALETTE[2], "opacity": 0.2},
        "encoding": {"x": {"field": "low", "type": "quantitative"}, "x2": {"field": "high"}},
    }
    marks = {"Lm": inputs.life["l50_cm"], "Linf": inputs.life.get("linf_cm")}
    return histogram(grid, counts, band, *thresholds({name: at for name, at in marks.items() if at}))


def _shares(table: list[Row], x: Spec) -> Spec:
    data = [
        {x["field"]: row[x["field"]], "fish": label, "share": round(row[name], 4)}
        for row in table
        for name, label in _NAMES.items()
    ]
    y = axis("share", "Share of the catch", axis={"format": "%"}, scale={"domain": [0, 1]})
    return layered(
        data, {"mark": "line", "encoding": {"x": x, "y": y, **by_name("fish", list(_NAMES.values()))}}
    )


def _outline(decision: Decision, found: Row) -> list[tuple[int, str, bool]]:
    """Each node's depth, its words, and whether the path runs through it."""
    root = f"Pobj {found['p_obj']:.2f}, Pmat {found['p_mat']:.2f}, Popt {found['p_opt']:.2f}"
    nodes = [(0, root, True)]
    for fork, branches in _FORKS.items():
        nodes.append((1, fork, decision.branch in branches))
        for branch, test in branches.items():
            taken, needs = branch == decision.branch, condition(branch, decision.late)
            leaf = f"SB ≥ RP if {needs}" if needs else "Nothing can be said"
            answer = f": {'yes' if decision.above else 'no'}" if taken and needs else ""
            nodes += [(2, f"{test}: {TAKES[branch]}", taken), (3, leaf + answer, taken)]
    return nodes


def _tree(decision: Decision, found: Row) -> Spec:
    """An indented outline, laid out in pixels, since a tree drawn across would not fit a phone."""
    data: list[Row] = []
    last_y: dict[int, int] = {}
    for line, (depth, words, taken) in enumerate(_outline(decision, found)):
        x, y = depth * _INDENT_PX, line * _LINE_PX + 10
        last_y[depth] = y
        elbow = {"stem": x - _INDENT_PX + 4, "top": last_y[depth - 1] + 8, "tip": x - 2} if depth else {}
        data.append({"x": x, "y": y, "words": words, "taken": taken, **elbow})

    def at(field: str) -> Spec:
        return {"field": field, "type": "quantitative", "scale": None, "axis": None}

    layers: list[Spec] = []
    for taken, colour in ((False, GREY), (True, BLUE)):
        only = [{"filter": {"field": "taken", "equal": taken}}]
        rule = {"type": "rule", "color": colour, "strokeWidth": 1 + taken}
        text = {"type": "text", "align": "left", "color": colour, "fontWeight": "bold" if taken else "normal"}
        joined = [*only, {"filter": {"field": "stem", "valid": True}}]
        down, across = {"y": at("top"), "y2": {"field": "y"}}, {"y": at("y"), "x2": {"field": "tip"}}
        layers += [
            {"transform": joined, "mark": rule, "encoding": {"x": at("stem"), **end}}
            for end in (down, across)
        ]
        words_at = {"x": at("x"), "y": at("y"), "text": {"field": "words"}}
        layers.append({"transform": only, "mark": text, "encoding": words_at})
    return {**layered(data, *layers, height=len(data) * _LINE_PX), "view": {"stroke": None}}

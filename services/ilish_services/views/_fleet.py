"""One plan for all gears: the advised one, or a visitor's, with the species that bind it."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import mean
from typing import TYPE_CHECKING

from ilish import Row
from ilish.charts import BLUE, GREY, ORANGE, axis, layered
from ilish_services.views._charts import _in_digits
from ilish_services.views._rows import Responses
from ilish_services.views._words import Words
from ilish_warehouse import Snapshot

if TYPE_CHECKING:
    from ilish.operating._mix import Mix, Outcome, Plan

_MOST_BINDING, _NEAREST = 8, 3


@dataclass(frozen=True)
class Fleet:
    """`allowed` is each species' own allowed risk."""

    mix: "Mix"
    allowed: list[float]
    today: "Outcome"
    frontier: list["Outcome"]

    @property
    def advised(self) -> "Outcome":
        """The first with no more species expected below the limit than their risks allow together."""
        return next((one for one in self.frontier if one.at_risk <= sum(self.allowed)), self.frontier[-1])

    @property
    def usual_risk(self) -> float:
        return mean(self.allowed)

    def species_rows(self, outcome: "Outcome") -> list[Row]:
        """Those most at risk first."""
        rows: list[Row] = [
            {
                "stock": one.name,
                "p_below_limit_today": float(self.today.chances[place]),
                "p_below_limit": float(outcome.chances[place]),
                "risk_allowed": self.allowed[place],
                "relative_yield": float(outcome.yields[place]),
            }
            for place, one in enumerate(self.mix.species)
        ]
        return sorted(rows, key=lambda row: (row["risk_allowed"] - row["p_below_limit"], row["stock"]))

    def binding(self, outcome: "Outcome") -> list[Row]:
        """Those still over their risk, or else those nearest to it."""
        rows = self.species_rows(outcome)
        return [row for row in rows if row["p_below_limit"] > row["risk_allowed"]][:_MOST_BINDING] or rows[
            :_NEAREST
        ]

    def gear_rows(self, plan: "Plan") -> list[Row]:
        return [
            {
                "gear": gear,
                "effort": effort,
                "mesh": mesh,
                "species": sum(gear in one.gears for one in self.mix.species),
            }
            for gear in self.mix.gears
            for effort, mesh in [plan.get(gear, (1.0, 1.0))]
        ]


def fleet_of(snapshot: Snapshot, responses: Sequence[Responses]) -> Fleet | None:
    """None unless some stock has tested advice, an answer on SPR and gears with names."""
    parts = {one["stock"]: snapshot.part(one["tested"]) for one in responses if "tested" in one}
    if not parts:
        return None
    from ilish.operating._mix import Mix, Species  # imports numba

    mix = Mix([Species(stock, result["model"]) for stock, result in parts.items()])
    allowed = [result["tested"]["risk_allowed"] for result in parts.values()]
    return Fleet(mix, allowed, mix.outcome({}), mix.frontier())


def gear_line(words: Words, row: Row) -> str:
    """What one gear is to do."""
    effort, mesh = row["effort"], row["mesh"]
    if effort == 0:
        return words("fleet.stop")
    parts = [
        words(
            "fleet.keep" if effort == 1 else "fleet.less" if effort < 1 else "fleet.more",
            share=words.share(abs(1 - effort)),
        )
    ]
    if mesh != 1:
        parts.append(words("fleet.larger" if mesh > 1 else "fleet.smaller", share=words.share(abs(mesh - 1))))
    return " ".join(parts)


def fleet_charts(words: Words, fleet: Fleet, outcome: "Outcome") -> list[Row]:
    path = fleet.mix.path(outcome.plan)
    year = axis("year", words("fleet.years_on"), axis={"format": "d"})
    percent = {"axis": {"format": "%"}}

    def line(field: str, title: str, colour: str, **options: Row) -> Row:
        dash = [1, 0] if colour == BLUE else [4, 3]
        mark = {"type": "line", "color": colour, "strokeDash": dash}
        return {"mark": mark, "encoding": {"x": year, "y": axis(field, words(title), **options)}}

    flat = [{**row, "unchanged": 1.0} for row in path]
    charts = {
        "trade_off": _trade_off(words, fleet, outcome),
        "yield_path": layered(
            flat,
            line("unchanged", "course.yield_axis", GREY, **percent),
            line("relative_yield", "course.yield_axis", BLUE, **percent),
            height=200,
        ),
        "biomass_path": layered(
            path,
            line("b_bmsy_today", "column.b_bmsy", GREY),
            line("b_bmsy", "column.b_bmsy", BLUE),
            height=200,
        ),
    }
    return [
        {
            "title": words(f"fleet.{name}"),
            "caption": words(f"fleet.{name}_caption"),
            "spec": _in_digits(words, spec),
        }
        for name, spec in charts.items()
    ]


def _trade_off(words: Words, fleet: Fleet, shown: "Outcome") -> Row:
    def rows(outcomes: Sequence["Outcome"], kind: str) -> list[Row]:
        name = words(f"fleet.{kind}")
        return [
            {"plan": name, "at_risk": one.at_risk, "relative_yield": one.relative_yield} for one in outcomes
        ]

    names = [words(f"fleet.{kind}") for kind in ("best", "today", "shown")]
    shared = {"field": "plan", "type": "nominal", "title": None, "legend": {"orient": "bottom", "columns": 2}}
    place = {
        "x": axis("at_risk", words("chart.below_limit")),
        "y": axis("relative_yield", words("course.yield_axis"), axis={"format": "%"}, scale={"zero": False}),
    }
    kinds = {
        "color": {**shared, "scale": {"domain": names, "range": [GREY, ORANGE, BLUE]}},
        "shape": {**shared, "scale": {"domain": names, "range": ["circle", "square", "diamond"]}},
        "size": {**shared, "scale": {"domain": names, "range": [40, 110, 220]}},
    }
    return layered(
        [*rows(fleet.frontier, "best"), *rows([fleet.today], "today"), *rows([shown], "shown")],
        {
            "transform": [{"filter": {"field": "plan", "equal": names[0]}}],
            "mark": {"type": "line", "color": GREY},
            "encoding": place,
        },
        {"mark": {"type": "point", "filled": True, "tooltip": True}, "encoding": place | kinds},
        height=200,
    )

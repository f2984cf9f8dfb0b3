"""How a rule did. Yields are averaged as shares of each replicate's MSY, so that none outweighs the rest."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from ilish import BiomassSettings, Floats, Row, SprSettings
from ilish.operating._fishery import Fishery
from ilish.operating._widening import Band
from ilish_plugins.harvest_rules._loop import Run

EARLY, LATE = slice(None, 5), slice(-10, None)
_LOW_DEPLETION = 0.2
_USUAL = {
    "spr": {"limit": SprSettings().spr_limit, "target": SprSettings().spr_target},
    "b_bmsy": {"limit": BiomassSettings().b_bmsy_limit, "target": BiomassSettings().b_bmsy_target},
}


def lines_of(answers: Mapping[str, Band], question: str) -> Band:
    return answers.get(question, _USUAL[question])


class Score:
    def __init__(self, run: Run, fishery: Fishery, answers: Mapping[str, Band]) -> None:
        self.run, self.rule, self._fishery, self._answers = run, run.rule, fishery, answers
        self.of_msy = run.catch / fishery.msy
        self.yields: Floats = self.of_msy.mean(axis=1)
        self.own_yield: Floats = self.of_msy[LATE].mean(axis=0)
        self.long_run_yield = float(self.own_yield.mean())
        self.own_effort: Floats = run.effort[LATE].mean(axis=0)
        self.spr = fishery.spr(self.own_effort, run.rule.gearing)
        below = run.b_bmsy[LATE].mean(axis=0) < lines_of(answers, "b_bmsy")["limit"]
        if self.spr is not None:
            below |= self.spr < lines_of(answers, "spr")["limit"]
        self.own_risk: Floats = below.astype(np.float64)
        self.risk = float(self.own_risk.mean())

    @cached_property
    def efforts(self) -> tuple[float, float]:
        """Next year's and the long run's, as ordered, or for a rule on catch as it would turn out."""
        effort = self.run.ordered if self.rule.controls == "effort" else self.run.effort
        return round(float(np.median(effort[0])), 2), round(float(np.median(effort[LATE].mean(axis=0))), 2)

    def against(self, today: "Score") -> Floats:
        """Each year's yield over that at today's effort."""
        return self.yields / today.yields

    def row(self, today: "Score") -> Row:
        run, root = self.run, np.sqrt(len(self.own_risk))
        rebuilt = np.mean(run.b_bmsy >= lines_of(self._answers, "b_bmsy")["target"], axis=1) >= 0.5
        late_catch = run.catch[LATE]
        swing = np.abs(np.diff(late_catch, axis=0)).mean(axis=0) / np.maximum(late_catch.mean(axis=0), 1e-12)
        early, late = (
            np.quantile(self.of_msy[years].mean(axis=0), [0.1, 0.5, 0.9]) for years in (EARLY, LATE)
        )
        target = lines_of(self._answers, "spr")["target"]
        figures = {
            "risk": self.risk,
            "risk_error": self.own_risk.std() / root,
            "relative_yield": self.long_run_yield / today.long_run_yield,
            "relative_yield_error": np.std(self.own_yield - today.own_yield) / root / today.long_run_yield,
            "worst_early_yield": self.against(today)[EARLY].min(),
            "effort_next_year": self.efforts[0],
            "effort_long_run": self.efforts[1],
            **dict(zip(("yield_msy_q10", "yield_msy", "yield_msy_q90"), late, strict=True)),
            **dict(
                zip(("early_yield_msy_q10", "early_yield_msy", "early_yield_msy_q90"), early, strict=True)
            ),
            "early_p_below_limit": np.mean(run.b_bmsy[EARLY] < lines_of(self._answers, "b_bmsy")["limit"]),
            "worst_p_under_20_percent": np.mean(run.depletion[LATE] < _LOW_DEPLETION, axis=1).max(),
            "p_b_above_bmsy": np.mean(run.b_bmsy[LATE] > 1),
            "p_f_below_fmsy": np.mean(run.effort[LATE] < self._fishery.effort_msy),
            "p_spr_at_target": None if self.spr is None else np.mean(self.spr >= target),
            "catch_swing": np.median(swing),
            "closed_years": np.mean(np.sum(run.ordered == 0, axis=0)),
        }
        return {
            "rule": self.rule.name,
            "setting": self.rule.setting,
            **{name: None if value is None else float(f"{value:.4g}") for name, value in figures.items()},
            "years_to_rebuild": int(rebuilt.argmax()) + 1 if rebuilt.any() else None,
        }

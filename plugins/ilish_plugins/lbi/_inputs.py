"""Chooses the samples, the length at maturity and the rule for Lopt."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import polars as pl

from ilish import Check, IlishError, Row, StockData
from ilish.biology import formulas
from ilish.biology.formulas import Number
from ilish.lengths import (
    Samples,
    by_gear,
    fishery_rows,
    looks_raised,
    pooling_checks,
    raised_checks,
    sample_size_check,
    span_checks,
    survey_flags,
    weight_of,
    with_life_history,
    withheld_checks,
)
from ilish.life_history import Resolved, resolve
from ilish_plugins.lbi._settings import LbiSettings

Rule = Literal["given", "growth", "maturity"]

_GROWTH = ("linf_cm", "m_k")
_SOURCES: Mapping[Rule, str] = {
    "given": "the setting l_opt_cm",
    "growth": "3 Linf / (3 + M/K) (Beverton 1992)",
    "maturity": "from Lm (Froese and Binohlan 2000)",
}


@dataclass(frozen=True)
class Inputs:
    """`samples` are the fishery's, and weigh as `fish`. `every_gear` has the surveys' rows too."""

    samples: Samples
    every_gear: pl.DataFrame
    fish: float
    life: Resolved
    rule: Rule
    settings: LbiSettings
    checks: list[Check]

    @property
    def values(self) -> dict[str, float]:
        return {name: self.life[name] for name in self.life.used}

    def l_opt_cm(self, life: Mapping[str, Number]) -> Number:
        """For one life history, or for each of many draws."""
        if self.settings.l_opt_cm:
            return self.settings.l_opt_cm + 0.0 * life["l50_cm"]
        if self.rule == "growth":
            return formulas.lopt_from_growth_cm(life["linf_cm"], life["m_k"])
        return formulas.lopt_from_maturity_cm(life["l50_cm"])

    def provenance(self) -> list[Row]:
        origin = "loaded" if self.rule == "given" else "derived"
        l_opt = {"value": self.l_opt_cm(self.values), "origin": origin, "source": _SOURCES[self.rule]}
        return [*self.life.rows(), {"parameter": "l_opt_cm", **l_opt}]


def gather(data: StockData, settings: LbiSettings) -> Inputs:
    """Raises IlishError, saying what to supply, when the indicators cannot be found."""
    selected, known = with_life_history(data, settings)
    if "linf_cm" in known and known.origin("linf_cm") == "borrowed":
        known = resolve(data, length_type=known.length_type, holds_linf=True)
    rule = _rule(known, settings)
    life = known.require("l50_cm", *(_GROWTH if rule == "growth" else ()))
    _require_reachable(settings.l_opt_cm, life.loaded().linf_cm)
    rows, survey_checks = fishery_rows(selected.rows, survey_flags(data))
    samples = Samples(rows, [])
    raised = [name for name, own in by_gear(rows).items() if looks_raised(own)]
    counts = rows.group_by("length_cm", maintain_order=True).agg(pl.sum("count"))["count"].to_numpy()
    counts = counts * (weight_of(counts.sum(), settings) if raised else 1.0)
    # A growth fit would have let Lopt come from growth, where M or M/K is loaded.
    lost = rule == "maturity" and not settings.l_opt_method and (data.life_history.m or data.life_history.m_k)
    checks = [
        sample_size_check(counts),
        *selected.checks,
        *span_checks(samples),
        *survey_checks,
        *pooling_checks(rows),
        *raised_checks(raised, settings),
        *life.checks(),
        *withheld_checks(data, ["Lopt"] if lost else []),
    ]
    return Inputs(samples, selected.rows, float(counts.sum()), life, rule, settings, checks)


def _rule(known: Resolved, settings: LbiSettings) -> Rule:
    if settings.l_opt_cm:
        return "given"
    from_growth = all(name in known and not known.guessed(name) for name in _GROWTH)
    return settings.l_opt_method or ("growth" if from_growth else "maturity")


def _require_reachable(l_opt_cm: float | None, linf_cm: float | None) -> None:
    if l_opt_cm and linf_cm and l_opt_cm >= linf_cm:
        raise IlishError(f"l_opt_cm = {l_opt_cm:g} is not below linf_cm = {linf_cm:g}. Correct one of them.")

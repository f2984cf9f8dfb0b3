"""Assembles the result: the indicators with their intervals, the tree's answer, and the size limits."""

from collections.abc import Mapping

import numpy as np

from ilish import Advice, Floats, Quantity, Result, Row
from ilish_plugins.lbi._charts import charts
from ilish_plugins.lbi._checks import checks
from ilish_plugins.lbi._indicators import BAND, Frequency, Shares
from ilish_plugins.lbi._inputs import Inputs
from ilish_plugins.lbi._tables import tables
from ilish_plugins.lbi._tree import decide

_DRAWS = 500
_SHARES = ("p_mat", "p_opt", "p_mega", "p_obj")
_LABELS = {
    "l_mat": "Length at maturity, Lm (cm)",
    "l_opt": "Optimal length, Lopt (cm)",
    "p_mat": "Share that is mature, Pmat",
    "p_opt": "Share within 10% of Lopt, Popt",
    "p_mega": "Share of mega-spawners, Pmega",
    "p_obj": "Sum of the three shares, Pobj",
    "p_below_target": "Share of the paper's simulated cases under 40% of unfished",
    "p_below_limit": "Share of the paper's simulated cases under 25% of unfished",
    "p_same_verdict": "Share of draws in which the tree's verdict holds",
}


def assess(inputs: Inputs, seed: int) -> Result:
    frequency = Frequency.of(inputs.samples.rows)
    l50_cm, l_opt_cm = inputs.life["l50_cm"], inputs.l_opt_cm(inputs.values)
    shares = frequency.shares(l50_cm, l_opt_cm)
    decision = decide(shares, l50_cm, l_opt_cm)
    draws = _draws(inputs, frequency, np.random.default_rng(seed))
    estimates = {"l_mat": l50_cm, "l_opt": l_opt_cm, **shares.by_name()}
    quantities = {name: Quantity.from_draws(draws[name], value) for name, value in estimates.items()}
    found = tables(inputs, frequency)
    return Result(
        quantities={
            **quantities,
            "p_below_target": Quantity(estimate=decision.p_below_target),
            "p_below_limit": Quantity(estimate=decision.p_below_limit),
            "p_same_verdict": Quantity(estimate=_verdicts(draws).count(decision.verdict) / _DRAWS),
        },
        labels=_LABELS,
        headline=list(_SHARES),
        checks=[*checks(frequency, l50_cm, l_opt_cm), *inputs.checks],
        series={name: _series(found["by_year"], name) for name in _SHARES},
        tables=found,
        charts=charts(inputs, frequency, decision, found),
        advice=_advice(l50_cm, l_opt_cm, quantities["l_mat"]),
        draws=draws,
    )


def _draws(inputs: Inputs, frequency: Frequency, rng: np.random.Generator) -> dict[str, Floats]:
    """Over the life history, with any upstream fit's draws, and over the fish measured."""
    lives = inputs.life.draws(rng, _DRAWS)
    l50_cm, l_opt_cm = lives["l50_cm"], inputs.l_opt_cm(lives)
    shares = frequency.resampled(inputs.fish, _DRAWS, rng).each(l50_cm, l_opt_cm)
    return {"l_mat": l50_cm, "l_opt": l_opt_cm, **shares.by_name()}


def _verdicts(draws: Mapping[str, Floats]) -> list[str]:
    rows = np.column_stack([draws[name] for name in ("p_mat", "p_opt", "p_mega", "l_mat", "l_opt")])
    return [decide(Shares(*row[:3]), *row[3:]).verdict for row in rows.tolist()]


def _series(by_year: list[Row], name: str) -> list[Row]:
    return [{"year": row["year"], "estimate": row[name]} for row in by_year]


def _advice(l50_cm: float, l_opt_cm: float, l_mat: Quantity) -> list[Advice]:
    """Let fish mature, and take them near Lopt. The slot never admits what the minimum size forbids."""
    advice = [Advice(kind="minimum_size", value=l50_cm, low=l_mat.q10, high=l_mat.q90)]
    low_cm, high_cm = max(l50_cm, BAND[0] * l_opt_cm), BAND[1] * l_opt_cm
    if low_cm < high_cm:
        advice.append(Advice(kind="slot", value=max(l_opt_cm, low_cm), low=low_cm, high=high_cm))
    return advice

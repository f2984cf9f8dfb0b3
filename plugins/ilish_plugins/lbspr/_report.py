"""Runs the whole assessment and assembles its result."""

import numpy as np

from ilish import Finding, Floats, Quantity, Result
from ilish.lengths.charts import spr_density
from ilish_plugins.lbspr._charts import fit_charts, year_charts
from ilish_plugins.lbspr._checks import status_checks, year_checks
from ilish_plugins.lbspr._fitting import draw_lives, fit_counts
from ilish_plugins.lbspr._inputs import LIFE, Inputs
from ilish_plugins.lbspr._years import Year, series, table

_DRAWS_FOR_A_YEAR = 200
_LABELS = {
    "spr": "Spawning potential ratio (SPR)",
    "f_m": "Fishing over natural mortality, F/M",
    "sl50": "Length at 50% capture, SL50 (cm)",
    "sl95": "Length at 95% capture, SL95 (cm)",
    "f_m_limit": "F/M at the limit SPR",
    "f_m_target": "F/M at the target SPR",
}


def assess(inputs: Inputs, seed: int) -> Result:
    rng, settings = np.random.default_rng(seed), inputs.settings
    lives = draw_lives(inputs, rng)
    fit = fit_counts(inputs, inputs.recent)
    draws = fit.refits(lives, rng)
    recent = Year(fit, fit.summarise(draws))
    years = {
        year: recent if np.array_equal(counts, inputs.recent) else _year(inputs, counts, lives, rng)
        for year, counts in inputs.by_year.items()
    }
    f_m_target, by_year = fit.f_m_for(settings.spr_target), series(years)
    return Result(
        quantities={
            **recent.quantities,
            "f_m_limit": Quantity(estimate=fit.f_m_for(settings.spr_limit)),
            "f_m_target": Quantity(estimate=f_m_target),
        },
        labels=_LABELS,
        headline=["spr", "f_m", "sl50"],
        finding=Finding.from_draws(
            "spr",
            draws["spr"],
            limit=settings.spr_limit,
            target=settings.spr_target,
            years=inputs.recent_years,
        ),
        checks=[
            *status_checks(fit, draws),
            *inputs.checks,
            *year_checks({year: one.faults for year, one in years.items() if one is not recent}),
        ],
        diagnostics={"bins": inputs.grid.bins, "draws": settings.draws, "dispersion": fit.dispersion},
        series=by_year,
        tables={"years": table(years), **inputs.life.tables()},
        charts=[
            spr_density(draws["spr"], settings),
            *fit_charts(fit, f_m_target),
            *year_charts(years, by_year),
        ],
        draws={**draws, **dict(zip(LIFE, lives.T, strict=True))},
    )


def _year(inputs: Inputs, counts: Floats, lives: Floats, rng: np.random.Generator) -> Year:
    fit = fit_counts(inputs, counts)
    return Year(fit, fit.summarise(fit.refits(lives[:_DRAWS_FOR_A_YEAR], rng)))

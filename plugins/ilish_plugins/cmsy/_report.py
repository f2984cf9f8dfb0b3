"""Runs CMSY's search and puts its result together."""

import numpy as np

from ilish import Finding, Floats, IlishError, Quantity, Result, Row
from ilish.biology.production import weakening
from ilish.projections import catch_chart, kobe_chart, last_of, series_chart, series_rows
from ilish_plugins._froese.charts import biomass_chart, cloud_chart
from ilish_plugins._froese.limits import limits
from ilish_plugins._froese.priors import Priors
from ilish_plugins._froese.settings import CmsySettings
from ilish_plugins.cmsy._checks import checks
from ilish_plugins.cmsy._estimates import estimate, scaled
from ilish_plugins.cmsy._search import search

_STORED_DRAWS = 1000


def assess(priors: Priors, settings: CmsySettings, seed: int) -> Result:
    pool, catch = search(priors, seed), priors.catch
    pairs = pool.r[pool.leads], pool.k_t[pool.leads]
    found = estimate(*pairs, priors.r_range)
    kept = _within(pool.r, found["r"]) & _within(pool.k_t, found["k"])
    if not kept.any():
        raise IlishError("No trajectory lies within the limits of r and k. Widen the ranges of B/k.")
    r, k_t, b_k = pool.r[kept], pool.k_t[kept], pool.paths(kept)
    f_fmsy = _f_fmsy(catch.catch_t, r[:, None], k_t[:, None], b_k)
    series = _series(priors, found, b_k, f_fmsy)
    stored = np.linspace(0, r.size - 1, min(r.size, _STORED_DRAWS)).astype(int)
    b_bmsy = 2 * b_k[:, -1]
    return Result(
        quantities={
            **found,
            "b_msy": scaled(found["k"], 0.5),
            "f_msy": scaled(found["r"], 0.5),
            **{name: last_of(rows) for name, rows in series.items()},
            "viable_pairs": Quantity(estimate=pairs[0].size),
            "viable_trajectories": Quantity(estimate=len(pool)),
        },
        labels=_labels(catch.last_year),
        headline=["b_bmsy", "f_fmsy", "msy"],
        finding=Finding.from_draws(
            "b_bmsy",
            b_bmsy,
            limit=settings.b_bmsy_limit,
            target=settings.b_bmsy_target,
            years=(catch.first_year, catch.last_year),
        ),
        checks=checks(priors, pool, found, b_k[:, -1], settings.b_bmsy_target),
        series={**series, "catch": catch.rows()},
        tables={"priors": priors.rows(), "passes": pool.log},
        charts=[
            biomass_chart(series["b_bmsy"], priors),
            series_chart(series["f_fmsy"], "Fishing against Fmsy", "F / Fmsy", line=1.0),
            kobe_chart(series["b_bmsy"], series["f_fmsy"], b_bmsy, f_fmsy[:, -1]),
            catch_chart(catch.years, catch.catch_t, found["msy"]),
            cloud_chart(*pairs, found, "Dots are viable pairs. The cross spans the limits of the estimates."),
        ],
        model={"seed": seed, "error_sd": pool.error_sd, "last_catch_t": float(catch.catch_t[-1])},
        draws={"r": r[stored], "k": k_t[stored], "b_k": b_k[stored, -1], "f_fmsy": f_fmsy[stored, -1]},
    )


def _within(values: Floats, quantity: Quantity) -> np.typing.NDArray[np.bool_]:
    low, high = limits(quantity)
    return (low <= values) & (values <= high)


def _f_fmsy(catch_t: Floats, r: Floats | float, k_t: Floats | float, b_k: Floats) -> Floats:
    """Reported catch over the catch at Fmsy, which weakens with production in a depleted stock."""
    return catch_t / (k_t * b_k * r / 2 * weakening(b_k))


def _series(priors: Priors, found: dict[str, Quantity], b_k: Floats, f_fmsy: Floats) -> dict[str, list[Row]]:
    """The estimate of F/Fmsy comes from the other estimates, and its limits from each trajectory."""
    catch, r, k_t = priors.catch, found["r"].estimate, found["k"].estimate
    assert r is not None
    assert k_t is not None
    shares = series_rows(catch.years, b_k)
    best = _f_fmsy(catch.catch_t, r, k_t, np.array([row["estimate"] for row in shares]))
    return {
        "b_k": shares,
        "b_bmsy": [
            {name: value if name == "year" else 2 * value for name, value in row.items()} for row in shares
        ],
        "f_fmsy": [
            row | {"estimate": value}
            for row, value in zip(series_rows(catch.years, f_fmsy), best.tolist(), strict=True)
        ],
    }


def _labels(last_year: int) -> dict[str, str]:
    return {
        "r": "Intrinsic rate of increase, r (per year)",
        "k": "Unfished biomass, k (t)",
        "msy": "MSY (t a year)",
        "b_msy": "Bmsy (t)",
        "f_msy": "Fmsy (per year)",
        "b_k": f"B/k in {last_year}",
        "b_bmsy": f"B/Bmsy in {last_year}",
        "f_fmsy": f"F/Fmsy in {last_year}",
        "viable_pairs": "Viable pairs of r and k",
        "viable_trajectories": "Viable trajectories",
    }

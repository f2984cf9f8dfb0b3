"""Simulation-based calibration of the state-space production models, through `Method.fit`.

Run it from the checkout: python benchmarks/calibration/production.py {jabba,bsm} [--stocks N] [--seed N]

The simulator here shares no code with the methods. It draws a large pool of stocks from the priors, for one
catch history, and picks stocks from it in proportion to a weight. The weight holds the parts of each prior
that cannot be drawn from: the soft bounds, and the prior on q. Only the shape of an index carries
information, so its scale is held fixed. That fixes q, and q's prior density becomes a weight too.
"""

import sys
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import polars as pl
import ranks

from ilish import TABLES, Floats, Registry, StockData

_POOL = 400_000
_YEARS = np.arange(1991, 2021)
_CATCH_T = np.interp(_YEARS, [1991, 2008, 2020], [300, 1000, 700]) * (1 + 0.1 * np.sin(_YEARS * 2.0))


@dataclass(frozen=True)
class Pool:
    """Stocks from the priors, one in each row. `indices` has each one's first year and its values."""

    truth: dict[str, Floats]
    indices: dict[str, tuple[int, Floats]]
    log_weight: Floats
    settings: dict[str, Any]
    cv: float | None = None


def lognormal(rng: np.random.Generator, median: Any, log_sd: Any, *years: int) -> Floats:
    return median * np.exp(log_sd * rng.standard_normal((_POOL, *(years or (1,)))))


def outside(values: Floats, low: float, high: float) -> Floats:
    """The squared log distance beyond a range, summed over each row."""
    return np.sum(np.log(values / np.clip(values, low, high)) ** 2, axis=1)


def paths(rng: np.random.Generator, psi: Floats, sigma: Floats, step: Any) -> Floats:
    b_k = [lognormal(rng, psi, sigma)]
    for year in range(len(_YEARS) - 1):
        b_k.append(lognormal(rng, step(b_k[-1], year), sigma))
    return np.hstack(b_k)


def jabba(rng: np.random.Generator) -> Pool:
    """The default priors, with error in the catch, and indices over the last 20 and 8 years."""
    r, psi = lognormal(rng, 0.2, 0.5), lognormal(rng, 0.9, np.sqrt(np.log1p(0.25**2)))
    k = lognormal(rng, 8 * _CATCH_T.max(), np.sqrt(np.log(2)))
    sigma = rng.gamma(4, 100, (_POOL, 1)) ** -0.5
    catch_t = lognormal(rng, _CATCH_T, 0.1, len(_YEARS))
    b_k = paths(rng, psi, sigma, lambda p, t: np.maximum(p + r * p * (1 - p) - catch_t[:, [t]] / k, 0.001))
    log_weight = -500 * (outside(b_k, 0.02, 1.3) + outside(sigma, 0, 0.2))
    grid = np.exp(np.linspace(np.log(0.005), np.log(1.5), 4000))
    density = grid**-0.002 * np.exp(-0.001 / grid**2 - 500 * outside(grid[:, None], 0, 1))
    indices = {}
    for name, count in (("trawl", 20), ("survey", 8)):
        tau = rng.choice(grid, (_POOL, 1), p=density / density.sum())
        values = lognormal(rng, k * b_k[:, -count:], np.sqrt(tau**2 + 0.1**2 + 0.001**2), count)
        log_weight -= np.log(values).mean(axis=1)  # flat on q, which is 1 over this geometric mean
        indices[name] = int(_YEARS[-count]), values
    truth = _truth(r, k, psi, sigma, b_k) | {"f_fmsy": catch_t[:, -1:] / (k * b_k[:, -1:]) / (r / 2)}
    return Pool(truth, indices, log_weight, {}, cv=0.1)


def bsm(rng: np.random.Generator) -> Pool:
    """Medium resilience, stated ranges for B/k, and a relative index over the last 18 years."""
    smoothed_t = np.array([_CATCH_T[max(0, year - 2) : year + 1].mean() for year in range(len(_YEARS))])
    k_low, k_high = smoothed_t.max() / 0.8, 4 * smoothed_t.max() / 0.2
    centre = k_low + 0.2 * (k_high - k_low)
    r, k = lognormal(rng, 0.4, np.log(4) / 4), lognormal(rng, centre, np.log(centre / k_low) / 4)
    psi = lognormal(rng, 0.7, np.log(0.7 / 0.5) / 4)
    sigma, tau = (rng.gamma(shape, 100, (_POOL, 1)) ** -0.5 for shape in (4, 2))

    def production(p: Floats) -> Floats:
        return r * p * (1 - p) * np.minimum(1, 4 * p)

    b_k = paths(rng, psi, sigma, lambda p, t: np.maximum(p + production(p) - smoothed_t[t] / k, 0.01))
    values = lognormal(rng, k * b_k[:, -18:], tau, 18)
    ranges = {0: (0.5, 0.9), 15: (0.4, 0.8), 29: (0.2, 0.6)}
    log_weight = -50 * sum(outside(b_k[:, [year]], *ends) for year, ends in ranges.items())
    log_weight -= 5000 * outside(b_k[:, 1:], 0.011, 0.99) + 500 * outside(smoothed_t / (k * b_k), 0, 0.9)
    harvest = smoothed_t[-6:].mean() / values[:, -6:].mean(axis=1)  # q over the ratio that centres its prior
    log_weight -= 0.5 * (np.log(harvest / 0.4) / (np.log(4) / 8)) ** 2
    settings = {"r_range": (0.2, 0.8), "mid_year": 2006}
    settings |= dict(zip(("start_b_k", "mid_b_k", "end_b_k"), ranges.values(), strict=True))
    last = b_k[:, -1:]
    f_fmsy = _CATCH_T[-1] / (k * last) / (r / 2 * np.minimum(1, 4 * last))
    truth = _truth(r, k, psi, sigma, b_k) | {"f_fmsy": f_fmsy}
    return Pool(truth, {"trawl": (int(_YEARS[-18]), values)}, log_weight, settings)


def _truth(r: Floats, k: Floats, psi: Floats, sigma: Floats, b_k: Floats) -> dict[str, Floats]:
    return {"r": r, "k": k, "psi": psi, "sigma_proc": sigma, "msy": r * k / 4, "b_bmsy": 2 * b_k[:, -1:]}


def _table(name: str, **columns: Any) -> pl.DataFrame:
    rows = pl.DataFrame({"stock": "simulated", **columns})
    return pl.concat([TABLES[name].empty(), rows], how="diagonal_relaxed")


def simulate(method: Any, pool: Pool, chances: Floats, rng: np.random.Generator) -> ranks.Trial:
    pick = rng.choice(_POOL, p=chances)
    index = pl.concat(
        _table("index", index=name, year=np.arange(first, _YEARS[-1] + 1), value=values[pick], cv=pool.cv)
        for name, (first, values) in pool.indices.items()
    )
    data = StockData("simulated", {"catch": _table("catch", year=_YEARS, catch_t=_CATCH_T), "index": index})
    result = method.fit(data, method.settings(**pool.settings, target_ess=400), int(rng.integers(2**32)))
    converged = all(check.name != "convergence" for check in result.failures)
    return ranks.Trial(
        {name: float(draws[pick, 0]) for name, draws in pool.truth.items()}, result.draws, converged
    )


def main() -> None:
    pools = {"jabba": jabba, "bsm": bsm}
    parser = ranks.parser(__doc__)
    parser.add_argument("method", choices=pools)
    arguments = parser.parse_args()
    pool = pools[arguments.method](np.random.default_rng(arguments.seed))
    chances = np.exp(pool.log_weight - pool.log_weight.max())
    chances /= chances.sum()
    print(f"The pool is worth {1 / np.sum(chances**2):,.0f} independent stocks.")
    study = partial(simulate, Registry.installed()[arguments.method], pool, chances)
    sys.exit(0 if ranks.calibrate(study, arguments.stocks, arguments.seed) else 1)


if __name__ == "__main__":
    main()

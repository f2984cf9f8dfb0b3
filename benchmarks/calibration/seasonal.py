"""How well `seasonal` recovers simulated stocks, and how often its intervals hold the truth.

    python benchmarks/calibration/seasonal.py [STOCKS] [FIRST_SEED]

The stocks take turns in their history of fishing, their r, their closed months and the data that they have.
Each fit has the default priors, but for that on r, whose median misses the truth by as much as it claims.
"""

import sys
import time
from pathlib import Path

import numpy as np
import polars as pl

sys.path.insert(0, str(Path(__file__).parents[2] / "tests"))

from ilish_plugins.seasonal import Seasonal, SeasonalSettings
from seasonal_stocks import HISTORIES, simulate, stock

_R_CV = 0.77


def trial(seed: int) -> dict[str, object]:
    rng, history = np.random.default_rng([seed, 1]), list(HISTORIES)[seed % len(HISTORIES)]
    truth = simulate(seed, (1.0, 2.0, 3.0)[seed % 3], 15, history, closed=(6, 7) if seed % 5 < 2 else ())
    monthly, index = truth.catch_t.copy(), truth.index.copy()
    if seed % 7 < 2:  # months only for the last eight years
        monthly[:7] = index[:7] = np.nan
    r_prior = {"median": min(truth.r * rng.lognormal(0, np.log1p(_R_CV**2) ** 0.5), 10), "cv": _R_CV}
    started = time.process_time()
    result = Seasonal().fit(stock(truth, monthly, index=index), SeasonalSettings(r_prior=r_prior), seed)
    verdicts = {check.name: check.verdict for check in result.checks}
    row = {"history": history, "seconds": time.process_time() - started, "failed": bool(result.failures)}
    row["answers"] = not result.failures and verdicts["status_prior"] == "pass"
    for name, value in {
        "b_bmsy": truth.b_bmsy,
        "f_fmsy": truth.f_fmsy,
        "msy": truth.msy_t,
        "r": truth.r,
    }.items():
        found = result.quantities[name]
        row |= {f"{name} error": np.log(found.estimate / value), f"{name} 80": found.q10 < value < found.q90}
        row[f"{name} 95"] = found.q025 < value < found.q975
    return row | {"guess error": np.log(0.9 / truth.b_bmsy)}


def main(count: int = 60, first_seed: int = 100) -> None:
    Seasonal().warm_up()
    rows = pl.DataFrame([trial(seed) for seed in range(first_seed, first_seed + count)])
    print(f"CPU s: median {rows['seconds'].median():.1f}, most {rows['seconds'].max():.1f}")
    print(rows.group_by("history", maintain_order=True).agg(pl.len(), pl.col("failed", "answers").sum()))
    is_light = pl.col("history") == "light"
    for label, own in {"fished": rows.filter(~is_light), "all but unfished": rows.filter(is_light)}.items():
        guess = (own["guess error"] ** 2).mean() ** 0.5
        print(f"{label}: {len(own)} stocks. Guessing B/Bmsy = 0.9 misses by {guess:.2f}")
        for name in ("b_bmsy", "f_fmsy", "msy", "r"):
            error, holds = own[f"{name} error"], (own[f"{name} {level}"].mean() for level in (80, 95))
            print(
                f"  {name:7} log error: median {error.median():+.2f}, RMS {(error**2).mean() ** 0.5:.2f}.",
                "80% holds {:.0%}, 95% holds {:.0%}".format(*holds),
            )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

"""Simulation-based calibration (Talts et al. 2018), for any Bayesian method.

When the truth is drawn from the priors and the data from the model, a correct posterior puts the truth at a
uniform rank among its draws. Dropping a stock keeps that true only if the choice looks at the data alone.
"""

import argparse
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy import stats

from ilish import Floats

_BINS = 10
_FALSE_ALARMS = 0.01  # the chance that a correct method fails the study


@dataclass(frozen=True)
class Trial:
    """One simulated stock: its true quantities, and their posterior draws."""

    truth: Mapping[str, float]
    draws: Mapping[str, Floats]
    converged: bool = True


Simulate = Callable[[np.random.Generator], Trial | str]
"""Simulates and fits one stock, or says why its data could not be fitted."""


def rank(truth: float, draws: Floats, rng: np.random.Generator) -> float:
    """The truth's place among the draws, from 0 to 1. Ties are broken at random."""
    below, equal = int(np.sum(draws < truth)), int(np.sum(draws == truth))
    return (below + (equal + 1) * rng.random()) / (len(draws) + 1)


def report(ranks: Mapping[str, list[float]]) -> bool:
    """Print each quantity's coverage and ranks, and return whether all are within sampling error."""
    level, passed = _FALSE_ALARMS / (2 * len(ranks)), True
    print(f"{'quantity':<24}{'80% covers':>11}{'p':>7}{'mean rank':>11}{'uniform p':>11}  ranks by tenth")
    for name, values in ranks.items():
        covered = sum(0.1 <= value <= 0.9 for value in values)
        coverage_p = stats.binomtest(covered, len(values), 0.8).pvalue
        uniform_p = stats.kstest(values, "uniform").pvalue
        sound = bool(min(coverage_p, uniform_p) >= level)
        passed &= sound
        tenths = " ".join(f"{count:3d}" for count in np.histogram(values, _BINS, (0, 1))[0])
        print(
            f"{name:<24}{covered / len(values):>11.1%}{coverage_p:>7.3f}{np.mean(values):>11.3f}"
            f"{uniform_p:>11.3f}  {tenths}{'' if sound else '  MISCALIBRATED'}"
        )
    print(
        f"A p under {level:.4f} fails, which a correct method does once in {1 / _FALSE_ALARMS:.0f} studies."
    )
    return passed


def calibrate(simulate: Simulate, stocks: int, seed: int) -> bool:
    """Fit this many stocks and report. Fits that did not converge are counted, and their ranks are kept."""
    ranks: dict[str, list[float]] = {}
    skipped: Counter[str] = Counter()
    fitted = unconverged = 0
    while fitted < stocks:
        rng = np.random.default_rng([seed, fitted + skipped.total()])
        trial = simulate(rng)
        if isinstance(trial, str):
            skipped[trial] += 1
            continue
        fitted, unconverged = fitted + 1, unconverged + (not trial.converged)
        for name, truth in trial.truth.items():
            ranks.setdefault(name, []).append(rank(truth, trial.draws[name], rng))
    print(f"{fitted} simulated stocks were fitted, of which {unconverged} failed the convergence check.")
    for reason, count in skipped.most_common():
        print(f"{count} more were not fitted: {reason}")
    return report(ranks)


def parser(description: str | None) -> argparse.ArgumentParser:
    """The options that every study takes."""
    found = argparse.ArgumentParser(description=description)
    found.add_argument("--stocks", type=_positive, default=200, help="how many to fit")
    found.add_argument("--seed", type=int, default=0)
    return found


def _positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)

"""P(B > Bmsy) in jabba's case sim-long-catch-short-indices, by three routes.

Run it from the checkout: python benchmarks/thin_tail.py

The posterior has a thin tail towards a large, lightly fished stock. The first route is the method itself,
run long. The second is importance sampling from the priors, which has no chain to get stuck. The third
updates one parameter at a time, as JAGS does, to show how far such runs stray. The last two share no code
with the method.
"""

import math
import sys
from pathlib import Path

import numpy as np
from numba import njit

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

import cases
from ilish.inference import mixing

CASE = cases.own("jabba", "sim-long-catch-short-indices")
CATCH_T = CASE.data().table("catch").sort("year")["catch_t"].to_numpy()
_ROWS = CASE.data().table("index")
YEARS = len(CATCH_T)
INDEX = np.unique(_ROWS["index"].to_numpy(), return_inverse=True)[1]
YEAR = _ROWS["year"].to_numpy() - CASE.data().table("catch")["year"].min()
LOG_VALUE, VARIANCE = np.log(_ROWS["value"].to_numpy()), _ROWS["cv"].to_numpy() ** 2 + 0.05**2
# The medians and log sds of the priors on r, k and psi.
LOG_MEDIAN = np.log([0.45, 8 * CATCH_T.max(), 0.9])
LOG_SD = np.sqrt(np.log1p(np.square([0.3, 1.0, 0.1])))
LOG_TAU = np.linspace(math.log(0.008), math.log(1.2), 30)
# The places of the logs of r, k, psi, sigma, each q, each tau, each B/k and each catch error.
R, K, PSI, SIGMA, Q, TAU, STATE = 0, 1, 2, 3, 4, 7, 10
ERROR = STATE + YEARS


@njit
def predicted(state, r, removal):
    b_k = math.exp(state)
    return math.log(max(b_k + r * b_k * (1 - b_k) - removal, 0.001))


@njit
def bounded(value, low, high):
    return -500 * (max(value - math.log(high), 0) + max(math.log(low) - value, 0)) ** 2


@njit
def tau_prior(log_tau):
    return -0.002 * log_tau - 0.001 * math.exp(-2 * log_tau) + bounded(log_tau, 1e-9, 1.0)


@njit
def index_evidence(states, log_k, index):
    """The index's likelihood, integrated over q exactly and over tau on a grid."""
    total = 0.0
    for log_tau in LOG_TAU:
        weights = first = second = 0.0
        product, tau_squared = 1.0, math.exp(2 * log_tau)
        for row in range(len(INDEX)):
            if INDEX[row] == index:
                weight, log_q = 1 / (VARIANCE[row] + tau_squared), LOG_VALUE[row] - log_k - states[YEAR[row]]
                weights, first, second = weights + weight, first + weight * log_q, second + weight * log_q**2
                product *= weight
        total += math.sqrt(product / weights) * math.exp(
            tau_prior(log_tau) + 0.5 * ((first + 1) ** 2 / weights - second)
        )
    return total


@njit
def weighted_share(rng, count):
    """The weight of the draws that end above Bmsy, and of all."""
    states, above, total = np.empty(YEARS), 0.0, 0.0
    for _ in range(count):
        log_r, log_k, expected = LOG_MEDIAN + LOG_SD * rng.standard_normal(3)
        r, k, sigma = math.exp(log_r), math.exp(log_k), rng.gamma(4, 100) ** -0.5
        log_weight = bounded(math.log(sigma), 1e-9, 0.2)
        for year in range(YEARS):
            states[year] = expected + sigma * rng.standard_normal()
            log_weight += bounded(states[year], 0.02, 1.3)
            if log_weight < -40:
                break
            expected = predicted(states[year], r, CATCH_T[year] * math.exp(0.1 * rng.standard_normal()) / k)
        else:
            weight = math.exp(log_weight)
            for index in range(3):
                weight *= index_evidence(states, log_k, index)
            above, total = above + weight * (states[-1] > math.log(0.5)), total + weight
    return above, total


@njit
def process(x, first, last):
    """The log density of the states in these years."""
    total, r, sigma = 0.0, math.exp(x[R]), math.exp(x[SIGMA])
    for year in range(first, min(last + 1, YEARS)):
        expected = x[PSI]
        if year:
            removal = CATCH_T[year - 1] * math.exp(x[ERROR + year - 1] - x[K])
            expected = predicted(x[STATE + year - 1], r, removal)
        total -= x[SIGMA] + 0.5 * ((x[STATE + year] - expected) / sigma) ** 2
    return total


@njit
def observed(x, year):
    """The log likelihood of the index values of one year, or of all for -1."""
    total = 0.0
    for row in range(len(INDEX)):
        if year < 0 or YEAR[row] == year:
            variance = VARIANCE[row] + math.exp(2 * x[TAU + INDEX[row]])
            residual = LOG_VALUE[row] - x[Q + INDEX[row]] - x[K] - x[STATE + YEAR[row]]
            total -= 0.5 * (math.log(variance) + residual**2 / variance)
    return total


@njit
def conditional(x, place):
    """The terms of the log posterior that hold one parameter."""
    value = x[place]
    if place >= ERROR:
        return process(x, place - ERROR + 1, place - ERROR + 1) - 0.5 * (value / 0.1) ** 2
    if place >= STATE:
        year = place - STATE
        return process(x, year, year + 1) + observed(x, year) + bounded(value, 0.02, 1.3)
    if place >= Q:
        return observed(x, -1) + (tau_prior(value) if place >= TAU else value)
    if place == SIGMA:
        return process(x, 0, YEARS) - 8 * value - 0.01 * math.exp(-2 * value) + bounded(value, 1e-9, 0.2)
    prior = -0.5 * ((value - LOG_MEDIAN[place]) / LOG_SD[place]) ** 2
    return prior + process(x, 0, 0 if place == PSI else YEARS) + observed(x, -1)


@njit
def one_at_a_time(rng, sweeps, burn_in):
    """The last ln B/k after each Metropolis sweep."""
    x, last = np.zeros(ERROR + YEARS), np.empty(sweeps)
    x[:SIGMA], x[SIGMA], x[TAU:STATE], x[STATE:ERROR] = LOG_MEDIAN, -3.0, -2.0, -0.5
    for row in range(len(INDEX)):
        x[Q + INDEX[row]] = LOG_VALUE[row] - x[K] + 0.5
    steps = np.full(len(x), 0.1)
    for sweep in range(-burn_in, sweeps):
        for place in range(len(x)):
            before, old = conditional(x, place), x[place]
            x[place] += steps[place] * rng.standard_normal()
            accepted = math.log(rng.random()) < conditional(x, place) - before
            x[place] = x[place] if accepted else old
            if sweep < 0:
                steps[place] *= 1 + 0.01 * (accepted - 0.44)
        last[max(sweep, 0)] = x[ERROR - 1]
    return last


def main() -> None:
    results = [CASE.fit(seed, target_ess=10_000, max_draws=100_000) for seed in range(8)]
    shares = np.array([1 - result.finding.p_below_target for result in results])
    draws = sum(result.diagnostics["draws"] for result in results)
    print(
        f"jabba, {draws:,.0f} draws: {shares.mean():.2%} ± {shares.std(ddof=1) / math.sqrt(8):.2%}",
        flush=True,
    )

    rng = np.random.default_rng(0)
    above, total = np.array([weighted_share(rng, 400_000) for _ in range(20)]).T
    share = above.sum() / total.sum()
    error = np.std(above - share * total, ddof=1) / total.mean() / math.sqrt(20)
    print(f"importance sampling, 8,000,000 draws: {share:.2%} ± {error:.2%}", flush=True)

    runs = [one_at_a_time(rng, 120_000, 10_000) for _ in range(20)]
    shares = np.sort([np.mean(run > math.log(0.5)) for run in runs])
    ess = np.median([mixing(run[None, ::20].copy()).ess_bulk for run in runs])
    print(f"one at a time, 20 runs of 120,000 sweeps (median ESS {ess:.0f}): mean {shares.mean():.2%}")
    print("  each:", " ".join(f"{share:.1%}" for share in shares))


if __name__ == "__main__":
    main()

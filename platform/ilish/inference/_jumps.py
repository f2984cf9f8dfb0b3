"""Independence Metropolis jumps from a mixture fitted to earlier draws (Giordani and Kohn 2010).

No single metric suits a curved ridge, a funnel or two peaks, so NUTS crosses them slowly. A jump
crosses them at the price of one density. The Metropolis test keeps the posterior exact however poor
the mixture is.
"""

import math

import numpy as np

from ilish._contract.result import Floats
from ilish.compiled import inline
from ilish.inference._target import Density, Integers

_MOST_PARTS = 8
_DEGREES = 7.0  # Student's t has tails heavy enough to reach what the earlier draws missed
_CENTRE, _SCALAR, _FACTOR = range(3)  # a part's rows: its centre, two scalars, and then its Cholesky factor
_WEIGHT, _LOG_HEIGHT = range(2)


def no_jumps(size: int) -> Floats:
    """A mixture with no parts."""
    return np.zeros((0, _FACTOR + size, max(size, 2)))


def fit_mixture(theta: Floats, rng: np.random.Generator) -> Floats:
    """Fit normal parts to rows of draws by expectation-maximisation, and pack them for `jump`."""
    theta = theta[:: max(1, len(theta) // 2000)]
    count, size = theta.shape
    parts = int(np.clip(count // (20 * size), 1, _MOST_PARTS))
    overall = np.atleast_2d(np.cov(theta.T)) + 1e-12 * np.eye(size)
    centres = theta[rng.choice(count, parts, replace=False)]
    factors, weights = np.linalg.cholesky(np.stack([overall] * parts)), np.full(parts, 1 / parts)
    for _ in range(20):
        scores = np.linalg.inv(factors) @ (theta.T - centres[:, :, None])
        log_share = _log_heights(weights, factors)[:, None] - 0.5 * (scores**2).sum(axis=1)
        share = np.exp(log_share - log_share.max(axis=0)) + 1e-10
        share /= share.sum(axis=0)
        members = share.sum(axis=1)
        weights, centres = members / count, share @ theta / members[:, None]
        offsets = theta.T - centres[:, :, None]
        # A little of the overall spread stops a part from shrinking onto a few repeated draws.
        scatter = (offsets * share[:, None]) @ offsets.transpose(0, 2, 1) + overall
        factors = np.linalg.cholesky(scatter / (members + 1)[:, None, None])
    weights = 0.8 * weights + 0.2 / parts  # thin tails are where a chain sticks
    packed = np.zeros((parts, *no_jumps(size).shape[1:]))
    packed[:, _CENTRE, :size], packed[:, _FACTOR:, :size] = centres, factors
    packed[:, _SCALAR, _WEIGHT], packed[:, _SCALAR, _LOG_HEIGHT] = weights, _log_heights(weights, factors)
    return packed


def _log_heights(weights: Floats, factors: Floats) -> Floats:
    heights: Floats = np.log(weights) - np.log(np.diagonal(factors, axis1=1, axis2=2)).sum(axis=1)
    return heights


@inline
def _log_proposal(mixture: Floats, theta: Floats, scores: Floats) -> float:
    size, total = mixture.shape[1] - _FACTOR, -math.inf
    for part in range(len(mixture)):
        squares = 0.0
        for row in range(size):
            rest = theta[row] - mixture[part, _CENTRE, row]
            for column in range(row):
                rest -= mixture[part, _FACTOR + row, column] * scores[column]
            scores[row] = rest / mixture[part, _FACTOR + row, row]
            squares += scores[row] ** 2
        log_part = mixture[part, _SCALAR, _LOG_HEIGHT] - 0.5 * (_DEGREES + size) * math.log1p(
            squares / _DEGREES
        )
        total = np.logaddexp(total, log_part)
    return total


@inline
def _propose(mixture: Floats, theta: Floats, scores: Floats, rng: np.random.Generator) -> None:
    part, rest = 0, rng.random() - mixture[0, _SCALAR, _WEIGHT]
    while rest > 0.0 and part + 1 < len(mixture):
        part += 1
        rest -= mixture[part, _SCALAR, _WEIGHT]
    stretch = math.sqrt(_DEGREES / rng.chisquare(_DEGREES))
    for row in range(mixture.shape[1] - _FACTOR):
        scores[row] = stretch * rng.standard_normal()
        theta[row] = mixture[part, _CENTRE, row]
        for column in range(row + 1):
            theta[row] += mixture[part, _FACTOR + row, column] * scores[column]


@inline
def jump(
    density: Density,
    reals: Floats,
    integers: Integers,
    mixture: Floats,
    tries: int,
    theta: Floats,
    value: float,
    scratch: Floats,
    rng: np.random.Generator,
) -> None:
    """Make `tries` Metropolis steps from `theta`, whose log density is `value`, and leave it at the last.

    Latent parameters, which the mixture does not cover, stay where they are.
    """
    trial, spare = scratch[0], scratch[1]
    for index in range(len(theta)):
        trial[index] = theta[index]
    log_weight = value - _log_proposal(mixture, theta, spare)
    for _ in range(tries):
        _propose(mixture, trial, spare, rng)
        trial_log_weight = density(trial, spare, reals, integers) - _log_proposal(mixture, trial, spare)
        if math.log(rng.random()) < trial_log_weight - log_weight:
            log_weight = trial_log_weight
            for index in range(len(theta)):
                theta[index] = trial[index]

"""Independence Metropolis jumps from a mixture fitted to earlier draws (Giordani and Kohn 2010).

No single metric suits a curved ridge, a funnel or two peaks, so NUTS crosses them slowly. A jump
crosses them at the price of one density. The Metropolis test keeps the posterior exact however poor
the mixture is.
"""

import math
from collections.abc import Sequence

import numpy as np

from ilish._contract.result import Floats
from ilish.compiled import inline
from ilish.inference._mode import Mode
from ilish.inference._target import Density, Integers

_MOST_PARTS = 8
_PEAK_WEIGHT = 0.08
_DEGREES = 7.0  # Student's t has tails heavy enough to reach what the earlier draws missed
_CENTRE, _SCALAR, _FACTOR = range(3)  # a part's rows: its centre, two scalars, and then its Cholesky factor
_WEIGHT, _LOG_HEIGHT = range(2)


def no_jumps(size: int) -> Floats:
    """A mixture with no parts."""
    return np.zeros((0, _FACTOR + size, max(size, 2)))


def fit_mixture(theta: Floats, rng: np.random.Generator, peaks: Sequence[Mode] = ()) -> Floats:
    """Fit normal parts to rows of draws by expectation-maximisation, and pack them for `jump`.

    Each of `peaks` gets a part too, whether or not a draw lies there.
    """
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
    for peak in peaks:
        centres = np.vstack([centres, peak.theta])
        factors = np.concatenate([factors, [np.linalg.cholesky(peak.covariance)]])
        weights, parts = np.append((1 - _PEAK_WEIGHT) * weights, _PEAK_WEIGHT), parts + 1
    weights = 0.8 * weights + 0.2 / parts  # thin tails are where a chain sticks
    packed = np.zeros((parts, *no_jumps(size).shape[1:]))
    packed[:, _CENTRE, :size], packed[:, _FACTOR:, :size] = centres, factors
    heights = _log_heights(weights, factors)
    packed[:, _SCALAR, _WEIGHT], packed[:, _SCALAR, _LOG_HEIGHT] = weights, heights - heights.max()
    return packed


def _log_heights(weights: Floats, factors: Floats) -> Floats:
    heights: Floats = np.log(weights) - np.log(np.diagonal(factors, axis1=1, axis2=2)).sum(axis=1)
    return heights


@inline
def log_proposal(mixture: Floats, theta: Floats, scores: Floats) -> float:
    """The mixture's log density, up to a constant. Its tails are powers, so the sum does not underflow."""
    size, total = mixture.shape[1] - _FACTOR, 0.0
    for part in range(len(mixture)):
        squares = 0.0
        for row in range(size):
            rest = theta[row] - mixture[part, _CENTRE, row]
            for column in range(row):
                rest -= mixture[part, _FACTOR + row, column] * scores[column]
            scores[row] = rest / mixture[part, _FACTOR + row, row]
            squares += scores[row] ** 2
        log_fall = 0.5 * (_DEGREES + size) * math.log(1.0 + squares / _DEGREES)
        total += math.exp(mixture[part, _SCALAR, _LOG_HEIGHT] - log_fall)
    return math.log(total)


def propose(mixture: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Draws from the mixture, one in each row."""
    size = mixture.shape[1] - _FACTOR
    theta = rng.standard_normal((count, size)) * np.sqrt(_DEGREES / rng.chisquare(_DEGREES, (count, 1)))
    parts = np.searchsorted(np.cumsum(mixture[:-1, _SCALAR, _WEIGHT]), rng.random(count))
    for part, rows in enumerate(mixture[:, :, :size]):
        chosen = np.flatnonzero(parts == part)
        theta[chosen] = rows[_CENTRE] + theta[chosen] @ rows[_FACTOR:].T
    return theta


@inline
def jump(
    density: Density,
    reals: Floats,
    integers: Integers,
    mixture: Floats,
    proposals: Floats,
    theta: Floats,
    value: float,
    scratch: Floats,
) -> None:
    """Try each proposal in turn from `theta`, whose log density is `value`, and leave it at the end.

    Latent parameters, which the mixture does not cover, stay where they are.
    """
    trial, spare = scratch[0], scratch[1]
    for index in range(len(theta)):
        trial[index] = theta[index]
    log_weight = value - log_proposal(mixture, theta, spare)
    for number in range(len(proposals)):
        for index in range(proposals.shape[1]):
            trial[index] = proposals[number, index]
        trial_log_weight = density(trial, spare, reals, integers) - log_proposal(mixture, trial, spare)
        if math.log(np.random.random()) < trial_log_weight - log_weight:
            log_weight = trial_log_weight
            for index in range(len(theta)):
                theta[index] = trial[index]

"""The hierarchical model of shares (after Medley et al. 2023), fitted by Laplace's approximation.

    p_sgy = softmax over s of (mu_s + u_sg + v_sy + d_sgy)

u is a gear's own mix, v the change that all gears share and d a gear's own change. v and d are each a
drift and a year's luck. A multinomial is a set of Poisson counts with a free level in each cell (Baker
1994). So each species is a small Gaussian process, and they meet only in those levels and in the sds.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ilish import Floats
from ilish_plugins.apportion._settings import ApportionSettings
from ilish_plugins.apportion._sorted import Sorted

_MEAN_SD = 2.0
_PERSISTENCE = 0.8  # of the drift's steps: stocks rise or fall for years on end
_LUCK_SD = 0.2
_GRID = 2.0 ** np.linspace(-5, 1.5, 14)  # each sd's candidates, over the scale of its prior
_START = 8
_SWEEPS, _DISCARDED = 14, 4
_MOST_SPECIES = 30  # enough to tell the sds
_RESTLESS, _RESTLESS_LOG_SD = 2.0 ** np.linspace(-1.5, 2, 8), 0.6  # a species' changes over the usual ones
_MOST_STEPS, _LONGEST_STEP, _SETTLED = 50, 1.0, 1e-3

Whole = NDArray[np.int64]


class Sds(NamedTuple):
    gear: float
    drift: float
    gear_drift: float
    luck: float
    gear_luck: float


class Shares(NamedTuple):
    log_draws: NDArray[np.float32]  # by draw, member, gear and year, and not yet scaled to add to 1
    sds: Sds


class _Working(NamedTuple):
    """The likelihood as normal observations of the log shares."""

    value: Floats
    variance: Floats


def fit_shares(seen: Sorted, years: Whole, settings: ApportionSettings, rng: np.random.Generator) -> Shares:
    """For each fishing gear, and last for a gear that no trip shows."""
    first = min(years[0], seen.year.min())
    drift = _drift_covariance(max(years[-1], seen.year.max()) - first + 1, int(seen.year.mean()) - first)
    cells = seen.gear, seen.year - first
    parts = _covariances(cells, cells, drift)
    scales = np.array([settings.gear_sd, settings.drift_sd, settings.drift_sd / 2, _LUCK_SD, _LUCK_SD])
    working = _linearised(seen, _summed(parts, scales * _GRID[_START]))
    ranked = np.argsort(seen.sightings, kind="stable")[::-1]
    drawn = _draw_sds(working, parts, scales, ranked[:: -(-ranked.size // _MOST_SPECIES)], rng)
    usual = np.median(drawn, axis=0)
    working = _linearised(seen, _summed(parts, usual))

    gears = np.array([*range(len(seen.fishing_gears)), len(seen.gears)])
    wanted = np.repeat(gears, years.size), np.tile(years - first, gears.size)
    across, draws = _covariances(wanted, cells, drift), []
    restless = _log_odds_of_restlessness(working, parts, usual)
    for shared, batch in zip(drawn, np.array_split(np.arange(settings.draws), len(drawn)), strict=True):
        sds = _own_sds(shared, _RESTLESS[np.argmax(restless + rng.gumbel(size=restless.shape), axis=0)])
        # A draw from the prior, moved by what it misses of the data, is one from the posterior (Matheron).
        prior = _prior_draws(sds, drift, (len(seen.members), batch.size, len(seen.gears) + 1), rng)
        missed = working.value[:, None] - prior[..., *cells]
        missed -= rng.normal(size=missed.shape) * np.sqrt(working.variance[:, None])
        pull = _Solver(_summed(parts, sds), working.variance).pull(missed.swapaxes(1, 2))[0]
        draws.append((prior[..., *wanted] + (_summed(across, sds) @ pull).swapaxes(1, 2)).astype(np.float32))
    log_draws = np.concatenate(draws, axis=1).swapaxes(0, 1)
    return Shares(log_draws.reshape(*log_draws.shape[:2], gears.size, years.size), Sds(*usual.tolist()))


def _own_sds(shared: Floats, restless: Floats) -> Floats:
    """By species. All terms but the first are changes over time."""
    return np.asarray(shared * restless[:, None] ** (np.arange(len(shared)) > 0))


def _log_odds_of_restlessness(working: _Working, parts: Floats, sds: Floats) -> Floats:
    """By candidate and species. One sd for all would be too sure of the few that boom or collapse."""
    levels = _Solver(_summed(parts, sds), working.variance).pull(working.value[..., None])[1]
    each = (_Solver(covariance, working.variance) for covariance in _summed(parts, _own_sds(sds, _RESTLESS)))
    log_odds = np.array([solver.by_species(working.value - levels[:, 0]) for solver in each])
    return np.asarray(log_odds - (np.log(_RESTLESS)[:, None] / _RESTLESS_LOG_SD) ** 2 / 2)


def _drift_covariance(years: int, anchor: int) -> Floats:
    """Of a walk that is 0 in the year `anchor`, with autocorrelated steps of sd 1."""
    steps = np.arange(years)
    walk = np.tri(years, k=-1) - np.tri(years, k=-1)[anchor]
    return np.asarray(walk @ _PERSISTENCE ** np.abs(steps[:, None] - steps) @ walk.T)


def _covariances(rows: tuple[Whole, Whole], columns: tuple[Whole, Whole], drift: Floats) -> Floats:
    """Between cells, for each term of `Sds` with an sd of 1."""
    same_gear, same_year = (np.equal.outer(*pair) for pair in zip(rows, columns, strict=True))
    walked = drift[np.ix_(rows[1], columns[1])]
    return np.stack([same_gear, walked, same_gear * walked, same_year, same_gear & same_year])


def _summed(parts: Floats, sds: Floats) -> Floats:
    return np.asarray(_MEAN_SD**2 + np.tensordot(sds**2, parts, 1))


class _Solver:
    """Generalised least squares for all species at once, with each cell's level integrated out."""

    def __init__(self, covariance: Floats, variance: Floats) -> None:
        self._precision = np.linalg.inv(covariance + variance[..., None] * np.eye(covariance.shape[-1]))
        self._of_levels = self._precision.sum(axis=0)

    def pull(self, values: Floats) -> tuple[Floats, Floats]:
        """For values by species, cell and draw: their precision times their residuals, and the levels."""
        levels = np.linalg.solve(self._of_levels, (self._precision @ values).sum(axis=0))
        return self._precision @ (values - levels), levels

    def by_species(self, residuals: Floats) -> Floats:
        """The log likelihood of each one's values, less the levels."""
        misfit = np.einsum("si,sij,sj->s", residuals, self._precision, residuals)
        return np.asarray((np.linalg.slogdet(self._precision)[1] - misfit) / 2)

    def log_likelihood(self, values: Floats) -> float:
        residuals = values - self.pull(values[..., None])[1][:, 0]
        return float(self.by_species(residuals).sum() - np.linalg.slogdet(self._of_levels)[1] / 2)


def _linearised(seen: Sorted, covariance: Floats) -> _Working:
    """Newton's method for the mode, by reweighted least squares."""
    counts = seen.share * seen.worth
    log_share = np.log((counts + 0.5) / (seen.worth + 1))
    for _ in range(_MOST_STEPS):
        expected = seen.worth * np.exp(log_share)
        working = _Working(log_share + counts / expected - 1, 1 / expected)
        pull, levels = _Solver(covariance, working.variance).pull(working.value[..., None])
        step = (covariance @ pull + levels)[..., 0] - log_share
        log_share += np.clip(step, -_LONGEST_STEP, _LONGEST_STEP)
        if np.abs(step).max() < _SETTLED:
            break
    return working


def _draw_sds(
    working: _Working, parts: Floats, scales: Floats, species: NDArray[np.intp], rng: np.random.Generator
) -> Floats:
    """Gibbs sampling on a grid, with the shares integrated out."""
    value, variance = working.value[species], working.variance[species]

    @cache
    def log_density(places: tuple[int, ...]) -> float:
        ratios = _GRID[list(places)]
        prior = np.sum(np.log(ratios) - ratios**2 / 2)  # half-normal, on a grid that is even in the log
        return float(prior + _Solver(_summed(parts, scales * ratios), variance).log_likelihood(value))

    places, drawn = [_START] * len(scales), []
    for _ in range(_SWEEPS):
        for term in range(len(scales)):
            each = [log_density((*places[:term], place, *places[term + 1 :])) for place in range(_GRID.size)]
            places[term] = int(np.argmax(each + rng.gumbel(size=_GRID.size)))
        drawn.append(scales * _GRID[places])
    return np.array(drawn[_DISCARDED:])


def _prior_draws(sds: Floats, drift: Floats, shape: tuple[int, int, int], rng: np.random.Generator) -> Floats:
    """By member, draw, gear and year."""
    gear, walk, gear_walk, luck, gear_luck = sds.T[..., None, None, None]

    def varying(shared_sd: Floats | float, gear_sd: Floats, years: int = len(drift)) -> Floats:
        return shared_sd * rng.normal(size=(*shape[:2], 1, years)) + gear_sd * rng.normal(
            size=(*shape, years)
        )

    walked = varying(walk, gear_walk) @ np.linalg.cholesky(drift + 1e-9 * np.eye(len(drift))).T
    return np.asarray(varying(_MEAN_SD, gear, 1) + walked + varying(luck, gear_luck))

"""CMSY's passes over r and k, which add to one pool of viable trajectories."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ilish import Floats, IlishError, Row
from ilish_plugins._froese.priors import Priors
from ilish_plugins._froese.settings import Range
from ilish_plugins.cmsy._kernel import ERROR_SDS, Streams
from ilish_plugins.cmsy._tries import first_viable, replay

ENOUGH = 1000  # trajectories
_PAIRS = 10_000
_CRASHED_B_K = 0.01


@dataclass(frozen=True)
class _Pass:
    """One row for each trajectory. `leads` marks the first of each pair."""

    r: Floats
    k_t: Floats
    starts: Floats
    streams: Streams
    leads: NDArray[np.bool_]
    error_sd: float


class Pool:
    """`r`, `k_t` and `leads` have a value for each trajectory. `log` has a row for each pass."""

    def __init__(self, priors: Priors, seed: int) -> None:
        self._priors, self._rng, self._ranges = priors, np.random.default_rng(seed), _yearly_ranges(priors)
        self._passes: list[_Pass] = []
        self.r, self.k_t, self.leads = np.empty(0), np.empty(0), np.empty(0, dtype=np.bool_)
        self.error_sd = ERROR_SDS[0]
        self.log: list[Row] = []

    def __len__(self) -> int:
        return self.r.size

    def add(self, pairs: int, r_range: Range, k_range_t: Range, levels: int = 11, tries: int = 3) -> None:
        rng, sd = self._rng, self.error_sd
        r, k_t = (low * (high / low) ** rng.random(pairs) for low, high in (r_range, k_range_t))
        starts = np.linspace(*self._priors.start_b_k, levels) * rng.lognormal(0, 0.1 * sd, (pairs, levels))
        seed = rng.integers(2**64, dtype=np.uint64)
        streams = first_viable(r, k_t, starts, self._priors.smoothed_t, self._ranges, sd, tries, seed)
        cells = np.flatnonzero(streams)
        pair = cells // levels
        found = _Pass(
            r[pair], k_t[pair], starts.ravel()[cells], streams[cells], np.diff(pair, prepend=-1) > 0, sd
        )
        self._passes.append(found)
        self.r, self.k_t = np.append(self.r, found.r), np.append(self.k_t, found.k_t)
        self.leads = np.append(self.leads, found.leads)
        ends = dict(zip(("r_low", "r_high", "k_low_t", "k_high_t"), (*r_range, *k_range_t), strict=True))
        self.log.append(
            {"pairs": pairs, **ends, "levels": levels, "tries": tries, "error_sd": sd, "viable": cells.size}
        )

    def paths(self, chosen: NDArray[np.bool_]) -> Floats:
        """B/k, with a row for each chosen trajectory and a column for each year."""
        ends = np.cumsum([found.r.size for found in self._passes])
        return np.hstack(
            [
                replay(
                    found.r[own],
                    found.k_t[own],
                    found.starts[own],
                    found.streams[own],
                    self._priors.smoothed_t,
                    found.error_sd,
                )
                for found, own in zip(self._passes, np.split(chosen, ends[:-1]), strict=True)
            ]
        ).T


def _yearly_ranges(priors: Priors) -> Floats:
    ranges = np.tile([_CRASHED_B_K, np.inf], (priors.smoothed_t.size, 1))
    ranges[0, 0] = 0.0
    for year, (low, high) in ((priors.mid_position, priors.mid_b_k), (-1, priors.end_b_k)):
        ranges[year] = max(low, ranges[year, 0]), min(high, ranges[year, 1])
    return ranges


def search(priors: Priors, seed: int) -> Pool:
    """Raises IlishError if next to nothing is viable."""
    pool, (r_low, r_high), (k_low_t, k_high_t) = Pool(priors, seed), priors.r_range, priors.k_range_t
    pool.add(_PAIRS, priors.r_range, (k_low_t, k_high_t))
    if np.sum((pool.k_t < 1.1 * k_low_t) & (pool.r < (r_low + r_high) / 2)) > 10:
        k_low_t /= 2
        pool.add(_PAIRS, priors.r_range, (k_low_t, k_high_t))
    attempts = _add_until_enough(pool, priors.r_range, (k_low_t, k_high_t))
    if len(pool) < 5:
        raise IlishError(
            f"The priors and the catches conflict: only {len(pool)} trajectories are viable. "
            "Check the resilience, and set start_b_k, mid_year, mid_b_k and end_b_k."
        )
    if np.sum(pool.r > 0.9 * r_high) < 5:
        _add_high_r(pool, r_high, attempts)
    return pool


def _add_until_enough(pool: Pool, r_range: Range, k_range_t: Range) -> int:
    """Returns the number of attempts."""
    low_t, high_t = k_range_t
    attempts, levels = 0, 11
    while len(pool) <= ENOUGH and attempts < 3:
        attempts += 1
        if len(pool):
            low_t, high_t = math.sqrt(k_range_t[0] * pool.k_t.min()), math.sqrt(high_t * pool.k_t.max())
        if attempts == 2 and len(pool) < 50:
            levels, pool.error_sd = 21, ERROR_SDS[1]
        pool.add(attempts * _PAIRS, r_range, (low_t, high_t), levels, tries=6)
    return attempts


def _add_high_r(pool: Pool, r_high: float, attempts: int) -> None:
    r_low = float(np.quantile(pool.r, 0.6))
    faster = pool.r > r_low if r_low < pool.r.max() else pool.r == r_low
    multiple = attempts + 1 if attempts < 2 else 3 if len(pool) > 500 else 6
    pool.add(multiple * _PAIRS, (r_low, r_high), (0.8 * float(pool.k_t.min()), float(pool.k_t[faster].max())))

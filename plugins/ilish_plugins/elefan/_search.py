"""The seeded global search. The score is a step function with many peaks, so it uses no gradients."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ilish import Floats
from ilish_plugins.elefan._inputs import PARAMETERS, TIMES_OF_YEAR, Inputs
from ilish_plugins.elefan._kernel import TIE, Data, climb
from ilish_plugins.elefan._restructure import Scores

Rounds = tuple[tuple[int, int], ...]  # how many of the best curves go on, and the steps that each takes

_STARTS, _USUAL_SAMPLES = 40_000, 24
_ROUNDS: Rounds = ((600, 100), (150, 400), (40, 1500))
_PLATEAU_WALKERS, _PLATEAU_STEPS, _PLATEAU_ROUNDS = 100, 100, 3
_MOVES = 8191  # a prime, so that no two walkers repeat each other's steps


def pack(inputs: Inputs, scores: Scores, seasons: Floats) -> Data:
    """The kernel's view of these scores, observed at these times of year."""
    cells = np.full((len(seasons), inputs.grid.bins + 2, 3), (0.0, np.nan, 0.0))
    cells[:, 1:-1] = np.stack([scores.values, scores.peaks, scores.tops], axis=-1)
    spent = np.cumsum(cells[:, ::-1, 0] != 0, axis=1)[:, ::-1] == 0
    cells[spent, 2] = -1.0
    times = np.array([seasons, np.sin(2 * np.pi * seasons), np.cos(2 * np.pi * seasons)])
    return times, cells, inputs.grid.low_cm, inputs.grid.bin_cm, inputs.loaded.max_age or 0.0


def goodness(esp: Floats | float, asp: float) -> Floats:
    """rn = 10^(ESP / ASP) / 10."""
    return np.asarray(10.0 ** (esp / asp - 1.0))


@dataclass(frozen=True)
class Space:
    """The ranges, with K on a log scale so that slow growth is searched as finely as fast."""

    low: Floats
    high: Floats
    cyclic: Floats  # infinity for a time that may be anywhere in the year, and otherwise 0
    moves: Floats
    rng: np.random.Generator

    @classmethod
    def of(cls, inputs: Inputs, rng: np.random.Generator) -> Self:
        ends = np.array(list(inputs.ranges.values()))
        ends[1] = np.log(ends[1])
        low, high = ends.T
        cyclic = np.where(np.isin(PARAMETERS, TIMES_OF_YEAR) & (high - low >= 1), np.inf, 0.0)
        # Steps have an sd from 0.1% to 10% of each range.
        moves = rng.standard_normal((_MOVES, len(low))) * 10 ** rng.uniform(-3, -1, (_MOVES, 1))
        return cls(low, high, cyclic, moves * (high - low), rng)

    def scatter(self, count: int) -> Floats:
        return self.rng.uniform(self.low, self.high, (count, len(self.low)))

    def climb(
        self, data: Data, curves: Floats, steps: int, box: tuple[Floats, Floats] | None = None
    ) -> Floats:
        """Improve curves in place, within the ranges or each within its `box`. Returns their ESP."""
        lows, highs = box or (self.low[None], self.high[None])
        moves = self.moves[self.rng.integers(_MOVES // 2) :]
        return climb(data, curves, lows - self.cyclic, highs + self.cyclic, moves, steps)

    def refine(self, data: Data, curves: Floats, rounds: Rounds) -> tuple[Floats, Floats]:
        """Give ever more steps to ever fewer of the best curves. Returns the last ones and their ESP."""
        scores = self.climb(data, curves, 0)
        for kept, steps in rounds:
            curves = curves[np.argsort(-scores, kind="stable")[:kept]]
            scores = self.climb(data, curves, steps)
        return curves, scores

    def parameters(self, curves: Floats, near: Floats | None = None) -> dict[str, Floats]:
        """Curves by parameter. Times come within one year, or else within half a year of those `near`."""
        start = self.low if near is None else near - 0.5
        values = np.where(self.cyclic > 0, start + (curves - start) % 1.0, curves)
        values[..., 1] = np.exp(values[..., 1])
        return dict(zip(PARAMETERS, values.T, strict=True))


@dataclass(frozen=True)
class Best:
    """The middle one of the curves that share the highest score, and all of those that were met."""

    curve: Floats
    esp: float
    plateau: Floats


def search(space: Space, data: Data) -> Best:
    if not np.any(space.low < space.high):
        curves = space.scatter(1)
        return Best(curves[0], float(space.climb(data, curves, 0)[0]), curves)
    # Few samples are quick to score, and their best curves lie in narrow corners.
    effort = min(max(_USUAL_SAMPLES // data[0].shape[1], 1), 3)
    rounds = tuple((effort * kept, steps) for kept, steps in _ROUNDS)
    curves, scores = space.refine(data, space.scatter(effort * _STARTS), rounds)
    for _ in range(_PLATEAU_ROUNDS):
        curves = np.resize(curves[scores >= scores.max() - TIE], (_PLATEAU_WALKERS, curves.shape[1]))
        scores = space.climb(data, curves, _PLATEAU_STEPS)
    plateau = curves[scores >= scores.max() - TIE]
    growth = np.column_stack([np.log(plateau[:, 0]), plateau[:, 1]])
    middle = plateau[np.abs(growth - np.median(growth, axis=0)).sum(axis=1).argmin()]
    return Best(
        np.where(space.cyclic > 0, space.low + (middle - space.low) % 1.0, middle), scores.max(), plateau
    )

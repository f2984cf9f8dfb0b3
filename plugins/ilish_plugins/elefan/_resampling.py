"""Searches beyond the first: over a grid of Linf and K, on redrawn counts, and on shuffled dates."""

from dataclasses import dataclass

import numpy as np

from ilish import Floats
from ilish_plugins.elefan._inputs import Inputs
from ilish_plugins.elefan._kernel import TIE, Data
from ilish_plugins.elefan._restructure import restructure
from ilish_plugins.elefan._search import Rounds, Space, pack

_CELLS = 18  # along each of Linf and K
_TRIES_IN_CELL, _KEPT_IN_CELL, _STEPS_IN_CELL = 80, 4, 50
_REFIT_ROUNDS: Rounds = ((16, 40), (4, 250))
_SHUFFLES, _ENOUGH_MATCHES = 39, 4
_SHUFFLE_STARTS = 2000
_SHUFFLE_ROUNDS: Rounds = ((20, 50), (4, 200))
_REPEATS_UNSHUFFLED = 5


@dataclass(frozen=True)
class Surface:
    """The best ESP in each cell of Linf and ln K. `curves` holds a few good ones from every cell."""

    lows: Floats
    highs: Floats
    esp: Floats
    curves: Floats


def surface(space: Space, data: Data, best: Floats) -> Surface:
    lows, highs = _cells(space)
    count, width = lows.shape
    tried = space.rng.uniform(lows[:, None], highs[:, None], (count, _TRIES_IN_CELL, width))
    inside = (lows[:, :2] - TIE <= best[:2]) & (best[:2] <= highs[:, :2] + TIE)
    tried[inside.all(axis=1), 0] = best
    scores = space.climb(data, tried.reshape(-1, width), 0).reshape(count, -1)
    order = np.argsort(-scores, axis=1, kind="stable")[:, :_KEPT_IN_CELL, None]
    curves = np.take_along_axis(tried, order, axis=1).reshape(-1, width)
    box = lows.repeat(_KEPT_IN_CELL, axis=0), highs.repeat(_KEPT_IN_CELL, axis=0)
    scores = space.climb(data, curves, _STEPS_IN_CELL, box)
    return Surface(lows, highs, scores.reshape(count, -1).max(axis=1), curves)


def _cells(space: Space) -> tuple[Floats, Floats]:
    linf, log_k = (
        np.linspace(low, high, (_CELLS if low < high else 1) + 1)
        for low, high in zip(space.low[:2], space.high[:2], strict=True)
    )
    lows = [[a, b, *space.low[2:]] for a in linf[:-1] for b in log_k[:-1]]
    highs = [[a, b, *space.high[2:]] for a in linf[1:] for b in log_k[1:]]
    return np.array(lows), np.array(highs)


def bootstrap(inputs: Inputs, space: Space, starts: Floats) -> Floats:
    """The best curve for each redrawing of the counts.

    Every refit starts from the local peaks of the whole surface, so it is cheap and can still leave
    for a rival peak.
    """
    shares = inputs.counts / inputs.counts.sum(axis=1, keepdims=True)
    fish = np.maximum(np.round(inputs.measured), 1).astype(np.int64)
    found = []
    for _ in range(inputs.settings.bootstrap):
        scores = restructure(space.rng.multinomial(fish, shares).astype(np.float64), inputs.window)
        # In a new order, or ties would always fall to the smallest Linf.
        shuffled = space.rng.permutation(starts)
        curves, esp = space.refine(pack(inputs, scores, inputs.seasons), shuffled, _REFIT_ROUNDS)
        found.append(curves[esp.argmax()])
    return np.array(found)


def chance_of_score(inputs: Inputs, space: Space) -> float:
    """The p value of the score against the same samples with their dates shuffled.

    Modes that stand still, as a mesh makes them, score as well in any order. Growth does not. Both sides get
    the same short search.
    """

    def best_esp(seasons: Floats) -> float:
        data = pack(inputs, inputs.scores, seasons)
        return float(space.refine(data, space.scatter(_SHUFFLE_STARTS), _SHUFFLE_ROUNDS)[1].max())

    real = np.median([best_esp(inputs.seasons) for _ in range(_REPEATS_UNSHUFFLED)])
    matched = 0
    for shuffles in range(1, _SHUFFLES + 1):
        matched += bool(best_esp(space.rng.permutation(inputs.seasons)) >= real - TIE)
        if matched == _ENOUGH_MATCHES:  # more shuffles could not save the fit
            return matched / shuffles
    return (1 + matched) / (1 + _SHUFFLES)

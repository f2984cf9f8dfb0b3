"""Draws the history of fishing, from the fishery's first year."""

from collections.abc import Sequence

import numpy as np

from ilish_services.simulation._life import Floats
from ilish_services.simulation.hard._biology import Wander
from ilish_services.simulation.hard._fleets import Fleet

HISTORIES = ("rising", "level", "eased", "rebuilding")
_CHANCES = (0.3, 0.3, 0.2, 0.2)
_PEAKS = {"eased": (1.3, 2.0), "rebuilding": (2.0, 4.5)}  # as multiples of the last year's F
_FIRST_EFFORT = 0.03
_WOBBLE = Wander(0.12, 0.5)


def draw_effort(fleets: Sequence[Fleet], rng: np.random.Generator) -> tuple[str, Floats]:
    """The kind of history, and efforts shaped (years, fleets) as multiples of the last year's."""
    history, years = str(rng.choice(HISTORIES, p=_CHANCES)), int(rng.integers(25, 71))
    trend = _trend(history, years, rng)
    # The fleets' shares drift, and with them the sizes that the fishery takes.
    drift = np.exp(np.outer(np.linspace(1, 0, years), rng.normal(0, 0.7, len(fleets))))
    drift /= (drift @ [fleet.f_share for fleet in fleets])[:, None]
    wobble = np.column_stack([_WOBBLE.draw(years, rng) for _ in fleets])
    # Read backwards from zero, the wobble leaves the last year as stated without a jump into it.
    wobble -= np.outer(_WOBBLE.correlation ** np.arange(years)[::-1], wobble[-1])
    return history, trend[:, None] * drift * np.exp(wobble)


def _trend(history: str, years: int, rng: np.random.Generator) -> Floats:
    last = years - 1.0
    if history == "rising":
        turns = {last: 1.0}
    elif history == "level":
        turns = {last * rng.uniform(0.3, 0.8): 1.0}
    else:
        peak, cut = rng.uniform(*_PEAKS[history]), last - rng.uniform(5, min(22, 0.55 * last))
        turns = {cut * rng.uniform(0.5, 0.95): peak, cut: peak, min(cut + rng.uniform(2, 10), last): 1.0}
    # A straight line in a root of effort lets a fishery start slowly.
    power = rng.uniform(1, 2)
    roots = np.array([_FIRST_EFFORT, *turns.values()]) ** (1 / power)
    return np.asarray(np.interp(np.arange(years), [0, *turns], roots) ** power)

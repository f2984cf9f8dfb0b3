"""The year, step by step, and the steady yearly cycle that gives the reference points.

Arrays have a row for each season or step and a column for each draw. Biomass and catch are shares of k.
"""

import math
from typing import NamedTuple

import numpy as np

from ilish import Floats
from ilish_plugins.seasonal._kernel.equations import grown

MOST_HARVEST = 0.9

_GOLDEN = (math.sqrt(5) - 1) / 2
_NARROWINGS = 22  # to 0.003% of r


class Cycle(NamedTuple):
    f: Floats  # a year
    b_k: Floats  # at the start of each season
    yield_k: Floats  # a year


def half_decays(r: Floats, pace: Floats) -> Floats:
    """exp(-r w t) over half a step, where `pace` is each season's w."""
    return np.exp(-0.5 * r * pace / len(pace))


def stepped(b_k: Floats, decay: Floats, survival: Floats) -> tuple[Floats, Floats]:
    """The median of the next B/k, and the catch."""
    middle = grown(b_k, decay)
    return grown(middle * survival, decay), middle * (1 - survival)


def surviving(b_k: Floats, decay: Floats, catch_k: Floats) -> Floats:
    """The share that a step's catch leaves. No more than `MOST_HARVEST` can be taken."""
    middle: Floats = grown(b_k, decay)
    return 1 - np.minimum(catch_k / middle, MOST_HARVEST)


def steady(f: Floats, decays: Floats, pattern: Floats) -> Cycle:
    """Under `f` a year, of which each season has its share `pattern`. f must be under r.

    Growth and fishing are both linear in k / B, so the cycle that repeats is the fixed point of a line.
    """
    survivals, slope, offset = np.exp(-f * pattern), np.ones_like(f), np.zeros_like(f)
    for decay, survival in zip(decays, survivals, strict=True):
        slope, offset = (
            slope * decay**2 / survival,
            (offset * decay + 1 - decay) * decay / survival + 1 - decay,
        )
    b_k, yield_k = [(1 - slope) / offset], np.zeros_like(f)
    for decay, survival in zip(decays, survivals, strict=True):
        following, catch_k = stepped(b_k[-1], decay, survival)
        b_k.append(following)
        yield_k += catch_k
    return Cycle(f, np.array(b_k[:-1]), yield_k)


def at_msy(decays: Floats, pattern: Floats) -> Cycle:
    """The steady cycle of greatest yield, by golden section between no fishing and extinction at f = r."""
    low, width = np.zeros(decays.shape[1]), -2 * np.log(decays).sum(axis=0)
    for _ in range(_NARROWINGS):
        left, right = (steady(low + part * width, decays, pattern) for part in (1 - _GOLDEN, _GOLDEN))
        low, width = np.where(right.yield_k > left.yield_k, left.f, low), _GOLDEN * width
    return steady(low + width / 2, decays, pattern)

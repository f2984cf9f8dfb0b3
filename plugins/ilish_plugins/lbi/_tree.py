"""The decision tree and probabilities of Cope and Punt (2009, Figure 10 and Table 5)."""

import math
from dataclasses import dataclass
from typing import Literal

from ilish_plugins.lbi._indicators import Shares

Branch = Literal["immature", "small_and_optimal", "maturing", "optimal_and_larger", "optimal_only"]

TAKES: dict[Branch, str] = {
    "immature": "small, immature fish",
    "small_and_optimal": "small and optimal fish",
    "maturing": "fish as they mature",
    "optimal_and_larger": "optimal and larger fish",
    "optimal_only": "optimal fish only",
}

_EARLY = 0.825  # Lm / Lopt, midway between the paper's two life histories
_ALL_MATURE_AND_LARGE, _ALL_OPTIMAL = 1.99, 0.99
_ROUNDING = 1e-9
_ROWS = 20

# For early and for late maturity. The share is p_opt in the last of these, and p_mat in the others.
_TRIGGERS: dict[Branch, tuple[float, float]] = {
    "immature": (0.25, 0.25),
    "small_and_optimal": (0.40, 0.25),
    "maturing": (0.95, 0.90),
    "optimal_and_larger": (0.65, 0.65),
}

# Percent below the target and below the limit, at shares of 0, 0.05, ... 1.
_Column = list[tuple[int, int]]
_CERTAIN, _NONE = [(100, 100)], [(0, 0)]
# fmt: off
_SMALL_EARLY = 2 * _CERTAIN + [
    (100, 96), (87, 87), (83, 76), (70, 61), (56, 44), (39, 26), (26, 17), (9, 6), (4, 2),
] + 10 * _NONE
_SMALL_LATE = 3 * [(67, 67)] + [(52, 44), (37, 22), (19, 11), (7, 7)] + 14 * _NONE
_MATURING_EARLY = 18 * _CERTAIN + [(100, 83), (22, 11)] + _NONE
_MATURING_LATE = 17 * _CERTAIN + [(100, 67), (44, 22)] + 2 * _NONE
_LARGER = 11 * _NONE + [
    (11, 7), (22, 15), (33, 22), (48, 30), (74, 37), (89, 52), (100, 63), (100, 74), (100, 93),
] + _CERTAIN
# fmt: on
_PERCENT: dict[Branch, tuple[_Column, _Column]] = {
    "small_and_optimal": (_SMALL_EARLY, _SMALL_LATE),
    "maturing": (_MATURING_EARLY, _MATURING_LATE),
    "optimal_and_larger": (_LARGER, _LARGER),
}


@dataclass(frozen=True)
class Decision:
    """`above` is whether spawning biomass is at or above the reference point. None: the paper is silent."""

    branch: Branch
    late: bool
    above: bool | None = None
    p_below_target: float | None = None
    p_below_limit: float | None = None

    @property
    def verdict(self) -> str:
        return {True: "at or above", False: "below", None: "unknown"}[self.above]


def decide(shares: Shares[float], l50_cm: float, l_opt_cm: float) -> Decision:
    branch, late = _branch(shares), l50_cm / l_opt_cm > _EARLY + _ROUNDING
    if branch not in _TRIGGERS:
        return Decision(branch, late)
    trigger = _TRIGGERS[branch][late]
    if branch == "optimal_and_larger":
        share, above = shares.p_opt, shares.p_opt < trigger - _ROUNDING
    else:
        share, above = shares.p_mat, shares.p_mat > trigger + _ROUNDING
    if branch not in _PERCENT:
        return Decision(branch, late, above)
    target, limit = _PERCENT[branch][late][math.ceil(share * _ROWS - 0.5 - _ROUNDING)]  # the lower on a tie
    return Decision(branch, late, above, target / 100, limit / 100)


def condition(branch: Branch, late: bool) -> str | None:
    """What puts spawning biomass at or above the reference point in this branch."""
    if branch not in _TRIGGERS:
        return None
    return f"{'Popt <' if branch == 'optimal_and_larger' else 'Pmat >'} {_TRIGGERS[branch][late]:.2f}"


def _branch(shares: Shares[float]) -> Branch:
    if shares.p_obj < 1 - _ROUNDING:
        return "immature" if shares.p_opt + shares.p_mega < _ROUNDING else "small_and_optimal"
    if shares.p_obj < _ALL_MATURE_AND_LARGE - _ROUNDING:
        return "maturing"
    return "optimal_and_larger" if shares.p_opt < _ALL_OPTIMAL - _ROUNDING else "optimal_only"

"""Carries a fit's change in SPR over to the stock's answer, so that both start from the same today.

-log SPR is the fishing mortality that a spawner has met. The fit says by what factor a change multiplies
that, and the answer says how large it is today. So no fishing gives an SPR of 1, whatever the answer.
"""

import math
from typing import TypedDict

from ilish._contract.result import Status, band_of
from ilish._judging.answers import Answer, spread_of
from ilish._judging.scales import Scale

_HAIR = 1e-9
_LEAST_BEND, _USUAL_BEND = 0.3, 0.75
_NO_CHANGE = 0.05  # in log effort; within it a fit's two points on its curve are one


class Outlook(TypedDict):
    status: Status
    estimate: float
    q10: float
    q90: float
    p_below_limit: float
    p_below_target: float


def spr_after(found: Answer, own_today: float, own_then: float) -> Outlook:
    """The answer on SPR after a change that takes the fit's own SPR from `own_today` to `own_then`."""
    factor = _mortality(own_then) / _mortality(own_today)
    chances = found["p_below_limit"], found["p_below_target"]
    if factor != 1:
        today, place = spread_of("spr", found), Scale("spr", found["limit"], found["target"]).place
        limit, target = found["limit"] ** (1 / factor), found["target"] ** (1 / factor)
        chances = today.cdf(place(limit)), today.cdf(place(target))
    return Outlook(
        status=band_of(*chances),
        estimate=found["estimate"] ** factor,
        q10=found["q10"] ** factor,
        q90=found["q90"] ** factor,
        p_below_limit=chances[0],
        p_below_target=chances[1],
    )


def effort_for_target(spr: float, target: float, own_spr: float, own_effort: float) -> float:
    """The multiple of today's effort that takes `spr` to the target, where the fit needs `own_effort`.

    Mortality is taken to grow as effort ** bend, through the fit's own two points. It cannot grow faster
    than effort does, since fish that a gear misses spawn all the same.
    """
    bend, change = _USUAL_BEND, math.log(max(own_effort, _HAIR))
    if abs(change) > _NO_CHANGE:
        bend = min(max(math.log(_mortality(target) / _mortality(own_spr)) / change, _LEAST_BEND), 1.0)
    return float((_mortality(target) / _mortality(spr)) ** (1 / bend))


def _mortality(spr: float) -> float:
    return -math.log(_within(spr))


def _within(spr: float) -> float:
    return min(max(spr, _HAIR), 1 - _HAIR)

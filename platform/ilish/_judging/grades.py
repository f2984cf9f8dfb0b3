"""A grade says how likely the band named is to be the true one."""

from typing import Literal

from ilish._contract.result import band_of

Grade = Literal["high", "medium", "low", "very_low"]

_HIGH, _MEDIUM = 0.8, 0.55


def grade_of(p_below_limit: float, p_below_target: float, *, catch_only: bool, doubted: bool) -> Grade:
    """Catch alone repeats a scientist's prior, which has no record. A doubted fit is never high."""
    if catch_only:
        return "very_low"
    chances = {"below_limit": p_below_limit, "below_target": p_below_target - p_below_limit}
    chance = chances.get(band_of(p_below_limit, p_below_target), 1 - p_below_target)
    if chance >= _HIGH and not doubted:
        return "high"
    return "medium" if chance >= _MEDIUM else "low"

"""Checks on an SPR from lengths. They are shared so that one weakness costs every method the same grade."""

from collections.abc import Mapping

import numpy as np

from ilish._contract.life_history import LifeHistory
from ilish._contract.result import Check, Floats, Verdict
from ilish._contract.wording import percent

SOME_DRAWS, MOST_DRAWS = 0.1, 0.5
MISPLACED_WARN, MISPLACED_FAIL = 0.10, 0.20
_LEAST_CREDIBLE_SPR = 0.05


def short_life_checks(life_history: LifeHistory) -> list[Check]:
    if not life_history.max_age or life_history.max_age >= 1:
        return []
    message = "The fish live under a year, so their lengths follow single cohorts and not a steady state."
    return [Check(name="short_life", verdict="warn", message=message, lowers_grade=True)]


def size_range_check(largest_cm: float, l50_cm: float, linf_cm: float) -> Check:
    sizes = f"The largest fish is {largest_cm:g} cm, against L50 {l50_cm:.3g} and Linf {linf_cm:.3g} cm."
    if largest_cm < l50_cm:
        # A steady state with no spawners cannot exist, so the sample has missed them.
        advice = "With no adults the sample says nothing of spawning. Sample where they live, or check Linf."
        return Check(name="size_range", verdict="fail", message=f"{sizes} {advice}")
    if largest_cm > 1.3 * linf_cm:
        return Check(name="size_range", verdict="warn", message=f"{sizes} Check Linf and the length type.")
    return Check(name="size_range", verdict="pass", message=sizes)


def misplaced_fish(counts: Floats, fitted: Floats) -> Floats:
    """The fish that a fit puts in the wrong bin, beyond chance. Bins run along the last axis."""
    by_chance = np.minimum(np.sqrt(2 * fitted / np.pi), 2 * fitted)  # a Poisson count's mean absolute error
    misplaced: Floats = np.maximum((np.abs(counts - fitted) - by_chance).sum(axis=-1) / 2, 0)
    return misplaced


def gear_position_check(centres_cm: Mapping[str, Floats], largest_cm: float) -> Check:
    """A gear centred above every fish barely touches the stock, so SPR tends to 1 whatever the truth.

    `centres_cm` holds draws for each fishing gear.
    """
    beyond = {gear: draws > largest_cm for gear, draws in centres_cm.items()}
    share = float(np.any(list(beyond.values()), axis=0).mean())
    gear = max(beyond, key=lambda name: int(beyond[name].sum())) if share else "a fishing gear"
    message = (
        f"In {percent(share)} of draws the selectivity of {gear} is centred beyond the largest fish "
        f"measured ({largest_cm:g} cm)."
    )
    if share <= SOME_DRAWS:
        return Check(name="gear_position", verdict="pass", message=message)
    message += (
        " Such a gear would barely touch the stock, so SPR may be far too high. "
        "Check Linf and M/K, and sample all sizes in the catch."
    )
    verdict: Verdict = "fail" if share > MOST_DRAWS else "warn"
    return Check(name="gear_position", verdict=verdict, message=message, lowers_grade=True)


def collapse_checks(spr: float) -> list[Check]:
    if spr >= _LEAST_CREDIBLE_SPR:
        return []
    message = (
        f"SPR is under {_LEAST_CREDIBLE_SPR:.0%}, at which few stocks could persist. Either this one is "
        "collapsing, or the samples miss its adults. Sample other gears and depths, and check Linf."
    )
    return [Check(name="very_low_spr", verdict="warn", message=message, lowers_grade=True)]

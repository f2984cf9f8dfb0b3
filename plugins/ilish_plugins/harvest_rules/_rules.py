"""The rules on effort, catch and size, and those that follow an estimate of the stock."""

from dataclasses import dataclass

import numpy as np

from ilish import Floats
from ilish.operating import Gearing, Known, Observed, Rule
from ilish.operating._fishery import TODAY

NO_LENGTHS = "It needs a fit of lengths."
NO_CATCH = "It needs a recent catch in tonnes."


@dataclass
class ConstantEffort(Rule):
    """Effort moves to `setting` by at most `step` a year, and stays there."""

    setting: float
    step: float = np.inf
    name: str = "constant_effort"
    gearing: Gearing = TODAY
    watches: bool = False

    def unsuited(self, known: Known) -> str:
        return NO_LENGTHS if self.gearing != TODAY and known.lc_cm is None else ""

    def advise(self, seen: Observed) -> float:
        reach = self.step * (seen.year + 1)
        return 1 + min(max(self.setting - 1, -reach), reach)


@dataclass
class ConstantCatch(Rule):
    """`setting` times the recent catch."""

    setting: float
    name: str = "constant_catch"
    watches: bool = False

    def __post_init__(self) -> None:
        self.controls = "catch"

    def unsuited(self, known: Known) -> str:
        return "" if known.catch_t else NO_CATCH

    def advise(self, seen: Observed) -> float:
        return self.setting * seen.known.recent_catch


@dataclass
class Closure(Rule):
    """A share X of the year is closed, and the share `setting` of its effort moves to the open months.

    Effort is (1 - X)(1 + setting X / (1 - X)). Recruits come all year, so the dates do not matter.
    """

    days: int
    setting: float
    name: str = "closure"
    watches: bool = False

    def advise(self, seen: Observed) -> float:
        return 1 - (1 - self.setting) * self.days / 365


class SprEffort(Rule):
    """With x = SPR / target - 1, effort changes by 0.3 x^3 + 0.05 x, within 30% (DLMtool's LBSPR)."""

    name = "spr_effort"
    _EVERY_YEARS = 3

    def unsuited(self, known: Known) -> str:
        return NO_LENGTHS if known.lc_cm is None else ""

    def advise(self, seen: Observed) -> Floats:
        if seen.year % self._EVERY_YEARS:
            return seen.last_order
        gap = seen.spr / seen.known.spr_target - 1
        return np.asarray(seen.last_order * (1 + np.clip(0.3 * gap**3 + 0.05 * gap, -0.3, 0.3)))


@dataclass
class HockeyStick(Rule):
    """`setting` times the target effort, falling to none as depletion goes from 40% to 10%."""

    setting: float = 1.0
    name: str = "hockey_stick"

    def advise(self, seen: Observed) -> Floats:
        return self.setting * seen.known.effort_target * ramp(seen.depletion)


def ramp(depletion: Floats, low: float = 0.1, high: float = 0.4) -> Floats:
    return np.clip((depletion - low) / (high - low), 0.0, 1.0)

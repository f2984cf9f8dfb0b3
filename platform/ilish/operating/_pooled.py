"""The operating model of a stock that is known only as a biomass."""

from collections.abc import Mapping

import numpy as np

from ilish._contract.result import Floats
from ilish.biology.production import f_msy
from ilish.operating._fishery import TODAY, Advance, Gearing, Year
from ilish.operating._widening import Band, widened
from ilish.production._model import Curve

_B_K_RANGE = (0.02, 1.1)
_FLOOR, _MOST_HARVEST, _MOST_EFFORT = 0.005, 0.9, 3.0
_SETTLING = 4.0
_STEP_RATE, _MOST_STEPS = 0.5, 12


class Pooled:
    """`draws` has `b_bmsy`, `f_fmsy`, `f_msy` and `sigma`. The catch is known, so F falls as B is raised."""

    def __init__(
        self,
        draws: Mapping[str, Floats],
        curve: Curve,
        answers: Mapping[str, Band],
        replicates: int,
        correlation: float = 0.0,
    ) -> None:
        count = len(draws["b_bmsy"])
        order = np.argsort(draws["b_bmsy"], kind="stable")
        taken = order[((np.arange(replicates) + 0.5) / replicates * count).astype(np.int64)]
        own = {name: values[taken] for name, values in draws.items()}
        b_bmsy = widened("b_bmsy", answers["b_bmsy"], own["b_bmsy"]) if "b_bmsy" in answers else own["b_bmsy"]
        self._curve, self._r = curve, own["f_msy"] / f_msy(1.0, curve.m)
        b_k = np.clip(b_bmsy * curve.bmsy_k, *_B_K_RANGE)
        own_b_k = own["b_bmsy"] * curve.bmsy_k
        catch_k = np.maximum(own["f_fmsy"] * curve.harvest_limit(own_b_k, self._r) * own_b_k, 1e-9)
        self._harvest = catch_k / b_k
        fastest = np.quantile(np.maximum(self._harvest, self._r), 0.95)
        self._steps = int(np.clip(np.ceil(fastest / _STEP_RATE), 1, _MOST_STEPS))
        self._b_k, self._catch_k = b_k, self._harvest * b_k
        self.effort_msy, self.msy = own["f_msy"] / self._harvest, own["f_msy"] * curve.bmsy_k / self._catch_k
        self.sigma, self.deviation, self.correlation = own["sigma"], np.zeros(replicates), correlation
        self.lifetime_years = _SETTLING / float(np.median(self._r))
        self.today = self._year(np.ones(replicates), b_k)

    def begin(self, gearing: Gearing = TODAY) -> Advance:
        ones, absent = np.ones_like(self._b_k), np.full_like(self._b_k, np.nan)
        b_k = self._fish(self._b_k, ones, absent)[0]  # the last year's catch is taken first

        def advance(effort: Floats, catch: Floats, luck: Floats) -> Year:
            nonlocal b_k
            b_k, year = self._fish(b_k * luck, effort * gearing.effort.get(None, 1.0), catch)
            return year

        return advance

    def _fish(self, b_k: Floats, effort: Floats, catch: Floats) -> tuple[Floats, Year]:
        """In steps, so that a fast stock can lose more than its biomass in a year."""
        steps, total_k, caught = self._steps, np.zeros_like(b_k), np.zeros_like(b_k)
        for _ in range(steps):
            used = np.where(np.isnan(catch), effort, np.minimum(catch * self._b_k / b_k, _MOST_EFFORT))
            removed_k = np.minimum(used * self._harvest / steps, _MOST_HARVEST) * b_k
            total_k, caught = total_k + b_k, caught + removed_k / self._catch_k
            b_k = self._curve.predicted(b_k, self._r / steps, removed_k, _FLOOR)
        return b_k, self._year(caught * self._b_k * steps / total_k, total_k / steps)

    def spr(self, effort: Floats, gearing: Gearing = TODAY) -> None:
        return None

    def _year(self, effort: Floats, b_k: Floats) -> Year:
        return Year(effort, effort * b_k / self._b_k, b_k / self._curve.bmsy_k, b_k, b_k / self._b_k)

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
        self._harvest = np.minimum(catch_k / b_k, _MOST_HARVEST)
        self._b_k, self._catch_k = b_k, self._harvest * b_k
        self.effort_msy, self.msy = own["f_msy"] / self._harvest, own["f_msy"] * curve.bmsy_k / self._catch_k
        self.sigma, self.deviation, self.correlation = own["sigma"], np.zeros(replicates), correlation
        self.lifetime_years = _SETTLING / float(np.median(self._r))
        self.today = self._year(np.ones(replicates), b_k)

    def begin(self, gearing: Gearing = TODAY) -> Advance:
        b_k, removed_k = self._b_k, self._catch_k

        def advance(effort: Floats, catch: Floats, luck: Floats) -> Year:
            nonlocal b_k, removed_k
            b_k = self._curve.predicted(b_k, self._r, removed_k, _FLOOR) * luck
            needed = np.minimum(catch * self._b_k / b_k, _MOST_EFFORT)
            effort = np.where(np.isnan(catch), effort * gearing.effort.get(None, 1.0), needed)
            year = self._year(np.minimum(effort, _MOST_HARVEST / self._harvest), b_k)
            removed_k = year.catch * self._catch_k
            return year

        return advance

    def spr(self, effort: Floats, gearing: Gearing = TODAY) -> None:
        return None

    def _year(self, effort: Floats, b_k: Floats) -> Year:
        return Year(effort, effort * b_k / self._b_k, b_k / self._curve.bmsy_k, b_k, b_k / self._b_k)

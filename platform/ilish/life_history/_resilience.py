"""A stock's class of resilience, where none is loaded and published studies give its growth."""

import math
from collections.abc import Mapping

import numpy as np

from ilish import StockData
from ilish.life_history._borrowed import published
from ilish.life_history._resolve import resolve

Range = tuple[float, float]

FEW_YOUNG = "few_young"  # in a lender's `model`: sharks and the like recover slowly, however fast they grow

_CLASSES = ("very_low", "low", "medium", "high")
# The limits between them, in K and in the ages at maturity and at death. The lowest of the classes holds.
_GROWTH_K, _AGE_MATURITY, _MAX_AGE = (0.05, 0.15, 0.3), (10.0, 4.5, 1.5), (30.0, 10.0, 3.0)
_DRAWS = 2000


def resilience_chances(data: StockData) -> dict[str, float] | None:
    """The share of the life history's draws in each class. None if nothing was published."""
    if (prior := published(data, None)) is None or "growth_k" not in (known := resolve(data)):
        return None
    drawn = known.draws(np.random.default_rng(0), _DRAWS)
    places = np.digitize(drawn["growth_k"], _GROWTH_K)
    if "age_maturity" in drawn:
        places = np.minimum(places, np.digitize(drawn["age_maturity"], _AGE_MATURITY))
    if "m" in drawn:
        places = np.minimum(places, np.digitize(drawn.get("max_age", -math.log(0.01) / drawn["m"]), _MAX_AGE))
    if data.upstream[prior.method].model.get(FEW_YOUNG):
        places = np.minimum(places, _CLASSES.index("low"))
    return dict(zip(_CLASSES, (np.bincount(places, minlength=len(_CLASSES)) / _DRAWS).tolist(), strict=True))


def borrowed_r_range(data: StockData, by_class: Mapping[str, Range]) -> Range | None:
    """The log-uniform range with the mean and spread of the classes' ranges, mixed by their chances.

    So a sure class gives its own range, and a doubtful one a wider range, within those of all classes.
    """
    if (chances := resilience_chances(data)) is None:
        return None
    low, high = np.log([by_class[name] for name in chances]).T
    weights, centres = np.array(list(chances.values())), (low + high) / 2
    centre = float(weights @ centres)
    reach = math.sqrt(3 * weights @ ((centres - centre) ** 2 + (high - low) ** 2 / 12))
    ends = max(centre - reach, low.min()), min(centre + reach, high.max())
    return float(f"{math.exp(ends[0]):.3g}"), float(f"{math.exp(ends[1]):.3g}")

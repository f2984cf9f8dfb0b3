"""CMSY's estimates of r, k and MSY, which come from the upper half of the viable r."""

import math

import numpy as np

from ilish import Floats, IlishError, Quantity
from ilish_plugins._froese.settings import Range


def occupied_log_r(r: Floats, r_range: Range) -> Floats:
    """The midpoints of the bins of ln r that hold a viable pair."""
    log_r = np.log(r)
    reach = (r.max() - r_range[0]) / (r_range[1] - r_range[0])
    aim = 100 if reach > 0.8 else 50 if reach > 0.5 else 25 if reach > 0.3 else 12
    if not (rough := float(np.ptp(log_r)) / aim):
        return log_r[:1]
    unit = 10.0 ** math.floor(math.log10(rough))
    width = unit * next((step for most, step in ((1.4, 1), (2.8, 2), (7, 5)) if rough <= most * unit), 10)
    return (np.unique(np.floor(log_r / width)) + 0.5) * width


def estimate(r: Floats, k_t: Floats, r_range: Range) -> dict[str, Quantity]:
    """From each distinct viable pair."""
    middle, low, best, high = np.quantile(occupied_log_r(r, r_range), [0.5, 0.5125, 0.75, 0.9875])
    log_rk = np.log(r * k_t)[np.log(r) > middle]
    if log_rk.size < 2:
        raise IlishError(
            f"Only {r.size} pairs of r and k are viable, too few for an estimate. Widen the ranges of B/k."
        )
    mean, sd = log_rk.mean(), log_rk.std(ddof=1)
    return {
        "r": _from_logs(best, high - best),
        "k": _from_logs(mean - best, best - low + sd),
        "msy": _from_logs(mean - math.log(4), 1.96 * sd),
    }


def scaled(quantity: Quantity, factor: float) -> Quantity:
    return Quantity(
        **{name: factor * value for name, value in quantity.model_dump(exclude_none=True).items()}
    )


def _from_logs(centre: float, half_width: float) -> Quantity:
    return Quantity(
        estimate=math.exp(centre), q025=math.exp(centre - half_width), q975=math.exp(centre + half_width)
    )

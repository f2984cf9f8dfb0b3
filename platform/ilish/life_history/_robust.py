"""Tells the entry errors among pairs of measurements that should lie on a line."""

import math

import numpy as np
from numpy.typing import NDArray

from ilish import Floats

LEAST_PAIRS = 10
OUTLIER_SDS = 4.0
_MAD_TO_SD = 1.4826
_LEAST_LENGTH_RATIO = 1.2


def enough(log_lengths: Floats) -> bool:
    return len(log_lengths) >= LEAST_PAIRS and bool(np.ptp(log_lengths) >= math.log(_LEAST_LENGTH_RATIO))


def near_median_line(x: Floats, y: Floats, least_sd: float) -> NDArray[np.bool_]:
    """A start that errors cannot drag: the median slope between each fish and one half the sample longer."""
    half = len(x) // 2
    run, rise = x[-half:] - x[:half], y[-half:] - y[:half]
    residuals = y - np.median(rise[run > 0] / run[run > 0]) * x
    residuals -= np.median(residuals)
    return within(residuals, _MAD_TO_SD * float(np.median(np.abs(residuals))), least_sd)


def within(residuals: Floats, sd: float, least_sd: float) -> NDArray[np.bool_]:
    return np.abs(residuals) <= OUTLIER_SDS * max(sd, least_sd)

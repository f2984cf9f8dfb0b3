"""A noise-free catch with a known SPR, made by ageing fish. It shares no code with the model."""

from functools import cache
from typing import Any

import numpy as np
import polars as pl

from ilish import Result, StockData
from ilish_plugins.lbspr import Lbspr, LbsprSettings
from length_stocks import lengths, stock

LIFE = {"linf_cm": 100.0, "m_k": 1.5, "l50_cm": 60.0, "l95_cm": 68.0}
EXACT = {"linf_log_sd": 0, "m_k_log_sd": 0}


def _logistic(x: np.ndarray, at_50: float, at_95: float) -> np.ndarray:
    return 1 / (1 + 19 ** ((at_50 - x) / (at_95 - at_50)))


@cache
def population(f_m: float, m_k: float = 1.5, sl50: float = 45, dome_cm: float = np.inf) -> tuple[Any, ...]:
    """Lengths, the catch at each, and SPR, for Linf normal among fish and cut at two standard deviations."""
    scores, step = np.linspace(-2, 2, 81)[:, None], 0.004
    relative = 1 - np.exp(-np.arange(step / 2, 12 / m_k, step))
    length_cm, recruits = 100 * (1 + 0.1 * scores) * relative, np.exp(-(scores**2) / 2)
    kept = _logistic(length_cm, sl50, sl50 + 12) * np.exp(-((np.maximum(length_cm - 50, 0) / dome_cm) ** 2))

    def alive(z_k: np.ndarray) -> np.ndarray:
        return recruits * np.exp(-(np.cumsum(z_k, axis=1) - z_k / 2) * step)

    fished, unfished = (alive(m_k * (1 + rate * kept)) for rate in (f_m, 0))
    eggs = _logistic(100 * relative, 60, 68) * length_cm**3
    return length_cm, fished * kept, float(np.vdot(fished, eggs) / np.vdot(unfished, eggs))


def catch(
    f_m: float = 1.0, bin_cm: float = 2.0, fish: int = 5000, shape: tuple[float, ...] = (), **columns: Any
) -> pl.DataFrame:
    """The expected counts, which are fractional but stand for fish measured."""
    length_cm, caught, _ = population(f_m, *shape)
    first_cm = columns.pop("first_cm", 0.0)
    counts, _ = np.histogram(length_cm, np.arange(first_cm, 126, bin_cm), weights=caught)
    return lengths(fish * counts / counts.sum(), first_cm, bin_cm, **{"raised": False, **columns})


def fish(*samples: pl.DataFrame, **changes: Any) -> StockData:
    return stock(*(samples or [catch()]), **{**LIFE, **changes})


def fitted(data: StockData, seed: int = 1, **settings: Any) -> Result:
    return Lbspr().fit(data, LbsprSettings(**{"draws": 100, **settings}), seed)


def refusal(data: StockData, **settings: Any) -> str:
    return " ".join(Lbspr().missing(data, LbsprSettings(**settings)))

"""What a fit hands over so that its stock can be fished forward. See docs/methods/harvest_rules.md."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from statistics import NormalDist
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ilish._contract.errors import IlishError
from ilish._contract.result import Floats, Result, Row

_KEY = "population"
_KEPT_DRAWS = 63
_NEEDED = ("spr", "linf_cm", "m_k", "l50_cm", "l95_cm")
_USUAL = {"m_slope": 0.0, "growth_cv": 0.1, "lw_b": 3.0, "sigma_r": 0.4, "deviation": 0.0}
_NEEDED_BY_GEAR = ("f_k", "centre_cm", "rate")
_USUAL_BY_GEAR = {"normal": 0.0, "dome": 0.0, "right_rate": 0.0}
USUAL_GROWTH_K = 0.4
_STEEPNESS, _STEEPNESS_LOGIT_SD = 0.75, 0.8  # of (h - 0.2) / 0.8


@dataclass(frozen=True)
class Population:
    """Draws of one stock's biology, and of each fishing gear's F/K and curve, shaped (draws, gears).

    A gear's name is None where it stands for the whole fishery. With d = length - centre, its curve rises
    as 1 / (1 + exp(-rate d)), or if `normal` as exp(-rate d^2), and above the centre is multiplied by
    1 - dome + dome exp(-right_rate d^2). M is m_k K (L50 / length)^m_slope.
    """

    gears: list[str | None]
    stock: Mapping[str, Floats]
    by_gear: Mapping[str, Floats]
    members: Mapping[str, list[str]] = field(default_factory=dict)  # of each gear that pools several

    @classmethod
    def of(cls, gears: Mapping[str | None, Mapping[str, ArrayLike]], **stock: ArrayLike) -> Self:
        """Keeps a few draws, at even quantiles of `spr`. What is left out takes a usual value."""
        absent = [name for name in _NEEDED if name not in stock]
        absent += [
            name for name in _NEEDED_BY_GEAR if not gears or any(name not in own for own in gears.values())
        ]
        if absent:
            raise IlishError(f"A population needs {', '.join(absent)}.")
        count = np.size(stock["spr"])

        def spread(values: ArrayLike) -> Floats:
            return np.broadcast_to(np.asarray(values, dtype=np.float64), count)

        whole = cls(
            list(gears),
            {name: spread(values) for name, values in (_USUAL | stock).items()},
            {
                name: np.column_stack([spread({**_USUAL_BY_GEAR, **own}[name]) for own in gears.values()])
                for name in (*_NEEDED_BY_GEAR, *_USUAL_BY_GEAR)
            },
        )
        kept = whole.thinned(_KEPT_DRAWS)
        return kept if "steepness" in stock else kept.given(steepness=usual_steepness(len(kept)))

    @classmethod
    def in_result(cls, result: Result) -> Self | None:
        return cls.from_model(result.model)

    @classmethod
    def from_model(cls, model: Row) -> Self | None:
        if not (stored := model.get(_KEY)):
            return None
        stock, by_gear = (
            {name: np.array(values, dtype=np.float64) for name, values in stored[part].items()}
            for part in ("stock", "by_gear")
        )
        return cls(stored["gears"], stock, by_gear, stored.get("members", {}))

    def as_model(self) -> Row:
        """For `Result.model`."""
        rounded = np.vectorize(lambda value: float(f"{value:.4g}"))
        parts = {
            part: {name: rounded(values).tolist() for name, values in own.items()}
            for part, own in (("stock", self.stock), ("by_gear", self.by_gear))
        }
        return {_KEY: {"gears": self.gears, "members": dict(self.members), **parts}}

    def __len__(self) -> int:
        return len(self.stock["spr"])

    def given(self, **stock: ArrayLike) -> Self:
        added = {name: np.full(len(self), values, dtype=np.float64) for name, values in stock.items()}
        return replace(self, stock={**self.stock, **added})

    def thinned(self, most: int) -> Self:
        count = min(most, len(self))
        ranks = ((np.arange(count) + 0.5) / count * len(self)).astype(np.int64)
        return self.taken(np.argsort(self.stock["spr"], kind="stable")[ranks])

    def taken(self, draws: NDArray[np.int64]) -> Self:
        stock, by_gear = (
            {name: own[draws] for name, own in part.items()} for part in (self.stock, self.by_gear)
        )
        return replace(self, stock=stock, by_gear=by_gear)


def usual_steepness(count: int) -> Floats:
    """Even quantiles of the prior, in an order that ties them to nothing else."""
    centre = np.log((_STEEPNESS - 0.2) / (1 - _STEEPNESS))
    order = np.argsort(np.argsort((np.arange(count) * 0.6180339887 + 0.5) % 1))
    return np.asarray(0.2 + 0.8 / (1 + np.exp(-centre - _STEEPNESS_LOGIT_SD * normal_scores(count)[order])))


@cache
def normal_scores(count: int) -> Floats:
    return np.array([NormalDist().inv_cdf((rank + 0.5) / count) for rank in range(count)])

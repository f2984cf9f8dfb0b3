"""The shares of the catch that are mature, of optimal length, and larger still (Froese 2004)."""

from dataclasses import dataclass, replace
from typing import Generic, Self

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ilish import Floats
from ilish.biology.formulas import Number

BAND = (0.9, 1.1)  # the optimal lengths, as multiples of Lopt


@dataclass(frozen=True)
class Shares(Generic[Number]):
    p_mat: Number
    p_opt: Number
    p_mega: Number

    @property
    def p_obj(self) -> Number:
        return self.p_mat + self.p_opt + self.p_mega

    def by_name(self) -> dict[str, Number]:
        return {"p_mat": self.p_mat, "p_opt": self.p_opt, "p_mega": self.p_mega, "p_obj": self.p_obj}


@dataclass(frozen=True)
class Frequency:
    """Counts in bins of any widths, which need not share a grid. `counts` may have a row for each draw."""

    lower_cm: Floats
    width_cm: Floats
    counts: Floats

    @classmethod
    def of(cls, rows: pl.DataFrame) -> Self:
        bins = rows.group_by("length_cm", "bin_cm", maintain_order=True).agg(pl.sum("count"))
        return cls(*(bins[name].to_numpy() for name in ("length_cm", "bin_cm", "count")))

    def above(self, length_cm: ArrayLike) -> Floats:
        """The share of fish longer than each length. Fish are spread evenly within a bin."""
        beyond_cm = self.lower_cm + self.width_cm - np.asarray(length_cm)[..., None]
        longer = self.counts * np.clip(beyond_cm / self.width_cm, 0, 1)
        return np.asarray(longer.sum(axis=-1) / self.counts.sum(axis=-1))

    def each(self, l50_cm: ArrayLike, l_opt_cm: ArrayLike) -> Shares[Floats]:
        """The indicators for many pairs of lengths."""
        from_band, mega = (self.above(np.multiply(edge, l_opt_cm)) for edge in BAND)
        return Shares(self.above(l50_cm), from_band - mega, mega)

    def shares(self, l50_cm: float, l_opt_cm: float) -> Shares[float]:
        found = self.each(l50_cm, l_opt_cm)
        return Shares(float(found.p_mat), float(found.p_opt), float(found.p_mega))

    def resampled(self, fish: float, draws: int, rng: np.random.Generator) -> Self:
        """Bayesian bootstrap samples, as if this many independent fish had been measured."""
        shape = self.counts * fish / self.counts.sum()
        return replace(self, counts=rng.gamma(shape, size=(draws, len(shape))))

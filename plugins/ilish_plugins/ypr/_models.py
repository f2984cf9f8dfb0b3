"""The two models, each for many sets of parameters at once.

A parameter is a column with a row for each set. F has those rows, or one for all, and any columns.
"""

from collections.abc import Mapping
from typing import Protocol

import numpy as np

from ilish import Floats
from ilish.biology import formulas, growth
from ilish_plugins.ypr._settings import YprSettings

# linf_cm, growth_k, m, lw_b, l50_cm, l95_cm and lc_cm, and those of lw_a, lc95_cm and f that are known
Values = Mapping[str, Floats]

BINS_TO_LINF = 100
_SLACK_CM = 1e-9


class Model(Protocol):
    m: Floats

    def yield_and_biomass(self, f: Floats) -> tuple[Floats, Floats]:
        """Per recruit: in g, or without lw_a as shares of the weight at Linf."""

    def spr(self, f: Floats) -> Floats:
        """Spawning biomass over its value at F = 0."""


def build(values: Values, settings: YprSettings) -> Model:
    sets = np.broadcast_arrays(*values.values())
    columns = {name: np.reshape(column, (-1, 1)) for name, column in zip(values, sets, strict=True)}
    if settings.model == "beverton_holt":
        return BevertonHolt(columns, settings.recruit_length_cm)
    return ThompsonBell(columns, settings.recruit_length_cm, settings.bin_cm)


def _weight(values: Values, length_cm: Floats) -> Floats:
    lw_a = values["lw_a"] if "lw_a" in values else values["linf_cm"] ** -values["lw_b"]
    return formulas.weight_g(length_cm, lw_a, values["lw_b"])


class ThompsonBell:
    """One recruit followed through length bins (Sparre and Venema 1998). The last bin is a plus group."""

    def __init__(self, values: Values, recruit_cm: float, bin_cm: float | None) -> None:
        linf_cm, self.m = values["linf_cm"], values["m"]
        width_cm = np.full_like(linf_cm, bin_cm) if bin_cm else linf_cm / BINS_TO_LINF
        last = np.ceil((linf_cm - recruit_cm - _SLACK_CM) / width_cm - 0.5) - 1
        bins = np.arange(last.max() + 1)
        lower_cm = recruit_cm + width_cm * np.minimum(bins, last)  # spare bins repeat the plus group, empty
        middle_cm = lower_cm + width_cm / 2
        crossing = growth.crossing_time_k(linf_cm, lower_cm, lower_cm + width_cm)
        # 1 / H, the survival from M alone over half of the time in the bin.
        self._spared = np.where(bins < last, np.exp(-crossing * self.m / (2 * values["growth_k"])), 0.0)
        self._weight = _weight(values, np.where(bins < last, middle_cm, (lower_cm + linf_cm) / 2))
        self._mature = formulas.ogive(middle_cm, values["l50_cm"], values["l95_cm"])
        if "lc95_cm" in values:
            kept = formulas.ogive(middle_cm, values["lc_cm"], values["lc95_cm"])
        else:
            kept = (middle_cm >= values["lc_cm"] - _SLACK_CM).astype(np.float64)
        self.selected = kept / np.maximum(kept.max(axis=1, keepdims=True), 1e-300)

    def _by_bin(self, f: Floats) -> tuple[Floats, Floats]:
        """F and biomass, shaped (sets, values of F, bins)."""
        fishing = f[:, :, None] * self.selected[:, None]
        total = fishing + self.m[:, None]
        share, spared = fishing / total, self._spared[:, None]
        survival = np.maximum(spared * (spared - share) / (1 - share * spared), 0.0)
        deaths = -np.diff(np.cumprod(survival, axis=2), axis=2, prepend=1.0)
        return fishing, self._weight[:, None] * deaths / total

    def yield_and_biomass(self, f: Floats) -> tuple[Floats, Floats]:
        fishing, biomass = self._by_bin(f)
        return np.sum(fishing * biomass, axis=2), biomass.sum(axis=2)

    def spr(self, f: Floats) -> Floats:
        fished, unfished = (
            np.sum(self._by_bin(at)[1] * self._mature[:, None], axis=2) for at in (f, 0 * self.m)
        )
        return np.asarray(fished / unfished)


class BevertonHolt:
    """Knife-edge capture, with biomass counted above Lc alone (Beverton and Holt 1957)."""

    def __init__(self, values: Values, recruit_cm: float) -> None:
        linf_cm, lc_cm = values["linf_cm"], values["lc_cm"]
        self.m, self._growth_k, self._to_grow = values["m"], values["growth_k"], 1 - lc_cm / linf_cm
        reach_lc = ((linf_cm - lc_cm) / (linf_cm - recruit_cm)) ** (self.m / self._growth_k)
        self._scale = _weight(values, linf_cm) * reach_lc
        self._values, self._recruit_cm = values, recruit_cm

    def yield_and_biomass(self, f: Floats) -> tuple[Floats, Floats]:
        z, k, u = f + self.m, self._growth_k, self._to_grow
        biomass = self._scale * (1 / z - 3 * u / (z + k) + 3 * u**2 / (z + 2 * k) - u**3 / (z + 3 * k))
        return f * biomass, biomass

    def spr(self, f: Floats) -> Floats:
        """The formula has no maturity, so the same knife-edge fishery is followed through bins."""
        return ThompsonBell(self._values, self._recruit_cm, None).spr(f)

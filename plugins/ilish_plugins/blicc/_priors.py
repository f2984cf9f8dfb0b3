"""The parameters and their priors. Those on fishing are as fishblicc 1.0.0 sets them (Medley 2025)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ilish import Floats
from ilish_plugins.blicc._gears import Gear
from ilish_plugins.blicc._inputs import Inputs
from ilish_plugins.blicc._shapes import Reading

_KEPT_AT_LINF: dict[Reading, float] = {"flat": 0.999, "mild dome": 0.5}
_LEAST_FALL = 0.2  # of Linf, for a gear that peaks near it
_HELD_LOG_SD = 0.05


@dataclass(frozen=True)
class Parameter:
    """One element of theta with its normal prior. All but Linf are on the log scale."""

    kind: str
    mean: float
    sd: float
    gear: str | None = None
    period: int | None = None  # of an F before the last period's
    slope: float = 0.0  # of the prior's mean on ln Linf; `sd` includes what that adds

    @property
    def name(self) -> str:
        if self.period is not None:
            return f"{self.kind}[{self.gear}] in period {self.period + 1}"
        return self.kind if self.gear is None else f"{self.kind}[{self.gear}]"

    def natural(self, values: Floats) -> Floats:
        return np.array(values) if self.kind == "linf" else np.exp(values)

    def fitted(self, values: Floats) -> Floats:
        """The inverse of `natural`."""
        return values if self.kind == "linf" else np.log(values)


def parameters(inputs: Inputs, selectivity: Sequence[Sequence[float]], held: bool = False) -> list[Parameter]:
    """All of theta in order, given the prior medians of each gear's curve. `held` is the second reading."""
    biology, settings = inputs.biology, inputs.settings
    found = [
        Parameter("linf", biology.linf_cm, biology.linf_sd_cm),
        Parameter("galpha", -2 * math.log(settings.growth_cv), 0.25),
        Parameter("m_k", math.log(biology.m_k), biology.m_k_log_sd, slope=biology.m_k_slope),
        Parameter("nb_phi", math.log(100), 0.5),
    ]
    for gear, medians in zip(inputs.gears, selectivity, strict=True):
        if gear.catch_share:
            found.append(Parameter("f_k", math.log(biology.m_k * gear.catch_share), 2.0, gear.name))
        kinds = ("centre_cm", "rate", "right_rate")[: 3 if gear.curve == "double_normal" else 2]
        found += [
            Parameter(kind, math.log(median), 1.5, gear.name)
            for kind, median in zip(kinds, medians, strict=False)
        ]
        if held and gear.reading:
            fall_cm = max(biology.linf_cm - medians[0], _LEAST_FALL * biology.linf_cm)
            right_rate = -math.log(_KEPT_AT_LINF[gear.reading]) / fall_cm**2
            found[-1] = replace(found[-1], mean=math.log(right_rate), sd=_HELD_LOG_SD)
    if biology.l50_log_sd:
        found.append(
            Parameter("l50_cm", math.log(biology.l50_cm), biology.l50_log_sd, slope=biology.l50_slope)
        )
    latest = [parameter for parameter in found if parameter.kind == "f_k"]
    return found + [
        replace(f_k, period=period) for period in range(len(inputs.periods) - 1) for f_k in latest
    ]


def selectivity_medians(inputs: Inputs, gear: Gear, unfished: Floats) -> tuple[float, ...]:
    """Centre and rates from the quantiles of the counts over the unfished numbers.

    A gear with no sample borrows the other gears' counts.
    """
    grid = inputs.grid
    counts = gear.by_period.sum(axis=0) if gear.by_period.any() else inputs.by_period.sum(axis=(0, 1))
    ratio = counts / (unfished + 1 / grid.bins)
    cumulative = np.cumsum(ratio) / ratio.sum()
    l10 = float(grid.midpoints_cm[max(int(np.searchsorted(cumulative, 0.1)) - 1, 0)])
    l25, l50, l90 = grid.midpoints_cm[np.searchsorted(cumulative, [0.25, 0.5, 0.9], side="right")].tolist()

    def gap_cm(low: float, high: float) -> float:
        return max(high - low, grid.bin_cm)

    if gear.curve == "logistic":
        return l25, 0.5 * (2.252168 / gap_cm(l10, l25) + 0.378165 / gap_cm(l25, l90))
    if gear.curve == "normal":
        return l50, 16 / gap_cm(l10, l90) ** 2
    return l50, 4 / gap_cm(l10, l50) ** 2, 4 / gap_cm(l50, l90) ** 2

"""The parameters and their priors. Those on fishing are as fishblicc 1.0.0 sets them (Medley 2025)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ilish import Floats
from ilish.lengths import Grid
from ilish_plugins.blicc._curves import Term
from ilish_plugins.blicc._inputs import Inputs
from ilish_plugins.blicc._shapes import Reading

_KEPT_AT_LINF: dict[Reading, float] = {"flat": 0.999, "mild dome": 0.5}
_LEAST_FALL = 0.2  # of Linf, for a gear that peaks near it
_HELD_LOG_SD = 0.05
_CURVE_LOG_SD = 1.5


@dataclass(frozen=True)
class Parameter:
    """One element of theta with its normal prior. All but Linf are on the log scale."""

    kind: str
    mean: float
    sd: float
    gear: str | None = None  # or one of its further curves, as "gillnet #2"
    period: int | None = None  # of an F before the last period's
    slope: float = 0.0  # of the prior's mean on ln Linf; `sd` includes what that adds
    above: str | None = None  # the curve whose centre this one may not fall below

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


def parameters(inputs: Inputs, medians: Mapping[str, Sequence[float]], held: bool = False) -> list[Parameter]:
    """All of theta in order, given the prior medians of each curve. `held` is the second reading."""
    biology, settings = inputs.biology, inputs.settings
    found = [
        Parameter("linf", biology.linf_cm, biology.linf_sd_cm),
        Parameter("galpha", -2 * math.log(settings.growth_cv), 0.25),
        Parameter("m_k", math.log(biology.m_k), biology.m_k_log_sd, slope=biology.m_k_slope),
        Parameter("nb_phi", math.log(100), 0.5),
    ]
    readings = {gear.terms[0].name: gear.reading for gear in inputs.gears if held and gear.reading}
    for gear in inputs.gears:
        if gear.catch_share:
            found.append(Parameter("f_k", math.log(biology.m_k * gear.catch_share), 2.0, gear.name))
        for term in gear.terms:
            own = _of_curve(term, medians[term.name], readings.get(term.name), biology.linf_cm)
            if term.weight_name:
                own.append(Parameter("weight", math.log(term.weight), _CURVE_LOG_SD, term.weight_name))
            found += [parameter for parameter in own if parameter not in found]  # a shared curve comes once
    if biology.l50_log_sd:
        found.append(
            Parameter("l50_cm", math.log(biology.l50_cm), biology.l50_log_sd, slope=biology.l50_slope)
        )
    latest = [parameter for parameter in found if parameter.kind == "f_k"]
    return found + [
        replace(f_k, period=period) for period in range(len(inputs.periods) - 1) for f_k in latest
    ]


def _of_curve(
    term: Term, medians: Sequence[float], reading: Reading | None, linf_cm: float
) -> list[Parameter]:
    centre, rate, *right = (math.log(median) for median in medians)
    found = [
        Parameter("centre_cm", centre, _CURVE_LOG_SD, term.name, above=term.above),
        Parameter("rate", rate, _CURVE_LOG_SD, term.name),
    ]
    if reading:
        fall_cm = max(linf_cm - medians[0], _LEAST_FALL * linf_cm)
        right_rate = -math.log(_KEPT_AT_LINF[reading]) / fall_cm**2
        found.append(Parameter("right_rate", math.log(right_rate), _HELD_LOG_SD, term.name))
    elif term.curve == "double_normal":
        found.append(Parameter("right_rate", right[0], _CURVE_LOG_SD, term.name))
    return found


def curve_medians(inputs: Inputs, unfished: Floats) -> dict[str, tuple[float, ...]]:
    """The prior medians of each curve's centre and rates, from the counts of the gears that use it.

    In a mixture, a curve has the bins that lie nearest its stated centre. With no fish it borrows them all.
    """
    found = {}
    for term in {term.name: term for gear in inputs.gears for term in gear.terms}.values():
        counts = np.zeros(inputs.grid.bins)
        for gear in inputs.gears:
            users = gear.terms if term.centre_cm else gear.terms[:1]
            if any(other.name == term.name for other in users):
                counts += gear.by_period.sum(axis=0) * _nearest(term, gear.terms, inputs.grid.midpoints_cm)
        counts = counts if counts.any() else inputs.by_period.sum(axis=(0, 1))
        centre_cm, *rates = _from_quantiles(term, counts, unfished, inputs.grid)
        found[term.name] = (term.centre_cm or centre_cm, *rates)
    return found


def _nearest(term: Term, terms: Sequence[Term], lengths_cm: Floats) -> Floats:
    """1 at the lengths to which no other stated centre lies nearer."""
    if not term.centre_cm:
        return np.ones(len(lengths_cm))
    least_cm = np.min([np.abs(lengths_cm - other.centre_cm) for other in terms if other.centre_cm], axis=0)
    return np.where(np.abs(lengths_cm - term.centre_cm) <= least_cm, 1.0, 0.0)


def _from_quantiles(term: Term, counts: Floats, unfished: Floats, grid: Grid) -> tuple[float, ...]:
    """Centre and rates from the quantiles of the counts over the unfished numbers."""
    ratio = counts / (unfished + 1 / grid.bins)
    cumulative = np.cumsum(ratio) / ratio.sum()
    l10 = float(grid.midpoints_cm[max(int(np.searchsorted(cumulative, 0.1)) - 1, 0)])
    l25, l50, l90 = grid.midpoints_cm[np.searchsorted(cumulative, [0.25, 0.5, 0.9], side="right")].tolist()

    def gap_cm(low: float, high: float) -> float:
        return max(high - low, grid.bin_cm)

    if term.curve == "logistic":
        return l25, 0.5 * (2.252168 / gap_cm(l10, l25) + 0.378165 / gap_cm(l25, l90))
    if term.curve == "normal":
        return l50, 16 / gap_cm(l10, l90) ** 2
    return l50, 4 / gap_cm(l10, l50) ** 2, 4 / gap_cm(l50, l90) ** 2

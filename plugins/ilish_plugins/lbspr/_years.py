"""The fits by calendar year, as series and a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ilish import Check, Quantity, Row
from ilish_plugins.lbspr._checks import fit_checks
from ilish_plugins.lbspr._fitting import Fit

_NAMES = ("spr", "f_m", "sl50", "sl95")
_STATE_VARIANCE, _OBSERVATION_VARIANCE, _START_VARIANCE = 0.1, 1.0, 100.0


@dataclass(frozen=True)
class Year:
    fit: Fit
    quantities: dict[str, Quantity]

    @cached_property
    def faults(self) -> list[Check]:
        return [check for check in fit_checks(self.fit) if check.verdict == "fail" or check.lowers_grade]


def series(years: Mapping[int, Year]) -> dict[str, list[Row]]:
    """Each quantity as fitted and, given several years, smoothed."""
    found: dict[str, list[Row]] = {}
    for name in _NAMES if years else ():
        found[name] = [
            {"year": year, **one.quantities[name].model_dump(include={"estimate", "sd", "q025", "q975"})}
            for year, one in years.items()
        ]
        if len(years) > 1:
            values = smooth(list(years), [one.fit.estimates[name] for one in years.values()])
            found[f"{name}_smoothed"] = [
                {"year": year, "estimate": value} for year, value in zip(years, values, strict=True)
            ]
    return found


def table(years: Mapping[int, Year]) -> list[Row]:
    return [
        {
            "year": year,
            "fish": one.fit.counts.sum(),
            **one.fit.estimates,
            **{f"{name}_sampling_sd": (one.fit.sampling_sd or {}).get(name) for name in _NAMES},
            "doubts": " ".join(check.message for check in one.faults),
        }
        for year, one in years.items()
    ]


def smooth(years: Sequence[int], values: Sequence[float]) -> list[float]:
    """A Kalman filter on a random walk, then Rauch, Tung and Striebel's backward pass. Gaps add variance."""
    steps = [
        _STATE_VARIANCE * (year - before) for before, year in zip([years[0], *years], years, strict=False)
    ]
    mean, variance, means, variances = 0.0, _START_VARIANCE, [], []
    for step, value in zip(steps, values, strict=True):
        gain = (variance + step) / (variance + step + _OBSERVATION_VARIANCE)
        mean, variance = mean + gain * (value - mean), (1 - gain) * (variance + step)
        means.append(mean)
        variances.append(variance)
    for index in reversed(range(len(means) - 1)):
        gain = variances[index] / (variances[index] + steps[index + 1])
        means[index] += gain * (means[index + 1] - means[index])
    return means

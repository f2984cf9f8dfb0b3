"""The catch curve's assumptions, each tested as far as the data allow."""

from collections.abc import Mapping

from ilish import Check, Quantity, Verdict, percent, shortlist
from ilish_plugins.catch_curve._inputs import Inputs

Values = Mapping[str, float | None]

SUSTAINABLE_E = 0.5  # Gulland 1971
_ENOUGH_BINS = 5
_RANGE_EFFECT = 0.2
_STRONG_SEASONS = 0.3
_ENOUGH_MONTHS = 6
_USABLE_WARN, _USABLE_FAIL = 0.9, 0.5


def fit_checks(inputs: Inputs, z: Quantity, values: Values, z_by_range: list[float]) -> list[Check]:
    """`z_by_range` starts with the Z of the range used."""
    doubts = {
        "slope": _flat(z),
        "range_effect": _range_effect(z_by_range),
        "negative_f": _negative_f(z_by_range[0], inputs.life["m"]),
        "selection": _selection(values),
        "dome_shaped": _domed(inputs),
        "seasonal_growth": _seasons(inputs.amplitude),
        "months": _months(inputs),
    }
    warnings = [Check(name=name, verdict="warn", message=text) for name, text in doubts.items() if text]
    return [_range(inputs, values), *warnings]


def _range(inputs: Inputs, values: Values) -> Check:
    bins, how = int(inputs.used.sum()), "as set" if inputs.settings.fit_range_cm else "chosen automatically"
    message = (
        f"The line fits {bins} bins from {values['range_low_cm']:g} to {values['range_high_cm']:g} cm, {how}."
    )
    if bins >= _ENOUGH_BINS:
        return Check(name="fit_range", verdict="pass", message=message)
    return Check(name="fit_range", verdict="warn", message=f"{message} A sound slope takes {_ENOUGH_BINS}.")


def _flat(z: Quantity) -> str | None:
    if z.q025 is None or z.q025 > 0:
        return None
    return "The points scatter so widely that the 95% interval of Z includes zero. Measure more fish."


def _range_effect(z_by_range: list[float]) -> str | None:
    if max(abs(z / z_by_range[0] - 1) for z in z_by_range) <= _RANGE_EFFECT:
        return None
    return (
        f"Moving an end of the range by one bin gives Z from {min(z_by_range):.3g} to {max(z_by_range):.3g}."
    )


def _negative_f(z: float, m: float) -> str | None:
    if z >= m:
        return None
    return (
        f"Z = {z:.3g} is below M = {m:.3g}, so F is negative. Fishing is light, or else M is too high or "
        "Linf too low."
    )


def _selection(values: Values) -> str | None:
    lc_cm, start_cm = values["lc"], values["range_low_cm"]
    if lc_cm is None:
        return (
            "There is no length at first capture, which takes two or more bins below the range with a rising "
            "share kept. Measure the small fish in finer bins."
        )
    if start_cm is not None and lc_cm > start_cm:
        return (
            f"The length at first capture, {lc_cm:.3g} cm, lies above the start of a range that should be "
            "fully selected. The small fish do not follow one ogive: check the gears and fit_range_cm."
        )
    return None


def _domed(inputs: Inputs) -> str | None:
    if not inputs.domed:
        return None
    return (
        f"{shortlist(inputs.domed)} probably misses large fish, which inflates Z, F and E. Set only_gears "
        "to a gear that keeps them, if one was sampled."
    )


def _seasons(amplitude: float) -> str | None:
    if amplitude <= _STRONG_SEASONS:
        return None
    return f"Growth is seasonal (amplitude {amplitude:.2f}). The ages here ignore that, which biases Z."


def _months(inputs: Inputs) -> str | None:
    months = inputs.samples.rows["date"].dt.month().n_unique()
    if months >= _ENOUGH_MONTHS:
        return None
    return (
        f"The samples cover {months} of the year's 12 months, so single cohorts may shape the curve. Sample "
        "through the year."
    )


def draws_check(usable: float) -> Check:
    message = f"The curve gives a mortality in {percent(usable)} of the draws of growth."
    if usable >= _USABLE_WARN:
        return Check(name="growth_draws", verdict="pass", message=message)
    verdict: Verdict = "warn" if usable >= _USABLE_FAIL else "fail"
    message += " The rest leave too few bins or no fall, and the intervals omit them. Check Linf."
    return Check(name="growth_draws", verdict=verdict, message=message)


def exploitation_check(e: Quantity, chance: float) -> Check:
    above = e.estimate is not None and e.estimate > SUSTAINABLE_E
    message = (
        f"E = {e.estimate:.2f} is {'above' if above else 'not above'} Gulland's limit of {SUSTAINABLE_E}. "
        f"The chance that it is above is {percent(chance)}."
    )
    return Check(name="exploitation", verdict="warn" if above else "pass", message=message)

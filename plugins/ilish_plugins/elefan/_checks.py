"""When a growth curve deserves doubt, and when it must feed nothing else."""

from collections.abc import Mapping

import numpy as np

from ilish import Check, Floats, Result, Scenario, Verdict, shortlist
from ilish.biology import formulas
from ilish_plugins.elefan._inputs import Inputs

Curve = Mapping[str, float]

_RANGE_SETTINGS = {"linf": "linf_range_cm", "growth_k": "growth_k_range", "amplitude": "amplitude_range"}
_NEAR_END = 0.01
_ENOUGH_SAMPLES, _ENOUGH_YEARS, _ENOUGH_FISH = 6, 0.5, 30
_BEYOND_LINF = 1.1
_MOST_ABOVE_LINF = 0.1  # more than a spread of Linf among fish can explain, even with no fishing
_CHANCE_WARN, _CHANCE_FAIL = 0.025, 0.05
# Differences in phi prime are stated as the factor by which K differs at one Linf.
_FACTOR_WARN, _FACTOR_FAIL = 1.5, 3.0


def fit_checks(inputs: Inputs, curve: Curve) -> list[Check]:
    return [
        _coverage(inputs),
        *_thin_samples(inputs),
        *_range_ends(inputs, curve),
        *_large_fish(inputs, curve),
        *_against_loaded(inputs, curve),
    ]


def _coverage(inputs: Inputs) -> Check:
    years = (inputs.dates[-1] - inputs.dates[0]).days / 365.25
    message = f"The fit has {len(inputs.dates)} samples over {12 * years:.0f} months."
    if len(inputs.dates) >= _ENOUGH_SAMPLES and years >= _ENOUGH_YEARS:
        return Check(name="samples", verdict="pass", message=message)
    message += f" Following growth takes {_ENOUGH_SAMPLES} or more over half a year. Sample monthly."
    return Check(name="samples", verdict="warn", message=message)


def _thin_samples(inputs: Inputs) -> list[Check]:
    if (fish := np.median(inputs.counts.sum(axis=1))) >= _ENOUGH_FISH:
        return []
    message = f"Half of the samples hold {fish:.0f} fish or fewer, so most modes are chance. Measure more"
    several_a_month = len({day.replace(day=1) for day in inputs.dates}) < len(inputs.dates)
    message += ", or set by_month = true." if several_a_month else "."
    return [Check(name="thin_samples", verdict="warn", message=message)]


def _range_ends(inputs: Inputs, curve: Curve) -> list[Check]:
    checks = []
    for name, setting in _RANGE_SETTINGS.items():
        low, high = inputs.ranges[name]
        if low < high and min(curve[name] - low, high - curve[name]) <= _NEAR_END * (high - low):
            message = (
                f"{name} = {curve[name]:.3g} lies at an end of its range, {low:.3g} to {high:.3g}, so the "
                f"range may have set it. Check {setting}."
            )
            checks.append(Check(name=f"{name}_range", verdict="warn", message=message))
    return checks


def _large_fish(inputs: Inputs, curve: Curve) -> list[Check]:
    counts = inputs.counts.sum(axis=0)
    if (share := counts[inputs.grid.edges_cm >= curve["linf"]].sum() / counts.sum()) > _MOST_ABOVE_LINF:
        message = (
            f"{share:.0%} of the fish are longer than the fitted Linf of {curve['linf']:.3g} cm, so the "
            "curve has levelled off on a mode that stands still. Raise linf_range_cm, or load linf_cm and "
            "growth_k."
        )
        return [Check(name="large_fish", verdict="fail", message=message)]
    beyond = counts[inputs.grid.midpoints_cm > _BEYOND_LINF * curve["linf"]].sum()
    if not beyond:
        return []
    message = (
        f"{beyond:,.0f} fish exceed the Linf of {curve['linf']:.3g} cm by over {_BEYOND_LINF - 1:.0%}. "
        "Linf may be too low, and mortality with it."
    )
    return [Check(name="large_fish", verdict="warn", message=message)]


def _against_loaded(inputs: Inputs, curve: Curve) -> list[Check]:
    linf_cm, growth_k = inputs.loaded.linf_cm, inputs.loaded.growth_k
    if not linf_cm or not growth_k:
        return []
    loaded = formulas.phi_prime(linf_cm, growth_k)
    message = (
        f"Phi prime is {curve['phi_prime']:.2f}, against {loaded:.2f} from the loaded Linf and K. "
        "Other methods take the loaded values."
    )
    apart = 10 ** abs(curve["phi_prime"] - loaded) > _FACTOR_WARN
    return [Check(name="loaded_growth", verdict="warn" if apart else "pass", message=message)]


def window_checks(curve: Curve, scenarios: Mapping[str, Scenario]) -> list[Check]:
    found = (item.quantities["phi_prime"].estimate for item in scenarios.values() if not item.fault)
    others = [phi for phi in found if phi is not None]
    if not others:
        return []
    factor = 10 ** max(abs(phi - curve["phi_prime"]) for phi in others)
    message = f"A moving average two bins wider or narrower changes growth by a factor of up to {factor:.2f}."
    return [Check(name="moving_average", verdict=_verdict(factor, _FACTOR_WARN, np.inf), message=message)]


def progression_check(chance: float, domed: list[str]) -> Check:
    verdict = _verdict(chance, _CHANCE_WARN, _CHANCE_FAIL)
    if verdict == "pass":
        message = f"The modes move as growth would move them: shuffled dates score lower (p = {chance:.3f})."
        return Check(name="modal_progression", verdict=verdict, message=message)
    how = "barely show" if verdict == "warn" else "do not show"
    message = f"The samples {how} growth: shuffled dates can score as well (p = {chance:.3f})."
    if domed:
        message += f" {shortlist(domed)} may take the same sizes in every month."
    message += " Sample small fish monthly with a fine mesh, or load linf_cm and growth_k."
    return Check(name="modal_progression", verdict=verdict, message=message)


def spread_check(draws: Floats, estimate: float) -> Check:
    """A best curve that the refits do not find again is as doubtful as refits that scatter."""
    low, high = np.quantile(draws, [0.1, 0.9], method="nearest")
    factor = 10 ** (max(high, estimate) - min(low, estimate))
    message = (
        f"Phi prime is {estimate:.2f}, and from {low:.2f} to {high:.2f} in 80% of refits to redrawn counts: "
        f"a factor of {factor:.2f} in K and in mortality."
    )
    verdict = _verdict(factor, _FACTOR_WARN, _FACTOR_FAIL)
    if verdict != "pass":
        message += " Measure more fish each month, or load linf_cm and growth_k."
    return Check(name="growth_spread", verdict=verdict, message=message)


def overruled(inputs: Inputs, result: Result) -> Result:
    """With `accept_poor_fit`, each failure becomes a warning that costs a grade wherever it is carried."""
    if not inputs.settings.accept_poor_fit:
        return result
    checks = [
        Check(
            name=check.name,
            verdict="warn",
            message=f"Accepted by accept_poor_fit: {check.message}",
            lowers_grade=True,
        )
        if check.verdict == "fail"
        else check
        for check in result.checks
    ]
    return result.model_copy(update={"checks": checks})


def _verdict(value: float, warn_above: float, fail_above: float) -> Verdict:
    return "fail" if value > fail_above else "warn" if value > warn_above else "pass"

"""Tests of a finished fit."""

from collections.abc import Mapping

import numpy as np

from ilish import Check, Floats, Verdict, shortlist
from ilish.lengths import MISPLACED_FAIL, MISPLACED_WARN, collapse_checks, gear_position_check, misplaced_fish
from ilish_plugins.lbspr._fitting import Fit

_HIGH_SL50 = 0.85  # of Linf
_HIGH_F_M, _NO_F_M = 5.0, 0.01
_OVERSIZE_LOWERS, _OVERSIZE_FAILS = 0.01, 0.1


def status_checks(fit: Fit, draws: Mapping[str, Floats]) -> list[Check]:
    """The checks on the fit behind the status."""
    grid = fit.inputs.grid
    largest_cm = grid.edges_cm[fit.counts > 0][-1] + grid.bin_cm
    return [
        *fit_checks(fit),
        gear_position_check({"the fishery": draws["sl50"]}, largest_cm),
        _precision(fit, draws["spr"]),
        *collapse_checks(fit.estimates["spr"]),
        *_bin_rule(fit),
    ]


def fit_checks(fit: Fit) -> list[Check]:
    """The checks that need no draws, which each year's fit gets too."""
    return [_hessian(fit), _fit_to_data(fit), *_oversize(fit), *_late_selection(fit), *_f_m(fit)]


def year_checks(faults: Mapping[int, list[Check]]) -> list[Check]:
    """A year's fit gives no status, so its faults cost no grade."""
    years = [str(year) for year, checks in faults.items() if checks]
    message = f"The fits to {shortlist(years, most=10)} alone raise doubts, which the table of years names."
    return [Check(name="years", verdict="warn", message=message)] if years else []


def _hessian(fit: Fit) -> Check:
    if fit.sampling_sd:
        return Check(name="convergence", verdict="pass", message="The search reached a clear best fit.")
    message = (
        "The Hessian is not positive definite: F/M or the width of the selectivity lies at a bound, or the "
        "data do not fix it. The intervals come from refits and do not use the Hessian."
    )
    return Check(name="convergence", verdict="warn", message=message)


def _fit_to_data(fit: Fit) -> Check:
    share = float(misplaced_fish(fit.counts, fit.expected()) / fit.counts.sum())
    message = f"Beyond chance, the fit puts {share:.0%} of the fish in the wrong length bin."
    if share <= MISPLACED_WARN:
        return Check(name="fit_to_data", verdict="pass", message=message)
    message += " Sample all seasons and sizes evenly, and check Linf."
    verdict: Verdict = "fail" if share > MISPLACED_FAIL else "warn"
    return Check(name="fit_to_data", verdict=verdict, message=message, lowers_grade=True)


def _oversize(fit: Fit) -> list[Check]:
    longest_cm = fit.inputs.longest_cm(fit.inputs.life["linf_cm"])
    share = float(fit.counts[fit.inputs.grid.edges_cm >= longest_cm].sum() / fit.counts.sum())
    if not share:
        return []
    message = (
        f"{100 * share:.2g}% of the fish are longer than the model allows ({longest_cm:.3g} cm), and the fit "
        "ignores them. Too low a Linf makes a stock look healthy: check it and the length type."
    )
    verdict: Verdict = "fail" if share > _OVERSIZE_FAILS else "warn"
    return [
        Check(name="oversize_fish", verdict=verdict, message=message, lowers_grade=share > _OVERSIZE_LOWERS)
    ]


def _late_selection(fit: Fit) -> list[Check]:
    sl50_cm, linf_cm = fit.estimates["sl50"], fit.inputs.life["linf_cm"]
    if sl50_cm <= _HIGH_SL50 * linf_cm:
        return []
    message = (
        f"SL50 is {sl50_cm:.3g} cm, or {sl50_cm / linf_cm:.0%} of Linf, so most fish would never be caught "
        "and SPR may be far too high. Check Linf, and sample all sizes in the catch."
    )
    return [Check(name="late_selection", verdict="warn", message=message, lowers_grade=True)]


def _f_m(fit: Fit) -> list[Check]:
    f_m = fit.estimates["f_m"]
    if f_m > _HIGH_F_M:
        message = f"F/M is {f_m:.3g}. Above {_HIGH_F_M:g}, suspect a domed gear or too high a Linf."
        return [Check(name="high_f_m", verdict="warn", message=message, lowers_grade=True)]
    if f_m < _NO_F_M:
        message = (
            "F/M is zero: the sample has as many large fish as an unfished stock would, or more. "
            "Suspect too low a Linf, or too high an M/K."
        )
        return [Check(name="no_fishing", verdict="warn", message=message, lowers_grade=True)]
    return []


def _precision(fit: Fit, spr: Floats) -> Check:
    settings = fit.inputs.settings
    low, median, high = np.quantile(spr, [0.1, 0.5, 0.9])
    message = (
        f"With the errors in the life history and the sample, SPR is {low:.0%} to {high:.0%} (80% interval)."
    )
    thresholds = (settings.spr_limit, settings.spr_target)
    if low < settings.spr_limit and high > settings.spr_target:
        message += " That spans both the limit and the target."
    elif any((fit.estimates["spr"] < level) != (median < level) for level in thresholds):
        message += (
            f" The best fit ({fit.estimates['spr']:.1%}) and the median of the draws ({median:.1%}), which "
            "gives the status, lie on either side of a threshold."
        )
    else:
        return Check(name="precision", verdict="pass", message=message)
    message += " Better values of Linf and M/K would narrow it most."
    return Check(name="precision", verdict="warn", message=message, lowers_grade=True)


def _bin_rule(fit: Fit) -> list[Check]:
    if fit.inputs.settings.bin_rule == "midpoint":
        return []
    message = 'The R package\'s binning overstates SPR. Set bin_rule = "midpoint" for advice.'
    return [Check(name="bin_rule", verdict="warn", message=message, lowers_grade=True)]

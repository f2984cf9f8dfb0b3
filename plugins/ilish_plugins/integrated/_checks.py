"""Tests of a finished fit: does it match the data, and did it have to leave its priors to do so?"""

import numpy as np

from ilish import Check, Floats, Row, Verdict, shortlist
from ilish.lengths import MISPLACED_FAIL, MISPLACED_WARN, misplaced_fish
from ilish_plugins.integrated import _layout as at
from ilish_plugins.integrated._posterior import Posterior

_SHIFT_WARN_SDS, _SHIFT_FAIL_SDS = 2.5, 4.0
_CATCH_WARN_SDS = 3.0
_INDEX_WARN_SD = 0.45
_PRIOR_WIDTH_WARN = 0.9
_NAMES = {
    at.LINF: "Linf",
    at.GROWTH_K: "K",
    at.M: "M",
    at.GROWTH_CV: "the CV of length",
    at.STEEPNESS: "steepness",
}


def length_check(posterior: Posterior) -> Check:
    """Years are pooled, since a year's own misfit is mostly its sampling."""
    model = posterior.model
    by_gear = np.equal.outer(np.arange(len(model.inputs.gears)), model.integers.sample_gear)
    counts, expected = by_gear @ model.reals.counts, by_gear @ posterior.expected_counts.mean(axis=0)
    misplaced = misplaced_fish(counts, expected)
    overall, shares = misplaced.sum() / counts.sum(), misplaced / counts.sum(axis=1)
    message = f"Beyond chance, the fit puts {overall:.0%} of the fish in the wrong length class"
    message += (
        f" ({shares.max():.0%} for {model.inputs.gears[shares.argmax()].name})." if len(shares) > 1 else "."
    )
    if shares.max() <= MISPLACED_WARN:
        return Check(name="fit_to_lengths", verdict="pass", message=message)
    verdict: Verdict = "fail" if overall > MISPLACED_FAIL else "warn"
    message += " Sample all seasons and sizes evenly, and check the gear's shape."
    return Check(name="fit_to_lengths", verdict=verdict, message=message, lowers_grade=True)


def catch_check(posterior: Posterior, scale_t: Floats) -> Check:
    reals, span = posterior.model.reals, posterior.model.integers.f_span
    fitted_t = np.bincount(span, np.median(posterior.draws.catch * scale_t[:, None], axis=0))
    known = np.diag(reals.catch_precision) > 0
    gaps = np.log(fitted_t[known]) - reals.log_catch[known]
    misses = np.abs(gaps) / np.sqrt(np.diag(np.linalg.inv(reals.catch_precision[np.ix_(known, known)])))
    message = f"The fitted catch is within {np.abs(np.expm1(gaps)).max():.0%} of that reported."
    if misses.max() <= _CATCH_WARN_SDS:
        return Check(name="fit_to_catch", verdict="pass", message=message)
    year = posterior.model.inputs.history.years[np.searchsorted(span, np.flatnonzero(known)[misses.argmax()])]
    message += f" The model cannot follow the catch around {year}. Check it for a change in reporting."
    return Check(name="fit_to_catch", verdict="warn", message=message, lowers_grade=True)


def index_table(posterior: Posterior) -> list[Row]:
    """`trend` is the yearly drift of ln (observed / fitted)."""
    inputs, rows = posterior.model.inputs, []
    for place, index in enumerate(inputs.indices):
        residuals = np.log(index.values / np.median(posterior.fitted_index(place), axis=0))
        rows.append(
            {
                "index": index.name,
                "follows": "the whole fishery" if index.gear is None else inputs.gears[index.gear].name,
                "years": index.years.size,
                "residual_sd": float(residuals.std()),
                "trend": float(np.polyfit(index.years - index.years[0], residuals, 1)[0]),
            }
        )
    return rows


def index_checks(table: list[Row]) -> list[Check]:
    if not table:
        return []
    if poor := [row["index"] for row in table if row["residual_sd"] > _INDEX_WARN_SD]:
        message = (
            f"These miss the fit by a log sd over {_INDEX_WARN_SD}, and weigh little: {shortlist(poor, 8)}."
        )
        return [Check(name="fit_to_indices", verdict="warn", message=message)]
    message = (
        f"The indices miss the fit by a log sd of at most {max(row['residual_sd'] for row in table):.2f}."
    )
    return [Check(name="fit_to_indices", verdict="pass", message=message)]


def prior_conflict_check(posterior: Posterior) -> Check:
    prior = posterior.model.prior
    shifts = {
        name: (np.median(posterior.values[:, place]) - prior.mean[place]) / prior.sd[place]
        for place, name in _NAMES.items()
    }
    name = max(shifts, key=lambda name: abs(shifts[name]))
    shift = abs(shifts[name])
    way = "up" if shifts[name] > 0 else "down"
    message = f"The data move {name} {shift:.1f} standard deviations {way} from its prior."
    if shift <= _SHIFT_WARN_SDS:
        return Check(name="prior_conflict", verdict="pass", message=message)
    message += (
        " Check that the life history belongs to this stock and length type, or state a wider cv for it."
    )
    verdict: Verdict = "fail" if shift > _SHIFT_FAIL_SDS else "warn"
    return Check(name="prior_conflict", verdict=verdict, message=message, lowers_grade=True)


def prior_dominance_check(spr: Floats, prior_spr: Floats) -> Check:
    """On the scale of ln F, where a shift alone does not look like a narrowing."""
    after, before = (
        np.ptp(np.log(1e-9 - np.log(np.quantile(values, [0.1, 0.9])))) for values in (spr, prior_spr)
    )
    share = after / before if before > 1e-6 else 0.0
    message = (
        f"The range of today's fishing pressure is {share:.0%} as wide as the priors alone would make it."
    )
    if share <= _PRIOR_WIDTH_WARN:
        return Check(name="prior_dominance", verdict="pass", message=message)
    message += " Measure more fish, state the gears' shapes, or load an index."
    return Check(name="prior_dominance", verdict="warn", message=message)

"""Splits one group's catch."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ilish import Check, Floats, IlishError, Quantity, Result, Row, StockData
from ilish.fishery import index_rows, year_spans
from ilish_plugins.apportion._charts import catch_chart, series_of, shares_chart
from ilish_plugins.apportion._gears import by_gear
from ilish_plugins.apportion._handed import About, Handed
from ilish_plugins.apportion._model import Shares, fit_shares
from ilish_plugins.apportion._settings import ApportionSettings
from ilish_plugins.apportion._sorted import OTHER, Sorted, owners, sorted_shares
from ilish_plugins.apportion._totals import Totals, totals_of

_BRIDGED_YEARS = 2  # between sorted years, a share this near to one counts as measured
_MOST_INDEX_CV, _LEAST_INDEX_YEARS = 0.3, 5
_UNSEEN_GEAR = "Unsampled gears"


@dataclass(frozen=True)
class Inputs:
    data: StockData
    settings: ApportionSettings
    totals: Totals
    seen: Sorted


def gather(data: StockData, settings: ApportionSettings, part: Result | None) -> Inputs:
    """`part` is the group's own part of a wider group. Raises IlishError, with the remedy."""
    if not (owner := owners(data)):
        raise IlishError(
            "There is nothing to split. That takes a catch under the group's name, and trips or hauls that "
            "were sorted to its members."
        )
    if part and not part.failures:
        data = replace(data, upstream={**data.upstream, "apportion": part})
    totals = totals_of(data, settings, owner)
    # Where every member has its own total, what is left is of species that the groups table lacks.
    all_reported = set.intersection(*(totals.reported.get(name, set()) for name in owner.values()))
    return Inputs(
        data, settings, totals, sorted_shares(data, owner, settings.members_complete and bool(all_reported))
    )


def split(inputs: Inputs, seed: int) -> Result:
    """C_sgy = identified catch + p_sgy x unidentified catch."""
    rng, totals, seen = np.random.default_rng(seed), inputs.totals, inputs.seen
    shares = fit_shares(seen, totals.years, inputs.settings, rng)
    gears = by_gear(inputs.data, totals, seen, inputs.settings.draws, rng)
    weights = np.exp(shares.log_draws - shares.log_draws.max(axis=1, keepdims=True), dtype=np.float64)
    imputed_t = weights * _sharing(inputs)[:, None]
    imputed_t *= (gears.catch_t / imputed_t.sum(axis=1))[:, None]
    identified_t = _identified_t(totals, seen.members)
    members_t = imputed_t.sum(axis=2) + identified_t
    rest_t = np.sum(list(totals.unidentified_t.values()), axis=0)
    whole_t = rest_t + identified_t.sum(axis=0)
    central_t = _central_t(imputed_t, rest_t)
    assumed = _assumed_years(totals, seen)
    checks = [*seen.checks, *gears.checks, *totals.checks, _years_check(seen, assumed)]
    about = About(
        group=inputs.data.stock,
        members=seen.members,
        sightings=seen.sightings,
        gears=[*seen.fishing_gears, _UNSEEN_GEAR],
        years=totals.years.tolist(),
        sorted_years=np.unique(seen.year).tolist(),
        assumed_years=assumed,
        indices=_indices(inputs, weights),
        concerns=[check.model_dump() for check in checks[:-1] if check.verdict == "warn"],
    )
    estimates_t = central_t.sum(axis=1) + identified_t
    series = series_of(about["years"], whole_t, members_t.sum(axis=1))
    result = Result(
        quantities=_quantities(shares, rest_t.sum() / whole_t.sum(), seen),
        labels={
            "imputed_share": "Share of the group's catch that is not identified",
            "members": "Members seen often enough to get a part",
            "gear_sd": "Sd of log shares between gears",
            "drift_sd": "Sd of their yearly drift",
        },
        headline=["imputed_share"],
        checks=checks,
        series={"catch": series},
        tables={"members": _members_table(about, estimates_t, members_t, identified_t)},
        charts=[shares_chart(about, estimates_t), catch_chart("The group's catch", series, [])],
    )
    return Handed(about, members_t, central_t, identified_t).into(result)


def _sharing(inputs: Inputs) -> Floats:
    """By member and year, 1 if it shares in the unidentified catch."""
    totals, complete = inputs.totals, inputs.settings.members_complete
    has_own = [np.isin(totals.years, list(totals.reported.get(name, ()))) for name in inputs.seen.members]
    return np.asarray(~(complete & np.array(has_own)), dtype=np.float64)


def _identified_t(totals: Totals, members: list[str]) -> Floats:
    found_t = np.zeros((len(members), totals.years.size))
    for name, own_t in totals.identified_t.items():
        found_t[members.index(name if name in members else OTHER)] += own_t
    return found_t


def _central_t(imputed_t: Floats, rest_t: Floats) -> Floats:
    """Medians, scaled to add up. Means would swell the rare members in the years that are least known."""
    median_t, mean_t = np.median(imputed_t.sum(axis=2), axis=0), imputed_t.mean(axis=0)
    median_t *= rest_t / np.maximum(median_t.sum(axis=0), 1e-300)
    return np.asarray(mean_t * (median_t / np.maximum(mean_t.sum(axis=1), 1e-300))[:, None])


def _assumed_years(totals: Totals, seen: Sorted) -> list[int]:
    gaps = np.abs(totals.years[:, None] - np.unique(seen.year)).min(axis=1)
    measured = (
        (gaps <= _BRIDGED_YEARS) & (totals.years >= seen.year.min()) & (totals.years <= seen.year.max())
    )
    return sorted({*totals.years[~measured].tolist(), *totals.assumed_years})


def _years_check(seen: Sorted, assumed: list[int]) -> Check:
    message = f"Catches were sorted in {year_spans(np.unique(seen.year).tolist())}."
    if not assumed:
        return Check(name="sorted_years", verdict="pass", message=message)
    message += f" The shares of {year_spans(assumed)} are carried from those, with an error that grows."
    return Check(name="sorted_years", verdict="warn", message=message)


def _indices(inputs: Inputs, weights: Floats) -> list[list[Row]]:
    """index_sy = the group's index x p_sy, with gears at fixed weights, where trips measured p_sy well."""
    seen, years, gears = inputs.seen, inputs.totals.years, len(inputs.seen.fishing_gears)
    rows = result.tables.get("indices", []) if (result := inputs.data.upstream.get("cpue")) else []
    rows = [row for row in rows if row["index"] == rows[0]["index"] and row["year"] in years]
    if not rows or not gears:
        return [[] for _ in seen.members]
    name, mix = f"{rows[0]['index']} x share of {inputs.data.stock}", seen.logged_kg / seen.logged_kg.sum()
    when = np.array([row["year"] for row in rows])
    value, cv = (np.array([row[column] or 0.0 for row in rows]) for column in ("value", "cv"))
    own = weights[:, :, :gears, np.searchsorted(years, when)]
    by_gear = np.median(own / own.sum(axis=1, keepdims=True), axis=0)
    worth = np.zeros(by_gear.shape)
    for cell in np.flatnonzero((seen.gear < gears) & np.isin(seen.year, when)):
        worth[:, seen.gear[cell], np.searchsorted(when, seen.year[cell])] = seen.worth[:, cell]
    share = np.einsum("g,sgy->sy", mix, by_gear)
    # By the samples alone: the model's own error is smaller, but only by leaning on other years.
    variance = np.einsum("g,sgy->sy", mix**2, by_gear / np.maximum(worth, 1 / by_gear))
    share_cv = np.sqrt(variance * (1 - share)) / share
    return [
        index_rows(name, when[good], (value * own)[good], np.hypot(cv, own_cv)[good])
        if (good := own_cv <= _MOST_INDEX_CV).sum() >= _LEAST_INDEX_YEARS
        else []
        for own, own_cv in zip(share, share_cv, strict=True)
    ]


def _quantities(shares: Shares, imputed: float, seen: Sorted) -> dict[str, Quantity]:
    found = {
        "imputed_share": imputed,
        "members": len(set(seen.members) - {OTHER}),
        "gear_sd": shares.sds.gear,
        "drift_sd": math.hypot(shares.sds.drift, shares.sds.gear_drift),
    }
    return {name: Quantity(estimate=value) for name, value in found.items()}


def _members_table(about: About, estimates_t: Floats, members_t: Floats, identified_t: Floats) -> list[Row]:
    low_t, high_t = np.quantile(members_t[..., -1], [0.1, 0.9], axis=0).tolist()
    rows = [
        {
            "member": name,
            "year": about["years"][-1],
            "catch_t": float(estimates_t[place, -1]),
            "q10": low_t[place],
            "q90": high_t[place],
            "imputed_share": float(1 - identified_t[place].sum() / (estimates_t[place].sum() or 1.0)),
            "sightings": about["sightings"][place],
        }
        for place, name in enumerate(about["members"])
    ]
    return [rows[place] for place in np.argsort(-estimates_t[:, -1], kind="stable")]

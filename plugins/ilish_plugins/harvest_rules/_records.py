"""What the assessor knows of a stock today, from its real records."""

from contextlib import suppress

import numpy as np
import polars as pl

from ilish import Floats, IlishError, Row, StockData
from ilish.fishery import indices
from ilish.fishery._catch import catch_series
from ilish.life_history import resolve
from ilish.operating import Known
from ilish.operating._aged import Aged
from ilish.operating._fishery import Fishery
from ilish_plugins.harvest_rules._settings import HarvestRulesSettings

_RECORD_YEARS = 40
_OLDEST_CATCH_YEARS = 3  # before the answers' last; an older catch is not today's
_RECENT_YEARS = 2


def known_of(data: StockData, settings: HarvestRulesSettings, model: Row, fishery: Fishery) -> Known:
    years = model["last_year"] + np.arange(1 - _RECORD_YEARS, 1)
    catch_t = _catch_t(data, settings, model, years)
    recent_t = catch_t[-1 - _OLDEST_CATCH_YEARS :]
    last_t = next((float(value) for value in recent_t[::-1] if np.isfinite(value)), None) or None
    records: Row = {"catch_t": last_t, "catch": catch_t / (last_t or np.nan), "index": _index(data, years)}
    if not isinstance(fishery, Aged):
        effort_msy = float(np.median(fishery.effort_msy))
        return Known(**records, growth_k=resolve(data).get("growth_k"), effort_target=effort_msy)
    own = {name: float(np.median(values)) for name, values in fishery.population.stock.items()}
    target = model["answers"].get("spr", {}).get("target", Known.spr_target)
    return Known(
        **records,
        mean_length_cm=_mean_lengths_cm(data, fishery.least_cm, years),
        lc_cm=fishery.least_cm,
        linf_cm=own["linf_cm"],
        l50_cm=own["l50_cm"],
        growth_k=own.get("growth_k"),
        spr_target=target,
        effort_target=float(np.median(fishery.effort_for(target))),
    )


def _catch_t(data: StockData, settings: HarvestRulesSettings, model: Row, years: Floats) -> Floats:
    """As a fit behind the answers counted it, or else by this method's own settings."""
    source = data.upstream[model["source"]]
    if rows := source.series.get("catch"):
        return _by_year({row["year"]: row["estimate"] for row in rows}, years)
    with suppress(IlishError):
        catch = catch_series(data, settings, carries_errors=True)
        return _by_year(dict(zip(catch.years.tolist(), catch.catch_t.tolist(), strict=True)), years)
    fitted = model.get("population", {}).get("stock", {}).get("catch_t")
    return _by_year({model["last_year"]: float(np.median(fitted))} if fitted else {}, years)


def _index(data: StockData, years: Floats) -> Floats:
    """The one with most of the last five years, and then the longest, over its latest values."""
    found = indices(data).filter(pl.col("value") > 0).partition_by("index")
    each = [_by_year(dict(own.select("year", "value").rows()), years) for own in found]
    each = [own for own in each if np.isfinite(own[-_RECENT_YEARS:]).any()]
    if not each:
        return _by_year({}, years)
    best = max(each, key=lambda own: (np.isfinite(own[-5:]).sum(), np.isfinite(own).sum()))
    return np.asarray(best / np.nanmean(best[-_RECENT_YEARS:]))


def _mean_lengths_cm(data: StockData, least_cm: float, years: Floats) -> Floats:
    middle_cm, count = pl.col("length_cm") + pl.col("bin_cm") / 2, pl.col("count")
    rows = data.table("lengths").filter(middle_cm >= least_cm, count > 0)
    means = rows.group_by(pl.col("date").dt.year()).agg(mean=(middle_cm * count).sum() / count.sum())
    return np.round(_by_year(dict(means.rows()), years), 6)  # a parallel sum may round either way


def _by_year(values: dict[int, float], years: Floats) -> Floats:
    return np.array([values.get(year, np.nan) for year in years.tolist()], dtype=np.float64)

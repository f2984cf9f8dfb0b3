"""Each cell's catch, boats x fishing days x activity x catch a day, and sums of cells with their errors."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy.sparse import csr_array
from scipy.special import ndtri, stdtrit

from ilish import Floats, Row
from ilish_plugins.raising._borrowing import Filled, fill, products
from ilish_plugins.raising._ratios import ratios
from ilish_plugins.raising._settings import RaisingSettings
from ilish_plugins.raising._survey import Survey

_QUANTILES = {"q025": 0.025, "q10": 0.1, "q90": 0.9, "q975": 0.975}
_ACTIVITY_SPREAD = 0.5  # activity differs between cells about half as much as catch rates do
_LONE_TRIP_CV2 = 0.99
_LEAST_FREEDOM, _MODEL_FREEDOM = 2.0, 10.0
_LEAST_SHARE = 0.8  # of the variance that independent cells would give
_DRAWS = 400


@dataclass(frozen=True)
class Totals:
    """Some sums of cells. `rows` has their keys, catch_t, cv, imputed_share and the intervals."""

    rows: pl.DataFrame
    covariance: Floats

    def draws_t(self, is_kept: pl.Series, rng: np.random.Generator) -> Floats:
        """Draws by totals. They are lognormal, with each total's 80% interval."""
        rows, at = self.rows.filter(is_kept), np.flatnonzero(is_kept)
        covariance = self.covariance[np.ix_(at, at)]
        sd = np.sqrt(np.diag(covariance))
        correlation = covariance / np.maximum(np.outer(sd, sd), 1e-300)
        np.fill_diagonal(correlation, 1.0)
        variances, axes = np.linalg.eigh(correlation)
        half = rng.normal(size=(_DRAWS // 2, at.size)) @ (axes * np.sqrt(np.maximum(variances, 0.0))) @ axes.T
        scores = np.vstack([half, -half]) / ndtri(0.9)
        low_t, high_t = rows["q10"].to_numpy(), rows["q90"].to_numpy()
        factor = np.sqrt(np.divide(high_t, low_t, out=np.ones(at.size), where=low_t > 0))
        draws: Floats = high_t * np.where(low_t > 0, factor ** (scores - 1), np.maximum(scores, 0.0) ** 2)
        return draws


@dataclass(frozen=True)
class Raised:
    """`cells` are the survey's, with activity, kg_a_day, catch_t, is_borrowed and lacks_activity."""

    cells: pl.DataFrame
    rate: Filled
    activity: Filled
    encounter_t: float  # what one day's sample with a catch adds to a total, on average

    def by(self, years: list[int], *key: str | pl.Expr) -> Totals:
        """The totals of these years' cells, grouped by year and `key`. Only whole years get covariances."""
        cells = self.cells.filter(pl.col("year").is_in(years))
        borrowed_t = pl.col("catch_t").filter("is_borrowed").sum()
        rows = cells.group_by("year", *key).agg(
            "cell", pl.col("catch_t").sum(), imputed_share=(borrowed_t / pl.col("catch_t").sum()).fill_nan(0)
        )
        rows = rows.sort(rows.columns[: 1 + len(key)])
        members = rows.select("cell").with_row_index().explode("cell", empty_as_null=False).to_numpy()
        thousands = self.cells["boat_days"].to_numpy() / 1000
        gain = np.zeros((rows.height, self.cells.height))
        gain[members[:, 0], members[:, 1]] = thousands[members[:, 1]]
        rate = self.rate.spread(gain * self.activity.value, is_joint=not key)
        activity = self.activity.spread(gain * self.rate.value, is_joint=not key)
        by_day = rate.by_day + activity.by_day  # a good day raises both
        covariance = products(by_day, by_day, is_joint=not key) + rate.rest + activity.rest
        by_cell, model = rate.by_cell + activity.by_cell, rate.model + activity.model
        # In a small sample, errors that cancel mostly do so by chance.
        variance = np.maximum(np.diag(covariance), _LEAST_SHARE * (by_cell.sum(axis=1) + model))
        variance += gain**2 @ (self.rate.ratios.variance * self.activity.ratios.variance)
        np.fill_diagonal(covariance, variance)
        freedom, encounter_t = (
            self._freedom(by_cell, model),
            np.where(gain.any(axis=1), self.encounter_t, 0.0),
        )
        columns = _intervals(rows["catch_t"].to_numpy(), np.sqrt(variance), freedom, encounter_t)
        return Totals(rows.drop("cell").with_columns(**columns).fill_nan(None), covariance)

    def _freedom(self, by_cell: Floats, model: Floats) -> Floats:
        """Satterthwaite's. An area's month is one part, as its gears are mostly sampled on the same days."""
        part = self.cells.select(pl.struct("area", "year", "month").rank("dense") - 1).to_series().to_numpy()
        own = np.ones(part.max() + 1)
        is_lent = self.rate.is_borrowed.to_numpy()
        np.maximum.at(own, part, np.where(is_lent, self.activity.ratios.freedom, self.rate.ratios.freedom))
        parts = by_cell @ csr_array((np.ones(part.size), part, np.arange(part.size + 1)))
        doubt = parts**2 @ (1 / own) + model**2 / _MODEL_FREEDOM
        freedom: Floats = (parts.sum(axis=1) + model) ** 2 / np.maximum(doubt, 1e-300)
        return np.clip(freedom, _LEAST_FREEDOM, 1e6)


def _intervals(catch_t: Floats, sd_t: Floats, freedom: Floats, encounter_t: Floats) -> Row:
    """Student's t on the log scale, where an unbiased estimate lies half its variance too low.

    A catch of 0 gets Jeffreys' upper limit for a count of none.
    """
    cv = np.divide(sd_t, catch_t, out=np.full(catch_t.size, np.nan), where=catch_t > 0)
    log_sd = np.sqrt(np.log1p(cv**2))
    return {"cv": cv} | {
        name: np.where(
            catch_t > 0,
            catch_t * np.exp(log_sd**2 / 2 + stdtrit(freedom, level) * log_sd),
            (level > 0.5) * encounter_t * ndtri((1 + level) / 2) ** 2 / 2,
        )
        for name, level in _QUANTILES.items()
    }


def raise_cells(survey: Survey, settings: RaisingSettings) -> Raised:
    cells, trips, counts = survey.cells, survey.trips, survey.activity
    days = pl.concat([trips["date"], counts["date"]]).unique().sort()
    about = ("cell", "gear", "date")
    sampled = trips.select(*about, top="kg", bottom="days", size=1.0)
    rate = fill(
        ratios(sampled, cells, days, lambda *_: _LONE_TRIP_CV2),
        cells,
        dict.fromkeys(survey.idle_gears, 0.0),
        1.0,
    )
    counted = counts.select(*about, top="boats_out", bottom="boats_seen", size="boats_seen")
    stated = {} if settings.activity is None else dict.fromkeys(survey.names, settings.activity)
    activity = fill(ratios(counted, cells, days, _binomial_cv2), cells, stated, _ACTIVITY_SPREAD)
    is_stated = pl.lit(bool(stated)) & ~pl.col("gear").is_in(counts["gear"].unique().implode())
    cells = cells.with_columns(
        activity=activity.value,
        kg_a_day=rate.value,
        catch_t=cells["boat_days"].to_numpy() * activity.value * rate.value / 1000,
        is_borrowed=rate.is_borrowed,
        lacks_activity=activity.is_borrowed & ~is_stated,
    )
    encounters = trips.filter(pl.col("kg") > 0).select("cell", "date").n_unique()
    sampled_t = float(cells.filter(~pl.col("is_borrowed"))["catch_t"].sum())
    return Raised(cells, rate, activity, sampled_t / max(encounters, 1))


def _binomial_cv2(share: float, boats: float) -> float:
    return (1 - share) / (share * boats) if share else 0.0

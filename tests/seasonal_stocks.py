"""Simulated fast-growing stocks, fished by effort in daily steps. They share no equation with the method."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from ilish import LifeHistory, StockData

FIRST_YEAR, K_T, _STEPS_A_MONTH = 2001, 10_000.0, 30
# F/Fmsy at even times over the series.
HISTORIES = {
    "depleted": (0.2, 0.8, 1.3, 1.6),
    "recovering": (0.3, 1.5, 1.5, 0.6),
    "developing": (0.1, 0.4, 0.8, 1.0),
    "light": (0.1, 0.1, 0.1, 0.1),
}


@dataclass(frozen=True)
class Truth:
    """`catch_t`, `index` and `b_k` have a row for each year and a column for each month."""

    r: float
    catch_t: np.ndarray
    index: np.ndarray
    b_k: np.ndarray
    b_bmsy: float  # over the last year
    f_fmsy: float
    msy_t: float


def simulate(seed=0, r=2.0, years=15, history="depleted", closed=(), sigma=0.2, cv=0.2, growth=0.0, wave=0.3):
    rng, days = np.random.default_rng(seed), 12 * _STEPS_A_MONTH
    angle = 2 * np.pi * (np.arange(days) + 0.5) / days
    effort = np.exp(0.5 * np.cos(angle)) * ~np.isin(np.arange(days) // _STEPS_A_MONTH + 1, closed)
    effort, pace = effort / effort.mean(), np.exp(growth * np.sin(angle))
    rate = r * pace / pace.mean()
    f = (
        r
        / 2
        * np.interp(np.linspace(0, 3, years), range(4), HISTORIES[history])
        * rng.lognormal(0, 0.1, years)
    )
    b_k, now = np.empty((years, days)), 1 - f[0] / r
    change = rate - f[:, None] * effort + sigma * np.sqrt(days) * rng.standard_normal(b_k.shape)
    for year, changes in enumerate(change.tolist()):
        for day, (own, crowding) in enumerate(zip(changes, rate.tolist(), strict=True)):
            b_k[year, day] = now = now * 2.718281828459045 ** ((own - crowding * now) / days)
    catch_t = _months(K_T * f[:, None] * effort * b_k) / 12 * rng.lognormal(0, 0.1, (years, 1))
    seen = _months(b_k * np.exp(wave * np.sin(angle + 1))) * rng.lognormal(0, cv, (years, 12))
    catch_t *= rng.lognormal(-0.005, 0.1, catch_t.shape)  # each month's own sampling error
    f_msy, msy_t, at_msy = _steady_peak(r, rate, effort)
    b_bmsy = float(np.exp(np.log(b_k[-1] / at_msy).mean()))
    return Truth(r, catch_t, 50 * seen, _months(b_k), b_bmsy, f[-1] / f_msy, msy_t)


def _months(daily):
    return daily.reshape(len(daily), 12, _STEPS_A_MONTH).mean(axis=2)


def _steady_peak(r, rate, effort):
    f, days = r * np.linspace(0.35, 0.65, 61), len(rate)
    now, cycle = 1 - f / r, np.empty((days, len(f)))
    for _ in range(int(2 + 8 / r)):
        for day in range(days):
            cycle[day] = now = now * np.exp((rate[day] * (1 - now) - f * effort[day]) / days)
    yield_t = K_T * f * (effort @ cycle) / days
    return f[yield_t.argmax()], yield_t.max(), cycle[:, yield_t.argmax()]


def by_month(values, name):
    """Rows of year, month and `name`, without the months that are NaN."""
    years, months = np.nonzero(~np.isnan(values))
    columns = {"year": years + FIRST_YEAR, "month": months + 1, name: values[years, months]}
    return pl.DataFrame(columns, schema_overrides={"year": pl.Int32, "month": pl.Int32})


def stock(truth, monthly=None, yearly=None, index=None, resilience="high", **more):
    """`monthly` and `index` stand in for the truth's. `yearly` is by default the sum of its months."""
    yearly = truth.catch_t.sum(axis=1) if yearly is None else np.asarray(yearly)
    labels = {"stock": pl.lit("s"), "fleet": pl.lit(None, pl.String)}
    totals = pl.DataFrame({"year": FIRST_YEAR + np.arange(len(yearly)), "catch_t": yearly}).drop_nans()
    values = by_month(truth.index if index is None else index, "value")
    tables = {
        "catch": totals.with_columns(**labels),
        "catch_by_month": by_month(truth.catch_t if monthly is None else monthly, "catch_t").with_columns(
            **labels
        ),
        "index": values.with_columns(stock=pl.lit("s"), index=pl.lit("cpue"), cv=pl.lit(0.15)),
    }
    return StockData("s", tables, LifeHistory(resilience=resilience), **more)

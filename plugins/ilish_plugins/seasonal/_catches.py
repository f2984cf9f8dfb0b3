"""A stock's catch in every month: each year's total, split as its months were reported."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ilish import Check, Floats, IlishError, StockData
from ilish.fishery import AnnualCatch, annual_catch, year_spans
from ilish.fishery._catch import counting
from ilish_plugins.seasonal._model import MONTHS, Catches
from ilish_plugins.seasonal._settings import SeasonalSettings

_FITTINGS = 30
_MOST_FILLED = 0.5  # of a year's catch
_DOUBTFUL_FILL = 0.1
_CLOSURE = 0.25  # of a month's usual catch, under which fishing is taken to have been stopped

Report = tuple[int, int, float | None]  # year, month and tonnes


@dataclass(frozen=True)
class MonthlyCatch:
    """`catch_t` runs from January of the first year, through the whole years and any months of the next."""

    annual: AnnualCatch
    catch_t: Floats
    is_split: NDArray[np.bool_]  # by whole year: its months were reported, and not assumed
    checks: list[Check]

    def in_steps(self, seasons: int, log_sd: Floats) -> Catches:
        """Up to the last whole step. `log_sd` is that of each whole year's true catch."""
        size = MONTHS // seasons
        months = len(self.catch_t) // size * size
        catch_t = np.pad(self.catch_t[:months], (0, -months % MONTHS)).reshape(-1, MONTHS)
        is_past = np.arange(catch_t.size).reshape(catch_t.shape) < months
        is_ordinary = is_past & (catch_t >= _CLOSURE * np.outer(*_levels_and_shares(catch_t, is_past)))
        level_t, shares = _levels_and_shares(catch_t, is_ordinary)
        is_split = np.append(self.is_split, True)[: len(catch_t)]
        usual_t = np.where(is_ordinary & is_split[:, None], np.outer(level_t, shares), catch_t)
        by_step = (own.reshape(-1, size).sum(axis=1)[: months // size] for own in (catch_t, usual_t))
        return Catches(
            next(by_step), next(by_step), level_t, is_split, np.append(log_sd, log_sd[-1])[: len(catch_t)]
        )


def made_months(data: StockData) -> list[Report]:
    """From the last method that gives any, as a share of a group's catch comes before a raised sample."""
    tables = (data.upstream[name].tables for name in ("apportion", "raising") if name in data.upstream)
    rows = next((own["monthly_catches"] for own in tables if own.get("monthly_catches")), [])
    return [(row["year"], row["month"], row["catch_t"]) for row in rows]


def monthly_catch(data: StockData, settings: SeasonalSettings) -> MonthlyCatch:
    """Loaded months are tonnes. Another method's give only the shape of a year, since loaded totals win."""
    annual = annual_catch(data, settings)
    total_t, filled_t, loaded_t, later_t = _loaded(data, settings, annual)
    split_t = loaded_t.copy()
    if reports := made_months(data):
        made_t, _, made_later_t = _completed(_grid(reports, annual), settings.closed_months)
        is_made = (loaded_t.sum(axis=1) == 0) & (made_t.sum(axis=1) > 0)
        split_t[is_made] = made_t[is_made] * (total_t / np.maximum(made_t.sum(axis=1), 1e-300))[is_made, None]
        later_t = made_later_t * total_t[-1] / made_t[-1].sum() if is_made[-1] else later_t
    is_split = split_t.sum(axis=1) > 0
    usual = _usual_shares(split_t[is_split], settings.closed_months)
    catch_t = split_t + np.outer(np.maximum(total_t - split_t.sum(axis=1), 0), usual)
    later_t = later_t if settings.covers(annual.last_year + 1) else later_t[:0]
    checks = [
        _split_check(annual.years[~is_split & (total_t > 0)].tolist(), bool(is_split.any()), settings),
        *_gap_checks(annual, filled_t / np.maximum(total_t, 1e-300)),
    ]
    return MonthlyCatch(
        replace(annual, catch_t=total_t),
        np.concatenate([catch_t.ravel(), later_t]),
        is_split,
        checks,
    )


def _loaded(
    data: StockData, settings: SeasonalSettings, annual: AnnualCatch
) -> tuple[Floats, Floats, Floats, Floats]:
    """Each year's total and the part of it that fills gaps, the loaded months, and those of the next year.

    Only the fleets and members that are in a year's total count, so that none is counted twice.
    """
    counted = counting(data, settings).counted.sources
    loaded_t, filled_t, laters_t = np.zeros((len(annual.years), MONTHS)), np.zeros(len(annual.years)), []
    sources = data.table("catch_by_month").sort("stock", "fleet").partition_by("stock", "fleet", as_dict=True)
    for (stock, fleet), rows in sources.items():
        grid_t = _grid(rows.select("year", "month", "catch_t").rows(), annual)
        months_t, gaps_t, later_t = _completed(grid_t, settings.closed_months)
        counts = np.array([(stock, fleet or "") in counted.get(year, ()) for year in annual.years.tolist()])
        loaded_t += months_t * counts[:, None]
        filled_t += gaps_t * counts
        laters_t += [later_t] if counts[-1] and months_t[-1].any() else []
    total_t = annual.catch_t + filled_t
    known = min((len(later_t) for later_t in laters_t), default=0)
    later_t = sum((own[:known] for own in laters_t), np.zeros(known))
    # Fleets that report by the year are taken to keep their share.
    return total_t, filled_t, loaded_t, later_t * (total_t[-1] / loaded_t[-1].sum() if known else 1.0)


def _grid(reports: Iterable[Report], annual: AnnualCatch) -> Floats:
    """Tonnes by year and month, with a row for the year after the last. NaN where none is reported."""
    grid_t = np.full((len(annual.years) + 1, MONTHS), np.nan)
    for year, month, catch_t in reports:
        if catch_t is not None and annual.first_year <= year <= annual.last_year + 1:
            place = year - annual.first_year, month - 1
            grid_t[place] = np.nan_to_num(grid_t[place]) + catch_t
    return grid_t


def _completed(grid_t: Floats, closed_months: Sequence[int]) -> tuple[Floats, Floats, Floats]:
    """The whole years' months, the tonnes in each year that fill gaps, and the next year's months so far.

    A gap is not a zero. It takes its year's level times its month's share. A month that no year reports
    is closed.
    """
    is_known, known_t = ~np.isnan(grid_t), np.nan_to_num(grid_t)
    so_far = int(np.flatnonzero(is_known[-1]).max(initial=-1)) + 1
    is_known |= _is_closed(closed_months)
    gaps_t = np.outer(*_levels_and_shares(known_t, is_known)) * ~is_known
    return (known_t + gaps_t)[:-1], gaps_t[:-1].sum(axis=1), (known_t + gaps_t)[-1, :so_far]


def _levels_and_shares(catch_t: Floats, is_known: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """Each year's level and each month's share of it, by proportional fitting to the known cells."""
    known_t, shares = catch_t * is_known, np.ones(MONTHS)
    for _ in range(_FITTINGS):
        level_t = known_t.sum(axis=1) / np.maximum(is_known @ shares, 1e-300)
        shares = known_t.sum(axis=0) / np.maximum(level_t @ is_known, 1e-300)
    return level_t * shares.sum(), shares / (shares.sum() or 1.0)


def _is_closed(closed_months: Sequence[int]) -> NDArray[np.bool_]:
    return np.isin(np.arange(1, MONTHS + 1), closed_months)


def _usual_shares(split_t: Floats, closed_months: Sequence[int]) -> Floats:
    is_open = ~_is_closed(closed_months)
    shares = (split_t / split_t.sum(axis=1, keepdims=True)).sum(axis=0) * is_open
    usual: Floats = shares / shares.sum() if shares.any() else is_open / is_open.sum()
    return usual


def _split_check(assumed: list[int], has_months: bool, settings: SeasonalSettings) -> Check:
    if not assumed:
        return Check(name="catch_months", verdict="pass", message="Every year's catch is known by month.")
    even = "evenly over the open months" if settings.closed_months else "evenly over the months"
    how = "as in the years that have months" if has_months else f"{even}. Load months, or set closed_months"
    message = f"The catch of {year_spans(assumed)} is known only by the year, and is spread {how}."
    return Check(name="catch_months", verdict="pass" if has_months else "warn", message=message)


def _gap_checks(annual: AnnualCatch, filled: Floats) -> list[Check]:
    remedy = "Load those months, with 0 if nothing was caught, or set closed_months."
    if years := annual.years[filled > _MOST_FILLED].tolist():
        raise IlishError(
            f"The catch of {year_spans(years)} lacks months that bring most of a year's. {remedy}"
        )
    if not (years := annual.years[filled > 0].tolist()):
        return []
    message = (
        f"The catch of {year_spans(years)} lacks months that other years have. They are filled from the "
        f"usual pattern, with up to {filled.max():.0%} of a year's catch. {remedy}"
    )
    is_large = bool(filled.max() > _DOUBTFUL_FILL)
    return [Check(name="catch_gaps", verdict="warn", message=message, lowers_grade=is_large)]

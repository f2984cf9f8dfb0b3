"""Sums a stock's samples, finds its growth and M, and chooses the range. Nothing is fitted here."""

from dataclasses import dataclass

import numpy as np

from ilish import Check, IlishError, StockData, suggest
from ilish.biology import formulas
from ilish.lengths import (
    Samples,
    even_grid,
    fishery_rows,
    pooling_checks,
    sample_size_check,
    short_life_checks,
    span_checks,
    survey_checks,
    survey_flags,
    with_life_history,
)
from ilish.lengths._domes import domed_gears
from ilish.life_history import Resolved, resolve
from ilish_plugins.catch_curve._curve import LEAST_BINS, LEAST_FISH_IN_BIN, Mask, Points, chosen_bins, points
from ilish_plugins.catch_curve._settings import CatchCurveSettings


@dataclass(frozen=True)
class Inputs:
    """`curve` and `used` have one row, for the best estimate of growth."""

    samples: Samples
    life: Resolved
    curve: Points
    used: Mask
    amplitude: float  # of seasonal growth, if that was fitted
    settings: CatchCurveSettings
    checks: list[Check]
    domed: list[str]  # the gears that large fish may escape


def gather(data: StockData, settings: CatchCurveSettings) -> Inputs:
    """Raises IlishError, saying what to supply, when the stock cannot be fitted."""
    samples, known = with_life_history(data, settings)
    life = _life_history(data, known.length_type, settings)
    samples = _of_gears(samples, data, settings.only_gears)
    usual_cm = formulas.bin_width_cm(samples.largest_cm, float(samples.rows["bin_cm"].to_numpy().max()))
    grid, grid_checks = even_grid(samples.rows, least_bin_cm=usual_cm, bin_cm=settings.bin_cm)
    counts = grid.counts(samples.rows)
    checks = [
        *samples.checks,
        *span_checks(samples),
        sample_size_check(counts),
        *grid_checks,
        *pooling_checks(samples.rows),
        *short_life_checks(life.loaded()),
        *life.checks(),
    ]
    curve = points(grid, counts, np.array([life["linf_cm"]]), np.array([life["growth_k"]]))
    used = chosen_bins(curve, settings.fit_range_cm)
    if used.sum() < LEAST_BINS:
        raise IlishError(_too_few_bins(int(used.sum()), life["linf_cm"], settings))
    domed = domed_gears(data, samples.rows["gear"].unique())
    return Inputs(samples, life, curve, used, _amplitude(data), settings, checks, domed)


def _life_history(data: StockData, length_type: str | None, settings: CatchCurveSettings) -> Resolved:
    life = resolve(
        data,
        length_type=length_type,
        m_method=settings.m_method,
        temperature_c=settings.temperature_c,
        holds_linf=True,
    ).require("linf_cm", "growth_k")
    if "m" not in life:
        wanted = "Set temperature_c" if settings.m_method == "pauly" else "Load max_age"
        raise IlishError(f"{wanted}, which m_method = '{settings.m_method}' needs, or load m.")
    return life.require("m")


def _of_gears(samples: Samples, data: StockData, only: list[str] | None) -> Samples:
    if only is None:
        rows, checks = fishery_rows(samples.rows, survey_flags(data))
        return Samples(rows, [*samples.checks, *checks])
    gears = set(samples.rows["gear"].unique())
    if unknown := [gear for gear in only if gear not in gears]:
        raise IlishError(
            f"only_gears names '{unknown[0]}', which has no lengths. {suggest(unknown[0], gears)}"
        )
    rows = samples.rows.filter(samples.rows["gear"].is_in(only))
    return Samples(rows, [*samples.checks, *survey_checks(dict.fromkeys(only), survey_flags(data))])


def _amplitude(data: StockData) -> float:
    found = (result.quantities.get("amplitude") for result in data.upstream.values())
    return max((quantity.estimate or 0.0 for quantity in found if quantity), default=0.0)


def _too_few_bins(bins: int, linf_cm: float, settings: CatchCurveSettings) -> str:
    if settings.fit_range_cm:
        return (
            f"The line needs {LEAST_BINS} bins that hold fish and end below Linf ({linf_cm:.3g} cm), and "
            f"fit_range_cm has {bins}. Widen it."
        )
    return (
        f"The line needs {LEAST_BINS} bins of {LEAST_FISH_IN_BIN} or more fish between the peak of the catch "
        f"curve and 0.9 Linf ({0.9 * linf_cm:.3g} cm), and there are {bins}. Measure more large fish, check "
        "Linf, or set bin_cm or fit_range_cm."
    )

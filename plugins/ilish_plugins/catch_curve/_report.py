"""Fits the line at the best estimate of growth, and reports it."""

import math

import numpy as np
from scipy.special import stdtrit

from ilish import Floats, IlishError, Quantity, Result, Row
from ilish.life_history import offer_m_method
from ilish.life_history._floor import offer_floor
from ilish_plugins.catch_curve import _checks
from ilish_plugins.catch_curve._curve import LEAST_BINS, Line, regress, selection, split
from ilish_plugins.catch_curve._inputs import Inputs

_LABELS = {
    "z": "Total mortality, Z (per year)",
    "m": "Natural mortality, M (per year)",
    "f": "Fishing mortality, F (per year)",
    "e": "Exploitation rate, E = F / Z",
    "lc": "Length at first capture, 50% kept (cm)",
    "l95": "Length at which 95% are kept (cm)",
    "range_low_cm": "Start of the fitted range (cm)",
    "range_high_cm": "End of the fitted range (cm)",
    "r_squared": "R squared of the line",
    "bin_cm": "Bin width (cm)",
}


def assess(inputs: Inputs) -> Result:
    curve, settings = inputs.curve, inputs.settings
    line = regress(curve.age, curve.log_rate, inputs.used)
    z, m = -float(line.slope[0]), inputs.life["m"]
    edges_cm = curve.grid.edges_cm[inputs.used[0]]
    low_cm, high_cm = float(edges_cm[0]), float(edges_cm[-1] + curve.grid.bin_cm)
    if not z > 0:
        raise IlishError(
            f"The catch curve does not fall from {low_cm:g} to {high_cm:g} cm, so it gives no mortality. "
            "Check Linf, and set fit_range_cm to sizes that the gear keeps in full."
        )
    kept = selection(curve, inputs.used, line)
    values = {
        **split(z, m),
        "lc": _finite(kept.lc_cm),
        "l95": _finite(kept.l95_cm),
        "range_low_cm": low_cm,
        "range_high_cm": high_cm,
        "r_squared": float(line.r_squared[0]),
        "bin_cm": curve.grid.bin_cm,
    }
    total, ranges = _with_t_interval(line), _other_ranges(inputs)
    return Result(
        quantities={"z": total, **{name: Quantity(estimate=value) for name, value in values.items()}},
        labels=_LABELS,
        headline=["z", "f", "e", "lc"],
        checks=[*_checks.fit_checks(inputs, total, values, [row["z"] for row in ranges]), *inputs.checks],
        tables={
            "ranges": ranges,
            "natural_mortality": _mortality_rows(inputs, z),
            **inputs.life.tables(),
            **offer_m_method(settings.m_method, settings.temperature_c),
            **offer_floor(inputs.life._least_linf_cm, inputs.life.length_type),
        },
        model={"length_type": inputs.life.length_type},
    )


def _finite(values: Floats) -> float | None:
    return float(values[0]) if math.isfinite(values[0]) else None


def _with_t_interval(line: Line) -> Quantity:
    z, sd = -float(line.slope[0]), float(line.slope_sd[0])
    wide, narrow = (sd * stdtrit(line.bins[0] - 2, [0.975, 0.9])).tolist()
    return Quantity(estimate=z, sd=sd, q025=z - wide, q10=z - narrow, q90=z + narrow, q975=z + wide)


def _other_ranges(inputs: Inputs) -> list[Row]:
    """Z over the range used, and with each of its ends moved by one bin that holds fish."""
    curve, grid = inputs.curve, inputs.curve.grid
    known = np.flatnonzero(curve.known[0])
    start, end = np.flatnonzero(inputs.used[0, known])[[0, -1]]
    choices = {
        "as set" if inputs.settings.fit_range_cm else "automatic": (start, end),
        "start a bin lower": (start - 1, end),
        "start a bin higher": (start + 1, end),
        "end a bin lower": (start, end - 1),
        "end a bin higher": (start, end + 1),
    }
    spans = {
        name: known[[first, last]]
        for name, (first, last) in choices.items()
        if first >= 0 and last < len(known) and last - first + 1 >= LEAST_BINS
    }
    ends, bins = np.array(list(spans.values())), np.arange(grid.bins)
    used = curve.known & (ends[:, :1] <= bins) & (bins <= ends[:, 1:])
    line = regress(np.broadcast_to(curve.age, used.shape), np.broadcast_to(curve.log_rate, used.shape), used)
    edges_cm = (grid.edges_cm[ends] + [0.0, grid.bin_cm]).tolist()
    return [
        {"range": name, "low_cm": low, "high_cm": high, "bins": int(count), "z": -float(slope)}
        for name, (low, high), count, slope in zip(spans, edges_cm, line.bins, line.slope, strict=True)
    ]


def _mortality_rows(inputs: Inputs, z: float) -> list[Row]:
    """F and E under every M that can be computed."""
    life, settings = inputs.life, inputs.settings
    by_name: dict[str, float] = {}
    if not life.parameters["m"].guessed:
        by_name["loaded" if life.origin("m") == "loaded" else life.parameters["m"].source] = life["m"]
    by_name.update(life.m_by_method(settings.temperature_c).items())
    chosen = settings.m_method if life.parameters["m"].guessed else next(iter(by_name))
    return [{"estimator": name, **split(z, m), "used": name == chosen} for name, m in by_name.items()]

"""Runs the search and reports its curve."""

from datetime import date, timedelta

import numpy as np

from ilish import Floats, Quantity, Result, Row
from ilish.biology import formulas
from ilish.life_history import offer
from ilish_plugins.elefan._checks import fit_checks
from ilish_plugins.elefan._inputs import Inputs
from ilish_plugins.elefan._search import Space, goodness, pack, search

_LABELS = {
    "linf": "Asymptotic length, Linf (cm)",
    "growth_k": "Growth rate, K (per year)",
    "t_anchor": "Time of year at length 0 (0 to 1)",
    "amplitude": "Strength of seasonal growth (0 is none)",
    "t_summer": "Time of year of fastest growth (0 to 1)",
    "phi_prime": "Growth performance, phi prime",
    "rn": "Score of the curve, Rn (at most 1)",
    "esp": "Explained sum of peaks",
    "asp": "Available sum of peaks",
    "bin_cm": "Bin width (cm)",
    "moving_average": "Moving average (bins)",
}


def assess(inputs: Inputs, seed: int) -> Result:
    space = Space.of(inputs, np.random.default_rng(seed))
    best = search(space, pack(inputs, inputs.scores, inputs.seasons))
    curve = {name: float(value) for name, value in described(space, best.curve).items()}
    plateau = described(space, best.plateau, near=best.curve)
    values = {
        **curve,
        "rn": float(goodness(best.esp, inputs.scores.asp)),
        "esp": best.esp,
        "asp": inputs.scores.asp,
        "bin_cm": inputs.grid.bin_cm,
        "moving_average": inputs.window,
    }
    return Result(
        quantities={name: Quantity(estimate=value) for name, value in values.items()},
        labels=_LABELS,
        headline=["linf", "growth_k", "phi_prime"],
        checks=[*inputs.checks, *fit_checks(inputs, curve)],
        tables={
            "search": _search_rows(inputs, curve, plateau),
            "samples": _sample_rows(inputs),
            **offer({"linf_cm": "linf", "growth_k": "growth_k"}, inputs.length_type),
        },
        model={"curve": best.curve.tolist()},
    )


def described(space: Space, curves: Floats, near: Floats | None = None) -> dict[str, Floats]:
    """The curves' parameters and their phi prime."""
    found = space.parameters(curves, near)
    return {**found, "phi_prime": formulas.phi_prime(found["linf"], found["growth_k"])}


def _search_rows(inputs: Inputs, curve: dict[str, float], plateau: dict[str, Floats]) -> list[Row]:
    """Where each parameter was sought, and how far it ranges among curves with the best score."""
    hidden = () if inputs.settings.seasonal else ("amplitude", "t_summer")
    return [
        {
            "parameter": name,
            "estimate": value,
            "day": _day(value) if name in ("t_anchor", "t_summer") else None,
            "plateau_low": float(plateau[name].min()),
            "plateau_high": float(plateau[name].max()),
            "range_low": inputs.ranges.get(name, (None, None))[0],
            "range_high": inputs.ranges.get(name, (None, None))[1],
        }
        for name, value in curve.items()
        if name not in hidden
    ]


def _day(season: float) -> str:
    day = date(2001, 1, 1) + timedelta(days=365 * (season % 1.0))  # any year that is not a leap year
    return f"{day.day} {day:%B}"


def _sample_rows(inputs: Inputs) -> list[Row]:
    fish = inputs.counts.sum(axis=1)
    means_cm = inputs.counts @ inputs.grid.midpoints_cm / fish
    return [
        {"date": day.isoformat(), "fish": count, "mean_length_cm": round(mean_cm, 2)}
        for day, count, mean_cm in zip(inputs.dates, fish.tolist(), means_cm.tolist(), strict=True)
    ]

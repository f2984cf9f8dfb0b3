"""The fit as a population that other methods can fish forward."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ilish import Floats, Result
from ilish.operating import Population
from ilish_plugins.blicc._curves import stored_gears
from ilish_plugins.blicc._scenarios import fits_in

Columns = dict[str, Floats | float]
_UNUSED: Columns = {"f_k": 0.0, "centre_cm": 1.0, "rate": 1.0, "normal": 0.0, "dome": 0.0, "right_rate": 1.0}


def population_of(result: Result) -> Population:
    """From the panels. Each curve of a mixture, and each group of stations, goes under its gear's name."""
    fits, named = fits_in(result.model), any(lever.gear for lever in result.levers)
    panels = [{name: np.array(values) for name, values in fit["panel"].items()} for fit in fits]
    curves, stocks = list(map(_curves, fits, panels)), list(map(_stock, fits, panels))

    def joined(parts: list[Columns]) -> dict[str, Floats]:
        shared = [name for name in parts[0] if all(name in part for part in parts)]
        whole = np.ones(len(panels[0]["spr"]))
        return {name: np.concatenate([part[name] * whole for part in parts]) for name in shared}

    keys = list(dict.fromkeys(key for own in curves for key in own))
    gears: dict[str | None, dict[str, Floats]] = {
        str(key): joined([own.get(key, _UNUSED) for own in curves]) for key in keys
    }
    population = Population.of(gears, **joined(stocks))
    return replace(population, gears=[fleet if named else None for fleet, _ in keys])


def _curves(fit: Mapping[str, Any], panel: Mapping[str, Floats]) -> dict[tuple[str, int], Columns]:
    """By fleet, and by number within it."""
    found: dict[tuple[str, int], Columns] = {}
    numbers = Counter[str]()
    for name, fleet, terms, catch_share in stored_gears(fit):
        for term in terms if catch_share else ():
            numbers[fleet] += 1
            rate = panel[f"rate[{term.name}]"]
            found[fleet, numbers[fleet]] = {
                "f_k": panel[f"f_k[{name}]"]
                * (panel[f"weight[{term.weight_name}]"] if term.weight_name else 1),
                "centre_cm": panel[f"centre_cm[{term.name}]"],
                "rate": rate,
                "normal": float(term.curve != "logistic"),
                "dome": float(term.curve in ("normal", "double_normal")),
                "right_rate": panel.get(f"right_rate[{term.name}]", rate),
            }
    return found


def _stock(fit: Mapping[str, Any], panel: Mapping[str, Floats]) -> Columns:
    """The fit has no time scale of its own: that comes from `growth_k`, if it is known."""
    biology = fit["biology"]
    l50_cm, falls = panel.get("l50_cm", biology["l50_cm"]), panel["m_ref_length_cm"] > 0
    found = {
        "spr": panel["spr"],
        "linf_cm": panel["linf"],
        "growth_cv": panel["galpha"] ** -0.5,
        "m_k": panel["m_k"] * np.where(falls, panel["m_ref_length_cm"] / l50_cm, 1.0),
        "m_slope": falls,
        "l50_cm": l50_cm,
        "l95_cm": l50_cm * biology["l95_cm"] / biology["l50_cm"],
        "lw_b": biology["lw_b"],
    }
    return {**found, "growth_k": fit["growth_k"]} if fit.get("growth_k") else found

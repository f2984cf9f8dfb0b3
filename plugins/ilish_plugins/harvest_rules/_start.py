"""Chooses the operating model that a stock's fits allow, in a form that a result can keep."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict

import numpy as np

from ilish import Check, Floats, IlishError, Result, Row, StockData, StockStatus
from ilish._judging.course import bands_of
from ilish._judging.roles import heeded
from ilish.biology.production import SCHAEFER, f_msy
from ilish.life_history import resolve
from ilish.operating import Population
from ilish.operating._aged import Aged
from ilish.operating._fishery import Fishery
from ilish.operating._pooled import Pooled
from ilish.operating._population import USUAL_GROWTH_K, normal_scores
from ilish.production._model import Curve
from ilish_plugins.harvest_rules._standing import assessments_of

_POOLED_DRAWS = 125
_USUAL_PROCESS_SD = 0.1
_LEAST_F_M = 0.05


def start_of(data: StockData, status: StockStatus) -> tuple[Row, list[Check]]:
    """The result's `model`, from the best-ranked fit behind the answers. Ages come before biomass alone."""
    items = {item.method: item for item in assessments_of(data)}
    fits = {name: data.upstream[name] for name in status.ranking if heeded(status, items[name])}
    about = {
        "answers": bands_of(status.answers),
        "last_year": max(found["last_year"] for found in status.answers.values()),
    }
    for read in (Population.in_result, _from_one_curve):
        for name, result in fits.items():
            if population := read(result):
                population, checks = _with_growth(population, result, data)
                return {**about, "source": name, **population.as_model()}, checks
    for name, result in fits.items():
        if pooled := _pooled(result):
            return {**about, "source": name, "pooled": pooled}, []
    raise IlishError("No fit behind the status hands over a population. Assess the stock again with --force.")


def fishery_of(model: Row, replicates: int) -> Fishery:
    if population := Population.from_model(model):
        return Aged(population, model["answers"], replicates)
    own = model["pooled"]
    draws = {name: np.array(values) for name, values in own["draws"].items()}
    return Pooled(draws, Curve(**own["curve"]), model["answers"], replicates, own["autocorrelation"])


def _from_one_curve(result: Result) -> Population | None:
    """A fit of one flat-topped gear, whose draws say all that is needed."""
    draws, life = result.draws, _life_of(result)
    if {"sl50", "sl95", "f_m", "spr", "linf_cm", "m_k", "l50_cm", "l95_cm"} <= draws.keys():
        own = {name: draws[name] for name in ("spr", "linf_cm", "m_k", "l50_cm", "l95_cm")}
        centre_cm, rise_cm = draws["sl50"], np.maximum(draws["sl95"] - draws["sl50"], 0.02 * draws["sl50"])
        f_k = np.maximum(draws["f_m"], _LEAST_F_M) * draws["m_k"]
        gear = {"f_k": f_k, "centre_cm": centre_cm, "rate": math.log(19) / rise_cm}
        return Population.of({None: gear}, **own, lw_b=life.get("lw_b", 3.0))
    return None


def _life_of(result: Result) -> dict[str, float]:
    return {row["parameter"]: row["value"] for row in result.tables.get("life_history", [])}


def _with_growth(population: Population, result: Result, data: StockData) -> tuple[Population, list[Check]]:
    """Lengths alone give rates over K, and so no time scale."""
    if "growth_k" in population.stock:
        return population, []
    life = data.life_history
    from_m = life.m and life.m / float(np.median(population.stock["m_k"]))
    if (
        growth_k := life.growth_k
        or _life_of(result).get("growth_k")
        or from_m
        or resolve(data).get("growth_k")
    ):
        return population.given(growth_k=growth_k), []
    message = (
        f"With no growth rate, K is taken as {USUAL_GROWTH_K:g} a year. The long run hardly depends on it, "
        "but the years that it takes do. Load growth_k."
    )
    return population, [Check(name="time_scale", verdict="warn", message=message)]


def _pooled(result: Result) -> Row | None:
    """Any fit of biomass will do that reports B/Bmsy and F/Fmsy, and r or the share caught at MSY."""
    curve = Curve(**result.model.get("curve", {"m": SCHAEFER}))
    b_bmsy, f_fmsy = (_draws(result, [name]) for name in ("b_bmsy", "f_fmsy"))
    if "b_bmsy" not in result.draws and "b_k" in result.draws:
        b_bmsy = _thinned(result.draws["b_k"]) / curve.bmsy_k
    elif f_fmsy is not None and "b_bmsy" not in result.draws:
        f_fmsy = np.sort(f_fmsy)[::-1]  # from quantiles alone: the smaller the stock, the harder it is fished
    r, harvest = _draws(result, ["yearly_r", "r"]), _draws(result, ["f_msy", "u_msy"])
    harvest = harvest if r is None else f_msy(r, curve.m)
    if b_bmsy is None or f_fmsy is None or harvest is None:
        return None
    sigma = _draws(result, ["yearly_sigma", "sigma_proc"])
    draws: Mapping[str, Floats] = {
        "b_bmsy": np.maximum(b_bmsy, 1e-3),
        "f_fmsy": np.minimum(f_fmsy, 1e3),
        "f_msy": harvest,
        "sigma": np.full(_POOLED_DRAWS, _USUAL_PROCESS_SD) if sigma is None else sigma,
    }
    return {
        "draws": {name: [float(f"{value:.4g}") for value in values] for name, values in draws.items()},
        "curve": asdict(curve),
        "autocorrelation": result.model.get("autocorrelation", 0.0),
    }


def _draws(result: Result, names: Sequence[str]) -> Floats | None:
    """Of the first of these that the result has: its draws, or else even quantiles of its summary."""
    for name in names:
        if name in result.draws:
            return _thinned(result.draws[name])
        if (found := result.quantities.get(name)) and found.estimate:
            sd = math.log(found.q90 / found.q10) / 2.563 if found.q10 and found.q90 else 0.0
            return np.asarray(found.estimate * np.exp(sd * normal_scores(_POOLED_DRAWS)))
    return None


def _thinned(draws: Floats) -> Floats:
    return draws[np.linspace(0, len(draws) - 1, _POOLED_DRAWS).astype(np.int64)]

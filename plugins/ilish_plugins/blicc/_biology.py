"""Completes a stock's life history with the method's defaults, and records where each value came from."""

from dataclasses import dataclass

import numpy as np

from ilish import Check, IlishError, Row, StockData
from ilish.biology import formulas
from ilish.lengths import short_life_checks, size_range_check, withheld_checks
from ilish.life_history import Resolved
from ilish_plugins.blicc._settings import BliccSettings

_LOADED_LINF_CV, _OTHER_LINF_CV = 0.1, 0.15
_UPSTREAM_DRAWS = 1000


@dataclass(frozen=True)
class Biology:
    """The priors on growth and mortality, and the fixed weight and maturity curves."""

    linf_cm: float
    linf_sd_cm: float
    m_k: float
    m_k_log_sd: float
    l50_cm: float
    l95_cm: float
    lw_a: float
    lw_b: float


def complete(
    data: StockData, known: Resolved, largest_cm: float, settings: BliccSettings
) -> tuple[Biology, dict[str, list[Row]], list[Check]]:
    """The values, the tables of their provenance, and the doubts about them."""
    known = known.using("linf_cm", *_measured(known))
    values = {name: known[name] for name in known.used}
    tables = known.tables()

    def default(name: str, value: float, source: str, origin: str = "derived") -> float:
        if name not in values:
            values[name] = value
            row = {"parameter": name, "value": value, "origin": origin, "source": source}
            tables["life_history"].append(row)
        return values[name]

    linf_cm = values["linf_cm"]
    l50_cm = default("l50_cm", formulas.l50_from_linf_cm(linf_cm), "0.66 Linf (Medley 2025)")
    l95_cm = default("l95_cm", formulas.l95_from_l50_cm(l50_cm, linf_cm), "L50 + 0.05 (Linf - L50)")
    if l95_cm <= l50_cm:
        raise IlishError(
            f"l95_cm = {l95_cm:g} is not above the default L50 of {l50_cm:.3g} cm. Load l50_cm too."
        )
    lw_b = default("lw_b", 3.0, "weight as the cube of length")
    if data.life_history.lw_a:
        default("lw_a", data.life_history.lw_a, "loaded without lw_b", "loaded")
    lw_a = default("lw_a", 0.001, "a default, which leaves yield on a relative scale")
    prince = formulas.m_k_from_maturity(linf_cm, l50_cm, lw_b)
    m_k = default("m_k", prince, "b (Linf - L50) / L50 (after Prince et al. 2015)")
    linf_sd_cm, m_k_log_sd = _prior_sds(known, settings)
    checks = [
        *known.checks(),
        *_assumption_checks(data, known),
        size_range_check(largest_cm, l50_cm, linf_cm),
    ]
    return Biology(linf_cm, linf_sd_cm, m_k, m_k_log_sd, l50_cm, l95_cm, lw_a, lw_b), tables, checks


def _measured(known: Resolved) -> list[str]:
    """The parameters that need no rule of thumb. For the others this method has rules of its own."""
    names = [name for name in ("l50_cm", "l95_cm", "lw_a", "lw_b") if name in known]
    names = [name for name in names if known.origin(name) != "derived"]
    return [*names, "m_k"] if "m_k" in known and not known.guessed("m_k") else names


def _prior_sds(known: Resolved, settings: BliccSettings) -> tuple[float, float]:
    """The sds of Linf and of ln M/K. An upstream fit's draws can widen them, and never narrow them."""
    exact = {name: 0.0 for name, item in known.parameters.items() if item.origin != "estimated"}
    drawn = known.draws(np.random.default_rng(0), _UPSTREAM_DRAWS, log_sd=exact)
    least_cv = _LOADED_LINF_CV if known.origin("linf_cm") == "loaded" else _OTHER_LINF_CV
    linf_sd_cm = settings.linf_sd_cm or max(least_cv * known["linf_cm"], float(drawn["linf_cm"].std()))
    upstream_log_sd = float(np.log(drawn["m_k"]).std()) if "m_k" in known.used else 0.0
    return linf_sd_cm, max(settings.m_k_log_sd, upstream_log_sd)


def _assumption_checks(data: StockData, known: Resolved) -> list[Check]:
    checks = short_life_checks(data.life_history)
    if names := [name for name in ("l50_cm", "m_k") if name not in known.used]:
        message = f"A rule of thumb stands in for {' and '.join(names)}. Load values for this stock."
        checks.append(Check(name="life_history", verdict="warn", message=message))
    # A growth fit would have given Linf, or the K that turns a loaded M into M/K.
    lost = {"linf_cm": known.guessed("linf_cm"), "m_k": "m_k" in names and data.life_history.m}
    return checks + withheld_checks(data, [name for name, was in lost.items() if was])

"""Fills the priors that are not set: from the stock's life history and catches, or as JABBA does.

The constants were chosen together, by their score on assessed stocks. See docs/methods/jabba.md.
"""

import math
from dataclasses import dataclass

from ilish import Check, StockData
from ilish.biology.production import FOX, SCHAEFER, shape_for
from ilish.fishery import AnnualCatch
from ilish.life_history import resolve
from ilish.life_history._priors import log_sd
from ilish.production._stated import DEVELOPED, Prior, first_over_largest, prior_about, starting_state
from ilish_plugins._froese.rules import R_BY_RESILIENCE
from ilish_plugins.jabba._settings import JabbaSettings, Shape, VariancePrior

_JABBA_R, _JABBA_PSI = Prior(median=0.2, cv=0.533), Prior(median=0.9, cv=0.25)

_FMSY_M = 0.87  # for bony fishes (Zhou et al. 2012)
_FMSY_SCALE, _FMSY_LOG_SD = 0.7, 0.68  # of the rules' Fmsy, and its error beside that of M
_UNKNOWN_FMSY = 0.1  # JABBA's
_PROCESS = VariancePrior(shape=4, rate=0.04)  # a log sd near 0.1


@dataclass(frozen=True)
class Chosen:
    """The settings, with those that were not set filled in. `m` is the curve's exponent."""

    shape: Shape
    m: float
    r_prior: Prior
    psi_prior: Prior
    proc_var_prior: VariancePrior
    checks: list[Check]


def choose(data: StockData, catch: AnnualCatch, settings: JabbaSettings) -> Chosen:
    harvest, sources = _harvest_at_msy(data)
    by_stock = settings.priors == "stock" if settings.priors else bool(sources)
    # An r means nothing without its curve, and one that is set without a shape is Schaefer's.
    shape = settings.shape or ("fox" if by_stock and not settings.r_prior else "schaefer")
    m = {"schaefer": SCHAEFER, "fox": FOX}.get(shape) or float(shape_for(settings.bmsy_k))
    start = first_over_largest(catch)
    if by_stock:
        r, psi, process = harvest.times(m), starting_state(catch), _PROCESS
        checks = _stock_checks(settings, harvest, sources, psi, start)
    else:
        r, psi, process = _JABBA_R, _JABBA_PSI, VariancePrior()
        checks = _jabba_checks(settings, bool(sources), start)
    return Chosen(
        shape, m, settings.r_prior or r, settings.psi_prior or psi, settings.proc_var_prior or process, checks
    )


def _harvest_at_msy(data: StockData) -> tuple[Prior, list[str]]:
    """The prior on Fmsy as a share of the biomass, and what it was read from."""
    known, resilience = resolve(data), data.life_history.resilience
    shares, m_log_sd = {}, 0.0
    if resilience:
        low, high = R_BY_RESILIENCE[resilience]
        shares[f"{resilience.replace('_', ' ')} resilience"] = math.sqrt(low * high) / SCHAEFER
    if m := known.get("m"):
        f = _FMSY_M * m
        shares[f"M = {m:.3g} ({known.origin('m')})"] = f / (f + m) * -math.expm1(-f - m)  # Baranov
        m_log_sd = log_sd(known, "m") / len(shares)
    median = _FMSY_SCALE * math.prod(shares.values()) ** (1 / len(shares)) if shares else _UNKNOWN_FMSY
    return prior_about(median, math.hypot(_FMSY_LOG_SD, m_log_sd)), list(shares)


def _stock_checks(
    settings: JabbaSettings, harvest: Prior, sources: list[str], psi: Prior, start: float
) -> list[Check]:
    sentences = []
    if not settings.r_prior:
        basis = " and ".join(sources) or "no life history"
        sentences.append(f"The prior on r puts Fmsy near {harvest.median:.2g} a year, from {basis}.")
    if not settings.psi_prior:
        sentences.append(
            f"The first catches are {start:.0%} of the largest, so B/k is taken to start near "
            f"{psi.median:.2g}."
        )
    return [Check(name="default_priors", verdict="pass", message=" ".join(sentences))] if sentences else []


def _jabba_checks(settings: JabbaSettings, has_life_history: bool, start: float) -> list[Check]:
    sentences = []
    if not settings.r_prior:
        sentences.append("JABBA's default r of 0.2 suits only a slow stock.")
    if not settings.psi_prior and start >= DEVELOPED:
        sentences.append(
            f"The stock is taken to start near unfished, though the first catches are {start:.0%} of the "
            "largest."
        )
    if not sentences:
        return []
    remedy = 'Set priors = "stock"' if has_life_history else "Load resilience or M"
    message = " ".join([*sentences, f"{remedy}, or set r_prior and psi_prior."])
    return [Check(name="default_priors", verdict="warn", message=message)]

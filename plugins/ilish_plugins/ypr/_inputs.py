"""Gathers the life history and the present fishery, from the settings or else from the catch curve."""

from dataclasses import dataclass

import numpy as np

from ilish import Check, Floats, IlishError, Result, StockData
from ilish.life_history import Resolved, resolve
from ilish_plugins.ypr._models import BINS_TO_LINF
from ilish_plugins.ypr._settings import YprSettings

CATCH_CURVE = "catch_curve"
LIFE = ("linf_cm", "growth_k", "m", "lw_a", "lw_b", "l50_cm", "l95_cm")
_LEAST_BINS, _MOST_BINS = 5, 2000
_NOT_CARRIED = ("exploitation", "life_history", "borrowed")  # a finding, and doubts that are raised afresh


@dataclass(frozen=True)
class Inputs:
    """`borrowed` names the catch curve's quantity behind each part of `fishery` that was not set."""

    life: Resolved
    fishery: dict[str, float]  # lc_cm, and those of lc95_cm and f that are known
    borrowed: dict[str, str]
    settings: YprSettings
    checks: list[Check]

    @property
    def values(self) -> dict[str, Floats]:
        """The best estimates, as one set of parameters."""
        known = {name: self.life[name] for name in LIFE if name in self.life} | self.fishery
        return {name: np.array([value]) for name, value in known.items()}

    @property
    def unit(self) -> str:
        return "g" if "lw_a" in self.life else "share of weight at Linf"


def gather(data: StockData, settings: YprSettings) -> Inputs:
    """Raises IlishError, saying what to supply, when there is nothing to compute from."""
    curve = data.upstream.get(CATCH_CURVE)
    life = resolve(data, length_type=curve.model.get("length_type") if curve else None, holds_linf=True)
    life = life.require("linf_cm", "growth_k", "m").using(*LIFE)
    fishery, borrowed = _fishery(settings, curve)
    if "lc_cm" not in fishery:
        raise IlishError(_no_lc(data))
    _require_order(fishery, life["linf_cm"], settings)
    checks = [*life.checks(), *_notes(life, fishery, settings)]
    if curve and borrowed:
        checks += _carried(curve, {check.message for check in checks})
    return Inputs(life, fishery, borrowed, settings, checks)


def _fishery(settings: YprSettings, curve: Result | None) -> tuple[dict[str, float], dict[str, str]]:
    given = {"lc_cm": settings.lc_cm, "lc95_cm": settings.lc95_cm, "f": settings.f_current}
    sources = {"lc_cm": "lc", "lc95_cm": "l95", "f": "f"}
    if settings.lc_cm or settings.model == "beverton_holt":
        del sources["lc95_cm"]
    if settings.model == "beverton_holt":
        del given["lc95_cm"]
    fishery = {name: value for name, value in given.items() if value is not None}
    borrowed = {}
    for name, quantity in sources.items():
        value = curve.quantities[quantity].estimate if curve else None
        if name not in fishery and value is not None and value >= 0:
            fishery[name], borrowed[name] = value, quantity
    return fishery, borrowed


def _no_lc(data: StockData) -> str:
    if CATCH_CURVE in data.withheld:
        return f"Set lc_cm. The result of {CATCH_CURVE} is not used: {data.withheld[CATCH_CURVE]}"
    if CATCH_CURVE in data.upstream:
        return f"Set lc_cm, since {CATCH_CURVE} found no length at first capture."
    return f"Set lc_cm, or load length samples from which {CATCH_CURVE} can estimate it."


def _require_order(fishery: dict[str, float], linf_cm: float, settings: YprSettings) -> None:
    lc_cm, recruit_cm = fishery["lc_cm"], settings.recruit_length_cm
    if lc_cm >= linf_cm:
        raise IlishError(f"lc_cm = {lc_cm:.4g} is not below linf_cm = {linf_cm:.4g}. Correct one of them.")
    if recruit_cm > lc_cm:
        raise IlishError(f"recruit_length_cm = {recruit_cm:g} is above lc_cm = {lc_cm:.4g}. Lower it.")
    if fishery.get("lc95_cm", np.inf) <= lc_cm:
        raise IlishError(f"lc95_cm = {fishery['lc95_cm']:g} is not above lc_cm = {lc_cm:.4g}. Set both.")
    thompson_bell = settings.model == "thompson_bell"
    bin_cm = (settings.bin_cm if thompson_bell else None) or linf_cm / BINS_TO_LINF
    if not _LEAST_BINS <= (bins := (linf_cm - recruit_cm) / bin_cm) <= _MOST_BINS:
        raise IlishError(
            f"Bins of {bin_cm:.3g} cm make {bins:.0f} from the recruit to Linf, and it takes {_LEAST_BINS} "
            f"to {_MOST_BINS}. Change bin_cm or recruit_length_cm."
        )
    if thompson_bell and recruit_cm + bin_cm * (np.ceil(bins - 0.5) - 0.5) < lc_cm:
        raise IlishError(f"No bin of {bin_cm:.3g} cm lies above lc_cm = {lc_cm:.4g}. Lower one of them.")


def _notes(life: Resolved, fishery: dict[str, float], settings: YprSettings) -> list[Check]:
    notes = {}
    if "lw_a" not in life:
        notes["relative_yield"] = (
            "Yield and biomass are shares of the weight at Linf. For grams, load lw_a and lw_b, or "
            "length-weight pairs."
        )
    if "f" not in fishery:
        notes["present_f"] = (
            "The present F is unknown or negative, so only reference points are given. Set f_current."
        )
    checks = [Check(name=name, verdict="pass", message=message) for name, message in notes.items()]
    if settings.model == "beverton_holt" and settings.lc95_cm:
        message = "lc95_cm is not used, since the Beverton-Holt model is knife-edge."
        checks.append(Check(name="knife_edge", verdict="warn", message=message))
    return checks


def _carried(curve: Result, said: set[str]) -> list[Check]:
    """Every doubt about the catch curve is a doubt about what is computed from it."""
    return [
        Check(
            name=f"{CATCH_CURVE}_{check.name}", verdict="warn", message=f"From {CATCH_CURVE}: {check.message}"
        )
        for check in curve.checks
        if check.verdict == "warn" and check.message not in said and check.name not in _NOT_CARRIED
    ]

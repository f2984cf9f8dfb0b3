"""The ICES rules for stocks with an index: rfb, rb and chr. Their parts are named as ICES names them."""

import numpy as np

from ilish import Floats
from ilish.operating import Known, Observed, Rule
from ilish_plugins.harvest_rules._rules import NO_CATCH, NO_LENGTHS

_TRIGGER = 1.4  # over the lowest past index
_STABILITY = (0.7, 1.2)
_SLOW_K, _MEDIUM_K, _FAST_K = 0.2, 0.32, 0.45


def trend(index: Floats) -> Floats:
    """r: the last two years over the three before them."""
    return np.asarray(index[..., -2:].mean(axis=-1) / index[..., -5:-2].mean(axis=-1))


def safeguard(index: Floats, known: Known) -> Floats:
    """b."""
    return np.asarray(np.minimum(1.0, index[..., -1] / (_TRIGGER * np.nanmin(known.index))))


def pressure(mean_length_cm: Floats, known: Known) -> Floats:
    """f: the mean length over that at F = M."""
    assert known.lc_cm is not None
    assert known.linf_cm is not None
    return mean_length_cm / (0.75 * known.lc_cm + 0.25 * known.linf_cm)


class _Ices(Rule):
    controls = "catch"
    every_years = 2

    def unsuited(self, known: Known) -> str:
        if not known.catch_t:
            return NO_CATCH
        return (
            "" if np.isfinite(known.index[-5:]).sum() == 5 else "It needs an index for the last five years."
        )

    def uncapped(self, seen: Observed) -> Floats:
        raise NotImplementedError

    def advise(self, seen: Observed) -> Floats:
        if seen.year % self.every_years:
            return seen.last_order
        wanted = self.uncapped(seen)
        held = np.clip(wanted, *(bound * seen.last_order for bound in _STABILITY))
        return np.where(safeguard(seen.index, seen.known) < 1, wanted, held)


class Rb(_Ices):
    name = "rb"

    def uncapped(self, seen: Observed) -> Floats:
        return seen.last_order * trend(seen.index) * safeguard(seen.index, seen.known) * 0.5


class Rfb(_Ices):
    name = "rfb"

    def unsuited(self, known: Known) -> str:
        return super().unsuited(known) or _growth_fault(known, 0.0, _MEDIUM_K)

    def uncapped(self, seen: Observed) -> Floats:
        known = seen.known
        multiplier = 0.95 if (known.growth_k or 0) < _SLOW_K else 0.9
        parts = trend(seen.index) * pressure(seen.mean_length_cm, known) * safeguard(seen.index, known)
        return seen.last_order * parts * multiplier


class Chr(_Ices):
    name = "chr"
    every_years = 1

    def unsuited(self, known: Known) -> str:
        if fault := super().unsuited(known) or _growth_fault(known, _MEDIUM_K, _FAST_K):
            return fault
        return "" if _safe_rates(known).size else "No past year has a mean length that shows safe fishing."

    def uncapped(self, seen: Observed) -> Floats:
        rate = float(_safe_rates(seen.known).mean())
        return seen.index[..., -1] * rate * safeguard(seen.index, seen.known) * 0.5


def _safe_rates(known: Known) -> Floats:
    """Catch over index, in the past years with f of 1 or more."""
    rates = (known.catch / known.index)[pressure(known.mean_length_cm, known) >= 1]
    return np.asarray(rates[np.isfinite(rates)])


def _growth_fault(known: Known, least: float, most: float) -> str:
    if known.lc_cm is None:
        return NO_LENGTHS
    if known.growth_k is None:
        return "It needs growth_k."
    if least <= known.growth_k < most:
        return ""
    return f"ICES uses it for K from {least:g} to {most:g}, and this stock's is {known.growth_k:.2g}."

"""The loaded parameters, in the samples' length type."""

import math
from dataclasses import replace

from ilish import LifeHistory
from ilish.life_history._length_types import Converter
from ilish.life_history._parameter import Parameter

# The log sds of loaded values that state no cv. K's is beside what Linf explains.
_LOG_SD = {
    "linf_cm": 0.05,
    "growth_k": 0.1,
    "t0": 0.0,
    "max_age": 0.0,
    "m": 0.15,
    "m_k": 0.15,
    "l50_cm": 0.05,
    "l95_cm": 0.0,
    "age_maturity": 0.0,
    "lw_b": 0.0,
    "lw_a": 0.0,
}
_TYPICAL_SHARE_OF_LINF = 2 / 3
_TYPICAL_CM = 30.0


def loaded(given: LifeHistory, converter: Converter) -> dict[str, Parameter]:
    found = {
        name: Parameter(
            value,
            "loaded",
            given.source or "no source given",
            log_sd=getattr(given, f"{name}_cv", None) or log_sd,
        )
        for name, log_sd in _LOG_SD.items()
        if (value := getattr(given, name)) is not None
    }
    for name in sorted(found.keys() & {"linf_cm", "l50_cm", "l95_cm"}):
        found[name] = converter.length(found[name], given.length_type)
    if converter.differs(given.length_type):
        for name, value in _other_conversions(given, *(converter.line(given.length_type) or (0, 1))).items():
            found[name] = converter.noted(replace(found[name], value=value), given.length_type)
    return found


def _other_conversions(given: LifeHistory, a_cm: float, b: float) -> dict[str, float]:
    """What else changes when every length L becomes a + b L."""
    changed = {}
    if given.t0 is not None and given.linf_cm and given.growth_k and a_cm:
        changed["t0"] = given.t0 - math.log1p(a_cm / (b * given.linf_cm)) / given.growth_k
    # With an intercept the weight is no longer a power of length, so match it and its slope at one size.
    old_cm = _TYPICAL_SHARE_OF_LINF * given.linf_cm if given.linf_cm else given.l50_cm or _TYPICAL_CM
    new_cm = a_cm + b * old_cm
    if given.lw_a and given.lw_b and 0.5 < new_cm / (b * old_cm) < 2:
        changed["lw_b"] = given.lw_b * new_cm / (b * old_cm)
        changed["lw_a"] = given.lw_a * math.exp(
            given.lw_b * math.log(old_cm) - changed["lw_b"] * math.log(new_cm)
        )
    return changed

"""The estimators of natural mortality, by name."""

from typing import Literal, get_args

from ilish.biology import formulas
from ilish.life_history._parameter import Parameters

MMethod = Literal["then_growth", "then_max_age", "hoenig", "pauly"]
M_METHODS: tuple[MMethod, ...] = get_args(MMethod)

# Longevity predicts M better than growth does, whose log sd about 29 assessed stocks' M is 0.7.
_FROM_AGE_LOG_SD, _FROM_GROWTH_LOG_SD = 0.3, 0.6


def derive_m(found: Parameters, method: MMethod, temperature_c: float | None) -> None:
    """Add M by one estimator, if what it takes is known."""
    growth, age = ("linf_cm", "growth_k"), ("max_age",)
    if method == "then_growth":
        source = "Then et al. 2015, from growth"
        found.derive(
            "m",
            source,
            growth,
            lambda v: formulas.m_then_growth(v["linf_cm"], v["growth_k"]),
            _FROM_GROWTH_LOG_SD,
        )
    elif method == "then_max_age":
        source = "Then et al. 2015, from the oldest age"
        found.derive("m", source, age, lambda v: formulas.m_then_max_age(v["max_age"]), _FROM_AGE_LOG_SD)
    elif method == "hoenig":
        found.derive("m", "Hoenig 1983", age, lambda v: formulas.m_hoenig(v["max_age"]), _FROM_AGE_LOG_SD)
    elif temperature_c is not None:
        found.derive(
            "m",
            f"Pauly 1980, at {temperature_c:g} °C",
            growth,
            lambda v: formulas.m_pauly(v["linf_cm"], v["growth_k"], temperature_c),
            _FROM_GROWTH_LOG_SD,
        )

"""The life history that the assessor is given: from a local study, or borrowed from elsewhere."""

from typing import NamedTuple

import numpy as np
import polars as pl

from ilish_services.simulation._catalogue import resilience_of
from ilish_services.simulation.hard._stock import HardStock


class _Errors(NamedTuple):
    """Log sds. Those of K, M and L50 are what is left after the errors that they share with Linf or K."""

    source: str
    linf: float
    growth_k: float
    m: float
    l50: float
    weight: float


_LOCAL = _Errors("simulated local study", linf=0.05, growth_k=0.10, m=0.18, l50=0.04, weight=0.05)
# FishLife misses the Linf of local studies by a log sd of 0.17.
_BORROWED = _Errors("simulated, from elsewhere", linf=0.17, growth_k=0.20, m=0.25, l50=0.10, weight=0.15)


def life_history_table(stock: HardStock, rng: np.random.Generator) -> pl.DataFrame:
    life, faults = stock.world.cohort.life, stock.design.faults
    sd = _BORROWED if "borrowed" in faults else _LOCAL
    # A study that finds larger fish finds slower growth, lower mortality and later maturity.
    linf = rng.lognormal(0, sd.linf)
    growth_k = rng.lognormal(0, sd.growth_k) / linf
    m = growth_k**0.6 * rng.lognormal(0, sd.m)
    l50 = min(linf**0.8 * rng.lognormal(0, sd.l50), 0.9 * linf * life.linf_cm / life.l50_cm)
    values = {
        "linf_cm": life.linf_cm * linf,
        "growth_k": life.growth_k * growth_k,
        "m": life.m * m,
        "l50_cm": life.l50_cm * l50,
        "l95_cm": life.l95_cm * l50,
        "lw_a": life.lw_a * rng.lognormal(0, sd.weight),
        "lw_b": life.lw_b,
        "max_age": life.max_age / m * rng.lognormal(0, 0.2),
        "age_maturity": life.age_maturity / growth_k * rng.lognormal(0, 0.1),
    }
    absent = [
        *(["m"] if "no_m" in faults else []),
        *(["l50_cm", "l95_cm", "age_maturity"] if "no_l50" in faults else []),
        *(["max_age"] if rng.random() < (0.75 if "no_m" in faults else 0.4) else []),
    ]
    row = {
        "stock": stock.name,
        **{name: None if name in absent else value for name, value in values.items()},
        "resilience": resilience_of(values["m"] * rng.lognormal(0, 0.3)),
        "source": sd.source,
        "length_type": "total",
    }
    return pl.DataFrame([row], schema_overrides=dict.fromkeys(values, pl.Float64))

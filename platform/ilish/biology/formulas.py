"""Relations between life-history parameters, and curves over length. Rates are per year."""

import math
from typing import TypeVar

import numpy as np

from ilish._contract.result import Floats

__all__ = [
    "Number",
    "bin_width_cm",
    "growth_k_from_phi_prime",
    "l50_froese_binohlan_cm",
    "l50_from_linf_cm",
    "l95_barua_cm",
    "l95_from_l50_cm",
    "linf_from_largest_cm",
    "linf_from_phi_prime_cm",
    "lopt_from_growth_cm",
    "lopt_from_linf_cm",
    "lopt_from_maturity_cm",
    "m_hoenig",
    "m_k_from_maturity",
    "m_pauly",
    "m_then_growth",
    "m_then_max_age",
    "ogive",
    "phi_prime",
    "weight_g",
]

Number = TypeVar("Number", float, Floats)  # one value, or one for each draw


def weight_g(length_cm: Floats, lw_a: float | Floats, lw_b: float | Floats) -> Floats:
    """W = a L^b."""
    return lw_a * length_cm**lw_b


def ogive(length_cm: Floats, l50_cm: float | Floats, l95_cm: float | Floats) -> Floats:
    """The logistic curve through 50% at `l50_cm` and 95% at `l95_cm`."""
    logit = math.log(19.0) * (length_cm - l50_cm) / (l95_cm - l50_cm)
    return np.exp(-np.logaddexp(0.0, -logit))


def l50_from_linf_cm(linf_cm: float) -> float:
    """Maturity at 66% of Linf, the default of fishblicc (Medley 2025)."""
    return 0.66 * linf_cm


def l95_from_l50_cm(l50_cm: float, linf_cm: float) -> float:
    """95% maturity a twentieth of the way from L50 to Linf, the default of fishblicc (Medley 2025)."""
    return l50_cm + 0.05 * (linf_cm - l50_cm)


def m_k_from_maturity(linf_cm: float, l50_cm: float, lw_b: float) -> float:
    """M/K = b (Linf - L50) / L50: a cohort's biomass peaks as it matures (after Prince et al. 2015)."""
    return lw_b * (linf_cm - l50_cm) / l50_cm


def linf_from_largest_cm(largest_cm: float) -> float:
    """The rule of thumb that the largest fish has reached 95% of Linf."""
    return largest_cm / 0.95


def bin_width_cm(largest_cm: float, measured_cm: float) -> float:
    """The most whole bins of `measured_cm` within 0.23 Lmax^0.6 (after Wang et al. 2020), or one."""
    return measured_cm * max(1, math.floor(0.23 * math.pow(largest_cm, 0.6) / measured_cm))


def m_then_growth(linf_cm: Number, growth_k: Number) -> Number:
    """M = 4.118 K^0.73 Linf^-0.33 (Then et al. 2015)."""
    m: Number = 4.118 * growth_k**0.73 * linf_cm**-0.33
    return m


def m_then_max_age(max_age: Number) -> Number:
    """M = 4.899 tmax^-0.916 (Then et al. 2015)."""
    m: Number = 4.899 * max_age**-0.916
    return m


def m_hoenig(max_age: Number) -> Number:
    """ln M = 1.44 - 0.982 ln tmax (Hoenig 1983, all taxa)."""
    m: Number = math.exp(1.44) * max_age**-0.982
    return m


def m_pauly(linf_cm: Number, growth_k: Number, temperature_c: float) -> Number:
    """log10 M = -0.0066 - 0.279 log10 Linf + 0.6543 log10 K + 0.4634 log10 T (Pauly 1980)."""
    m: Number = 10**-0.0066 * linf_cm**-0.279 * growth_k**0.6543 * temperature_c**0.4634
    return m


def l50_froese_binohlan_cm(linf_cm: Number) -> Number:
    """log10 L50 = 0.8979 log10 Linf - 0.0782 (Froese and Binohlan 2000)."""
    l50_cm: Number = 10**-0.0782 * linf_cm**0.8979
    return l50_cm


def l95_barua_cm(l50_cm: Number) -> Number:
    """95% maturity at 1.1 L50, as Barua et al. (2023) assume."""
    return 1.1 * l50_cm


def lopt_from_maturity_cm(l50_cm: Number) -> Number:
    """log10 Lopt = 1.053 log10 L50 - 0.0565 (Froese and Binohlan 2000)."""
    lopt_cm: Number = 10**-0.0565 * l50_cm**1.053
    return lopt_cm


def lopt_from_linf_cm(linf_cm: Number) -> Number:
    """log10 Lopt = 1.0421 log10 Linf - 0.2742 (Froese and Binohlan 2000)."""
    lopt_cm: Number = 10**-0.2742 * linf_cm**1.0421
    return lopt_cm


def lopt_from_growth_cm(linf_cm: Number, m_k: Number) -> Number:
    """Lopt = 3 Linf / (3 + M/K), where an unfished cohort's biomass peaks (Beverton 1992)."""
    return 3.0 * linf_cm / (3.0 + m_k)


def phi_prime(linf_cm: Number, growth_k: Number) -> Number:
    """Growth performance, log10 K + 2 log10 Linf (Pauly and Munro 1984)."""
    phi: Number = np.log10(growth_k * linf_cm**2)
    return phi


def growth_k_from_phi_prime(phi: Number, linf_cm: Number) -> Number:
    """The K that gives this growth performance with this Linf."""
    growth_k: Number = 10.0**phi / linf_cm**2
    return growth_k


def linf_from_phi_prime_cm(phi: Number, growth_k: Number) -> Number:
    """The Linf that gives this growth performance with this K."""
    linf_cm: Number = (10.0**phi / growth_k) ** 0.5
    return linf_cm

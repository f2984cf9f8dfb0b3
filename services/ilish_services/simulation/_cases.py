"""The baseline for testing the methods, and the ways in which real data depart from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ilish_services.simulation._gears import GILLNET, TRAWL, Gear


@dataclass(frozen=True)
class Case:
    """The defaults are the baseline. A bias multiplies the value that the assessor is given."""

    about: str
    m_range: tuple[float, float] = (0.3, 1.0)
    recruit_log_sd: float = 0.15
    f_shares: Mapping[Gear, float] = field(default_factory=lambda: {TRAWL: 1.0})
    linf_bias: float = 1.0
    m_bias: float = 1.0
    index_power: float = 1.0  # the index follows biomass to this power
    last_reported: float = 1.0  # the share of the last year's catch that is reported


CASES: Mapping[str, Case] = {
    "baseline": Case("One flat-topped trawl, steady recruitment and unbiased data"),
    "recruitment": Case("Recruitment varies with a log sd of 0.6", recruit_log_sd=0.6),
    "domed": Case("One domed gillnet, whose curve the assessor does not state", f_shares={GILLNET: 1.0}),
    "two_gears": Case("A trawl and a domed gillnet, both sampled", f_shares={TRAWL: 0.4, GILLNET: 0.6}),
    "low_linf": Case("The Linf given is 15% too low", linf_bias=0.85),
    "high_linf": Case("The Linf given is 15% too high", linf_bias=1.15),
    "high_m": Case("The M given is 40% too high", m_bias=1.4),
    "short_lives": Case("M is 1.8 to 3 a year, so few fish reach the age of two", m_range=(1.8, 3.0)),
    "hyperstable": Case("CPUE follows the square root of biomass", index_power=0.5),
    "under_reported": Case("The share of the catch reported falls from all to half", last_reported=0.5),
}

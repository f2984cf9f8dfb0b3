"""How hard each species is fished, by which gears, and how well it is sampled."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ilish_services.simulation._gears import BAG_NET, GILLNET, SURVEY, TRAWL, Gear
from ilish_services.simulation._life import Floats
from ilish_services.simulation._species import HILSA, Species

YEARS = np.arange(1986, 2026)

# Fishing mortality relative to the last year's. Both change most while the logbooks run.
RISING = {1986: 0.05, 2000: 0.18, 2013: 0.35, 2021: 1.0, 2025: 1.0}
EASED = {1986: 0.1, 2000: 0.7, 2011: 2.2, 2015: 2.2, 2021: 1.0, 2025: 1.0}


def f_trend(history: Mapping[int, float]) -> Floats:
    return np.interp(YEARS, list(history), list(history.values()))


def fleet_growth(gear: Gear) -> Floats:
    """The trawlers grow faster than the rest."""
    return np.linspace(0.6 if gear == TRAWL else 1.0, 1.0, YEARS.size)


@dataclass(frozen=True)
class Scenario:
    """`spr` and `f_shares` hold in the last year. `catch_t` is the mean of the last five."""

    catch_t: float
    spr: float
    f_shares: Mapping[Gear, float]
    f_history: Mapping[int, float]
    fish_measured: int = 3000  # by each gear
    survey_measures: bool = False
    logged: bool = True
    linf_known: bool = True
    recruit_log_sd: float = 0.15

    @property
    def sampled_gears(self) -> list[Gear]:
        return [*self.f_shares, *([SURVEY] if self.survey_measures else [])]

    def relative_f(self, rng: np.random.Generator) -> dict[Gear, Floats]:
        """Each gear's F by year, scaled so that the last year's add up to 1."""
        trend = f_trend(self.f_history)
        relative = {}
        for gear, share in self.f_shares.items():
            wobble = np.append(rng.lognormal(0, 0.05, YEARS.size - 1), 1.0)
            relative[gear] = share * trend * fleet_growth(gear) * wobble
        return relative


_WITH_GILLNET = {TRAWL: 0.4, GILLNET: 0.6}
_WITH_BAG_NET = {TRAWL: 0.6, BAG_NET: 0.4}
_FIXED = {
    HILSA: Scenario(300_000, 0.33, {TRAWL: 0.08, GILLNET: 0.92}, EASED, 8000, survey_measures=True),
    "Harpadon nehereus": Scenario(70_000, 0.28, {TRAWL: 0.3, GILLNET: 0.2, BAG_NET: 0.5}, RISING, 5000),
    "Penaeus monodon": Scenario(3_000, 0.16, _WITH_BAG_NET, RISING),
    "Metapenaeus monoceros": Scenario(18_000, 0.25, _WITH_BAG_NET, RISING),
    "Pampus argenteus": Scenario(6_000, 0.15, _WITH_GILLNET, RISING),
    "Pampus chinensis": Scenario(2_500, 0.18, _WITH_GILLNET, RISING),
    "Parastromateus niger": Scenario(2_500, 0.27, _WITH_GILLNET, RISING),
    "Otolithes ruber": Scenario(14_000, 0.26, _WITH_GILLNET, RISING),
    "Johnius belangerii": Scenario(12_000, 0.33, _WITH_BAG_NET, RISING),
    "Protonibea diacanthus": Scenario(5_000, 0.15, _WITH_GILLNET, RISING),
    "Lepturacanthus savala": Scenario(25_000, 0.30, _WITH_BAG_NET, RISING),
    "Rastrelliger kanagurta": Scenario(20_000, 0.45, _WITH_GILLNET, RISING),
    "Sardinella fimbriata": Scenario(40_000, 0.52, _WITH_GILLNET, RISING),
    "Leptomelanosoma indicum": Scenario(1_500, 0.11, _WITH_GILLNET, RISING),
    "Congresox talabonoides": Scenario(350, 0.17, {TRAWL: 1.0}, RISING, 900, logged=False),
    "Muraenesox cinereus": Scenario(250, 0.24, {TRAWL: 1.0}, RISING, 900, logged=False),
    "Pristis pristis": Scenario(2, 0.12, {GILLNET: 1.0}, RISING, 6, logged=False, linf_known=False),
}


def draw_scenario(species: Species, rng: np.random.Generator) -> Scenario:
    """The commercial species' scenarios are fixed, so that every seed tells the same story."""
    if species.stock in _FIXED:
        return _FIXED[species.stock]
    artisanal = BAG_NET if species.size_cm < 30 or species.life_style == "shrimp" else GILLNET
    trawl_share = rng.uniform(0.4, 0.8)
    mixes = [{TRAWL: 1.0}, {TRAWL: trawl_share, artisanal: 1 - trawl_share}, {GILLNET: 1.0}]
    f_shares = mixes[rng.choice(3, p=[0.62, 0.28, 0.10])]
    rare = len(f_shares) == 1 and rng.random() < 0.06
    # Large fish tend to be the more depleted.
    spr_odds = 0.62 * (species.size_cm / 40) ** -0.5 * rng.lognormal(0, 0.65)
    spr = float(np.clip(spr_odds / (1 + spr_odds), 0.1, 0.85))
    # A stock that is depleted even now would not have outlived the peak of an eased history.
    eased = rng.random() < 0.25 and spr > 0.35
    return Scenario(
        catch_t=rng.lognormal(np.log(30 if rare else 600), 0.7),
        spr=spr,
        f_shares=f_shares,
        f_history=EASED if eased else RISING,
        fish_measured=int(rng.integers(10, 45) if rare else np.clip(rng.lognormal(6.8, 0.7), 150, 5000)),
        survey_measures=TRAWL not in f_shares and not rare and rng.random() < 0.6,
        logged=False,
        linf_known=rng.random() > 0.05,
    )

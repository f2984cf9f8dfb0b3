"""What every operating model offers. Each array has one value for each replicate."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from ilish._contract.result import Floats

RECRUITMENT_CORRELATION = 0.4


@dataclass(frozen=True)
class Gearing:
    """Changes to today's gears. Multiples are by gear, and the key None stands for every gear.

    Half of the fish of `minimum_size_cm` are put back, and of those put back `discard_mortality` die.
    """

    effort: Mapping[str | None, float] = field(default_factory=dict)
    mesh: Mapping[str | None, float] = field(default_factory=dict)
    minimum_size_cm: float | None = None
    discard_mortality: float = 1.0


TODAY = Gearing()


class Year(NamedTuple):
    """Effort, catch and abundance are multiples of today's. Lengths are of the fish caught."""

    effort: Floats
    catch: Floats
    b_bmsy: Floats
    depletion: Floats
    abundance: Floats
    mean_length_cm: Floats | None = None
    length_sd_cm: Floats | None = None


Advance = Callable[[Floats, Floats, Floats], Year]  # from effort, catch (NaN for none) and recruitment's luck


class Fishery(Protocol):
    today: Year
    msy: Floats  # over today's catch
    effort_msy: Floats
    sigma: Floats  # the log sd of luck
    deviation: Floats  # the last year's, over sigma
    correlation: float
    lifetime_years: float  # how long the stock takes to settle

    def begin(self, gearing: Gearing = TODAY) -> Advance:
        """A run from today."""

    def spr(self, effort: Floats, gearing: Gearing = TODAY) -> Floats | None:
        """None if the model has no ages."""


def luck_of(fishery: Fishery, years: int, rng: np.random.Generator) -> Floats:
    """Multipliers with a mean of 1, shaped (years, replicates), that go on from the last deviation."""
    rho, sigma, deviations = fishery.correlation, fishery.sigma, [fishery.deviation]
    for shock in rng.standard_normal((years, len(sigma))):
        deviations.append(rho * deviations[-1] + np.sqrt(1 - rho**2) * shock)
    return np.asarray(np.exp(sigma * np.array(deviations[1:]) - sigma**2 / 2))

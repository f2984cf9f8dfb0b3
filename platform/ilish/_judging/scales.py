"""The scale on which a question's errors are about normal. Zero is the neutral point."""

import math
from dataclasses import dataclass
from statistics import NormalDist

from ilish._contract.result import Finding, Quantity, status_of

QUESTIONS = ("spr", "b_bmsy")
_NEUTRAL = {"spr": 0.3, "b_bmsy": 0.9}  # one and the same stock, fished a little harder than for MSY
_SPR_CEILING = 1.3  # with 1, as in a logit, errors among stocks that are hardly fished would swamp the rest
_LEAST_OF_LIMIT = 0.1
_HAIR = 1e-6


@dataclass(frozen=True)
class Scale:
    """ln (SPR / (1.3 - SPR)), the logarithm of another indicator above zero, or else the indicator itself."""

    indicator: str
    limit: float
    target: float

    @classmethod
    def of(cls, finding: Finding) -> "Scale":
        return cls(finding.indicator, finding.limit, finding.target)

    @property
    def band(self) -> float:
        """The distance from the limit to the target."""
        return abs(self.place(self.target) - self.place(self.limit)) or 1.0

    def place(self, value: float) -> float:
        return self._stretched(value) - self._middle

    def value(self, place: float) -> float:
        stretched = place + self._middle
        if self.indicator == "spr":
            return min(_SPR_CEILING * (0.5 + 0.5 * math.tanh(stretched / 2)), 1.0)
        return math.exp(min(stretched, 700.0)) if self.limit > 0 else stretched

    def reading(self, value: float) -> float:
        """The place of a fit's figure or of a truth. All that are far under the limit count alike."""
        return self.place(max(value, _LEAST_OF_LIMIT * self.limit) if self.limit > 0 else value)

    @property
    def _middle(self) -> float:
        """A stock's own thresholds do not move it, so they do not move an estimate."""
        if self.indicator in _NEUTRAL:
            return self._stretched(_NEUTRAL[self.indicator])
        return (self._stretched(self.limit) + self._stretched(self.target)) / 2

    def _stretched(self, value: float) -> float:
        if self.indicator == "spr":
            share = min(max(value, _HAIR), 1.0)
            return math.log(share / (_SPR_CEILING - share))
        return math.log(max(value, _HAIR * self.limit)) if self.limit > 0 else value


def posterior_of(finding: Finding, quantity: Quantity) -> tuple[float, float]:
    """A fit's centre and sd on its question's scale. The centre lies in the band that its chances name."""
    scale = Scale.of(finding)
    limit, target = scale.place(finding.limit), scale.place(finding.target)
    low, high, typical = {
        "below_limit": (-math.inf, limit - _HAIR, limit - scale.band / 2),
        "below_target": (limit + _HAIR, target - _HAIR, (limit + target) / 2),
        "healthy": (target + _HAIR, math.inf, target + scale.band / 2),
    }[status_of(finding)]
    middle = next((value for value in (quantity.median, quantity.estimate) if _finite(value)), None)
    centre = typical if middle is None else min(max(scale.reading(middle), low), high)
    for ends, share in (((quantity.q10, quantity.q90), 0.9), ((quantity.q025, quantity.q975), 0.975)):
        if reaches := [abs(scale.reading(end) - centre) for end in ends if end is not None and _finite(end)]:
            return centre, sum(reaches) / len(reaches) / NormalDist().inv_cdf(share)
    return centre, 0.0


def _finite(value: float | None) -> bool:
    return value is not None and math.isfinite(value)

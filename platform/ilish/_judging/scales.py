"""The scale on which a question's errors are about normal. Zero lies between the limit and the target."""

import math
from dataclasses import dataclass
from statistics import NormalDist

from ilish._contract.result import Finding, Quantity, status_of
from ilish._contract.settings import BiomassSettings, SprSettings

QUESTIONS = ("spr", "b_bmsy")
_USUAL_LINES = {
    "spr": (SprSettings().spr_limit, SprSettings().spr_target),
    "b_bmsy": (BiomassSettings().b_bmsy_limit, BiomassSettings().b_bmsy_target),
}
_LEAST_SPR = 0.02  # and as near to 1: a fit at its bound says no more than that
_LEAST_OF_LIMIT = 0.1
_HAIR = 1e-6


@dataclass(frozen=True)
class Scale:
    """The logit for SPR, the logarithm for another indicator above zero, and else the indicator itself."""

    indicator: str
    limit: float
    target: float

    @classmethod
    def of(cls, finding: Finding) -> "Scale":
        return cls(finding.indicator, finding.limit, finding.target)

    @classmethod
    def usual(cls, question: str) -> "Scale":
        return cls(question, *_USUAL_LINES[question])

    @property
    def band(self) -> float:
        """The distance from the limit to the target."""
        return abs(self.place(self.target) - self.place(self.limit)) or 1.0

    def place(self, value: float) -> float:
        return self._stretched(value) - self._middle

    def value(self, place: float) -> float:
        stretched = place + self._middle
        if self.indicator == "spr":
            return 0.5 + 0.5 * math.tanh(stretched / 2)
        return math.exp(min(stretched, 700.0)) if self.limit > 0 else stretched

    @property
    def _middle(self) -> float:
        """A stock's own thresholds do not move it, so they do not move an estimate."""
        return sum(map(self._stretched, _USUAL_LINES.get(self.indicator, (self.limit, self.target)))) / 2

    def _stretched(self, value: float) -> float:
        if self.indicator == "spr":
            least = max(min(_LEAST_SPR, self.limit / 2, (1 - self.target) / 2), _HAIR)
            share = min(max(value, least), 1 - least)
            return math.log(share / (1 - share))
        return math.log(max(value, _LEAST_OF_LIMIT * self.limit)) if self.limit > 0 else value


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
    centre = typical if middle is None else min(max(scale.place(middle), low), high)
    for ends, share in (((quantity.q10, quantity.q90), 0.9), ((quantity.q025, quantity.q975), 0.975)):
        if reaches := [abs(scale.place(end) - centre) for end in ends if end is not None and _finite(end)]:
            return centre, sum(reaches) / len(reaches) / NormalDist().inv_cdf(share)
    return centre, 0.0


def _finite(value: float | None) -> bool:
    return value is not None and math.isfinite(value)

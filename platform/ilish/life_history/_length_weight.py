"""Fits W = a L^b to measured fish, leaving out entry errors."""

import math
from dataclasses import dataclass

import numpy as np

from ilish import Check, Floats, Row, shortlist
from ilish.biology.formulas import Number
from ilish.life_history._robust import OUTLIER_SDS, enough, near_median_line, within

_LEAST_SD = 0.05  # fish of one length differ by more than this, however well a few of them line up
_MOST_ROUNDS = 20


@dataclass(frozen=True)
class LengthWeight:
    """The least-squares line of ln W on ln L through the pairs kept. `a` gives the median weight in g."""

    a: float
    b: float
    b_sd: float
    residual_sd: float
    r_squared: float
    pairs: int
    centre_cm: float  # the geometric mean length, about which the line pivots
    left_out: tuple[tuple[float, float], ...]  # (cm, g)
    length_cm: Floats  # the pairs kept, shortest first
    weight_g: Floats

    def a_given(self, b: Number) -> Number:
        """The least-squares a when b is held."""
        a: Number = self.a * self.centre_cm ** (self.b - b)
        return a

    def checks(self) -> tuple[Check, ...]:
        if not self.left_out:
            return ()
        pairs = shortlist(f"{length:g} cm at {weight:g} g" for length, weight in self.left_out)
        message = (
            f"{len(self.left_out)} length-weight pairs lie over {OUTLIER_SDS:g} sd from the curve and were "
            f"left out: {pairs}. Check their units and digits."
        )
        return (Check(name="length_weight_outliers", verdict="warn", message=message),)

    def summary(self) -> Row:
        """The fit with its 95% intervals and the t test of b = 3."""
        from scipy.special import stdtr, stdtrit  # slow to import, and only a finished fit asks

        freedom = self.pairs - 2
        reach = float(stdtrit(freedom, 0.975))
        log_a_sd = math.hypot(self.residual_sd / math.sqrt(self.pairs), self.b_sd * math.log(self.centre_cm))
        t_value = (self.b - 3.0) / max(self.b_sd, 1e-9)
        return {
            "a": self.a,
            "a_q025": self.a * math.exp(-reach * log_a_sd),
            "a_q975": self.a * math.exp(reach * log_a_sd),
            "b": self.b,
            "b_q025": self.b - reach * self.b_sd,
            "b_q975": self.b + reach * self.b_sd,
            "r_squared": self.r_squared,
            "t_of_b_3": t_value,
            "p_of_b_3": 2.0 * float(stdtr(freedom, -abs(t_value))),
            "mean_over_median": math.exp(self.residual_sd**2 / 2),
            "pairs": self.pairs,
            "left_out": len(self.left_out),
        }


def fit_length_weight(length_cm: Floats, weight_g: Floats) -> LengthWeight | None:
    """Least squares on the pairs within 4 sd of the line. None if they are too few or too alike."""
    order = np.lexsort((weight_g, length_cm))
    order = order[(length_cm[order] > 0) & (weight_g[order] > 0)]
    length_cm, weight_g = length_cm[order], weight_g[order]
    x, y = np.log(length_cm), np.log(weight_g)
    if not enough(x):
        return None
    close = near_median_line(x, y, _LEAST_SD)
    for _ in range(_MOST_ROUNDS):
        kept = close
        if not enough(x[kept]):
            return None
        b, log_a = np.polyfit(x[kept], y[kept], 1)
        residuals = y - log_a - b * x
        sd = math.sqrt(np.sum(residuals[kept] ** 2) / (kept.sum() - 2))
        close = within(residuals, sd, _LEAST_SD)
        if np.array_equal(close, kept):
            break
    if not 1.0 < b < 5.0:  # no animal's shape: the columns are swapped, or hold something else
        return None
    return LengthWeight(
        a=math.exp(log_a),
        b=float(b),
        b_sd=sd / math.sqrt(x[kept].var() * kept.sum()),
        residual_sd=sd,
        r_squared=float(1.0 - residuals[kept].var() / y[kept].var()),
        pairs=int(kept.sum()),
        centre_cm=math.exp(x[kept].mean()),
        left_out=tuple(zip(length_cm[~kept].tolist(), weight_g[~kept].tolist(), strict=True)),
        length_cm=length_cm[kept],
        weight_g=weight_g[kept],
    )

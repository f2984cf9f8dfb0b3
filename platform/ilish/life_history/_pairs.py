"""Fits the line between two types of length to animals that were measured in both."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
import polars as pl

from ilish import Check, Floats, Row, shortlist
from ilish._contract.literature import MEASURES
from ilish.life_history._robust import LEAST_PAIRS, OUTLIER_SDS, enough, near_median_line, within

_LEAST_SD = 0.01  # of a length: closer agreement than this is luck
_LEAST_CORRELATION = 0.8
_MOST_ROUNDS = 20


@dataclass(frozen=True)
class Relation:
    """to = a + b from, in cm, over the `from` lengths between `shortest_cm` and `longest_cm`."""

    from_type: str
    to_type: str
    a: float
    b: float
    r_squared: float
    pairs: int
    shortest_cm: float
    longest_cm: float
    left_out: tuple[tuple[float, float], ...]

    def summary(self) -> Row:
        return {**vars(self), "left_out": len(self.left_out)}

    def checks(self) -> tuple[Check, ...]:
        if not self.left_out:
            return ()
        listed = shortlist(f"{x:g} and {y:g} cm" for x, y in self.left_out)
        message = (
            f"{len(self.left_out)} pairs of {self.from_type} and {self.to_type} length lie over "
            f"{OUTLIER_SDS:g} sd from the line and were left out: {listed}. Check their units and digits."
        )
        return (Check(name="length_pairs_outliers", verdict="warn", message=message),)


def fit_relations(pairs: pl.DataFrame) -> dict[frozenset[str], Relation | str]:
    """For each two types that some animal has, their line, or a sentence on why there is none."""
    found: dict[frozenset[str], Relation | str] = {}
    for longer, shorter in itertools.combinations(MEASURES, 2) if pairs.height else ():
        both = pairs.select(x=f"{shorter}_cm", y=f"{longer}_cm").drop_nulls().sort("x", "y")
        if both.height:
            found[frozenset((longer, shorter))] = _fit(shorter, longer, *both.to_numpy().T) or (
                f"The {both.height} pairs of {shorter} and {longer} length give no line. It takes "
                f"{LEAST_PAIRS} or more, over a range of sizes, in which the two rise together."
            )
    return found


def _fit(from_type: str, to_type: str, x_cm: Floats, y_cm: Floats) -> Relation | None:
    """The reduced major axis. Both lengths err, and unlike least squares it is one line both ways."""
    log_x = np.log(x_cm)
    if not enough(log_x):
        return None
    close = near_median_line(log_x, np.log(y_cm), _LEAST_SD)
    for _ in range(_MOST_ROUNDS):
        kept = close
        x, y = x_cm[kept], y_cm[kept]
        if (
            not enough(log_x[kept])
            or not np.ptp(y)
            or (r := float(np.corrcoef(x, y)[0, 1])) < _LEAST_CORRELATION
        ):
            return None
        b = float(y.std() / x.std())
        a_cm = float(y.mean() - b * x.mean())
        residuals = (y_cm - a_cm - b * x_cm) / x_cm * x.mean() / y.mean()  # as shares: errors grow with size
        close = within(residuals, math.sqrt(np.sum(residuals[kept] ** 2) / (len(x) - 2)), _LEAST_SD)
        if np.array_equal(close, kept):
            break
    left_out = tuple(zip(x_cm[~kept].tolist(), y_cm[~kept].tolist(), strict=True))
    return Relation(from_type, to_type, a_cm, b, r**2, len(x), float(x[0]), float(x[-1]), left_out)

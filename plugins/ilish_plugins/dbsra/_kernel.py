"""The delay-difference model of Dick and MacCall (2011), with the slope that the search for K needs.

Draws run side by side in the innermost loop, which therefore vectorises. A `curves` matrix has a column for
each draw, and rows for n - 1, the rate n Umsy / (n - 1), the join point j and j^(n - 1).
"""

from numba import types

from ilish import Floats
from ilish.compiled import inline, kernel, vector_exp, vector_log

_VECTOR, _MATRIX = types.float64[::1], types.float64[:, ::1]


@inline
def _production(b_k: float, power: float, rate: float, join: float, at_join: float) -> tuple[float, float]:
    """As a share of K, and its slope. Below the join point, production per unit follows its tangent there."""
    crowding, lean = vector_exp(power * vector_log(b_k)), at_join * power * b_k / join
    crowded = at_join * (1.0 - power) + lean if b_k < join else crowding
    surplus, slope = (
        rate * b_k * (1.0 - crowded),
        rate * (1.0 - crowded - (lean if b_k < join else power * crowding)),
    )
    return (surplus, slope) if (surplus > 0.0) & (b_k > 0.0) else (0.0, 0.0)


@kernel(types.void(_MATRIX, _MATRIX, _MATRIX, _VECTOR, _VECTOR, types.int64, types.int64), allocates=False)
def run(
    paths: Floats, slopes: Floats, curves: Floats, per_tonne: Floats, catch_t: Floats, first: int, lag: int
) -> None:
    """x' = x + P(x of the parents' year) - C / K, from the year `first`. Nothing breeds in the first lag.

    `paths` holds x = B / K and `slopes` its derivative by 1 / K. Years wrap round their rows.
    A stock that has collapsed breeds no more and goes on falling, which shows how far K is from enough.
    """
    power, rate, join, at_join = curves[0], curves[1], curves[2], curves[3]
    for year in range(first, catch_t.size):
        born, caught_t = max(year - lag, 0), catch_t[year]
        now, parents, after = (
            paths[year % len(paths)],
            paths[born % len(paths)],
            paths[(year + 1) % len(paths)],
        )
        slope, parents_slope = slopes[year % len(slopes)], slopes[born % len(slopes)]
        after_slope = slopes[(year + 1) % len(slopes)]
        for draw in range(per_tonne.size):
            surplus, gain = _production(parents[draw], power[draw], rate[draw], join[draw], at_join[draw])
            breeds = 1.0 if (year >= lag) & (now[draw] > 0.0) else 0.0
            after[draw] = now[draw] + breeds * surplus - caught_t * per_tonne[draw]
            after_slope[draw] = slope[draw] + breeds * gain * parents_slope[draw] - caught_t

"""The curves of `ilish.biology.production`, with the derivatives that the gradient needs."""

import math

from ilish.biology.production import SCHAEFER, WEAK_BELOW
from ilish.compiled import inline
from ilish.inference._simd.lanes import Lanes
from ilish.production._kernel.layout import Stock


@inline
def growth(stock: Stock, state: Lanes, r: Lanes, rounding: float) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """P, g(P) = r / (m - 1) P (1 - P^(m - 1)), and g's first and second derivatives by the state ln P.

    `rounding` smooths the corner of the weakening min(1, 4 P), so that its slope does not jump.
    """
    b_k, m = math.exp(state), stock.m
    power = b_k if m == SCHAEFER else math.exp((m - 1.0) * state)  # which need not wait for P
    surplus = r * (1.0 / (m - 1.0)) * b_k * (1.0 - power)
    slope = m * surplus - r * b_k
    curve = m * slope - r * b_k
    if not stock.weakens:
        return b_k, surplus, slope, curve
    x = b_k / WEAK_BELOW
    gap = math.sqrt((1.0 - x) ** 2 + rounding**2)
    kept, kept_slope = 0.5 * (1.0 + x - gap), 0.5 * x * (1.0 + (1.0 - x) / gap)
    kept_curve = kept_slope - 0.5 * (x * rounding / gap) ** 2 / gap
    return (
        b_k,
        kept * surplus,
        kept * slope + kept_slope * surplus,
        kept * curve + 2.0 * kept_slope * slope + kept_curve * surplus,
    )

"""Production with the derivatives that the gradient needs."""

import math

from ilish.biology.production import SCHAEFER, WEAK_BELOW, pella_tomlinson
from ilish.compiled import inline

_production = inline(pella_tomlinson)


@inline
def growth(b_k: float, r: float, m: float, weakens: bool, rounding: float) -> tuple[float, float, float]:
    """Production, and its first and second derivatives by ln B/k.

    `rounding` smooths the corner of the weakening min(1, 4 P), so that its slope does not jump.
    """
    # A constant shape compiles to a product, with no call to the slow power function.
    surplus = _production(b_k, r, SCHAEFER) if m == SCHAEFER else _production(b_k, r, m)
    slope = m * surplus - r * b_k
    curve = m * slope - r * b_k
    if not weakens:
        return surplus, slope, curve
    x = b_k / WEAK_BELOW
    gap = math.sqrt((1.0 - x) ** 2 + rounding**2)
    kept, kept_slope = 0.5 * (1.0 + x - gap), 0.5 * x * (1.0 + (1.0 - x) / gap)
    kept_curve = kept_slope - 0.5 * (x * rounding) ** 2 / gap**3
    return (
        kept * surplus,
        kept * slope + kept_slope * surplus,
        kept * curve + 2.0 * kept_slope * slope + kept_curve * surplus,
    )

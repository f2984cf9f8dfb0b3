"""The path of the biomass, built from standard normal shocks.

Each state is drawn from the product of its true transition and the guide. Were the model linear, the
shocks would then be independent of each other and of the parameters, whether data are many or few.
"""

import math

from ilish._contract.result import Floats
from ilish.compiled import inline
from ilish.inference import Integers
from ilish.production._kernel import layout as at
from ilish.production._kernel.growth import growth
from ilish.production._kernel.observations import multiply

_RANGE_STIFFNESS = 50.0
_HARVEST_STIFFNESS = 500.0
_SHARP = 1e-12  # the true dynamics keep their corner


@inline
def _variance(reals: Floats, year: int) -> float:
    """Of a state about its median. psi is integrated out, which adds its variance to the first."""
    extra: float = reals[at.CONSTANTS, at.PSI_VARIANCE] if year == 0 else 0.0
    sigma_squared: float = reals[at.SQUARE, at.LOG_SIGMA]
    return sigma_squared + extra


@inline
def build_states(reals: Floats, integers: Integers, r: float) -> float:
    """Fill STATE. Returns the log density of the process, with the Jacobian of the shocks."""
    m, floor = reals[at.CONSTANTS, at.SHAPE], reals[at.CONSTANTS, at.FLOOR]
    weakens = integers[at.SIZES, at.WEAKENS] > 0
    expected, squares, product, log_rest = reals[at.CONSTANTS, at.LOG_PSI], 0.0, 1.0, 0.0
    for year in range(integers[at.SIZES, at.YEARS]):
        variance, shrink, centre = _variance(reals, year), reals[at.SHRINK, year], reals[at.CENTRE, year]
        spread = math.sqrt(variance * shrink)
        state = centre + shrink * (expected - centre + variance * reals[at.PULL, year])
        state += spread * reals[at.SHOCK, year]
        squares += (state - expected) ** 2 / variance
        product, log_rest = multiply(product, log_rest, shrink)
        reals[at.STATE, year], reals[at.EXPECTED, year], reals[at.SPREAD, year] = state, expected, spread
        b_k, removal = math.exp(state), reals[at.REMOVAL, year]
        surplus, slope, _ = growth(b_k, r, m, weakens, _SHARP)
        left = b_k + surplus - removal
        expected = math.log(max(left, floor))
        inverse = 1.0 / left if left > floor else 0.0
        reals[at.BY_STATE, year], reals[at.BY_LOG_R, year] = (b_k + slope) * inverse, surplus * inverse
        reals[at.BY_LOG_REMOVAL, year] = -removal * inverse
    return 0.5 * (log_rest + math.log(product) - squares)


@inline
def bound_states(reals: Floats, integers: Integers) -> float:
    """Start D_STATE and D_LOG_REMOVAL from the soft bounds, and return their log density.

    Far beyond a stiff bound there is no mass, and the slope would throw a trajectory. That counts as a wall.
    """
    stiffness, total = reals[at.CONSTANTS, at.BOUND_STIFFNESS], 0.0
    log_most_catch = reals[at.VALUE, at.LOG_K] + reals[at.CONSTANTS, at.LOG_MOST_HARVEST]
    for year in range(integers[at.SIZES, at.YEARS]):
        state = reals[at.STATE, year]
        under, over = max(reals[at.LOW, year] - state, 0.0), max(state - reals[at.HIGH, year], 0.0)
        outside = max(state - reals[at.RANGE_HIGH, year], 0.0) - max(reals[at.RANGE_LOW, year] - state, 0.0)
        excess = max(reals[at.LOG_CATCH, year] + reals[at.CATCH_ERROR, year] - log_most_catch - state, 0.0)
        penalty = stiffness * (under**2 + over**2) + _HARVEST_STIFFNESS * excess**2
        if penalty > reals[at.CONSTANTS, at.WALL]:
            return -math.inf
        total -= penalty + _RANGE_STIFFNESS * outside**2
        if year > integers[at.SIZES, at.LAST_INDEXED]:
            # No guide holds the path here, so a collapse is a cliff at any step size. Its slope is left out
            # of the gradient, which only steers: draws are still weighed by the whole density.
            under = excess = 0.0
        reals[at.D_LOG_REMOVAL, year] = -2.0 * _HARVEST_STIFFNESS * excess
        reals[at.D_STATE, year] = 2.0 * (
            stiffness * (under - over) - _RANGE_STIFFNESS * outside + _HARVEST_STIFFNESS * excess
        )
    return total


@inline
def reverse_states(reals: Floats, integers: Integers) -> None:
    """Carry the derivatives back through `build_states`."""
    by_expected = by_log_r = by_variance = 0.0
    for year in range(integers[at.SIZES, at.YEARS] - 1, -1, -1):
        variance, shrink = _variance(reals, year), reals[at.SHRINK, year]
        by_log_r += by_expected * reals[at.BY_LOG_R, year]
        reals[at.D_LOG_REMOVAL, year] += by_expected * reals[at.BY_LOG_REMOVAL, year]
        strain = (reals[at.STATE, year] - reals[at.EXPECTED, year]) / variance
        by_state = reals[at.D_STATE, year] - strain + by_expected * reals[at.BY_STATE, year]
        by_expected = strain + by_state * shrink
        half_shock = 0.5 * reals[at.SPREAD, year] * reals[at.SHOCK, year]
        by_log_shrink = 0.5 + by_state * (reals[at.STATE, year] - reals[at.CENTRE, year] - half_shock)
        by_variance += 0.5 * strain**2 + by_state * (shrink * reals[at.PULL, year] + half_shock / variance)
        by_variance -= by_log_shrink * shrink * reals[at.WEIGHT, year]
        reals[at.D_STATE, year], reals[at.D_CENTRE, year] = by_state, by_state * (1.0 - shrink)
        reals[at.D_PULL, year] = by_state * shrink * variance
        reals[at.D_WEIGHT, year] = -by_log_shrink * shrink * variance
    reals[at.D_VALUE, at.LOG_R] += by_log_r
    reals[at.D_VALUE, at.LOG_SIGMA] += 2.0 * reals[at.SQUARE, at.LOG_SIGMA] * by_variance

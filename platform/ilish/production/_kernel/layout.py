"""Where the density finds its data and scratch space. Catches and k are in units of the largest catch."""

# Slots of the log parameters, fixed or free. Each index's ln q and ln tau follow.
ZERO, NO_NOISE, LOG_R, LOG_K, LOG_SIGMA, FIRST_INDEX = range(6)

# The rows of `reals`. A name that starts with D holds the derivative of the log density.
(
    CONSTANTS,
    # by slot
    VALUE,
    SQUARE,  # exp(2 value)
    STRETCH,  # the derivative of the value by theta
    D_VALUE,
    D_THETA,
    PRIOR_MEAN,
    PRIOR_PRECISION,
    PRIOR_POWER,
    PRIOR_RATE,
    CAP,
    ANCHOR,  # the value that goes with the reference path
    LEVERAGE,  # how far the reference path moves with the value
    # by observation
    OBSERVED,
    FIXED_VARIANCE,
    IMPLIED,  # the state that the observation implies
    PRECISION,
    # by year
    LOG_CATCH,
    LOW,
    HIGH,
    RANGE_LOW,
    RANGE_HIGH,
    REFERENCE,
    FOLLOWS,  # the share of a change in level that the reference takes in this year
    SHOCK,
    CATCH_ERROR,
    REMOVAL,  # the true catch over k
    D_LOG_REMOVAL,
    CENTRE,  # the reference at these parameters
    CENTRE_B_K,
    D_CENTRE,
    CENTRE_GROWTH,
    CENTRE_SLOPE,
    CENTRE_CURVE,
    DRIFT,
    CARRY,
    WEIGHT,
    D_WEIGHT,
    PULL,
    D_PULL,
    SHRINK,
    SPREAD,
    STATE,  # ln B/k
    D_STATE,
    EXPECTED,  # the log of the median that last year's state predicts
    BY_STATE,  # the derivatives of next year's EXPECTED
    BY_LOG_R,
    BY_LOG_REMOVAL,
    REAL_ROWS,
) = range(49)
SHAPE, LOG_PSI, PSI_VARIANCE, CATCH_SD, FLOOR, BOUND_STIFFNESS, LOG_MOST_HARVEST, WALL, CONSTANT_COUNT = (
    range(9)
)

# The rows of `integers`. An observation is its state plus two slots' values, less any catch error.
SIZES, FREE, YEAR, FIRST_SLOT, SECOND_SLOT, NOISE_SLOT, HAS_CATCH, INTEGER_ROWS = range(8)
YEARS, OBSERVATIONS, SLOTS, FREE_COUNT, LAST_INDEXED, WEAKENS, SIZE_COUNT = range(7)

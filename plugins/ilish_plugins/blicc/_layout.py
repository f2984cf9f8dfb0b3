"""Where everything sits in theta and in the two matrices that the kernels read."""

from ilish.compiled import inline

# theta. Each fishing gear's ln F, and each gear's ln centre and ln rates, follow these, and then any ln L50.
# Those F are the last period's. Earlier periods' come at the end.
LINF, LOG_ALPHA, LOG_M_K, LOG_PHI = range(4)

# Rows of the integer matrix: one of sizes, three by gear, one by bin, and then F_INDEX for each period.
SIZES, CURVE, F_INDEX, CURVE_INDEX, FIRST_NODE, PERIOD_F_INDEX = range(6)
BINS, NODES, GEARS, PERIODS, L50_INDEX = range(5)  # the columns of SIZES

# Rows of the real matrix that stay fixed: by node, by bin, by parameter, by gear, and one of constants.
NODE_CM, NODE_LOG_CM, NODE_LOG_WEIGHT = range(3)
MIDPOINT_CM, M_SHAPE, WEIGHT_G, MATURE_WEIGHT_G = range(3, 7)
PRIOR_MEAN, PRIOR_SD, PRIOR_SLOPE = range(7, 10)  # PRIOR_SD is for a given Linf
MEASURED, LOG_CATCH_SHARE = range(10, 12)
CONSTANTS = 12
LINF_FLOOR_CM, L95_OVER_L50 = range(2)  # its columns

# Scratch rows: by node, by bin and by gear. D_X is the derivative of the log density by X.
LOG_RECRUITS, LOG_ALIVE, D_LOG_RECRUITS = range(13, 16)
Z_K, NUMBERS, UNFISHED, D_Z_K, D_NUMBERS = range(16, 21)
F_K, VULNERABLE, D_LOG_CATCH = range(21, 24)
_FIXED_ROWS = 24

# Then a block for each gear, by bin. BY_X is the derivative of ln selectivity by ln X.
COUNTS, SELECTED, BY_CENTRE, BY_RATE, BY_RIGHT_RATE, D_SELECTED = range(6)
_GEAR_ROWS = 6

# Then a block for each bin, by node: the time to cross the bin, and the recruits that reach it.
CROSSING_K, ALIVE = range(2)
_BIN_ROWS = 2

# Last, for each period and gear, a row of counts by bin.


@inline
def gear_row(gear: int, row: int) -> int:
    return _FIXED_ROWS + gear * _GEAR_ROWS + row


@inline
def bin_row(gears: int, index: int, row: int) -> int:
    return _FIXED_ROWS + gears * _GEAR_ROWS + index * _BIN_ROWS + row

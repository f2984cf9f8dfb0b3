"""Names the rows of the density's matrix."""

from ilish import Floats
from ilish.compiled import inline
from ilish_plugins.seasonal._kernel.layout import PATH_ROWS, PATHS_ROW, RATES_ROW, Given, Path, Rates


@inline
def given_in(m: Floats) -> Given:
    return Given(
        m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7], m[8], m[9], m[10], m[11], m[12], m[13], m[14]
    )


@inline
def rates_in(reals: Floats) -> Rates:
    m = reals[RATES_ROW:]
    return Rates(
        m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7], m[8], m[9], m[10], m[11], m[12], m[13], m[14], m[15]
    )


@inline
def path_in(reals: Floats, number: int) -> Path:
    m = reals[PATHS_ROW + number * PATH_ROWS :]
    return Path(
        m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7], m[8], m[9], m[10], m[11], m[12], m[13], m[14], m[15],
        m[16],
    )  # fmt: skip

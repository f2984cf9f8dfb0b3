"""Views of the packed data and of the parameters."""

import math
from typing import NamedTuple

from ilish import Floats
from ilish.compiled import inline
from ilish.population._growth import Cells, Growth
from ilish_plugins.integrated import _layout as at
from ilish_plugins.integrated._kernel.borrowing import borrowed
from ilish_plugins.integrated._layout import Integers, Reals, Whole

_REALS = len(Reals._fields)


class Parameters(NamedTuple):
    """Views of one vector: of the parameters, or of the derivatives by them."""

    stock: Floats
    gears: Floats  # (gears, GEAR_PARAMETERS)
    log_tau: Floats
    log_f: Floats
    deviations: Floats  # over sigma_R


@inline
def unpack(packed: Floats, header: Whole, free: int) -> tuple[Reals, Integers]:
    """The reverse of `pack`, for `free` parameters. The views last as long as the kernel's arguments."""
    real, whole = borrowed((packed[0], header[0]))
    r, i = whole, whole[_REALS + 1 :]
    integers = Integers(
        whole[i[0] : i[1]],
        whole[i[1] : i[2]],
        whole[i[2] : i[3]],
        whole[i[3] : i[4]],
        whole[i[4] : i[5]],
        whole[i[5] : i[6]],
        whole[i[6] : i[7]],
        whole[i[7] : i[8]],
        whole[i[8] : i[9]],
    )
    years, indices = len(integers.f_span), len(integers.index_start) - 1
    spans = r[13] - r[12]
    others = at.STOCK_PARAMETERS + indices + spans + r[15] - r[14]
    gears = (r[1] - others) // at.GEAR_PARAMETERS
    reals = Reals(
        real[r[0] : r[1]],
        real[r[1] : r[2]].reshape((r[1], free)),
        real[r[2] : r[3]],
        real[r[3] : r[4]],
        real[r[4] : r[5]],
        real[r[5] : r[6]],
        real[r[6] : r[7]],
        real[r[7] : r[8]],
        real[r[8] : r[9]],
        real[r[9] : r[10]],
        real[r[10] : r[11]],
        real[r[11] : r[12]].reshape((years, (r[12] - r[11]) // years)),
        real[r[12] : r[13]],
        real[r[13] : r[14]].reshape((spans, spans)),
        real[r[14] : r[15]],
        real[r[15] : r[16]].reshape((len(integers.sample_gear), integers.length_class[-1] + 1)),
        real[r[16] : r[17]].reshape((indices, gears)),
        real[r[17] : r[18]],
        real[r[18] : r[19]],
        real[r[19] : r[20]],
        real[r[20] : r[21]],
        real[r[21] : r[22]],
    )
    return reals, integers


@inline
def split(values: Floats, reals: Reals) -> Parameters:
    indices, gears = reals.index_mix.shape
    tau = at.STOCK_PARAMETERS + gears * at.GEAR_PARAMETERS
    deviations = tau + indices + len(reals.log_catch)
    return Parameters(
        values[: at.STOCK_PARAMETERS],
        values[at.STOCK_PARAMETERS : tau].reshape((gears, at.GEAR_PARAMETERS)),
        values[tau : tau + indices],
        values[tau + indices : deviations],
        values[deviations:],
    )


@inline
def cells_of(reals: Reals, integers: Integers) -> Cells:
    return Cells(reals.age_years, reals.z, reals.constants[0], 1.0 / integers.steps[0])


@inline
def growth_of(stock: Floats) -> Growth:
    return Growth(math.exp(stock[at.LINF]), math.exp(stock[at.GROWTH_K]), math.exp(stock[at.GROWTH_CV]))


@inline
def expit(logit: float) -> float:
    return 1.0 / (1.0 + math.exp(-logit))


@inline
def steepness_of(stock: Floats) -> float:
    return 0.2 + 0.8 * expit(stock[at.STEEPNESS])

"""Survival, ageing and recruitment. `entering` holds each growth group's recruits in one step, at R0 = 1."""

import math

from ilish._contract.result import Floats
from ilish.compiled import inline, vector_exp

SOFTNESS = 0.01  # of R0: the width over which a steady state's recruitment bends to zero


@inline
def dot(one: Floats, other: Floats) -> float:
    total = 0.0
    for index in range(len(one)):
        total += one[index] * other[index]
    return total


@inline
def set_survival(
    m: Floats, f: Floats, selected: Floats, step_years: float, z: Floats, surviving: Floats
) -> None:
    """Z_c = M_c + sum of F_g s_gc, and the share that survives one step."""
    for cell in range(len(m)):
        z[cell] = m[cell]
    for gear in range(len(f)):
        gear_f = f[gear]
        for cell in range(len(m)):
            z[cell] += gear_f * selected[gear, cell]
    for cell in range(len(m)):
        surviving[cell] = vector_exp(-z[cell] * step_years)


@inline
def years_lived(z: float, surviving: float) -> float:
    """The time that a fish alive at the start of a step lives within it (Baranov 1918)."""
    return (1.0 - surviving) / z


@inline
def pass_year(
    numbers: Floats, z: Floats, surviving: Floats, entering: Floats, recruits: float, mean: Floats
) -> None:
    """From `numbers[0]`, fill a row for the start of each later step, and the year's mean numbers."""
    groups, cells = len(entering), len(z)
    for cell in range(cells):
        mean[cell] = 0.0
    for step in range(len(numbers) - 1):
        now, older = numbers[step], numbers[step + 1, groups:]
        for cell in range(cells):
            mean[cell] += now[cell]
        for cell in range(cells - groups):
            older[cell] = now[cell] * surviving[cell]
        for group in range(groups):
            oldest = cells - groups + group
            numbers[step + 1, oldest] += now[oldest] * surviving[oldest]
            numbers[step + 1, group] = recruits * entering[group]
    for cell in range(cells):
        mean[cell] *= years_lived(z[cell], surviving[cell])


@inline
def set_steady(
    z: Floats, surviving: Floats, entering: Floats, steps: int, numbers: Floats, mean: Floats
) -> None:
    """The numbers at the start of a step, and their mean, in a steady state with R0's recruits."""
    groups, cells = len(entering), len(z)
    for group in range(groups):
        numbers[group] = entering[group]
    for cell in range(groups, cells):
        numbers[cell] = numbers[cell - groups] * surviving[cell - groups]
    for cell in range(cells - groups, cells):
        numbers[cell] /= 1.0 - surviving[cell]
    for cell in range(cells):
        mean[cell] = steps * numbers[cell] * years_lived(z[cell], surviving[cell])


@inline
def recruitment(depletion: float, steepness: float) -> tuple[float, float, float]:
    """R/R0 = 4 h D / (1 - h + (5 h - 1) D) (Beverton and Holt 1957), and its log's slopes by D and h."""
    divisor = 1.0 - steepness + (5.0 * steepness - 1.0) * depletion
    by_depletion = (1.0 - steepness) / (depletion * divisor)
    by_steepness = 1.0 / steepness - (5.0 * depletion - 1.0) / divisor
    return 4.0 * steepness * depletion / divisor, by_depletion, by_steepness


@inline
def steady_recruitment(spr: float, steepness: float) -> tuple[float, float, float]:
    """R/R0 = (4 h - (1 - h) / SPR) / (5 h - 1), and its log's slopes by SPR and h.

    Where no stock could last it bends towards zero, as a sampler cannot follow a corner.
    """
    divisor = 5.0 * steepness - 1.0
    exact = (4.0 * steepness - (1.0 - steepness) / spr) / divisor
    root = math.hypot(exact, SOFTNESS)
    recruits = 0.5 * (exact + root) if exact > 0.0 else 0.5 * SOFTNESS**2 / (root - exact)
    by_spr = (1.0 - steepness) / (spr * spr * divisor)
    return recruits, by_spr / root, (4.0 + 1.0 / spr - 5.0 * exact) / (divisor * root)

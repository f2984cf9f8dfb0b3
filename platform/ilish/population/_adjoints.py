"""The dynamics in reverse. `by_x` is the derivative of some objective by x."""

from ilish._contract.result import Floats
from ilish.compiled import inline


@inline
def _lived(z: float, surviving: float, step_years: float) -> tuple[float, float]:
    """`years_lived` and the slope of its log by Z, for the price of one division."""
    dying = 1.0 - surviving
    both = 1.0 / (z * dying)
    return dying * dying * both, (step_years * surviving * z - dying) * both


@inline
def pass_year_back(
    numbers: Floats,
    z: Floats,
    surviving: Floats,
    entering: Floats,
    mean: Floats,
    by_mean: Floats,
    by_numbers: Floats,
    by_z: Floats,
    spare: Floats,
) -> float:
    """Carry `by_numbers` from the year's end to its start, set `by_z`, and return that by recruits.

    `by_mean` is overwritten.
    """
    groups, cells, steps = len(entering), len(z), len(numbers) - 1
    step_years, by_recruits = 1.0 / steps, 0.0
    for cell in range(cells):
        lived, slope = _lived(z[cell], surviving[cell], step_years)
        by_z[cell] = by_mean[cell] * mean[cell] * slope
        by_mean[cell] *= lived
    by_older = by_numbers[groups:]
    for step in range(steps - 1, -1, -1):
        now = numbers[step]
        for cell in range(cells - groups):
            spare[cell] = by_older[cell]
        for group in range(groups):
            by_recruits += by_numbers[group] * entering[group]
            spare[cells - groups + group] = by_numbers[cells - groups + group]
        for cell in range(cells):
            carried = spare[cell] * surviving[cell]
            by_z[cell] -= carried * now[cell] * step_years
            by_numbers[cell] = by_mean[cell] + carried
    return by_recruits


@inline
def set_steady_back(
    z: Floats,
    surviving: Floats,
    groups: int,
    steps: int,
    numbers: Floats,
    mean: Floats,
    by_numbers: Floats,
    by_mean: Floats,
    by_z: Floats,
) -> None:
    """Set `by_z`. `by_numbers` is overwritten."""
    cells, step_years = len(z), 1.0 / steps
    for cell in range(cells - 1, -1, -1):
        by_log = by_numbers[cell] * numbers[cell] + by_mean[cell] * mean[cell]
        if cell < cells - groups:
            through = by_numbers[cell + groups]  # by now it holds the derivative by the log, older ages too
            by_log += through
        else:
            through = by_log * surviving[cell] / (1.0 - surviving[cell])
        by_numbers[cell] = by_log
        by_z[cell] = by_mean[cell] * mean[cell] * _lived(z[cell], surviving[cell], step_years)[1]
        by_z[cell] -= through * step_years

"""How far a path lies from the dynamics and from the observations, with the slopes of both."""

from ilish.compiled import inline, vector_exp, vector_log
from ilish.inference import Integers
from ilish_plugins.seasonal._kernel import layout as at
from ilish_plugins.seasonal._kernel.equations import grown
from ilish_plugins.seasonal._kernel.layout import Given, Path, Rates

_grown = inline(grown)


@inline
def compare(path: Path, given: Given, rates: Rates, integers: Integers) -> None:
    """`early` and `late` are the slopes of the two halves of growth, as logs by logs."""
    steps = integers[at.SIZES, at.STEPS]
    for step in range(steps):
        path.drift[step] = vector_exp(path.state[step])
    for step in range(steps):
        start, decay, half_growth = path.drift[step], rates.decay[step], rates.half_growth[step]
        middle = _grown(start, decay)
        end = _grown(middle * vector_exp(-rates.mortality[step]), decay)
        early, late = 1.0 - (1.0 - decay) * middle, 1.0 - (1.0 - decay) * end
        early_gain, late_gain = half_growth * (1.0 - middle), half_growth * (1.0 - end)
        path.drift[step], path.carry[step] = end, early * late
        path.per_growth[step] = late * early_gain + late_gain
        path.per_mortality[step] = -late * rates.mortality[step]
        path.bend[step] = early * late - 1.0
        path.bend_growth[step] = (late - 1.0) * early_gain - half_growth * (middle + end)
        path.bend_mortality[step] = (1.0 - late) * rates.mortality[step]
    for step in range(steps):
        path.drift[step] = vector_log(path.drift[step]) - path.state[step + 1]
    for item in range(integers[at.SIZES, at.ITEMS]):
        path.residual[item] = rates.implied[item]
    for link in range(integers[at.SIZES, at.LINKS]):
        seen = given.link_weight[link] * path.state[integers[at.LINK_STATE, link]]
        path.residual[integers[at.LINK_ITEM, link]] -= seen


@inline
def reverse_compare(path: Path, given: Given, rates: Rates, integers: Integers) -> None:
    for step in range(integers[at.SIZES, at.STEPS]):
        by_drift, by_log_carry = path.by_drift[step], path.by_log_carry[step]
        rates.by_state[step] += by_drift * path.carry[step] + by_log_carry * path.bend[step]
        rates.by_log_growth[step] += by_drift * path.per_growth[step] + by_log_carry * path.bend_growth[step]
        rates.by_log_mortality[step] += by_drift * path.per_mortality[step]
        rates.by_log_mortality[step] += by_log_carry * path.bend_mortality[step]
    for step in range(integers[at.SIZES, at.STEPS]):
        rates.by_state[step + 1] -= path.by_drift[step]
    for item in range(integers[at.SIZES, at.ITEMS]):
        rates.by_implied[item] += path.by_residual[item]
    for link in range(integers[at.SIZES, at.LINKS]):
        by_seen = path.by_residual[integers[at.LINK_ITEM, link]]
        rates.by_state[integers[at.LINK_STATE, link]] -= given.link_weight[link] * by_seen

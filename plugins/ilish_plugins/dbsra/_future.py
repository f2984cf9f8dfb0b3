"""Accepted draws with their lagged histories, ready to project."""

from collections.abc import Mapping, Sequence

from ilish import Floats
from ilish.projections import Dynamics
from ilish_plugins.dbsra._histories import next_year
from ilish_plugins.dbsra._model import curves

_LAGGED = "b_k_back_"


def lagged_history(b_k: Floats, lag_years: int) -> dict[str, Floats]:
    """The last rows of B / K as named draws, counted back from the year after the last catch."""
    return {f"{_LAGGED}{back}": b_k[-1 - back] for back in range(lag_years + 1)}


def dynamics(draws: Mapping[str, Floats]) -> Dynamics:
    k_t, curve = draws["k"], curves(draws["bmsy_k"], draws["shape"], draws["u_msy"])
    lag_years = sum(name.startswith(_LAGGED) for name in draws) - 1

    def advance(history: Sequence[Floats], removal_t: Floats) -> Floats:
        born = len(history) - 1 - lag_years
        parents = history[born] / k_t if born >= 0 else draws[f"{_LAGGED}{-born}"]
        return k_t * next_year(history[-1] / k_t, parents, curve, removal_t / k_t)

    return Dynamics(k_t * draws[f"{_LAGGED}0"], k_t * draws["bmsy_k"], draws["u_msy"], advance)

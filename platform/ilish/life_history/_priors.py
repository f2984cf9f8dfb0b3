"""The joint log-normal prior that a completed life history implies, so that all methods share one."""

from collections.abc import Sequence

import numpy as np

from ilish import Floats
from ilish.life_history._resolved import Resolved

_DRAWS = 20_000


def log_covariance(found: Resolved, names: Sequence[str]) -> Floats:
    """The covariance of these parameters' logs, with the errors of whatever they were derived from."""
    drawn = found.draws(np.random.default_rng(0), _DRAWS)
    return np.atleast_2d(np.cov([np.log(drawn[name]) for name in names]))


def log_sd(found: Resolved, name: str) -> float:
    return float(np.sqrt(log_covariance(found, [name])[0, 0]))

"""State-space surplus production models: a method describes one, and this package fits and reviews it.

Nothing here imports numba, so `Method.missing` may use it. Import `ilish.production.fitting` in `warm_up`.
"""

from ilish.production._indices import usable_indices
from ilish.production._inputs import Inputs
from ilish.production._method import StateSpaceMethod
from ilish.production._model import Bounds, Curve, Index, StateSpace
from ilish.production._priors import Catchability, Lognormal, Noise, StatusPrior
from ilish.production._settings import StateSpaceSettings

__all__ = [
    "Bounds",
    "Catchability",
    "Curve",
    "Index",
    "Inputs",
    "Lognormal",
    "Noise",
    "StateSpace",
    "StateSpaceMethod",
    "StateSpaceSettings",
    "StatusPrior",
    "usable_indices",
]

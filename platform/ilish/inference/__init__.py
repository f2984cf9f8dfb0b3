"""Shared inference: a mode finder, the No-U-Turn sampler and convergence diagnostics.

Importing this package compiles it, or reads it from numba's cache, so import it in `Method.warm_up`.
"""

from ilish.inference._diagnostics import Mixing, mixing
from ilish.inference._mode import Mode, find_mode, find_modes
from ilish.inference._sampling import Sample, convergence_check, sample
from ilish.inference._target import CUBE, DENSITY, INTEGER_MATRIX, MATRIX, VECTOR, Integers, Target

__all__ = [
    "CUBE",
    "DENSITY",
    "INTEGER_MATRIX",
    "MATRIX",
    "VECTOR",
    "Integers",
    "Mixing",
    "Mode",
    "Sample",
    "Target",
    "convergence_check",
    "find_mode",
    "find_modes",
    "mixing",
    "sample",
]

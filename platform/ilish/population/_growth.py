"""The share of each cell's fish in each length bin, and its derivatives.

    mean_c = x (1 - exp(-K t)),  x = Linf (1 + cv z)
    sd_c^2 = (within cv Linf (1 - exp(-K t)))^2 + (x K exp(-K t) step)^2 / 6

Growth is von Bertalanffy's. The second term is the spread of ages within a step, and of time within it.
"""

import math
from typing import NamedTuple

import numpy as np

from ilish._contract.result import Floats
from ilish.compiled import inline, vector_exp

# Phi(z) = 1 / (1 + exp(-a z - b z^3)) to 1.4e-4 (Page 1977), which vectorises as erf does not.
_LINEAR, _CUBIC = 1.5976, 0.070566


class Cells(NamedTuple):
    age_years: Floats
    z: Floats  # the growth group's place in the spread of Linf
    within: float  # the share of the cv that lies within a group
    step_years: float


class Growth(NamedTuple):
    linf_cm: float
    growth_k: float
    cv: float


@inline
def _moments(cells: Cells, growth: Growth, cell: int) -> tuple[float, float, float, float]:
    """The mean length, the two parts of its sd, and the share of growth that is still to come."""
    to_come = vector_exp(-growth.growth_k * cells.age_years[cell])
    own_linf_cm = growth.linf_cm * (1.0 + growth.cv * cells.z[cell])
    among_cm = cells.within * growth.cv * growth.linf_cm * (1.0 - to_come)
    during_cm = own_linf_cm * growth.growth_k * to_come * cells.step_years / math.sqrt(6.0)
    return own_linf_cm * (1.0 - to_come), among_cm, during_cm, to_come


@inline
def _means_and_precisions(cells: Cells, growth: Growth) -> tuple[Floats, Floats]:
    mean_cm, per_cm = np.empty(len(cells.z)), np.empty(len(cells.z))
    for cell in range(len(cells.z)):
        mean_cm[cell], among_cm, during_cm, _ = _moments(cells, growth, cell)
        per_cm[cell] = 1.0 / math.sqrt(among_cm**2 + during_cm**2)
    return mean_cm, per_cm


@inline
def length_key(cells: Cells, growth: Growth, edges_cm: Floats) -> tuple[Floats, Floats]:
    """P shaped (bins, cells), and the share below each of the inner `edges_cm`. The end bins are open."""
    mean_cm, per_cm = _means_and_precisions(cells, growth)
    below = np.empty((len(edges_cm), len(mean_cm)))
    key = np.empty((len(edges_cm) + 1, len(mean_cm)))
    for edge in range(len(edges_cm)):
        edge_cm = edges_cm[edge]
        for cell in range(len(mean_cm)):
            z = (edge_cm - mean_cm[cell]) * per_cm[cell]
            below[edge, cell] = 1.0 / (1.0 + vector_exp(-z * (_LINEAR + _CUBIC * z * z)))
    for cell in range(len(mean_cm)):
        key[0, cell], key[-1, cell] = below[0, cell], 1.0 - below[-1, cell]
    for edge in range(1, len(edges_cm)):
        for cell in range(len(mean_cm)):
            key[edge, cell] = below[edge, cell] - below[edge - 1, cell]
    return key, below


@inline
def length_key_back(
    cells: Cells, growth: Growth, edges_cm: Floats, below: Floats, by_key: Floats
) -> tuple[float, float, float]:
    """From the derivatives by P, those by ln Linf, ln K and ln cv."""
    mean_cm, per_cm = _means_and_precisions(cells, growth)
    by_z, by_log_z = np.zeros(len(mean_cm)), np.zeros(len(mean_cm))
    for edge in range(len(edges_cm)):
        edge_cm = edges_cm[edge]
        for cell in range(len(mean_cm)):
            z, share = (edge_cm - mean_cm[cell]) * per_cm[cell], below[edge, cell]
            slope = share * (1.0 - share) * (_LINEAR + 3.0 * _CUBIC * z * z)
            pull = (by_key[edge, cell] - by_key[edge + 1, cell]) * slope
            by_z[cell] += pull
            by_log_z[cell] += pull * z
    by_linf = by_k = by_cv = 0.0
    for cell in range(len(mean_cm)):
        _, among_cm, during_cm, to_come = _moments(cells, growth, cell)
        mean = -by_z[cell] * per_cm[cell] * mean_cm[cell]  # these three are by the logs
        among = -by_log_z[cell] * (among_cm * per_cm[cell]) ** 2
        during = -by_log_z[cell] * (during_cm * per_cm[cell]) ** 2
        time_k, offset = growth.growth_k * cells.age_years[cell], growth.cv * cells.z[cell]
        by_linf += mean + among + during
        by_k += (mean + among) * time_k * to_come / (1.0 - to_come) + during * (1.0 - time_k)
        by_cv += (mean + during) * offset / (1.0 + offset) + among
    return by_linf, by_k, by_cv

"""One quadrature over the fishes' asymptotic lengths, shared by all bins."""

import math
from functools import cache

import numpy as np

from ilish import Floats
from ilish_plugins.blicc._inputs import Inputs
from ilish_plugins.blicc._kernel.layout import LANES

_TAIL_NODES, _FAR_TAIL_NODES = 6, 4  # in each panel. A far tail starts 2 sd above Linf, and holds few fish

_gauss_legendre = cache(np.polynomial.legendre.leggauss)


def quadrature(inputs: Inputs) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes in cm, and their weights. The integrand has kinks only at bin edges."""
    grid, biology, cv = inputs.grid, inputs.biology, inputs.settings.growth_cv
    sd_cm = cv * biology.linf_cm
    per_bin = max(2, math.ceil(4 * grid.bin_cm / sd_cm))
    top_cm = (biology.linf_cm + 5 * biology.linf_sd_cm) * (1 + 7 * cv)
    tail_cm, width_cm = [float(grid.edges_cm[-1])], min(grid.bin_cm, 3.5 * sd_cm)
    while tail_cm[-1] < top_cm or len(tail_cm) < 4:
        tail_cm.append(tail_cm[-1] + width_cm)
        width_cm = min(3 * width_cm, 3.5 * sd_cm)
    per_panel = _FAR_TAIL_NODES if tail_cm[0] > biology.linf_cm + 2 * sd_cm else _TAIL_NODES
    parts = [_panels(grid.edges_cm, per_bin), _panels(np.array(tail_cm), per_panel)]
    nodes_cm, weights = (np.concatenate(columns) for columns in zip(*parts, strict=True))
    padding = -len(nodes_cm) % LANES
    return np.pad(nodes_cm, (padding, 0), mode="edge"), np.pad(weights, (padding, 0), constant_values=1e-200)


def _panels(edges_cm: Floats, count: int) -> tuple[Floats, Floats]:
    points, weights = _gauss_legendre(count)
    half_cm = np.diff(edges_cm)[:, None] / 2
    # A merged first bin may start below zero, where there are no fish.
    nodes_cm = np.maximum(edges_cm[:-1, None] + half_cm * (1 + points), 1e-6)
    return nodes_cm.ravel(), (half_cm * weights).ravel()

"""Quantiles that are no one or two vessels' own figures."""

import numpy as np

from ilish import Floats
from ilish._contract.confidential import FEWEST_VESSELS
from ilish_plugins.cpue._design import Codes

_MOST_POOLS = 2000


def pooled(values: Floats, vessels: Codes) -> tuple[Floats, Floats]:
    """For quantiles: the middle rank, as a share, and the mean of each run of sorted values.

    A plain quantile is one or two trips' value. Each run here has three vessels, and no two overlap.
    """
    order = np.argsort(values, kind="stable")
    values, vessels, step = values[order], vessels[order], max(1, values.size // _MOST_POOLS)
    edges, seen = [0], {0}
    for start in range(0, values.size, step):
        seen.update(vessels[start : start + step].tolist())
        if len(seen) > FEWEST_VESSELS:
            edges.append(start + step)
            seen = {0}
    starts = np.array(edges[:-1] or [0])  # the last run takes what is left over
    sizes = np.diff(starts, append=values.size)
    return (starts + sizes / 2) / values.size, np.add.reduceat(values, starts) / sizes

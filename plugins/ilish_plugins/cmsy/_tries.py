"""Tries pairs of r and k against the catches, and replays those that were viable."""

import numpy as np

from ilish import Floats
from ilish_plugins.cmsy._kernel import ERROR_SDS, Streams, advance, random_bits

_BLOCK = 8192  # tries that stay in the processor's cache
_STRIDE = 8  # years between dropping the tries that have failed


def first_viable(
    r: Floats,
    k_t: Floats,
    starts: Floats,
    catch_t: Floats,
    ranges: Floats,
    sd: float,
    tries: int,
    seed: np.uint64,
) -> Streams:
    """For each pair and start, in the order of `starts.ravel()`, the stream of the first viable try or 0.

    `ranges` has the least and the most B/k of each year.
    """
    found, errors = np.zeros(starts.size, dtype=np.uint64), ERROR_SDS.index(sd)
    by_cell = starts.ravel(), r.repeat(starts.shape[1]), (1 / k_t).repeat(starts.shape[1])
    for first in range(0, starts.size, _BLOCK):
        for attempt in range(tries):
            cells = first + np.flatnonzero(found[first : first + _BLOCK] == 0)
            b_k, own_r, per_tonne = (values[cells] for values in by_cell)
            streams = random_bits(seed, (cells * tries + attempt).astype(np.uint64))
            for year in range(0, catch_t.size, _STRIDE):
                advance(
                    b_k,
                    own_r,
                    per_tonne,
                    streams,
                    catch_t,
                    ranges,
                    year,
                    min(year + _STRIDE, catch_t.size),
                    errors,
                )
                if (alive := np.flatnonzero(~np.isnan(b_k))).size < b_k.size:
                    b_k, own_r, per_tonne = b_k[alive], own_r[alive], per_tonne[alive]
                    streams, cells = streams[alive], cells[alive]
            found[cells] = streams
    return found


def replay(r: Floats, k_t: Floats, starts: Floats, streams: Streams, catch_t: Floats, sd: float) -> Floats:
    """The B/k of each try (column) in each year (row)."""
    paths, per_tonne = np.empty((catch_t.size, r.size)), 1 / k_t
    paths[0], anywhere = starts, np.tile([-np.inf, np.inf], (catch_t.size, 1))
    for year in range(catch_t.size - 1):
        paths[year + 1] = paths[year]
        advance(
            paths[year + 1], r, per_tonne, streams, catch_t, anywhere, year, year + 1, ERROR_SDS.index(sd)
        )
    return paths

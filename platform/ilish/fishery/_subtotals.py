"""Finds the series that another is the sum of."""

import re
from collections.abc import Hashable, Mapping
from typing import TypeVar

import numpy as np

Key = TypeVar("Key", bound=Hashable)

ROUNDING = 0.005  # a total this near the sum of its parts is that sum
ANY_TOTAL = r"(?i)(?:^|[\s(_-])(?:(?:sub-?|grand)?totale?s?|sum|jumlah)(?:$|[\s:()_-])|মোট"
_NAMED = re.compile(rf"{ANY_TOTAL}|^all(?:$|\s)")
_FEW = 10  # among so few series every combination is tried. Among more, only runs of neighbours
_MOST_KEYS = 100
_LEAST_YEARS = 3


def is_named_total(name: str) -> bool:
    return bool(_NAMED.search(name))


def parts_of(
    total: Mapping[Key, float],
    others: Mapping[str, Mapping[Key, float]],
    is_named: bool,
    least_years: int = _LEAST_YEARS,
) -> list[str]:
    """The most series that add up to `total` wherever they stand beside it. Empty if none do.

    A total that is named as one may be out in a fifth of its years. One that is not must be the sum of two
    or more, to a tenth of the usual rounding, in at least `least_years` with different shares.
    """
    keys = [key for key, value in total.items() if value > 0]
    names = [name for name, series in others.items() if any(series.get(key) for key in keys)]
    keys = [key for key in keys if any(others[name].get(key) for name in names)][-_MOST_KEYS:]
    if not keys or (not is_named and (len(names) < 2 or len(keys) < least_years)):
        return []
    wanted = np.array([total[key] for key in keys])[:, None]
    values = np.array([[others[name].get(key, 0.0) for name in names] for key in keys])
    chosen = _combinations(len(names))
    sums = values @ chosen
    agrees = np.abs(sums - wanted) <= wanted * (ROUNDING if is_named else ROUNDING / 10)
    beside = sums > 0
    if is_named:
        fits = agrees.any(axis=0) & (agrees.sum(axis=0) >= 0.8 * beside.sum(axis=0))
    else:
        split = agrees & ((values > ROUNDING * wanted).astype(float) @ chosen >= 2)
        fits = (agrees == beside).all(axis=0) & (split.sum(axis=0) >= least_years)
        for place in np.flatnonzero(fits):
            # Fleets that are fixed shares of one reconstructed catch add up to each other by chance.
            shares = (values / wanted * chosen[:, place])[split[:, place]]
            fits[place] = len(np.unique(shares.max(axis=1).round(2))) >= least_years
    if not fits.any():
        return []
    best = np.argmax(fits * (agrees.sum(axis=0) * len(names) + chosen.sum(axis=0)))
    return [name for name, is_part in zip(names, chosen[:, best], strict=True) if is_part]


def _combinations(count: int) -> "np.ndarray[tuple[int, ...], np.dtype[np.float64]]":
    """A column of ones and zeros for each."""
    places = np.arange(count)[:, None]
    if count <= _FEW:
        return ((np.arange(1, 2**count) >> places) & 1).astype(float)
    starts, ends = np.triu_indices(count) if count <= 100 else (np.array([0]), np.array([count - 1]))
    return ((places >= starts) & (places <= ends)).astype(float)

"""The length-weight curve: a median of the species' published ones, or else of its nearest relatives'."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from ilish_plugins.literature._inputs import Inputs
from ilish_plugins.literature._observations import converted
from ilish_plugins.literature._waters import DISTANT

_FEWEST_NEAR = 3  # curves from nearby waters, for the distant ones to be left out


class Curve(NamedTuple):
    a: float
    b: float
    grounds: str


def weight_curve(inputs: Inputs, measure: str, linf_cm: float) -> Curve | None:
    """a and b err together, so the medians are of b and of the weight at two thirds of Linf."""
    at_cm = 2 / 3 * linf_cm
    log_g = pl.col("lw_a").log() + pl.col("lw_b") * (at_cm / pl.col("factor")).log()
    for rows, fewest, whose in _candidates(inputs):
        curves = converted(rows.filter(pl.col("doubt").is_null()), measure).drop_nulls(
            ["lw_a", "lw_b", "factor"]
        )
        if (count := curves.height) >= fewest:
            b, median_log_g = curves.select(pl.median("lw_b"), log_g.median().alias("g")).row(0)
            grounds = f"{count:,} {'curve' if count == 1 else 'curves'} {whose}"
            return Curve(math.exp(median_log_g) / at_cm**b, b, grounds)
    return None


def _candidates(inputs: Inputs) -> Iterator[tuple[pl.DataFrame, int, str]]:
    """Rows, the fewest curves among them that will do, and whose they are. The closest come first."""
    lineage = inputs.lineage
    yield inputs.rows.filter(pl.col("waters") != DISTANT), _FEWEST_NEAR, f"of {lineage.species} nearby"
    yield inputs.rows, 1, f"of {lineage.species}"
    others = inputs.library.rows.filter(~pl.col("species").is_in(inputs.names))
    for rank, name in (("genus", lineage.genus), ("family", lineage.family)):
        if name:
            yield others.filter(pl.col(rank) == name), 1, f"of the {rank} {name}"

"""Brings samples that were measured in several types of length to one."""

from dataclasses import replace

import numpy as np
import polars as pl

from ilish._contract.errors import IlishError
from ilish._contract.method import StockData
from ilish._contract.result import Check
from ilish.lengths._counts import looks_raised
from ilish.life_history._length_types import converter_for

_HAIR = 1e-6  # of a bin


def in_one_type(data: StockData) -> tuple[StockData, list[Check]]:
    """Converts to the type with most fish each other type that has a relation to it."""
    lengths = data.table("lengths")
    if lengths["length_type"].drop_nulls().n_unique() < 2:
        return data, []
    fish = dict(lengths.drop_nulls("length_type").group_by("length_type").agg(pl.col("count").sum()).rows())
    target = max(sorted(fish), key=fish.__getitem__)
    converter, checks = converter_for(data, target), []
    usual = lengths.filter(length_type=target).sort("count", "bin_cm", "length_cm").row(-1, named=True)
    for source in sorted(fish):
        if source != target and fish[source] and (line := converter.line(source)):
            is_source = pl.col("length_type").eq_missing(source)
            converted = _converted(lengths.filter(is_source), *line, usual["length_cm"], usual["bin_cm"])
            lengths = pl.concat(
                [lengths.filter(~is_source), converted.with_columns(length_type=pl.lit(target))]
            )
            message = (
                f"{fish[source]:,.0f} fish in {source} length were converted to {target} length, "
                f"as {line[0]:.3g} + {line[1]:.3g} times theirs."
            )
            checks.append(Check(name="converted_lengths", verdict="pass", message=message))
            fits = (fit for fit in converter.fits() if {fit.from_type, fit.to_type} == {source, target})
            checks += [check for fit in fits for check in fit.checks()]
    return replace(data, tables={**data.tables, "lengths": lengths}), checks


def _converted(rows: pl.DataFrame, a_cm: float, b: float, origin_cm: float, bin_cm: float) -> pl.DataFrame:
    """Each row's fish are shared among the bins that their converted lengths overlap."""
    rows = rows.filter(pl.col("count") > 0)
    low_cm = a_cm + b * rows["length_cm"].to_numpy()
    if low_cm.min() < 0:
        raise IlishError(
            f"A {rows['length_type'][0]} length of {rows['length_cm'].to_numpy().min():g} cm converts to "
            f"{low_cm.min():.3g} cm. Correct that row, or the relation between the two types."
        )
    starts = (low_cm - origin_cm) / bin_cm
    ends = starts + b * rows["bin_cm"].to_numpy() / bin_cm
    edges = np.floor(starts + _HAIR)[:, None] + np.arange(np.ceil((ends - starts).max()) + 1)
    overlap = np.minimum(ends[:, None], edges + 1) - np.maximum(starts[:, None], edges)
    row, step = np.nonzero(overlap > _HAIR)
    # Shared counts are fractions, which would pass for raised ones.
    raised = {gear: looks_raised(rows.filter(gear=gear)) for gear in rows["gear"].unique()}
    return rows[row].with_columns(
        length_cm=pl.Series(np.maximum(origin_cm + bin_cm * edges[row, step], 0.0)),
        bin_cm=pl.lit(bin_cm),
        count=pl.col("count") * pl.Series(overlap[row, step] / (ends - starts)[row]),
        raised=pl.col("gear").replace_strict(raised, return_dtype=pl.Boolean),
    )

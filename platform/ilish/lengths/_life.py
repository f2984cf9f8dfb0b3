"""Brings a stock's samples and its life history together, in one length type."""

import polars as pl

from ilish._contract.errors import IlishError
from ilish._contract.method import StockData
from ilish._contract.result import Check
from ilish.lengths._selection import Samples, select, usual_type
from ilish.lengths._settings import LengthSettings
from ilish.lengths._types import in_one_type
from ilish.life_history import Resolved, resolve


def with_life_history(
    data: StockData, settings: LengthSettings, *, guess_linf: bool = False
) -> tuple[Samples, Resolved]:
    """The rows to fit, years kept apart, and all that is known of the life history.

    With `guess_linf`, the largest plausible fish stands in for a Linf that is neither loaded nor estimated.
    """
    data, conversions = in_one_type(data)
    lengths = data.table("lengths")
    length_type = _latest_type(lengths)
    known = resolve(data, length_type=length_type)
    samples = select(lengths, known.loaded(), settings, pooled=False)
    _require_converted(known)
    if guess_linf and "linf_cm" not in known:
        known = resolve(data, length_type=length_type, largest_cm=samples.largest_cm)
    return Samples(samples.rows, [*conversions, *samples.checks]), known


def withheld_checks(data: StockData, instead: list[str]) -> list[Check]:
    """Say why rules of thumb give the parameters `instead`, when an upstream fit was there but failed."""
    return [
        Check(
            name=f"{method}_not_used",
            verdict="warn",
            message=f"The result of {method} is not used for {' or '.join(instead)}: {why}",
        )
        for method, why in sorted(data.withheld.items())
        if instead
    ]


def _latest_type(lengths: pl.DataFrame) -> str | None:
    if usual := usual_type(lengths):  # a few late fish of another type must not decide
        return usual
    typed = lengths.filter(pl.col("length_type").is_not_null(), pl.col("count") > 0)
    return None if typed.is_empty() else str(typed.sort("date", "length_type")["length_type"][-1])


def _require_converted(known: Resolved) -> None:
    """Fork and total lengths differ by about a tenth, and that error in Linf can halve or double SPR."""
    for name in ("linf_cm", "l50_cm", "l95_cm"):
        for check in known.parameters[name].checks if name in known else ():
            if check.name == "length_type":
                raise IlishError(check.message)

"""The gears to warn of, for a method that takes every gear to keep all large fish."""

from collections.abc import Iterable

from ilish._contract.method import StockData
from ilish.lengths._shapes import likely_domed, stated_shapes


def domed_gears(data: StockData, gears: Iterable[str]) -> list[str]:
    """In order of name. A shape in the `gears` table, which the method must declare, outranks a name."""
    stated = stated_shapes(data)
    return sorted(
        gear for gear in gears if (stated[gear] == "domed" if gear in stated else likely_domed(gear))
    )

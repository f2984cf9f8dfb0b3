"""The bins of lengths that are written as classes. `unit` is one of the file's own, such as a millimetre."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise

from ilish_warehouse.reading.layouts._steps import Bin

Limits = tuple[int, int]


def class_bins(classes: Mapping[str, Sequence[Limits]], unit: int) -> dict[str, dict[Limits, Bin]]:
    """10-15, 15-20 are 5 wide. So are 11-15, 16-20 and 10-14.9, 15-19.9, which name their last length."""
    gaps = {}
    for stock, limits in classes.items():
        if between := [low - high for (_, high), (low, _) in pairwise(limits) if 0 <= low - high <= unit]:
            gaps[stock] = min(between)
    shown = Counter(gaps.values())
    bins = {}
    for stock, limits in classes.items():
        gap = gaps.get(stock, min(shown) if len(shown) == 1 else _lone_gap(limits[0], unit))
        bins[stock] = {(low, high): Bin(low, high - low + gap) for low, high in limits}
    return bins


def _lone_gap(limits: Limits, unit: int) -> int:
    """With no neighbour to show it: 11-15 and 20-24.9 fall one last digit short of a round width."""
    low, high = limits
    sizes = (size for size in (unit, unit // 10) if size and not low % size and not high % size)
    digit = next(sizes, max(unit // 100, 1))
    return digit if low == high or not (high - low + digit) % (5 * digit) else 0


def open_bin(limit: int, side: str, others: Sequence[Bin], usual_width: int, unit: int) -> Bin:
    """As wide as its neighbour, which it meets if their limits are within one unit."""
    if side == "above":
        last = max(others, key=lambda each: each.high, default=Bin(limit - usual_width, usual_width))
        return Bin(last.high if abs(last.high - limit) <= unit else last.around(limit).low, last.width)
    first = min(others, default=Bin(limit, usual_width))
    end = first.low if abs(first.low - limit) <= unit else first.around(limit - 1).high
    return Bin(max(end - first.width, 0), round(min(first.width, end)))


def holding_bin(length: int, classes: Sequence[Bin]) -> Bin:
    """For a length that was written in among the classes."""
    return min(classes, key=lambda each: max(each.low - length, length - each.high + 1)).around(length)

"""Finds the grid of lengths that are written as plain numbers, from the steps between them."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ilish import shortlist
from ilish_warehouse._problems import Severity
from ilish_warehouse._questions import Choice, Question, UnsureError
from ilish_warehouse.reading._options import LengthIs

CM = 10_000  # lengths are compared in whole micrometres
_USUAL = {round(CM * cm) for cm in (0.1, 0.2, 0.25, 0.3, 0.4, 0.5, 1, 1.5, 2, 2.5, 2.54, 3, 4, 5, 10)}
_MOST_FISH = 0.9  # a grid that holds this share of the fish is the grid
_MOST_OF_STATED = 0.75  # likewise for a width that the user gave
_CHANCE = 0.01

Fish = Mapping[int, float]  # by length, in rising order
Say = Callable[[Severity, str], None]


class Bin(NamedTuple):
    low: float
    width: int

    @property
    def high(self) -> float:
        return self.low + self.width

    def around(self, length: float) -> "Bin":
        """The bin of this one's grid that holds the length."""
        return Bin(self.low + self.width * math.floor((length - self.low) / self.width), self.width)


class Grid(NamedTuple):
    """One of its bins. If lengths should lie on it, `offset` is what each leaves over whole widths."""

    bin: Bin
    offset: int | None = None


@dataclass(frozen=True)
class Binning:
    """What is known before the values are seen. With `by_steps`, each bin ends where the next begins."""

    is_single: bool
    has_widths: bool
    stated_cm: float | None
    point: LengthIs | None
    is_own_header: bool
    by_steps: bool

    @property
    def stated(self) -> int | None:
        return max(round(self.stated_cm * CM), 1) if self.stated_cm else None


def in_cm(widths: Iterable[float]) -> str:
    return shortlist(f"{width / CM:g}" for width in sorted(set(widths)))


def step_of(lengths: Iterable[int]) -> int:
    """The greatest width on whose grid they all lie. Zero for one length."""
    first, *others = list(lengths) or [0]
    return math.gcd(*(length - first for length in others))


def single_grids(stocks: Mapping[str, Fish], binning: Binning, say: Say) -> dict[str, Grid]:
    """The bin is the precision of the measurements, unless they are plainly classes."""
    precision = _precision(math.gcd(*fish) for fish in stocks.values())
    coarse = {stock: _coarse_step(fish, precision, bool(binning.point)) for stock, fish in stocks.items()}
    lenders = sorted({(step, min(stocks[stock]) % step) for stock, step in coarse.items() if step})
    grids = {}
    for stock, fish in stocks.items():
        classed = coarse[stock] or next(
            (step for step, offset in lenders if _lie_on(fish, step, offset)), None
        )
        width = binning.stated or classed or precision
        offset = min(fish) % width
        grids[stock] = Grid(Bin(0, width))
        if width > precision and (classed == width or binning.point) and _lie_on(fish, width, offset):
            is_plain = binning.stated and not offset
            point = binning.point or ("lower" if is_plain else _point(offset, width, binning))
            grids[stock] = _at(offset, width, point)
            if not binning.stated:
                message = f"The fish of {stock} lie {in_cm([width])} cm apart, so they were read as classes"
                say("warning", f"{message} of that width. If not, give --bin-cm.")
    if grids:
        widths = in_cm(grid.bin.width for grid in grids.values())
        say("note", f"Each row or cell was read as one fish, in {widths} cm bins. --bin-cm sets others.")
    return grids


def counted_grids(stocks: Mapping[str, Fish], binning: Binning, say: Say) -> dict[str, Grid]:
    """A stock with few lengths takes the width that the others show."""
    shown = {stock: _shown_step(fish) for stock, fish in stocks.items()}
    lenders = [
        (steps, width, _commonest_offset(stocks[stock], width)[0])
        for stock, (width, steps) in shown.items()
        if steps >= 2
    ]
    pooled = None if lenders else step_of(length for fish in stocks.values() for length in fish)
    grids, readings = {}, set()
    for stock, fish in stocks.items():
        width = (
            binning.stated
            or _shared_width(fish, shown[stock], lenders)
            or _thin_width(stock, fish, pooled, binning, say)
        )
        offset, share = _commonest_offset(fish, width)
        if share < _MOST_OF_STATED or (share < 1 and width <= CM // 10):
            grids[stock] = Grid(Bin(0, width))
            readings.add("measurements, and put on a grid of")
            continue
        point = binning.point or _point(offset, width, binning)
        grids[stock] = _at(offset, width, point)
        readings.add("the midpoints of" if point == "midpoint" else "the lower edges of")
        last = [high - low for low, high in pairwise(fish)][-3:]
        if len(last) == 3 and len(set(last)) == 1 and last[0] > width and min(list(fish.values())[-4:-1]) > 3:
            message = (
                f"The last lengths of {stock} lie {in_cm(last)} cm apart, but are read as "
                f"{in_cm([width])} cm bins."
            )
            say("warning", f"{message} If their classes are wider, write them as 30-40.")
    if grids:
        widths = in_cm(grid.bin.width for grid in grids.values())
        say("note", f"Lengths were read as {' or '.join(sorted(readings))} {widths} cm bins.")
    return grids


def has_own_grid(lengths: list[int], finest: int, samples: int) -> bool:
    """Whether one of so many samples is in coarser bins than its stock's finest, beyond all chance."""
    step = step_of(lengths)
    return (
        step > finest > 0
        and step >= CM // 10
        and samples * (finest / step) ** (len(lengths) - 1) < _CHANCE / 5
    )


def _at(offset: int, width: int, point: LengthIs) -> Grid:
    return Grid(Bin(offset - width / 2 * (point == "midpoint"), width), offset)


def _lie_on(fish: Fish, width: int, offset: int) -> bool:
    return all(length % width == offset for length in fish)


def _shared_width(fish: Fish, shown: tuple[int, int], lenders: list[tuple[int, int, int]]) -> int | None:
    """Its own if that is well shown, or else the best shown that it fits."""
    own, steps = shown
    if steps >= 4:
        return own
    fitting = (
        width
        for more, width, offset in sorted(lenders, reverse=True)
        if more >= steps and _lie_on(fish, width, offset)
    )
    return next(fitting, own if steps >= 2 else None)


def _thin_width(stock: str, fish: Fish, pooled: int | None, binning: Binning, say: Say) -> int:
    if pooled and pooled in _USUAL and (binning.point or pooled <= 2 * CM or len(fish) > 2):
        return pooled
    precision = _precision(fish)
    if len(fish) <= 10:
        message = (
            f"{stock} has too few lengths to show its bins, which were taken as {in_cm([precision])} cm."
        )
        say("warning", f"{message} If they are wider, give --bin-cm.")
    return precision


def _point(offset: int, width: int, binning: Binning) -> LengthIs:
    """Midpoints lie half a bin off the multiples of the width. On them, only fine bins are certain."""
    if 2 * offset == width:
        return "midpoint"
    if (binning.is_own_header and not binning.is_single) or (not offset and width <= CM):
        return "lower"
    choices = [Choice("lower edges", {"length_is": "lower"}), Choice("midpoints", {"length_is": "midpoint"})]
    if binning.is_single:
        choices.append(Choice("exact lengths", {"bin_cm": _precision([offset, width]) / CM}))
    text = (
        f"The lengths lie {in_cm([width])} cm apart, and could be lower edges or midpoints. Which are they?"
    )
    raise UnsureError([Question("length_is", text, choices, in_cm([width]))])


def _precision(lengths: Iterable[int]) -> int:
    common = math.gcd(*lengths)
    return next((size for size in (CM, CM // 2) if not common % size), CM // 10)


def _commonest_offset(fish: Fish, width: int) -> tuple[int, float]:
    """Where the grid of this width lies, and the share of the fish on it."""
    weights: dict[int, float] = defaultdict(float)
    for length, count in fish.items():
        weights[length % width] += count + 1e-9
    offset = max(weights, key=weights.__getitem__)
    return offset, weights[offset] / sum(weights.values())


def _shown_step(fish: Fish) -> tuple[int, int]:
    """The width that a stock's own lengths show, and how many steps of it there are."""
    steps, finest = Counter(high - low for low, high in pairwise(fish)), step_of(fish)
    for width, count in steps.most_common(1):
        offset, share = _commonest_offset(fish, width)
        strays = sum(length % width != offset for length in fish)
        if (
            count >= max(3, strays)
            and width > finest
            and width >= 2 * _precision(fish)
            and share >= _MOST_FISH
        ):
            return width, count
    if finest < CM / 100 or (finest < CM / 10 and steps[finest] < len(fish) / 2):
        return 0, 0
    return finest, steps[finest]


def _coarse_step(fish: Fish, precision: int, is_classed: bool) -> int | None:
    """The step between single fish, if it is far coarser than their precision and could not be chance."""
    step = step_of(fish)
    if is_classed and step > precision and _shown_step(fish)[1] >= 2:  # the header speaks of classes
        return step
    if step < 2 * precision or len(fish) < 4 or sum(fish.values()) < max(8, 1.25 * len(fish)):
        return None
    return step if (precision / step) ** (len(fish) - 1) < _CHANCE else None

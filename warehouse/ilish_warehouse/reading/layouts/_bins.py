"""Gives each length its bin: from a stated class, a stated width, or the steps between the lengths."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import polars as pl

from ilish import shortlist
from ilish_warehouse._questions import Choice, Question, UnsureError
from ilish_warehouse.reading._extract import Batch
from ilish_warehouse.reading._numbers import parse_numbers
from ilish_warehouse.reading._options import LengthIs

UPPER, OPEN = "#upper", "#open"
_CM = 10_000  # lengths are compared in whole micrometres
_USUAL = {
    round(_CM * width) for width in (0.05, 0.1, 0.2, 0.25, 0.3, 0.4, 0.5, 1, 1.5, 2, 2.5, 2.54, 3, 4, 5, 10)
}
_MOST_FISH = 0.9  # a grid that holds this share of the fish is the grid
_MOST_OF_STATED = 0.75  # likewise for a width that the user gave
_CHANCE = 0.01

Fish = Mapping[int, float]  # by length


class Bin(NamedTuple):
    low: float
    width: int

    @property
    def high(self) -> float:
        return self.low + self.width

    def around(self, length: float) -> "Bin":
        """The bin of this one's grid that holds the length."""
        return Bin(self.low + self.width * math.floor((length - self.low) / self.width), self.width)


@dataclass(frozen=True)
class Binning:
    """What is known before the values are seen. With `by_steps`, each bin ends where the next begins."""

    is_single: bool
    has_widths: bool
    stated_cm: float | None
    point: LengthIs | None
    is_own_header: bool
    by_steps: bool


def with_bins(batch: Batch, rows: pl.DataFrame, binning: Binning) -> pl.DataFrame:
    """The records with each bin's lower edge and width."""
    text, limits = batch.text, [name for name in (UPPER, OPEN) if name in batch.text]
    if binning.has_widths and not limits:
        edges = (pl.col("length_cm") - pl.col("bin_cm") / 2).round(6) + 0.0
        return rows.with_columns(length_cm=edges) if binning.point == "midpoint" else rows
    varying = text["#scale:length_cm"].cast(pl.Float64) if "#scale:length_cm" in text else None
    scale = batch.extract.scales.get("length_cm", 1.0) if varying is None else varying
    upper = parse_numbers(text[UPPER], batch.conventions.decimal) * scale if UPPER in text else None
    keys = rows.select(
        "stock",
        low=_whole(pl.col("length_cm")),
        high=_whole(pl.lit(upper, pl.Float64)),
        side=text[OPEN] if OPEN in text else pl.lit(None, pl.String),
    )
    batch.flag(
        "error", keys["high"] < keys["low"], "length_cm", "The class ends before it starts. Correct it."
    )
    found = keys.with_columns(rows["count"]).filter(batch.sound).drop_nulls("low")
    cells = found.group_by(keys.columns).agg(pl.col("count").sum()).sort("stock", "low", "high").rows()
    step = round(_CM * (scale if isinstance(scale, float | int) else min(scale.drop_nulls(), default=1)))
    placer = _Placer(batch, binning, step, cells)
    placed = [(*cell[:4], *placer.place(*cell[:4])) for cell in cells]
    schema = pl.Schema({**keys.schema, "edge": pl.Float64(), "width": pl.Float64(), "moved": pl.Boolean()})
    bins = keys.join(
        pl.DataFrame(placed, schema, orient="row"),
        keys.columns,
        "left",
        nulls_equal=True,
        maintain_order="left",
    )
    batch.flag(
        "warning",
        bins["moved"],
        "length_cm",
        "It is off the grid of the other lengths, so it was put in the bin that holds it.",
    )
    message = "The class is open-ended. It is stored as one bin, as wide as the next."
    batch.flag("warning", keys["side"].is_not_null(), "length_cm", message)
    batch.flag(
        "error", bins["edge"] < 0, "length_cm", "Its bin would start below zero. Try --length-is lower."
    )
    batch.flag("error", bins["width"] <= 0, "length_cm", "The class has no width. Correct it.")
    return rows.with_columns(
        length_cm=((bins["edge"] / _CM).round(6) + 0.0).fill_null(rows["length_cm"]),
        bin_cm=(bins["width"] / _CM).round(6).fill_null(pl.lit(placer.usual_width / _CM)),
    )


def _whole(cm: pl.Expr) -> pl.Expr:
    return (cm.clip(0, 1e6) * _CM).round().cast(pl.Int64)


def _cm(widths: Iterable[float]) -> str:
    return shortlist(f"{width / _CM:g}" for width in sorted(set(widths)))


class _Placer:
    """Works out each stock's bins from its distinct lengths. `step` is one of the file's own unit."""

    def __init__(
        self,
        batch: Batch,
        binning: Binning,
        step: int,
        cells: list[tuple[str, int, int | None, str | None, float]],
    ) -> None:
        self._batch, self._binning, self._step = batch, binning, step
        self._stated = round(binning.stated_cm * _CM) if binning.stated_cm else None
        self._moved: set[tuple[str, int]] = set()
        classes: dict[str, list[tuple[int, int]]] = defaultdict(list)
        plain: dict[str, dict[int, float]] = defaultdict(dict)
        for stock, low, high, side, fish in cells:
            if high is not None:
                classes[stock].append((low, high))
            elif side is None:
                plain[stock][low] = fish
        self._classes = _class_bins(classes, step)
        if classes:
            widths = _cm(each.width for bins in self._classes.values() for each in bins.values())
            batch.say("note", f"Classes were read as bins of {widths} cm.")
        loose = {stock: fish for stock, fish in plain.items() if stock not in classes}
        self._plain = self._single(loose) if binning.is_single else self._counted(loose)
        every = [each for own in self._classes.values() for each in own.values()]
        every += [each for own in self._plain.values() for each in own.values()]
        self.usual_width = (
            Counter(each.width for each in every).most_common(1)[0][0] if every else self._stated or _CM
        )

    def place(self, stock: str, low: int, high: int | None, side: str | None) -> tuple[float, float, bool]:
        """The lower edge, the width, and whether the length lay off its stock's grid."""
        if high is not None:
            return *self._classes[stock][low, high], False
        if not side and stock not in self._classes:
            return *self._plain[stock][low], (stock, low) in self._moved
        own = list((self._classes.get(stock) or self._plain.get(stock) or {}).values())
        if side:
            return *self._open(low, side, own), False
        nearest = min(own, key=lambda each: max(each.low - low, low - each.high + 1))
        return *nearest.around(low), True

    def _open(self, limit: int, side: str, own: list[Bin]) -> Bin:
        """It meets its neighbour, if the two limits are within one unit."""
        if side == "above":
            last = max(
                own, key=lambda each: each.high, default=Bin(limit - self.usual_width, self.usual_width)
            )
            return Bin(
                last.high if abs(last.high - limit) <= self._step else last.around(limit).low, last.width
            )
        first = min(own, default=Bin(limit, self.usual_width))
        end = first.low if abs(first.low - limit) <= self._step else first.around(limit - 1).high
        return Bin(max(end - first.width, 0), round(min(first.width, end)))

    def _single(self, stocks: Mapping[str, Fish]) -> dict[str, dict[int, Bin]]:
        """The bin is the precision of the measurements, unless they are plainly classes."""
        precision = _precision(length for fish in stocks.values() for length in fish)
        coarse = {
            stock: _coarse_step(fish, precision, bool(self._binning.point)) for stock, fish in stocks.items()
        }
        bins = {}
        for stock, fish in stocks.items():
            borrowed = (
                width
                for width in sorted(filter(None, coarse.values()))
                if _shares_grid(stock, width, stocks, coarse)
            )
            classed = coarse[stock] or next(borrowed, None)
            width = self._stated or classed or precision
            grid = Bin(0, width)
            if (
                (classed == width or self._binning.point)
                and len({length % width for length in fish}) == 1
                and width > precision
            ):
                offset = min(fish) % width
                point = self._binning.point or (
                    "lower" if self._stated and not offset else self._point(offset, width, False)
                )
                grid = Bin(offset - width / 2 * (point == "midpoint"), width)
                if not self._stated:
                    message = f"The fish of {stock} lie {_cm([width])} cm apart, so they were read as classes"
                    self._batch.say("warning", f"{message} of that width. If not, give --bin-cm.")
            bins[stock] = {length: grid.around(length) for length in fish}
        if bins:
            widths = _cm(each.width for own in bins.values() for each in own.values())
            self._batch.say(
                "note", f"Each row or cell was read as one fish, in {widths} cm bins. --bin-cm sets others."
            )
        return bins

    def _counted(self, stocks: Mapping[str, Fish]) -> dict[str, dict[int, Bin]]:
        """A stock with few lengths takes the width that the others show."""
        shown = {stock: _shown_step(fish) for stock, fish in stocks.items()}
        bins, words = {}, set()
        for stock, fish in stocks.items():
            if self._binning.by_steps and len(fish) > 1 and not self._stated:
                widths = [high - low for low, high in pairwise(fish)]
                bins[stock] = {
                    low: Bin(low, width) for low, width in zip(fish, [*widths, widths[-1]], strict=True)
                }
                words.add("lower edges")
                continue
            width = self._stated or self._width(stock, stocks, shown)
            offset, share = _commonest_offset(fish, width)
            if share < _MOST_OF_STATED or (share < 1 and width <= _CM // 10):
                bins[stock] = {length: Bin(0, width).around(length) for length in fish}
                words.add("lengths within")
                continue
            point = self._binning.point or self._point(offset, width, self._binning.is_own_header)
            grid = Bin(offset - width / 2 * (point == "midpoint"), width)
            bins[stock] = {length: grid.around(length) for length in fish}
            self._moved |= {(stock, length) for length in fish if length % width != offset and fish[length]}
            words.add("midpoints" if point == "midpoint" else "lower edges")
        if bins:
            widths_cm = _cm(each.width for own in bins.values() for each in own.values())
            how = " or ".join(
                f"the {word} of" if word != "lengths within" else "measurements, and put in"
                for word in sorted(words)
            )
            self._batch.say("note", f"Lengths were read as {how} {widths_cm} cm bins.")
        return bins

    def _width(self, stock: str, stocks: Mapping[str, Fish], shown: Mapping[str, tuple[int, int]]) -> int:
        fish, (own, steps) = stocks[stock], shown[stock]
        others = sorted(
            (pair for name, pair in shown.items() if name != stock and pair[1] >= 2),
            key=lambda pair: -pair[1],
        )
        fitting = [width for width, more in others if not _step(fish) % width and more >= steps]
        if steps >= 4 or (steps >= 2 and not fitting):
            return own
        if fitting:
            return fitting[0]
        pooled = _step(length for each in stocks.values() for length in each)
        is_classed = self._binning.point is not None or pooled <= 2 * _CM or len(fish) > 2
        if pooled in _USUAL and is_classed and pooled >= _CM / 10 and not others:
            return pooled
        precision = _precision(fish)
        if len(fish) <= 10:
            message = (
                f"{stock} has too few lengths to show its bins, which were taken as {_cm([precision])} cm."
            )
            self._batch.say("warning", f"{message} If they are wider, give --bin-cm.")
        return precision

    def _point(self, offset: int, width: int, is_own_header: bool) -> LengthIs:
        """Midpoints lie half a bin off the multiples of the width. On them, only fine bins are certain."""
        if 2 * offset == width:
            return "midpoint"
        if is_own_header or (not offset and width <= _CM):
            return "lower"
        choices = [
            Choice("lower edges", {"length_is": "lower"}),
            Choice("midpoints", {"length_is": "midpoint"}),
        ]
        if self._binning.is_single:
            choices.append(Choice("exact lengths", {"bin_cm": _precision([offset, width]) / _CM}))
        text = (
            f"The lengths lie {_cm([width])} cm apart, and could be lower edges or midpoints. Which are they?"
        )
        raise UnsureError([Question("length_is", text, choices, _cm([width]))])


def _step(lengths: Iterable[int]) -> int:
    """The greatest width on whose grid they all lie. Zero for one length."""
    return math.gcd(*(high - low for low, high in pairwise(sorted(set(lengths)))))


def _precision(lengths: Iterable[int]) -> int:
    common = math.gcd(*lengths)
    return next((size for size in (_CM, _CM // 2) if not common % size), _CM // 10)


def _commonest_offset(fish: Fish, width: int) -> tuple[int, float]:
    """Where the grid of this width lies, and the share of the fish on it."""
    weights: dict[int, float] = defaultdict(float)
    for length, count in fish.items():
        weights[length % width] += count + 1e-9
    offset = max(weights, key=weights.__getitem__)
    return offset, weights[offset] / sum(weights.values())


def _shown_step(fish: Fish) -> tuple[int, int]:
    """The width that a stock's own lengths show, and how many steps of it there are."""
    steps = Counter(high - low for low, high in pairwise(fish))
    finest = _step(fish)
    for width, count in steps.most_common(1):
        offset, share = _commonest_offset(fish, width)
        strays = sum(length % width != offset for length in fish)
        if (
            count >= 3
            and width > finest
            and share >= _MOST_FISH
            and strays <= count
            and width >= 2 * _precision(fish)
        ):
            return width, count
    if finest < _CM / 100 or (finest < _CM / 10 and steps[finest] < len(fish) / 2):
        return 0, 0
    return finest, steps[finest]


def _coarse_step(fish: Fish, precision: int, is_classed: bool) -> int | None:
    """The step between single fish, if it is far coarser than their precision and could not be chance."""
    step = _step(fish)
    if is_classed and step > precision and _shown_step(fish)[1] >= 2:  # the header speaks of classes
        return step
    if step < 2 * precision or len(fish) < 4 or sum(fish.values()) < max(8, 1.25 * len(fish)):
        return None
    return step if (precision / step) ** (len(fish) - 1) < _CHANCE else None


def _shares_grid(
    stock: str, width: int, stocks: Mapping[str, Fish], coarse: Mapping[str, int | None]
) -> bool:
    offsets = {min(stocks[other]) % width for other, step in coarse.items() if step == width}
    return {length % width for length in stocks[stock]} <= offsets


def _class_bins(
    classes: Mapping[str, list[tuple[int, int]]], step: int
) -> dict[str, dict[tuple[int, int], Bin]]:
    """10-15, 15-20 are 5 wide. So are 11-15, 16-20 and 10-14.9, 15-19.9, which name their last length."""
    gaps = {}
    for stock, limits in classes.items():
        between = [low - high for (_, high), (low, _) in pairwise(limits) if 0 <= low - high <= step]
        if between:
            gaps[stock] = min(between)
    usual = Counter(gaps.values()).most_common(1)[0][0] if gaps else None
    bins = {}
    for stock, limits in classes.items():
        gap = gaps.get(stock, usual)
        if gap is None or (
            stock not in gaps and gap != _lone_gap(limits, step) and len(set(gaps.values())) > 1
        ):
            gap = _lone_gap(limits, step)
        bins[stock] = {(low, high): Bin(low, high - low + gap) for low, high in limits}
    return bins


def _lone_gap(limits: list[tuple[int, int]], step: int) -> int:
    """With no neighbour to show it: 11-15 and 20-24.9 fall one last digit short of a round width."""
    low, high = limits[0]
    digit = next(
        (size for size in (step, step // 10) if size and not low % size and not high % size), step // 100
    )
    return digit if (digit and not (high - low + digit) % (5 * digit)) or low == high else 0

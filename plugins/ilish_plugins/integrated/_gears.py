"""The gears to fit: their samples, shapes and shares, pooled and weighted by stated rules."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import polars as pl

from ilish import Check, Floats, IlishError, StockData, shortlist
from ilish.lengths import by_gear, survey_flags
from ilish.lengths._shapes import Shape, gear_shape
from ilish_plugins.integrated._bins import Bins
from ilish_plugins.integrated._fleets import catch_shares
from ilish_plugins.integrated._history import History
from ilish_plugins.integrated._settings import IntegratedSettings

_LEAST_FISH = 30  # of one gear, over all years
_MOST_SURVEYS = 2
_MOST_SAMPLED_YEARS = 12
_LEAST_SHARE = 0.02  # of the catch, for a curve of its own
_SHAPE_SHARE = 0.8  # of a pool's catch, for the pool to take that shape
_UNLIKE_SHAPES = 0.15  # counts as this difference in log mean length when gears are pooled
_TRUSTED_FISH = 10.0  # a sample of so many fish counts half in a pool
_RECENT_YEARS = 10


@dataclass(frozen=True)
class Gear:
    """`counts` are by year and class, in the fish that they weigh as. A survey has no `shares`."""

    members: tuple[str, ...]
    shape: Shape | None
    counts: Mapping[int, Floats]
    shares: Floats | None
    guessed_share: bool = False
    quartile_cm: float = 0.0  # the lower, of all its fish: a retrospective keeps the prior that it centres

    @property
    def name(self) -> str:
        return (
            self.members[0]
            if len(self.members) == 1
            else f"{self.members[0]} and {len(self.members) - 1} like it"
        )

    @property
    def pooled(self) -> Floats:
        return np.asarray(np.sum(list(self.counts.values()), axis=0))

    @property
    def recent_share(self) -> float:
        return 0.0 if self.shares is None else float(self.shares[-_RECENT_YEARS:].mean())


def gears_of(
    data: StockData,
    rows: pl.DataFrame,
    history: History,
    bins: Bins,
    lw_b: float,
    settings: IntegratedSettings,
) -> tuple[list[Gear], list[Check]]:
    """Fishing gears by falling share of the catch, and then surveys."""
    counts = {name: _by_year(own, bins) for name, own in by_gear(rows).items()}
    fish = {name: float(np.sum(list(own.values()))) for name, own in counts.items()}
    flags, weight = survey_flags(data), bins.class_midpoints_cm**lw_b
    slight = [name for name in counts if fish[name] < _LEAST_FISH]
    if not (kept := [name for name in counts if name not in slight]):
        raise IlishError(f"No gear has {_LEAST_FISH} measured fish. Measure 200 or more from the catch.")
    fishing = [name for name in kept if not flags.get(name)]
    stand_ins = [] if fishing else [max(kept, key=fish.__getitem__)]
    measured = {
        name: float(np.sum(list(counts[name].values()), axis=0) @ weight) for name in fishing or stand_ins
    }
    split = catch_shares(data, history, measured, settings.catch_shares)
    found = [
        Gear(
            (name,),
            gear_shape(data, name),
            counts[name],
            shares if shares is not None and shares.any() else None,
            name in split.guessed,
        )
        for name in kept
        for shares in [split.by_gear.get(name)]
    ]
    surveys = sorted((gear for gear in found if gear.shares is None), key=lambda gear: -gear.pooled.sum())
    pools = _pools([gear for gear in found if gear.shares is not None], bins, settings.max_gears)
    gears = sorted((_joined(pool, history, weight) for pool in pools), key=lambda gear: -gear.recent_share)
    gears = _weighed(_older_years_pooled([*gears, *surveys[:_MOST_SURVEYS]]), settings.max_fish)
    gears = [replace(gear, quartile_cm=_quartile_cm(gear.pooled, bins)) for gear in gears]
    unused = slight + [gear.name for gear in surveys[_MOST_SURVEYS:]]
    return gears, [*split.checks, *_notes(gears, unused, stand_ins, sum(fish.values()))]


def _quartile_cm(counts: Floats, bins: Bins) -> float:
    return float(np.interp(0.25, np.cumsum(counts)[:-1] / counts.sum(), bins.class_edges_cm))


def _by_year(rows: pl.DataFrame, bins: Bins) -> dict[int, Floats]:
    """Counts that add up to 1 are shares. They weigh as a small sample."""
    parts = rows.with_columns(year=pl.col("date").dt.year()).partition_by("year", as_dict=True)
    found = {int(key[0]): bins.counts(own) for key, own in sorted(parts.items())}
    return {
        year: own * _LEAST_FISH if own.sum() < 1.5 and np.count_nonzero(own) > 2 else own
        for year, own in found.items()
    }


def _pools(gears: Sequence[Gear], bins: Bins, most: int) -> list[list[Gear]]:
    """Join the two pools that lose least by it (Ward 1963), by mean length and shape, until few are left."""

    def mass(pool: Sequence[Gear]) -> Floats:
        return np.array([gear.shares.mean() + gear.recent_share for gear in pool if gear.shares is not None])

    def place(pool: Sequence[Gear]) -> Floats:
        sizes = [math.log(np.average(bins.class_midpoints_cm, weights=gear.pooled)) for gear in pool]
        shapes = [_UNLIKE_SHAPES * {"flat": 0.0, None: 0.5, "domed": 1.0}[gear.shape] for gear in pool]
        return np.asarray(np.average([sizes, shapes], axis=1, weights=mass(pool)))

    pools = [[gear] for gear in gears]
    while len(pools) > most or min(mass(pool).sum() for pool in pools) < 2 * _LEAST_SHARE:
        masses, places = [mass(pool).sum() for pool in pools], [place(pool) for pool in pools]
        _, one, other = min(
            (np.sum((places[one] - places[other]) ** 2) / (1 / masses[one] + 1 / masses[other]), one, other)
            for one, other in combinations(range(len(pools)), 2)
        )
        pools[one] += pools.pop(other)
    return pools


def _joined(pool: Sequence[Gear], history: History, weight: Floats) -> Gear:
    """Each year's samples are mixed as the catch is, in numbers."""
    if len(pool) == 1:
        return pool[0]
    pool = sorted(pool, key=lambda gear: -gear.recent_share)
    shares = np.array([gear.shares for gear in pool])
    counts = {}
    for year in sorted({year for gear in pool for year in gear.counts}):
        there = [place for place, gear in enumerate(pool) if year in gear.counts]
        samples = np.array([pool[place].counts[year] for place in there])
        fish = samples.sum(axis=1)
        mix = (
            shares[there, year - history.years[0]] / (samples @ weight / fish) * fish / (fish + _TRUSTED_FISH)
        )
        mix /= mix.sum()
        counts[year] = mix @ (samples / fish[:, None]) / np.sum(mix**2 / fish)  # Kish's effective size
    whole = sum(gear.recent_share for gear in pool)
    alike = sum(gear.recent_share for gear in pool if gear.shape == pool[0].shape)
    return Gear(
        tuple(gear.name for gear in pool),
        pool[0].shape if alike >= _SHAPE_SHARE * whole else None,
        counts,
        shares.sum(axis=0),
        any(gear.guessed_share for gear in pool),
    )


def _older_years_pooled(gears: Sequence[Gear]) -> list[Gear]:
    """The latest years stand alone. Older ones are pooled in runs, each dated to its middle."""
    years = sorted({year for gear in gears for year in gear.counts})
    if len(years) <= _MOST_SAMPLED_YEARS:
        return list(gears)
    half = _MOST_SAMPLED_YEARS // 2
    runs = [
        *(run.tolist() for run in np.array_split(years[:-half], half)),
        *([year] for year in years[-half:]),
    ]
    return [
        replace(
            gear,
            counts={
                run[len(run) // 2]: np.sum(own, axis=0)
                for run in runs
                if (own := [gear.counts[year] for year in run if year in gear.counts])
            },
        )
        for gear in gears
    ]


def _weighed(gears: Sequence[Gear], most_fish: float) -> list[Gear]:
    """Lower the largest samples to one ceiling, until all together weigh as `most_fish`.

    Fish of one trip are alike, and the model's own errors recur every year, so more fish soon add nothing.
    """
    sizes = np.sort([own.sum() for gear in gears for own in gear.counts.values()])
    if sizes.sum() <= most_fish:
        return list(gears)
    ceilings = (most_fish - np.cumsum(sizes) + sizes) / np.arange(len(sizes), 0, -1)
    ceiling = ceilings[np.argmax(ceilings <= sizes)]
    return [
        replace(gear, counts={year: own * min(1.0, ceiling / own.sum()) for year, own in gear.counts.items()})
        for gear in gears
    ]


def _notes(
    gears: Sequence[Gear], unused: Sequence[str], stand_ins: Sequence[str], counted: float
) -> list[Check]:
    weighed = sum(gear.pooled.sum() for gear in gears)
    sentences = [f"The counts add up to {counted:,.0f}, and weigh as {weighed:,.0f} fish."]
    sentences += [
        f"{shortlist(gear.members, 30)} were pooled by their catches."
        for gear in gears
        if len(gear.members) > 1
    ]
    if unused:
        sentences.append(
            f"The lengths of {shortlist(unused)} were left out, as too few or as surveys beyond "
            f"the largest {_MOST_SURVEYS}."
        )
    checks = [Check(name="samples", verdict="pass", message=" ".join(sentences))]
    if unknown := [gear.name for gear in gears if gear.shape is None and gear.shares is not None]:
        message = (
            f"It is not known whether large fish escape {shortlist(unknown)}, so the intervals hold both "
            "shapes. State flat or domed in a gears table."
        )
        checks.append(Check(name="gear_shape", verdict="warn", message=message))
    if stand_ins:
        message = f"No fishing gear has lengths, so the fishery is taken to be like {stand_ins[0]}."
        checks.append(Check(name="survey_only", verdict="warn", message=message, lowers_grade=True))
    return checks

"""What estimates of the catch by gear tell the length methods."""

from collections import defaultdict
from collections.abc import Sequence

import polars as pl

from ilish._contract.method import StockData
from ilish._contract.result import Row

_MOST_YEARS_AWAY = 3


def gear_shares(data: StockData, years: tuple[int, int]) -> dict[str, float]:
    """Each gear's share of the catch in numbers, from the first of these years to the last.

    They come from `raising`, or else from the tonnes by gear of `apportion`, if the method has these in its
    `uses`. If neither has these years, the nearest within three stands in, and failing that it is empty.
    Gears are spelt as in the stock's lengths, and those with no lengths are among them.
    """
    fish: dict[str, float] = defaultdict(float)
    for row in _nearest(data, "raising", "gear_shares", years):
        fish[row["gear"]] += row["fish" if "fish" in row else "share"]
    fish = fish or _from_tonnes(_nearest(data, "apportion", "catches", years), data.table("lengths"), years)
    total = sum(fish.values())
    return {gear: number / total for gear, number in sorted(fish.items())} if total else {}


def _nearest(data: StockData, method: str, table: str, years: tuple[int, int]) -> list[Row]:
    rows = data.upstream[method].tables.get(table, []) if method in data.upstream else []
    away = [max(years[0] - row["year"], row["year"] - years[1], 0) for row in rows]
    least = min([*away, _MOST_YEARS_AWAY])
    return [row for row, distance in zip(rows, away, strict=True) if distance == least]


def _from_tonnes(catches: Sequence[Row], lengths: pl.DataFrame, years: tuple[int, int]) -> dict[str, float]:
    """Weight goes as the cube of length. A gear with no lengths takes the others' mean weight."""
    cube = (pl.col("length_cm") + pl.col("bin_cm") / 2) ** 3
    sizes = (
        lengths.filter(pl.col("date").dt.year().is_between(*years), pl.col("count") > 0)
        .group_by("gear")
        .agg(cube=(cube * pl.col("count")).sum() / pl.col("count").sum())
    )
    cubes = dict(sizes.rows())
    spelt = {gear.casefold(): gear for gear in sorted(cubes)}
    catch_t: dict[str, float] = defaultdict(float)
    for row in catches:
        catch_t[spelt.get(row["gear"].casefold()) or row["gear"]] += row["catch_t"]
    fish = {gear: tonnes / cubes[gear] for gear, tonnes in catch_t.items() if gear in cubes and tonnes}
    if (measured_t := sum(catch_t[gear] for gear in fish)) <= sum(catch_t.values()) / 2:
        return {}  # most of it names no gear that was measured
    return {
        gear: fish.get(gear, tonnes * sum(fish.values()) / measured_t) for gear, tonnes in catch_t.items()
    }

"""What the method `raising` tells the length methods."""

from collections import defaultdict

from ilish._contract.method import StockData

_MOST_YEARS_AWAY = 3


def gear_shares(data: StockData, years: tuple[int, int]) -> dict[str, float]:
    """Each gear's share of the catch in numbers, from the first of these years to the last.

    If none of them was raised, the nearest year within three stands in. It is empty if there is none. Gears
    are spelt as in the stock's lengths, and those with no lengths are among them. The method must have
    `raising` in its `uses`.
    """
    rows = data.upstream["raising"].tables.get("gear_shares", []) if "raising" in data.upstream else []
    away = [max(years[0] - row["year"], row["year"] - years[1], 0) for row in rows]
    nearest = min(*away, _MOST_YEARS_AWAY) if away else None
    fish: dict[str, float] = defaultdict(float)
    for row, distance in zip(rows, away, strict=True):
        if distance == nearest:
            fish[row["gear"]] += row["fish" if "fish" in row else "share"]
    total = sum(fish.values())
    return {gear: number / total for gear, number in sorted(fish.items())} if total else {}

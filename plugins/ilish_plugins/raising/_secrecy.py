"""What may be published: no figure, and no difference of figures, that rests on one or two vessels."""

from dataclasses import dataclass

import polars as pl

from ilish._contract.confidential import FEWEST_VESSELS

OTHER_GEARS = "other gears"


@dataclass(frozen=True)
class Secrets:
    years: list[int]  # withheld altogether
    gears: set[tuple[int, str]]  # given only as part of that year's other gears
    monthly: list[int]  # years that are not split by month


NONE = Secrets([], set(), [])


def secrets(trips: pl.DataFrame, cells: pl.DataFrame) -> Secrets:
    """As for all results, the vessels that caught the stock count, or all that fished if none did."""
    if trips["vessel"].is_null().all():
        trips = trips.with_columns(vessel=pl.int_range(pl.len()))
    # Three vessels of each kind are all that it takes to tell.
    trips = trips.select("year", "month", "gear", "vessel", caught=pl.col("kg") > 0).unique()
    kinds = trips.sort("vessel", nulls_last=True).group_by("year", "month", "gear", "caught")
    trips = kinds.head(FEWEST_VESSELS)
    behind = pl.col("vessel").filter(pl.col("caught") == pl.col("caught").any()).drop_nulls().unique()

    def thin(*key: str) -> pl.DataFrame:
        return trips.group_by(key).agg(count=behind.len()).filter(pl.col("count") < FEWEST_VESSELS)

    # A catch that is all borrowed rests on the gear's vessels of every year.
    always = dict(trips.filter("caught").group_by("gear").agg(behind).rows())
    own = {
        (year, gear): ships
        for year, gear, ships in trips.filter("caught").group_by("year", "gear").agg(behind).rows()
    }
    totals = cells.group_by("year", "gear").agg(pl.col("catch_t").sum()).filter(pl.col("catch_t") > 0)
    hidden = set(thin("year", "gear").select("year", "gear").rows())
    for (year,), part in totals.sort("catch_t", "gear").partition_by("year", as_dict=True).items():
        vessels = {gear: set(own.get((year, gear)) or always.get(gear) or ()) for gear in part["gear"]}
        few = [gear for gear, ships in vessels.items() if gear in always and len(ships) < FEWEST_VESSELS]
        # The smallest of the rest join them until the total less the named gears is safe too.
        for gear in [gear for gear in vessels if gear not in few]:
            if few and len(set().union(*(vessels[name] for name in few))) < FEWEST_VESSELS:
                few.append(gear)
        hidden |= {(year, gear) for gear in few}
    return Secrets(sorted(thin("year")["year"]), hidden, sorted(thin("year", "month")["year"].unique()))

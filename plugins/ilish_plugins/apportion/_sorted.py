"""The trips and hauls in which a group was sorted, as shares by gear and year."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ilish import Check, Floats, IlishError, StockData, shortlist
from ilish._contract.confidential import FEWEST_VESSELS, ForPublication, vessel_name
from ilish.fishery import TRIP_KEY
from ilish.fishery._events import SITE_COLUMNS
from ilish.fishery._overlaps import Nesting

OTHER = "Other members"
OTHER_GEARS = "Other gears"
LEAST_SIGHTINGS = 5  # site-days or hauls: a rarer member is part of OTHER
_MOST_GEARS = 6
_PRIOR_SIGHTINGS = 2  # the weight of a gear's usual dispersion in a species' own
_UNKNOWN_DISPERSION = 0.5
_LEAST_DISPERSION = 1e-3
_MOST_SIZE_RATIO = 2.0
_HAULS = "\0"  # leads a survey's name, so that it is never taken for a fishing gear


@dataclass(frozen=True)
class Sorted:
    """A cell is one gear in one year. A share p is as sure as one from a count of p x `worth` fish."""

    members: list[str]
    gears: list[str]  # the fishing gears, sorted or not, and then the surveys
    gear: NDArray[np.int64]  # by cell
    year: NDArray[np.int64]
    share: Floats  # by member and cell
    worth: Floats
    sightings: list[int]  # by member
    logged_kg: Floats  # by fishing gear, sorted or not
    fleets: list[set[str]]  # by fishing gear: the fleets that its trips name
    checks: list[Check]

    @property
    def fishing_gears(self) -> list[str]:
        return self.gears[: len(self.logged_kg)]


def owners(data: StockData) -> dict[str, str]:
    """The direct member within which each of a group's names lies."""
    groups = data.table("groups")
    nesting = Nesting(groups, {})
    direct = set(groups.filter(stock=data.stock)["member"])
    found: dict[str, str] = {}
    for member in sorted(direct.difference(*map(nesting.members, direct))):
        for name in sorted({member, *nesting.members(member)}):
            if found.setdefault(name, member) != member:
                raise IlishError(
                    f"{name} is in both {found[name]} and {member}, so {data.stock} cannot be split between "
                    "them. Correct the groups table."
                )
    return found


def sorted_shares(data: StockData, owner: Mapping[str, str], with_other: bool) -> Sorted:
    """Raises IlishError unless sorted trips or hauls show a member often enough."""
    rows = pl.concat([_trips(data), _hauls(data)]).filter(
        pl.col("species").is_in([data.stock, *owner]),
        pl.col("kg").ne_missing(0),
        pl.col("year").is_not_null(),
    )
    is_vague = (pl.col("species") == data.stock) | pl.col("kg").is_null()
    rows = _with_few_gears(rows).with_columns(is_sorted=~is_vague.any().over("event"))
    seen = rows.filter("is_sorted").with_columns(
        member=pl.col("species").replace_strict(owner, default=OTHER)
    )
    often = pl.col("visit").n_unique().over("member") >= LEAST_SIGHTINGS
    seen = seen.with_columns(pl.when(often).then("member").otherwise(pl.lit(OTHER)).alias("member"))
    if not (members := sorted(set(seen["member"].unique()) - {OTHER})):
        raise IlishError(
            f"{seen['event'].n_unique():,} trips or hauls of {data.stock} were sorted to its members, and no "
            f"member is in {LEAST_SIGHTINGS} site-days or hauls. Load more that name each species, with no "
            "row for the group."
        )
    members += [OTHER] * (with_other or len(members) < len(set(owner.values())))
    trips = rows.filter(~pl.col("gear").str.starts_with(_HAULS))
    fishing = sorted(trips["gear"].unique())
    gears = [*fishing, *sorted(set(seen["gear"].unique()) - set(fishing))]
    visits = seen.select("gear", "year", "visit").unique().sort(pl.all()).with_row_index("place")
    seen = seen.join(visits, ["gear", "year", "visit"], maintain_order="left")
    weight_kg = np.zeros((len(members), visits.height))
    np.add.at(weight_kg, (_places(seen["member"], members), seen["place"].to_numpy()), seen["kg"].to_numpy())
    cells, cell = np.unique(
        np.c_[_places(visits["gear"], gears), visits["year"]], axis=0, return_inverse=True
    )
    share, worth = _summed(weight_kg, cell.ravel(), cells[:, 0])
    by_gear = [trips.filter(gear=gear) for gear in fishing]
    return Sorted(
        members,
        gears,
        cells[:, 0],
        cells[:, 1],
        share,
        worth,
        np.count_nonzero(weight_kg, axis=1).tolist(),
        np.array([np.sort(own["kg"].drop_nulls().to_numpy()).sum() for own in by_gear]),
        [set(own["fleet"].drop_nulls().unique()) for own in by_gear],
        [_sorting_check(trips, seen["event"].n_unique())],
    )


def _trips(data: StockData) -> pl.DataFrame:
    """A visit is one site on one day. Its trips fished alike, so together they are one observation."""
    rows = data.table("logbook").with_columns(pl.col("gear").fill_null("Unnamed gear"))
    if isinstance(data.tables, ForPublication) and rows["vessel"].is_not_null().any():
        took = pl.col("species").is_in([data.stock, *data.members])
        vessels = vessel_name(pl.col("vessel")).filter(took).drop_nulls().n_unique()
        rows = rows.filter(vessels.over("gear") >= FEWEST_VESSELS)
    site = [name for name in SITE_COLUMNS if name in rows.columns]
    fleet = pl.col("fleet") if "fleet" in rows.columns else pl.lit(None)
    return _alike(rows, TRIP_KEY, ("gear", "date", "area", *site), pl.col("gear"), fleet)


def _hauls(data: StockData) -> pl.DataFrame:
    key = ("survey", "haul", "date")
    return _alike(data.table("hauls"), key, key, _HAULS + pl.col("survey"), pl.lit(None))


def _alike(
    rows: pl.DataFrame, event: tuple[str, ...], visit: tuple[str, ...], gear: pl.Expr, fleet: pl.Expr
) -> pl.DataFrame:
    def joined(columns: tuple[str, ...]) -> pl.Expr:
        return pl.concat_str(
            gear, *(pl.col(name).cast(pl.String).fill_null("") for name in columns), separator="\n"
        )

    return rows.select(
        "species",
        event=joined(event),
        visit=joined(visit),
        gear=gear,
        fleet=fleet.cast(pl.String),
        year=pl.col("date").dt.year(),
        kg="catch_kg",
    )


def _with_few_gears(rows: pl.DataFrame) -> pl.DataFrame:
    """The cost grows with the cube of the cells, so the smallest gears are taken as one."""
    trips = rows.filter(~pl.col("gear").str.starts_with(_HAULS))
    ranked = (
        trips.group_by("gear").agg(pl.col("kg").sum().round_sig_figs(6)).sort("kg", "gear", descending=True)
    )
    small = ranked["gear"].to_list()[_MOST_GEARS - 1 :] if ranked.height > _MOST_GEARS else []
    return rows.with_columns(pl.col("gear").replace(dict.fromkeys(small, OTHER_GEARS)))


def _places(names: pl.Series, order: list[str]) -> NDArray[np.int64]:
    return names.replace_strict(order, range(len(order)), return_dtype=pl.Int64).to_numpy()


def _summed(weight_kg: Floats, cell: NDArray[np.int64], gear: NDArray[np.int64]) -> tuple[Floats, Floats]:
    """Each cell's shares, and their worth: its effective number of visits (Kish 1965) over the dispersion.

    A visit's share varies as phi p (1 - p). Schooling species have a larger phi, so each has its own by gear.
    """
    order = np.argsort(cell, kind="stable")
    weight_kg, cell = weight_kg[:, order], cell[order]
    first, visit_kg = np.flatnonzero(np.diff(cell, prepend=-1)), weight_kg.sum(axis=0)

    def by_cell(values: Floats) -> Floats:
        return np.asarray(np.add.reduceat(values, first, axis=-1))

    cell_kg = by_cell(visit_kg)
    share, part = by_cell(weight_kg) / cell_kg, visit_kg / cell_kg[cell]
    visits = 1 / by_cell(part**2)
    scatter = by_cell((weight_kg / cell_kg[cell] - share[:, cell] * part) ** 2) * visits**2
    # What that scatter would be with phi = 1, given that the shares were estimated from the same visits.
    spare = 1 / visits - 2 * by_cell(part**3) + 1 / visits**2
    expected = share * (1 - share) * spare * visits**2
    sightings = by_cell((weight_kg > 0).astype(np.float64))
    worth = np.empty_like(share)
    for own in (gear == place for place in np.unique(gear)):
        totals = expected[:, own].sum(axis=1)
        known = totals > 1e-9
        dispersion = np.clip(scatter[:, own].sum(axis=1) / np.where(known, totals, 1), _LEAST_DISPERSION, 1)
        usual = np.median(dispersion[known]) if known.any() else _UNKNOWN_DISPERSION
        evidence = known * np.maximum(sightings[:, own].sum(axis=1) - own.sum() / 2, 0)
        dispersion = (evidence * dispersion + _PRIOR_SIGHTINGS * usual) / (evidence + _PRIOR_SIGHTINGS)
        worth[:, own] = np.outer(1 / dispersion, visits[own])
    return share, worth


def _sorting_check(trips: pl.DataFrame, sorted_events: int) -> Check:
    """Staff may sort only the catches that are small, or of one species."""
    each = trips.group_by("event").agg(pl.col("gear", "is_sorted").first(), pl.col("kg").sum())
    message = (
        f"{sorted_events:,} trips or hauls were sorted, and {(~each['is_sorted']).sum():,} trips were not."
    )
    mean_kg = (
        each.group_by("gear", "is_sorted").agg(pl.col("kg").mean(), pl.len()).filter(pl.col("len") >= 30)
    )
    spread = mean_kg.group_by("gear").agg(ratio=pl.col("kg").max() / pl.col("kg").min())
    if not (unlike := sorted(spread.filter(pl.col("ratio") > _MOST_SIZE_RATIO)["gear"])):
        return Check(name="sorting", verdict="pass", message=message)
    message += (
        f" In {shortlist(unlike)} the sorted catches differ from the others in size by over "
        f"{_MOST_SIZE_RATIO:g} times, so they may differ in species too. Choose the trips to sort at random."
    )
    return Check(name="sorting", verdict="warn", message=message, lowers_grade=True)

"""Raises the measured fish to the catch: within a trip and size grade, then a cell, then a gear's year."""

from dataclasses import dataclass

import polars as pl

from ilish import Check, IlishError, Row, StockData, shortlist
from ilish.lengths import LengthSettings, select
from ilish.life_history import resolve
from ilish_plugins.raising._survey import Survey
from ilish_plugins.raising._trips import folded

_AMPLE_FISH = 20  # a cell with fewer stands for only a part of its catch
_FEWEST_FISH = 10  # of a gear in a year
_SHOWN_YEARS = 5
_ORIGINS = ("trip", "area", "grade")
_GRADES = ("grade", "size_grade", "market_category")
_YEAR = ("year", "gear")


@dataclass(frozen=True)
class Lengths:
    """`numbers` has year, gear and fish, which is a true count only if `is_counted`.

    `composition` has year, gear, length_cm, bin_cm, share and measured.
    """

    numbers: pl.DataFrame
    composition: list[Row]
    names: dict[str, str]  # each gear as the lengths spell it
    is_counted: bool
    checks: list[Check]


def raise_lengths(data: StockData, survey: Survey, cells: pl.DataFrame) -> Lengths | list[Check]:
    """Or the reason why not. `cells` are those of the years to report, with their catch_t."""
    fished = cells.group_by(_YEAR).agg(pl.col("catch_t").sum()).filter(pl.col("catch_t") > 0)
    rows = data.table("lengths").with_columns(year=pl.col("date").dt.year(), name="gear", gear=folded("gear"))
    if (rows := rows.join(fished, _YEAR, "semi", maintain_order="left")).is_empty():
        return []
    try:
        life = resolve(data).using("lw_a", "lw_b")
        rows = select(rows, life.loaded(), LengthSettings(), pooled=False).rows
    except IlishError as error:
        return [Check(name="lengths", verdict="warn", message=f"The lengths are not raised. {error}")]
    # Counts that were already raised say nothing of how many fish were measured.
    rows = rows.with_columns(measured=pl.when(~pl.col("raised").fill_null(False)).then("count"))
    if (rows := rows.filter(pl.col("count").sum().over(_YEAR) >= _FEWEST_FISH)).is_empty():
        return []
    grams = (life.get("lw_a") or 1.0) * (pl.col("length_cm") + pl.col("bin_cm") / 2) ** life["lw_b"]
    landed = _landed(data.table("logbook"), survey)
    rows, notes = _with_origins(rows.with_columns(grams=grams), landed)
    rows = _to_cells(_to_trips(rows, landed), landed, cells)
    weighed = (pl.col("fish") * pl.col("grams")).sum()
    mean_g = rows.group_by(_YEAR).agg(mean_g=weighed / pl.col("fish").sum()).drop_nans()
    numbers = _numbers(fished, mean_g)
    if unmeasured := set(fished["gear"]).difference(mean_g["gear"]):
        gears = shortlist(sorted(survey.names[gear] for gear in unmeasured))
        notes.append(f"No fish of {gears} were measured, so they are taken to weigh as the others do.")
    message = (
        f"{rows['count'].sum():,.0f} fish were raised to the catch, with weight as length^{life['lw_b']:.3g}."
    )
    check = Check(name="lengths", verdict="warn" if notes else "pass", message=" ".join([message, *notes]))
    names = dict(rows.select("gear", "name").unique().sort("name").rows())
    return Lengths(numbers, _composition(rows, names), names, "lw_a" in life, [check])


def _label(rows: pl.DataFrame, *names: str) -> pl.Expr:
    """The first of these columns that there is, as text in one spelling."""
    name = next((name for name in names if name in rows.columns), None)
    text = pl.col(name).cast(pl.String) if name else pl.lit(None, pl.String)
    return text.str.to_lowercase().str.strip_suffix(".0")


def _landed(logbook: pl.DataFrame, survey: Survey) -> pl.DataFrame:
    """The weight of each grade of the stock in each trip that is used."""
    own = logbook.filter(pl.col("species").is_in(survey.species), pl.col("catch_kg") > 0)
    own = own.select("trip", "date", "catch_kg", gear=folded("gear"), grade=_label(own, *_GRADES))
    trips = survey.trips.select("trip", "date", "gear", "area", "year", "month")
    trips = trips.filter(pl.struct("trip", "date", "gear").is_unique())
    return (
        own.join(trips, ["trip", "date", "gear"], maintain_order="left")
        .with_columns(trip=_label(own, "trip"))
        .group_by(*_ORIGINS, "date", *_YEAR, "month", maintain_order=True)
        .agg(kg=pl.col("catch_kg").sum())
    )


def _with_origins(rows: pl.DataFrame, landed: pl.DataFrame) -> tuple[pl.DataFrame, list[str]]:
    """A gear's year is split by area, or by grade, only if all its fish have one."""
    rows = rows.with_columns(
        trip=pl.coalesce(_label(rows, "trip"), _label(rows, "sample")),
        area=_label(rows, "area"),
        grade=_label(rows, "grade"),
        month=pl.col("date").dt.month().cast(pl.Int32),
    )
    key = ["trip", "date", "gear"]
    areas = landed.select(*key, trip_area="area").unique(key, maintain_order=True)
    rows = rows.join(areas, key, "left", maintain_order="left")
    graded = landed.select(*_YEAR, "grade").unique().with_columns(is_weighed=True)
    rows = rows.join(graded, [*_YEAR, "grade"], "left", maintain_order="left")
    is_graded = pl.col("is_weighed").is_not_null().all().over(_YEAR)
    notes = []
    if rows.select((pl.col("grade").is_not_null() & ~is_graded).any()).item():
        notes.append(
            "The logbook does not weigh all the size grades of the lengths, so they mix as measured."
        )
    area = pl.coalesce("trip_area", "area")
    rows = rows.with_columns(
        area=pl.when(area.is_not_null().all().over(_YEAR)).then(area), grade=pl.when(is_graded).then("grade")
    )
    split = graded.join(rows.drop_nulls("grade"), _YEAR, "semi")
    if lost := set(split.join(rows, [*_YEAR, "grade"], "anti")["grade"]):
        grades = shortlist(sorted(grade or "none" for grade in lost))
        notes.append(
            f"In some years no fish of the grade {grades} were measured, so their sizes are missing."
        )
    return rows, notes


def _by(
    rows: pl.DataFrame, amounts: pl.DataFrame, key: list[str], name: str, optional: list[str]
) -> pl.Series:
    """For each row, the sum of the amounts that share its key, and those optional columns that it fills."""
    parts = []
    marked = rows.with_row_index().with_columns(pl.col(optional).is_not_null().name.prefix("has_"))
    for has, part in marked.partition_by([f"has_{column}" for column in optional], as_dict=True).items():
        on = [*key, *(column for column, filled in zip(optional, has, strict=True) if filled)]
        parts.append(
            part.select("index", *on)
            .join(amounts.group_by(on).agg(pl.col(name).sum()), on, "left")
            .select("index", name)
        )
    return pl.concat(parts).sort("index")[name]


def _to_trips(rows: pl.DataFrame, landed: pl.DataFrame) -> pl.DataFrame:
    """`fish` is the count times landed over measured weight. Other samples get the usual factor."""
    trip = ["trip", "date", "gear"]
    grams = pl.col("count") * pl.col("grams")
    factor = 1000 * _by(rows, landed, trip, "kg", ["grade"]) / grams.sum().over(*trip, "grade")
    rows = rows.with_columns(factor=factor)
    usual = (pl.col("factor") * grams).sum() / grams.filter(pl.col("factor").is_not_null()).sum()
    return rows.with_columns(
        fish=pl.col("count") * pl.col("factor").fill_null(usual.over(*_YEAR, "grade").fill_nan(1.0))
    )


def _to_cells(rows: pl.DataFrame, landed: pl.DataFrame, cells: pl.DataFrame) -> pl.DataFrame:
    """Each cell's fish weigh as its catch. The catch of cells with few fish or none is like the year's."""
    month, weight = [*_YEAR, "month"], pl.col("fish") * pl.col("grams")
    rows = rows.with_columns(cell_t=_by(rows, cells, month, "catch_t", ["area"]).fill_null(0), year_share=1.0)
    if rows["grade"].is_not_null().any():
        by_cell = landed.join(cells.select(*month, "area", "catch_t"), [*month, "area"]).with_columns(
            kg=pl.col("kg") / pl.col("kg").sum().over(*month, "area") * pl.col("catch_t")
        )
        in_month, in_year = (
            _by(rows, by_cell, month, "kg", ["area", "grade"]),
            _by(rows, by_cell, list(_YEAR), "kg", ["grade"]),
        )
        is_graded = pl.col("grade").is_not_null()
        rows = rows.with_columns(
            cell_t=pl.when(is_graded).then(in_month.fill_null(0)).otherwise("cell_t"),
            year_share=pl.when(is_graded).then(in_year).otherwise(1.0),
        )
    cell, grade = [*month, "area", "grade"], [*_YEAR, "grade"]
    trust = (pl.col("count").sum().over(cell) / _AMPLE_FISH).clip(upper_bound=1.0)
    to_cell = pl.col("fish") * trust * pl.col("cell_t") / weight.sum().over(cell)
    # Where no sample lies in a cell with a catch, the samples weigh as they are.
    rows = rows.with_columns(
        fish=pl.when(pl.col("cell_t").max().over(grade) > 0).then(to_cell).otherwise("fish")
    )
    return rows.with_columns(fish=pl.col("fish") * pl.col("year_share") / weight.sum().over(grade))


def _numbers(fished: pl.DataFrame, mean_g: pl.DataFrame) -> pl.DataFrame:
    """In the years with lengths. A gear with none takes its nearest year's weight, or the others'."""
    rows = fished.filter(pl.col("year").is_in(mean_g["year"].implode())).sort("year", "gear")
    rows = rows.join_asof(
        mean_g.sort("year"), on="year", by="gear", strategy="nearest", check_sortedness=False
    )
    measured_t = pl.col("catch_t").filter(pl.col("mean_g").is_not_null()).sum()
    others_g = (measured_t / (pl.col("catch_t") / pl.col("mean_g")).sum()).over("year")
    return rows.select(*_YEAR, fish=1e6 * pl.col("catch_t") / pl.col("mean_g").fill_null(others_g))


def _composition(rows: pl.DataFrame, names: dict[str, str]) -> list[Row]:
    latest = rows.filter(pl.col("year").rank("dense", descending=True) <= _SHOWN_YEARS)
    key = (*_YEAR, "length_cm", "bin_cm")
    return (
        latest.group_by(key)
        .agg(pl.col("fish", "measured").sum())
        .sort(key)
        .select(
            *key,
            share=(pl.col("fish") / pl.col("fish").sum().over(_YEAR)).round_sig_figs(6),
            measured=pl.col("measured").sum().over(_YEAR).replace(0, None),
        )
        .with_columns(pl.col("gear").replace_strict(names))
        .to_dicts()
    )

"""Gives each length its bin: from a stated class, a stated width, or the steps between the lengths."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

import polars as pl

from ilish_warehouse.reading._extract import Batch
from ilish_warehouse.reading._numbers import parse_numbers
from ilish_warehouse.reading.layouts import _classes, _steps
from ilish_warehouse.reading.layouts._steps import CM, Bin, Binning, Fish, Grid

UPPER, OPEN = "#upper", "#open"
_KEYS = ["owner", "low", "high", "side"]
_BINS = pl.Schema({"edge": pl.Float64(), "width": pl.Float64(), "moved": pl.Boolean()})


def with_bins(batch: Batch, rows: pl.DataFrame, binning: Binning) -> pl.DataFrame:
    """The records with each bin's lower edge and width."""
    if binning.has_widths and UPPER not in batch.text:
        edges = (pl.col("length_cm") - pl.col("bin_cm") / 2).round(6) + 0.0
        return rows.with_columns(length_cm=edges) if binning.point == "midpoint" else rows
    if not binning.is_single and (rows["count"] == 1).all():  # a table of frequencies lists a length once
        binning = replace(
            binning,
            is_single=rows.select("stock", "date", "gear", "length_cm", "extra").is_duplicated().any(),
        )
    keys, unit = _limits(batch, rows, binning)
    batch.flag(
        "error", keys["high"] < keys["low"], "length_cm", "The class ends before it starts. Correct it."
    )
    bins = _bins(batch, keys, binning, unit)
    message = "It is off the grid of the other lengths, so it was put in the bin that holds it."
    batch.flag("warning", bins["moved"] & (rows["count"] > 0), "length_cm", message)
    message = "The class is open-ended. It is stored as one bin, as wide as the next."
    batch.flag("warning", keys["side"].is_not_null(), "length_cm", message)
    batch.flag(
        "error", bins["edge"] < 0, "length_cm", "Its bin would start below zero. Try --length-is lower."
    )
    batch.flag("error", bins["width"] <= 0, "length_cm", "The class has no width. Correct it.")
    widths = bins["width"] / CM
    if widths.has_nulls():  # rows with errors, for the file in which they are set aside
        widths = widths.fill_null(min(widths.drop_nulls().mode(), default=1.0))
    edges_cm = ((bins["edge"] / CM).round(6) + 0.0).fill_null(rows["length_cm"])
    return rows.with_columns(length_cm=edges_cm, bin_cm=widths.round(6))


def _limits(batch: Batch, rows: pl.DataFrame, binning: Binning) -> tuple[pl.DataFrame, int]:
    """Each row's limits as whole numbers, with the `owner` whose grid it shares. And the file's own unit."""

    def whole(cm: pl.Expr) -> pl.Expr:
        return (cm.clip(0, 1e6) * CM).round().cast(pl.Int64)

    text = batch.text
    scales = text["#scale:length_cm"].cast(pl.Float64) if "#scale:length_cm" in text else None
    scale = (
        batch.extract.scales.get("length_cm", 1.0)
        if scales is None
        else min(scales.drop_nulls().unique(), default=1)
    )
    upper = parse_numbers(text[UPPER], batch._conventions.decimal) if UPPER in text else None
    keys = rows.select(
        "count",
        owner="stock",
        low=whole(pl.col("length_cm")),
        high=whole(pl.lit(upper, pl.Float64) * (scale if scales is None else scales)),
        side=text[OPEN] if OPEN in text else pl.lit(None, pl.String),
    )
    if binning.by_steps and not binning.stated and keys["low"].n_unique() > 1:
        edges = keys["low"].unique().drop_nulls().sort()
        ends = edges + edges.diff().shift(-1).fill_null(strategy="forward")
        keys = keys.with_columns(high=pl.col("low").replace_strict(edges, ends, default=None))
    elif not (binning.is_single or binning.stated or UPPER in text):
        keys = keys.with_columns(owner=_owners(keys.with_columns(rows["date"], rows["gear"])))
    return keys, round(CM * scale)


def _owners(keys: pl.DataFrame) -> pl.Series:
    """The stock, or else the sample if it is plainly in coarser bins than the stock's others."""
    keys = keys.with_columns(sample=pl.format("{} ({}, {})", "owner", "date", "gear"))
    lengths = pl.col("low").drop_nulls().unique()
    finest = {stock: _steps.step_of(lows) for stock, lows in keys.group_by("owner").agg(lengths).rows()}
    samples = keys.drop_nulls("sample").group_by("owner", "sample").agg(lengths)
    counts = Counter(samples["owner"])
    apart = [
        sample
        for stock, sample, lows in samples.filter(pl.col("low").list.len() >= 4).rows()
        if _steps.has_own_grid(lows, finest[stock], counts[stock])
    ]
    return keys["sample"].zip_with(keys["sample"].is_in(apart).fill_null(False), keys["owner"])


def _bins(batch: Batch, keys: pl.DataFrame, binning: Binning, unit: int) -> pl.DataFrame:
    """Each row's edge and width, and whether it was moved onto its grid."""
    sound = keys if batch.sound.all() else keys.filter(batch.sound)
    is_plain = pl.col("high").is_null() & pl.col("side").is_null()
    written = sound.filter(~is_plain).select(_KEYS).unique().sort(_KEYS).rows()
    limits: dict[str, list[_classes.Limits]] = defaultdict(list)
    for owner, low, high, _ in written:
        if high is not None:
            limits[owner].append((low, high))
    classes = _classes.class_bins(limits, unit)
    if classes:
        widths = _steps.in_cm(each.width for own in classes.values() for each in own.values())
        batch._say("note", f"Classes were read as bins of {widths} cm.")
    counts = (
        (sound.filter(is_plain) if written else sound).group_by("owner", "low").agg(pl.col("count").sum())
    )
    lists = (
        counts.drop_nulls().sort("owner", "low").group_by("owner", maintain_order=True).agg("low", "count")
    )
    plain = {owner: dict(zip(lows, fish, strict=True)) for owner, lows, fish in lists.rows()}
    loose = {owner: fish for owner, fish in plain.items() if owner not in classes}
    grids = (_steps.single_grids if binning.is_single else _steps.counted_grids)(loose, binning, batch._say)
    bins = _on_grids(keys, grids)
    if not written:
        return bins
    placed = _placed(written, classes, plain, grids, binning.stated, unit)
    own = pl.DataFrame(placed, pl.Schema({**keys.select(_KEYS).schema, **_BINS}), orient="row")
    own = keys.join(own, _KEYS, "left", nulls_equal=True, maintain_order="left")
    return pl.DataFrame([own[name].fill_null(bins[name]) for name in _BINS])


def _on_grids(keys: pl.DataFrame, grids: Mapping[str, Grid]) -> pl.DataFrame:
    values = [(*grid.bin, grid.offset) for grid in grids.values()]
    table = pl.DataFrame(
        values, {"start": pl.Float64, "width": pl.Float64, "offset": pl.Float64}, orient="row"
    )
    places = keys["owner"].cast(pl.Enum(list(grids)), strict=False).to_physical() if grids else None
    if places is None:
        return _BINS.to_frame().clear(keys.height)
    low, start, width = pl.lit(keys["low"]), pl.col("start"), pl.col("width")
    return table.select(pl.all().gather(places)).select(
        edge=start + width * ((low - start) / width).floor(),
        width=width,
        moved=low % width != pl.col("offset"),
    )


def _placed(
    written: list[tuple[str, int, int | None, str | None]],
    classes: Mapping[str, Mapping[_classes.Limits, Bin]],
    plain: Mapping[str, Fish],
    grids: Mapping[str, Grid],
    stated: int | None,
    unit: int,
) -> list[tuple[object, ...]]:
    """The keys and the bin of each class, and of each length that stands among classes."""
    known = {owner: list(own.values()) for owner, own in classes.items()}
    known |= {
        owner: [grid.bin.around(end(plain[owner])) for end in (min, max)] for owner, grid in grids.items()
    }
    widths = Counter(each.width for own in known.values() for each in own)
    usual = max(widths, key=widths.__getitem__, default=stated or CM)
    placed: list[tuple[object, ...]] = []
    for owner, low, high, side in written:
        if high is None:
            found = _classes.open_bin(low, str(side), known.get(owner, ()), usual, unit)
        else:
            found = classes[owner][low, high]
        placed.append((owner, low, high, side, *found, False))
    for owner in classes.keys() & plain.keys():
        placed += [
            (owner, low, None, None, *_classes.holding_bin(low, known[owner]), True) for low in plain[owner]
        ]
    return placed

"""Extracts of lengths: classes, single fish, percentages, and the pairs that weighed fish also give."""

import operator
from dataclasses import replace
from functools import reduce

import polars as pl

from ilish import TABLES
from ilish.fishery._subtotals import ANY_TOTAL
from ilish_warehouse._problems import Severity
from ilish_warehouse._questions import Choice, Question, UnsureError
from ilish_warehouse.reading._cells import MISSING, clean, matching
from ilish_warehouse.reading._digits import western_digits
from ilish_warehouse.reading._extract import Batch, Extract
from ilish_warehouse.reading._numbers import parse_numbers
from ilish_warehouse.reading._plan import ACROSS
from ilish_warehouse.reading._sheet import ROW
from ilish_warehouse.reading.layouts._across import ABOVE, BELOW, CLOSED
from ilish_warehouse.reading.layouts._bins import OPEN, UPPER, with_bins
from ilish_warehouse.reading.layouts._building import build, filled
from ilish_warehouse.reading.layouts._draft import Draft
from ilish_warehouse.reading.layouts._measures import settle_units
from ilish_warehouse.reading.layouts._steps import Binning

_SAMPLE = ("stock", "date", "gear", "sample")
_CONDITIONS = (1e-4, 2.0)  # grams for each cm³ of length, from a ribbonfish to a crab
_SIZE = "#sample_size"


def length_extracts(draft: Draft) -> list[Extract]:
    heading = draft.taken.get("length_cm")
    has_bins = "bin_cm" in draft.taken or "bin_cm" in draft.constants
    point = draft.options.length_is or (heading.point if heading else None) or draft.point
    binning = Binning(
        is_single="count" in draft.constants,
        has_widths=has_bins,
        stated_cm=draft.options.bin_cm,
        point=draft.options.length_is or (heading.point if heading else None) if has_bins else point,
        is_own_header=bool(heading and heading.text.lower() == "length_cm"),
        by_steps=draft.is_synthesis,
    )
    steps = () if draft.is_strict else (lambda rows: _measured(draft, rows), _split_classes)
    extract = build(draft, steps, is_whole=not draft.is_strict)
    if draft.is_strict and binning.point != "midpoint":
        return [extract]

    def finish(batch: Batch, rows: pl.DataFrame) -> pl.DataFrame:
        return _as_fish(draft, batch, with_bins(batch, rows, binning))

    return [replace(extract, finish=finish), *_pairs(draft)]


def _measured(draft: Draft, rows: pl.DataFrame) -> pl.DataFrame:
    """Without totals, and without fish that were not measured."""
    labels = [name for name in ("stock", "length_cm", *(item.name for item in draft.parts)) if name in rows]
    patterns = dict.fromkeys(labels, ANY_TOTAL) | {
        "length_cm": rf"{ANY_TOTAL}|^\s*(?:mean|average|n|all|sd)\b"
    }
    is_summary = reduce(operator.or_, (matching(rows[name], pattern) for name, pattern in patterns.items()))
    rows = _without(draft, rows, is_summary, "note", "They are totals")
    if draft.is_synthesis and "part" in rows:
        rows = _without(draft, rows, rows["part"].str.strip_chars() == "1", "warning", "They are discards")
    counted = [name for name in ("length_cm", "count") if name in rows]
    if all(rows.select(filled(pl.col(name).unique()).all()).item() for name in counted):
        return rows
    is_blank = ~filled(pl.col("length_cm"))
    if "count" in draft.taken:
        is_blank = (is_blank & pl.col("count").str.contains(r"^\s*0\s*$")) | ~(
            is_blank | filled(pl.col("count"))
        )
    if ("count" in draft.taken or "count" in draft.constants) and rows.select(is_blank.any()).item():
        is_blank &= pl.any_horizontal(filled(pl.exclude(ROW)))
        rows = _without(
            draft, rows, rows.select(is_blank).to_series(), "warning", "They have no length, or no count"
        )
    return rows


def _without(
    draft: Draft, rows: pl.DataFrame, where: pl.Series, severity: Severity, why: str
) -> pl.DataFrame:
    if not where.any():
        return rows
    found = rows[ROW].filter(where)
    draft.say(
        severity, f"{found.n_unique():,} rows were passed over, of which the first is row {found[0]}. {why}."
    )
    return rows.filter(~where.fill_null(False))


def _split_classes(rows: pl.DataFrame) -> pl.DataFrame:
    """A class such as 20-25, <10 or 60+ becomes its limits, and the side on which it is open."""
    distinct = rows["length_cm"].unique().drop_nulls()
    text = western_digits(clean(distinct))
    if not text.str.contains(f"{CLOSED}|{BELOW}|{ABOVE}").any():
        return rows
    below, above = (text.str.extract(side, 1).fill_null(text.str.extract(side, 2)) for side in (BELOW, ABOVE))
    limits = {
        "length_cm": text.str.extract(CLOSED, 1).fill_null(below).fill_null(above).fill_null(text),
        UPPER: text.str.extract(CLOSED, 2),
        OPEN: pl.select(
            pl.when(below.is_not_null()).then(pl.lit("below")).when(above.is_not_null()).then(pl.lit("above"))
        ).to_series(),
    }
    written = pl.col("length_cm")
    split = {name: written.replace_strict(distinct, values, default=None) for name, values in limits.items()}
    if UPPER in rows:
        split[UPPER] = split[UPPER].fill_null(pl.col(UPPER))
    return rows.with_columns(written.alias("#written:length_cm"), **split)


def _as_fish(draft: Draft, batch: Batch, rows: pl.DataFrame) -> pl.DataFrame:
    """Counts in fish, where the file has shares or thousands."""
    if "count" in draft.constants:
        return rows
    unit = next((unit for (column, _), unit in draft.units.items() if column == "count"), None)
    sample = (
        [ROW]
        if draft.shape == "lengths across"
        else [*_SAMPLE, *["part"] * ("part" in rows and draft.shape != "sexes across")]
    )
    totals = rows.with_columns(batch.text[ROW]).select(pl.col("count").sum().over(sample)).to_series()
    whole = (
        1 / unit.size
        if unit and unit.family == "share"
        else None
        if unit
        else _whole_of(rows["count"], totals)
    )
    if whole is None:
        if unit and unit.size != 1:
            batch._say(
                "note", f"Counts are in {unit.name}, so they were multiplied out and marked as raised."
            )
            return rows.with_columns(count=pl.col("count") * unit.size, raised=True)
        return rows
    kind = "percentages" if whole == 100 else "proportions, like percentages,"
    if _SIZE in batch.text:
        sizes = parse_numbers(batch.text[_SIZE], batch._conventions.decimal)
        batch.flag("error", sizes.is_null(), _SIZE, "Percentages need the number of fish measured.")
    elif draft.options.sample_size:
        sizes = pl.repeat(draft.options.sample_size, rows.height, eager=True)
    else:
        heading = draft.taken.get("count")
        text = f"The frequencies are {kind} and not fish. How many fish were measured in each sample?"
        choices = (
            []
            if unit
            else [Choice("they are fish", {"units": {heading.text if heading else ACROSS: "number"}})]
        )
        raise UnsureError(
            [Question("sample_size", text, choices, likely=False, typed=("sample_size",), example="FISH")]
        )
    batch._say("warning", f"The frequencies are {kind} and were turned into fish by each sample's size.")
    return rows.with_columns(count=(pl.col("count") / whole * sizes).round(6), raised=False)


def _whole_of(counts: pl.Series, totals: pl.Series) -> float | None:
    """100 or 1, if fractions add up to that in every sample."""
    if (counts == counts.round()).all():
        return None
    totals = totals.filter(totals > 0)
    return next(
        (whole for whole in (100.0, 1.0) if len(totals) and ((totals / whole - 1).abs() < 0.015).all()), None
    )


def pair_draft(draft: Draft) -> Draft | None:
    """The plan for length-weight pairs, if single fish were weighed too."""
    weights = sorted(draft.having("weight"), key=lambda item: item.rank)
    length, count = draft.taken.get("length_cm"), draft.taken.get("count")
    is_single = "count" in draft.constants or (count and set(draft.values(count).numbers) == {1})
    if not (
        weights
        and length
        and is_single
        and draft.values(weights[0]).filled
        and draft.values(length).are_numbers
    ):
        return None
    kept = {
        *TABLES["length_weight"].names,
        "#name",
        "#length1",
        "#length2",
        "#date",
        "#year",
        "#month",
        "#day",
        "#quarter",
    }
    pairs = replace(
        draft,
        table=TABLES["length_weight"],
        taken={name: item for name, item in draft.taken.items() if name in kept},
        constants={name: text for name, text in draft.constants.items() if name in kept},
        parts=[],
        passed=set(),
        supplied=set(),
        by_row=dict(draft.by_row),
    )
    pairs.take("weight_g", weights[0], "each fish was weighed too")
    evidence = dict(draft.evidence)
    settle_units(pairs)
    draft.evidence |= {item: text for item, text in evidence.items() if item != weights[0]}
    pairs.passed = set(pairs.spare)
    return pairs


def _pairs(draft: Draft) -> list[Extract]:
    if (pairs := draft.pairs) is None:
        return []
    weight, length = pairs.taken["weight_g"], pairs.taken["length_cm"]
    units = [pairs.units.get(key) for key in (("weight_g", weight), ("length_cm", length))]
    if units[0] and units[1] and "weight_g" not in pairs.by_row:
        grams, cm = draft.values(weight).median * units[0].size, draft.values(length).median * units[1].size
        if cm > 0 and not _CONDITIONS[0] <= grams / cm**3 <= _CONDITIONS[1]:
            message = (
                f"'{weight.text}' is no weight of single fish in {units[0].name}: {grams:.3g} g at "
                f"{cm:.3g} cm."
            )
            draft.say("warning", f"{message} It gives no length-weight pairs. --unit can correct its unit.")
            return []

    def weighed(rows: pl.DataFrame) -> pl.DataFrame:
        grams, length = (western_digits(clean(rows[name])) for name in ("weight_g", "length_cm"))
        is_pair = ~grams.is_in(MISSING) & ~grams.str.contains(r"^[0.,]*$") & length.str.contains(r"^[\d.,]")
        is_pair &= ~length.str.contains(f"{CLOSED}|{BELOW}|{ABOVE}")
        return rows.filter(is_pair & ~matching(rows["stock"], ANY_TOTAL) if "stock" in rows else is_pair)

    extract = build(pairs, (weighed,), is_whole=True)
    return [extract] if extract.has_rows() else []

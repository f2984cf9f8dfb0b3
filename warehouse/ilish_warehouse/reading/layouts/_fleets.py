"""The tables `fleet` and `activity`: how offices head their counts of boats, and what no count can be.

Words such as "Boats" and "Fishing days" mean other things beside a catch, so they are known only here.
"""

from dataclasses import replace

import polars as pl

from ilish import TABLES
from ilish_warehouse.reading._extract import Batch, Extract
from ilish_warehouse.reading._plan import IGNORED, UNUSED
from ilish_warehouse.reading._units import words_of
from ilish_warehouse.reading.layouts import _wide
from ilish_warehouse.reading.layouts._building import build
from ilish_warehouse.reading.layouts._draft import Draft, needed
from ilish_warehouse.reading.layouts._headings import Heading
from ilish_warehouse.reading.layouts._times import FISCAL_START

COUNTS = {"activity": ("boats_seen", "boats_out"), "fleet": ("boats", "fishing_days")}
_BOATS = frozenset(
    words_of("boats boat vessels vessel canoes crafts craft trawlers units নৌকা নৌকার নৌযান নৌযানের ট্রলার")
)
_FILLERS = frozenset(words_of("no nos number num n nb of the count in per month this সংখ্যা"))
# Each is a header without its fillers, in which "boats" stands for any word for them. The best comes first.
_PHRASES = {
    "boats": """boats | total boats | fishing boats | total fishing boats | registered boats | active boats
        | boats registered | boats frame | frame boats | fleet size | fleet engagement | মোট boats""",
    "fishing_days": """fishing days | active days | fishable days | open days | days open | working days
        | possible fishing days | effort fishable duration | days | মাছ ধরার দিন""",
    "boats_seen": """boats seen | boats checked | boats examined | boats observed | boats counted
        | boats sampled | boats surveyed | examined boats | observed boats | sampled boats | seen | checked
        | examined | days asked | days asked about | reference period | reference days | recall days
        | effort fishing reference period | দেখা boats | total boats | মোট boats | boats""",
    "boats_out": """boats out | boats out fishing | boats fishing | boats at sea | boats active | active boats
        | boats operating | operating boats | boats operated | boats that fished | out | active
        | days fished | effort fishing duration | মাছ ধরতে যাওয়া boats""",
}
_RANKS = {
    column: {tuple(words_of(phrase)): rank for rank, phrase in enumerate(text.split("|"))}
    for column, text in _PHRASES.items()
}
_AREAS = ("area", "site", "stratum", "detail")


def fleet_table(draft: Draft) -> str | None:
    """Which of the two it is, if it has both counts, or lacks just one of that table's own headers."""
    if draft.having("stock", "catch", "weight", "length", "trip") or _wide.weights(draft):
        return None
    names = {item.name for item in draft.spare}
    for table, columns in COUNTS.items():
        if all(_counting(draft, column) for column in columns):
            return table
    return next((table for table in COUNTS if len(set(needed(TABLES[table])) - names) == 1), None)


def _counting(draft: Draft, column: str) -> list[Heading]:
    """The spare headings that could be this column, the likeliest first."""
    ranks = {}
    for item in draft.spare:
        words = tuple(
            "boats" if word in _BOATS else word
            for word in words_of(item.name.replace("_", " ") if item.mapped else item.text)
            if word not in _FILLERS
        )
        names_one = item.role == "vessel" and item.words[:1] in (("boat",), ("vessel",))  # as "Boat No" does
        if words in _RANKS[column] and item.role not in (UNUSED, IGNORED) and not names_one:
            ranks[item] = (not item.mapped, item.name != column, _RANKS[column][words])
    return sorted(ranks, key=ranks.__getitem__)


def take_counts(draft: Draft) -> None:
    for column in COUNTS[draft.table.name]:
        for item in _counting(draft, column)[:1]:
            draft.take(column, item)
    if "area" not in draft.options.values:
        # The same choice as in a logbook, so that the two tables match.
        places = [item for role in _AREAS for item in draft.having(role) if item.name != "season"]
        places += [item for item in draft.having(None) if item.name == "minor_stratum"]
        for item in sorted(places, key=lambda item: item.name != "minor_stratum" and item.role != "area")[:1]:
            draft.take("area", item)
    if not draft.having("gear", "fleet") and "gear" not in draft.options.values:
        for item in [item for item in draft.spare if item.name == "fishing_unit"][:1]:
            draft.take("gear", item)


def fleet_extract(draft: Draft) -> Extract:
    return replace(build(draft), finish=_fleet if draft.table.name == "fleet" else _activity)


def _fleet(batch: Batch, rows: pl.DataFrame) -> pl.DataFrame:
    """Trips have dates, so the months of a fiscal year go to their calendar years."""
    is_fiscal = batch.text["year"].str.contains(r"^\D*\d{4} ?[-/]").fill_null(False)
    if is_fiscal.any():
        batch._say("note", "A fiscal year was taken to run from July to June.")
        rows = rows.with_columns(pl.col("year") + (is_fiscal & (rows["month"] < FISCAL_START)).cast(pl.Int32))
    days = rows.select(pl.date("year", "month", 1).dt.days_in_month()).to_series()
    batch.flag(
        "error",
        rows["fishing_days"] > days,
        "fishing_days",
        "The month has fewer days. Write the days on which one boat could fish, not the sum over boats.",
    )
    return rows


def _activity(batch: Batch, rows: pl.DataFrame) -> pl.DataFrame:
    batch.flag(
        "error",
        rows["boats_out"] > rows["boats_seen"],
        "boats_out",
        "More boats were out than were seen. Count among those seen both the boats out and the boats ashore.",
    )
    return rows

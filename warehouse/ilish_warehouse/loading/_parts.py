"""Checks on catches and indices that come in parts, and on samples that one day has several of."""

import json

from ilish import shortlist
from ilish.fishery import year_spans
from ilish_warehouse import _sql
from ilish_warehouse._database import scalar
from ilish_warehouse._questions import Choice, Question
from ilish_warehouse.loading._incoming import Incoming

_AMOUNTS = {"catch": ("catch_t", "t", ("stock", "year")), "lengths": ("count", "fish", ("stock", "date"))}
_MOST_EXTRAS = 2000


def check_displaced(incoming: Incoming) -> None:
    """Rows that would supersede others which may be another part, and no earlier version of themselves."""
    table = incoming.table
    if table.name == "index" and not incoming.terms.replaces:
        _check_index_months(incoming)
    if table.name not in _AMOUNTS or incoming.terms.replaces or incoming.completes:
        return
    amount, unit, group = _AMOUNTS[table.name]
    displaced = f"""(SELECT before.* FROM {incoming.earlier} AS before SEMI JOIN {incoming.new} AS after
        ON {_sql.same(table, "before", "after")}
        AND before.split IS DISTINCT FROM after.split AND before.extra IS DISTINCT FROM after.extra
        AND (after.split IS NOT NULL OR '{table.name}' = 'lengths'))"""
    keys = _sql.quoted(group)
    incoming.suspect(
        "they would take the place of a larger whole",
        f"""SELECT sheet, source_row, NULL, NULL, format('Load {{}} has {{:.6g}} {unit} of {{}} in {{}}, '
            || 'split in another way. These {{:.6g}} would take their place.',
            other, old, {keys}, fresh)
        FROM (SELECT {keys}, sum({amount}) AS old, max(load_id) AS other FROM {displaced} GROUP BY ALL)
        JOIN (SELECT {keys}, sum({amount}) AS fresh, min(sheet) AS sheet, min(source_row) AS source_row
            FROM {incoming.new} GROUP BY ALL) USING ({keys})
        WHERE fresh < 0.995 * old""",
    )
    if not incoming.terms.accept_suspect:
        _ask_of_other_columns(incoming)


def _check_index_months(incoming: Incoming) -> None:
    incoming.suspect(
        "they would take the place of monthly values",
        f"""SELECT sheet, source_row, NULL, NULL, format('Load {{}} has {{}} months of {{}} in {{}}. This '
            || 'row has no month, and would take the place of them all.', other, months, "index", year)
        FROM {incoming.new} JOIN (
            SELECT stock, "index", year, count(*) AS months, max(load_id) AS other
            FROM {incoming.earlier} ANTI JOIN {incoming.new} USING (stock, "index", year, month)
            WHERE month NOT NULL GROUP BY ALL) USING (stock, "index", year)
        WHERE month IS NULL AND months > 1""",
    )


def _ask_of_other_columns(incoming: Incoming) -> None:
    """A column of words that has other values in every row which it would supersede, such as a site."""
    table = incoming.table
    pairs = incoming.db.execute(
        f"""SELECT DISTINCT before.extra, after.extra FROM {incoming.earlier} AS before JOIN (
            SELECT DISTINCT {_sql.quoted([*_sql.key(table), "split", "extra"])} FROM {incoming.new}
            WHERE extra IS NOT NULL) AS after
        ON {_sql.same(table, "before", "after")} WHERE before.extra IS NOT NULL LIMIT {_MOST_EXTRAS}"""
    ).fetchall()
    before, after = ([json.loads(pair[side]) for pair in pairs] for side in (0, 1))
    for name, header in incoming.unknown.items():
        old, new = ({row.get(name, "").casefold() for row in rows} for rows in (before, after))
        if old and "" not in old | new and old.isdisjoint(new) and any(map(str.isalpha, "".join(new))):
            text = (
                f"Rows like these are loaded with '{header}' as {shortlist(sorted(old), 3)}, and here it is "
                f"{shortlist(sorted(new), 3)}. Is this another site, or a correction?"
            )
            choices = [
                Choice("another site or part, to be added", {"columns": {header: "detail"}}),
                Choice("a correction", {"columns": {header: "keep"}}),
            ]
            incoming.problems.ask([Question("site", text, choices, header)])
            return


def check_months(incoming: Incoming) -> None:
    if incoming.table.name != "catch" or not scalar(
        incoming.db, f"SELECT 1 FROM {incoming.new} WHERE split NOT NULL"
    ):
        return
    db, add = incoming.db, incoming.problems.add
    splits = {
        name
        for (split,) in db.execute(f"SELECT DISTINCT split FROM {incoming.new}").fetchall()
        for name in (split or "").split(",")
    }
    add(
        "note",
        f"Catches by {' and '.join(sorted(splits - {''}))} are added up by year. `ilish export "
        "catch --parts` lists them.",
    )
    if blank := scalar(db, f"SELECT count(*) FROM {incoming.new} WHERE split NOT NULL AND catch_t IS NULL"):
        add("warning", f"{blank:,} parts have no figure, so the sums of their years are too low.")
    standing = f"(FROM {_sql.current(incoming.table)} WHERE load_id != {incoming.terms.replaces or 0:d})"
    short = db.execute(
        f"""SELECT list(DISTINCT year), list(DISTINCT stock ORDER BY stock), is_unfinished
        FROM {_sql.annual(standing)}
        SEMI JOIN {incoming.new} USING (stock, year) WHERE months < 12 GROUP BY is_unfinished ORDER BY 3"""
    )
    for years, stocks, is_unfinished in short.fetchall():
        then = (
            "Methods leave such a year out until its months are there"
            if is_unfinished
            else "The others count as no catch"
        )
        add("warning", f"Some months of {year_spans(years)} have no row for {shortlist(stocks, 3)}. {then}.")

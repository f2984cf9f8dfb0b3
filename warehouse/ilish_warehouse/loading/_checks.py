"""Checks on values that are well formed but cannot be right."""

from datetime import date, timedelta

import polars as pl

from ilish import LifeHistory
from ilish_warehouse._database import frame, now
from ilish_warehouse.loading._grids import check_grids
from ilish_warehouse.loading._incoming import Incoming
from ilish_warehouse.loading._parts import check_months
from ilish_warehouse.loading._plausible import doubts
from ilish_warehouse.reading import Batch

_FIRST_YEAR = 1500
_EFFORTS = {"effort": "catch rates", "swept_km2": "the survey's biomass"}


def check_batch(batch: Batch, records: pl.DataFrame) -> None:
    """The checks that need only the row itself."""
    tomorrow = now().date() + timedelta(days=1)  # it is already tomorrow in some time zones
    limits = {"date": (date(_FIRST_YEAR, 1, 1), tomorrow), "year": (_FIRST_YEAR, tomorrow.year)}
    given = set(batch.text.columns).intersection(batch.extract.table.names)
    for name in given.intersection(limits):
        first, last = limits[name]
        batch.flag("error", records[name] > last, name, "It lies in the future. Correct it.")
        batch.flag("error", records[name] < first, name, "It is too long ago. Write the year in full.")
    for name in given.intersection(_EFFORTS):
        message = f"The effort is zero. The catch is kept, but it is left out of {_EFFORTS[name]}."
        batch.flag("warning", records[name] == 0, name, message)


def check_merged(incoming: Incoming) -> None:
    """Warnings on the rows as they now stand beside the earlier ones."""
    if incoming.table.name == "life_history":
        _check_life_history(incoming)
    if incoming.table.name == "catch":
        _check_totals(incoming)
        check_months(incoming)
    if incoming.table.name == "lengths":
        _check_samples(incoming)
        check_grids(incoming)
    if incoming.table.name == "fleet":
        _check_sites(incoming)
    if incoming.table.name in ("lengths", "logbook", "fleet", "activity"):
        _check_gears(incoming)


def _check_life_history(incoming: Incoming) -> None:
    found = []
    for row in frame(incoming.db, incoming.new).iter_rows(named=True):
        values = LifeHistory.model_validate({name: row[name] for name in LifeHistory.model_fields})
        for sentence in values.contradictions():
            message = (
                f"For {row['stock']}, {sentence} Until then the methods that need them refuse the stock."
            )
            incoming.problems.add("warning", message, row["sheet"], row["source_row"])
        for sentence in doubts(values):
            found.append((row["sheet"], row["source_row"], None, None, f"For {row['stock']}, {sentence}"))
    schema = {"sheet": pl.String, "row": pl.Int64} | dict.fromkeys(("column", "value", "message"), pl.String)
    incoming.problems.flag(
        "warning", pl.DataFrame(found, schema, orient="row"), "their life history is unusual"
    )


def _check_totals(incoming: Incoming) -> None:
    is_total = r"fleet IS NULL OR regexp_matches(fleet, '(?i)^(all( fleets)?|(grand )?total)$')"
    incoming.flag(
        "warning",
        "they have a total beside fleets",
        f"""SELECT sheet, source_row, 'fleet', fleet, format('{{}} has a total beside named fleets, which '
            || 'must not count twice. Keep the total or the fleets.', stock)
        FROM {incoming.new} SEMI JOIN (
            SELECT stock, year FROM (FROM {incoming.new} UNION ALL FROM {incoming.staying})
            GROUP BY ALL HAVING bool_or({is_total}) AND count(DISTINCT coalesce(fleet, '')) > 1)
        USING (stock, year)""",
        once=True,
    )


def _check_sites(incoming: Incoming) -> None:
    incoming.flag(
        "warning",
        "their area has a row without a site beside rows with one",
        f"""SELECT sheet, source_row, 'site', site, format('{{}} has {{}} boats with and without a site, '
            || 'and all count. If one row is the total of the others, take it out.', area, gear)
        FROM {incoming.new} SEMI JOIN (
            SELECT area, gear, year, month FROM (FROM {incoming.new} UNION ALL FROM {incoming.staying})
            GROUP BY ALL HAVING count(site) BETWEEN 1 AND count(*) - 1)
        USING (area, gear, year, month)""",
        once=True,
    )


def _check_samples(incoming: Incoming) -> None:
    incoming.flag(
        "warning",
        "their sample has no fish",
        f"""SELECT min(sheet), min(source_row), NULL, NULL,
            format('The sample of {{}} on {{}} has no fish, so no method uses it.', stock, date)
        FROM {incoming.new} WHERE date IN (SELECT date FROM {incoming.new} WHERE count = 0)
        GROUP BY stock, date, gear, "sample" HAVING sum(count) = 0""",
    )


def _check_gears(incoming: Incoming) -> None:
    incoming.flag(
        "warning",
        "their gear has two spellings",
        f"""SELECT min(own.sheet), min(own.source_row), 'gear', own.gear, format('The gear is also spelt '
            || '{{}}, and the two are kept apart. Correct it, or list it in the table gears.',
            min(other.gear))
        FROM (SELECT gear, min(sheet) AS sheet, min(source_row) AS source_row FROM {incoming.new} GROUP BY 1)
        AS own JOIN (
            SELECT gear FROM {incoming.new} UNION SELECT gear FROM {incoming.earlier}) AS other
        ON lower(own.gear) = lower(other.gear) AND own.gear != other.gear GROUP BY own.gear""",
    )

"""Checks on rows, samples and trips that would count twice."""

from ilish_warehouse import _sql
from ilish_warehouse.loading._incoming import Incoming


def check_repeats(incoming: Incoming) -> int:
    """Flag rows that repeat others of the same file, and return how many of them are errors."""
    table = incoming.table
    if not table.key or incoming.adds_up:
        return 0
    names = _sql.content(table) if table.repeats else _sql.key(table)
    columns = _sql.quoted(names)
    rows = (
        f"(FROM {incoming.new} WHERE count > 1)" if table.name == "lengths" else incoming.new
    )  # fish may be alike
    # Grouping ten million hashes takes a fraction of the memory that grouping their rows would.
    repeated = f"""FROM (
        SELECT *, min(record_id) OVER same AS first_record,
            arg_min(source_row, record_id) OVER same AS first_row, max(source_row) OVER same AS last_row
        FROM {rows} WHERE hash({columns}) IN (
            SELECT hash({columns}) FROM {rows} GROUP BY ALL HAVING count(*) > 1)
        WINDOW same AS (PARTITION BY {columns}))"""
    later = "record_id > first_record"
    if table.repeats:
        message = "'It repeats row ' || first_row || ' exactly. Delete it if it was entered twice.'"
        query = f"SELECT sheet, source_row, NULL, NULL, {message} {repeated} WHERE {later}"
        if table.name not in ("lengths", "activity"):  # two interviews may well be alike
            return incoming.suspect("they repeat earlier rows exactly", query)
        incoming.flag("warning", "they repeat earlier rows exactly", query, advice=" Both count.")
        return 0
    names = list(table.key)
    keys, columns = " and ".join(names), _sql.quoted(names)
    remedy = "Correct the one that is wrong."
    if table.name == "catch":
        remedy = "If both are parts of the catch, add --add-up. If one is a mistake, correct it."
    message = f"format('Row {{}} has the same {keys}. {remedy}', if({later}, first_row, last_row))"
    # Nothing says that the first is the right one, so a partial load sets it aside too.
    chosen = f"{later} OR first_row != last_row" if incoming.rest else later
    query = f"""SELECT sheet, source_row, '{", ".join(names)}', concat_ws(', ', {columns}), {message}
        {repeated} WHERE {chosen}"""
    return incoming.flag("error", f"they repeat the {keys} of another row", query)


def check_bins(incoming: Incoming) -> int:
    """Flag the samples that are already loaded in other bins, and return the count of their rows."""
    if incoming.table.name != "lengths":
        return 0
    sample = incoming.table.key[:-1]
    return incoming.flag(
        "error",
        "their bins overlap loaded ones",
        f"""SELECT own.sheet, own.source_row, NULL, NULL, format('The sample of {{1}} on {{2}} is in load '
            || '{{0}} with other bins, so its fish would count twice. If this file is the whole correction, '
            || 'load it with --replaces {{0}}.', clash.other_load, own.stock, own.date)
        FROM {incoming.new} AS own JOIN (
            SELECT {_sql.quoted([*sample, "part"], "after.")}, max(before.load_id) AS other_load
            FROM {incoming.new} AS after JOIN {incoming.staying} AS before
            ON {_sql.same(incoming.table, "before", "after", sample)}
                AND before.length_cm < after.length_cm + after.bin_cm * 0.99
                AND after.length_cm < before.length_cm + before.bin_cm * 0.99
            WHERE before.load_id NOT IN {_sql.listed(incoming.completes)} GROUP BY ALL) AS clash
        ON {_sql.equal([*sample, "part"], "own", "clash")}""",
        once=True,
    )


def check_trips(incoming: Incoming, has_earlier: bool) -> None:
    """Warn of trips that disagree with themselves, or that stand twice under different numbers."""
    if incoming.table.name != "logbook":
        return
    rows = incoming.new
    if has_earlier:
        _check_numbers(incoming)
        days = f"(SELECT DISTINCT date FROM {incoming.new})"
        rows = f"(FROM {rows} UNION ALL FROM {incoming.staying} WHERE date IN {days})"
    # Hashes again, and rows are looked up only for the few trips that are flagged.
    incoming.db.execute(
        f"""CREATE OR REPLACE TEMP TABLE trips AS
        SELECT min(record_id) AS record_id, min(about) != max(about) AS conflicts,
            if(sum(catch_kg) > 0, hash(min(about), sum(hash(species, catch_kg) >> 24)), NULL) AS content
        FROM (SELECT *, hash(date, vessel, gear, area, effort) AS about FROM {rows})
        GROUP BY hash(trip, date, vessel)"""
    )
    incoming.flag(
        "warning",
        "their trip's rows disagree",
        f"""SELECT sheet, source_row, 'trip', trip, 'Its rows differ in gear, area or effort. Give each row '
            || 'the values of the whole trip, or number the parts apart.'
        FROM {incoming.new} WHERE record_id IN (SELECT record_id FROM trips WHERE conflicts)""",
    )
    incoming.flag(
        "warning",
        "their trip seems to be there twice",
        f"""SELECT own.sheet, own.source_row, 'trip', own.trip, format('It is a duplicate of trip {{}} (load '
            || '{{}}, row {{}}) in all but its number, and both count. Delete it if it was entered twice.',
            other.trip, other.load_id, other.source_row)
        FROM (
            SELECT record_id, min(record_id) OVER (PARTITION BY content) AS first FROM trips
            WHERE content IN (SELECT content FROM trips GROUP BY 1 HAVING count(*) > 1)) AS twin
        JOIN {incoming.new} AS own USING (record_id)
        JOIN {incoming.stored} AS other ON other.record_id = first
        WHERE twin.record_id > first AND own.vessel IS NOT NULL""",
    )
    incoming.db.execute("DROP TABLE trips")


def _check_numbers(incoming: Incoming) -> None:
    incoming.flag(
        "warning",
        "their trip number is already loaded",
        f"""SELECT min(after.sheet), min(after.source_row), 'trip', trip, format(
            'Load {{0}} has this trip with another date or vessel, and both count. If this file corrects it, '
            || 'load it with --replaces {{0}}.', max(before.load_id))
        FROM {incoming.new} AS after JOIN {incoming.staying} AS before USING (trip)
        WHERE NOT ({_sql.equal(["date", "vessel"], "before", "after")}) GROUP BY trip""",
    )

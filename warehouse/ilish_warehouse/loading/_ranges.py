"""Checks on values that lie far from the rest of their stock's."""

from dataclasses import dataclass

from ilish_warehouse import _sql
from ilish_warehouse.loading._incoming import Incoming

_FEWEST_ROWS = 3  # fewer say nothing of what is usual
_CODES = "(999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 999999, 9999999)"


@dataclass(frozen=True)
class _Measure:
    """A value is far out at `far` times its stock's upper quartile. A unit slip multiplies it by `slip`."""

    column: str
    far: float
    slip: tuple[float, float]
    units: str
    alike: tuple[str, ...] = ()  # only rows that also share these are compared for a slip


_MEASURES = {
    "catch": _Measure("catch_t", 20, (300, 1e9), "kg and tonnes", ("fleet", "split")),
    "logbook": _Measure("catch_kg", 100, (300, 1e9), "g, kg and tonnes", ("gear",)),
    "hauls": _Measure("catch_kg", 1000, (300, 1e9), "g, kg and tonnes", ("survey",)),
    "lengths": _Measure("length_cm", 3, (6, 16), "mm and cm", ("gear",)),
    "length_weight": _Measure("length_cm", 3, (6, 16), "mm and cm"),
}


def check_ranges(incoming: Incoming, has_earlier: bool) -> int:
    """Flag unit slips, codes for missing values and outliers, and return how many rows are errors."""
    if (measure := _MEASURES.get(incoming.table.name)) is None:
        return 0
    errors = _check_units(incoming, measure) if has_earlier else 0
    if measure.column == "length_cm":
        _check_against_linf(incoming)
    stock, value = incoming.table.stock_column, measure.column
    rows = f"(FROM {incoming.new} UNION ALL FROM {incoming.earlier})" if has_earlier else incoming.new
    incoming.db.execute(
        f"""CREATE OR REPLACE TEMP TABLE usual AS
        SELECT {stock}, quantile_disc({value}, 0.75) AS quartile, max({value}) AS most, count(*) AS known
        FROM {rows} WHERE {value} > 0 AND {value} NOT IN {_CODES} GROUP BY 1"""
    )

    def query(condition: str, message: str) -> str:
        return f"""SELECT sheet, source_row, '{value}', format('{{:.10g}}', {value}), {message}
            FROM {incoming.new} LEFT JOIN usual USING ({stock}) WHERE {condition}"""

    whole = "split IS NULL" if incoming.table.name == "catch" else "true"  # parts may be of any size
    code = f"{value} IN {_CODES} AND known >= {_FEWEST_ROWS} AND {value} > 5 * most"
    message = "'It looks like a code for a missing value. If it is, leave the cell blank.'"
    errors += incoming.suspect("they look like codes for missing values", query(code, message))
    incoming.flag(
        "warning",
        "they lie far outside their stock's range",
        query(
            f"known > {_FEWEST_ROWS} AND {value} > {measure.far} * quartile AND NOT ({code}) AND {whole}",
            f"""format('It is far outside the range of {{}}, where three values in four are at most '
                || '{{:.4g}}. It is kept. Check it, and its unit.', {stock}, quartile)""",
        ),
    )
    return errors


def _check_units(incoming: Incoming, measure: _Measure) -> int:
    """Rows that the file corrects are left out, so that a slip can be put right."""
    stock, value = str(incoming.table.stock_column), measure.column
    group = (stock, *measure.alike)
    after, before = (
        f"""(SELECT {_sql.quoted(group)}, median({value}) AS middle, count(*) AS known
            FROM {rows} WHERE {value} > 0 AND {value} NOT IN {_CODES} GROUP BY ALL)"""
        for rows in (incoming.new, incoming.staying)
    )
    # One trip or haul can be that far out by itself. One year's catch cannot.
    fewest = 1 if incoming.table.name == "catch" else _FEWEST_ROWS
    return incoming.suspect(
        "they suggest a unit slip",
        f"""SELECT own.sheet, own.source_row, '{value}', format('{{:.10g}}', own.{value}), format(
            'A suspected unit slip between {measure.units}: the values of {{}} are about {{:.4g}} here, and '
            || '{{:.4g}} in earlier loads. Correct them, or state the unit.',
            own.{stock}, after.middle, before.middle)
        FROM {incoming.new} AS own JOIN {after} AS after ON {_sql.equal(group, "own", "after")}
        JOIN {before} AS before ON {_sql.equal(group, "own", "before")}
        WHERE before.known >= {_FEWEST_ROWS} AND after.known >= {fewest}
            AND greatest(after.middle / before.middle, before.middle / after.middle)
                BETWEEN {measure.slip[0]} AND {measure.slip[1]}""",
        once=True,
    )


def _check_against_linf(incoming: Incoming) -> None:
    """Only a warning, because it may be Linf that is wrong. The methods refuse such lengths anyway."""
    caught = "count > 0" if incoming.table.name == "lengths" else "true"
    incoming.flag(
        "warning",
        "they are far longer than Linf",
        f"""SELECT arg_max(own.sheet, length_cm), arg_max(own.source_row, length_cm), 'length_cm',
            format('{{:.10g}}', max(length_cm)), format(if(median(length_cm) > 2 * linf_cm,
                'A suspected unit slip: most lengths of {{}} are over twice its Linf of {{:.4g}} cm. If '
                || 'they are in mm, undo this load and state the unit.',
                'It is far outside the range of {{}}, whose Linf is {{:.4g}} cm. Check both.'),
                stock, linf_cm)
        FROM {incoming.new} AS own JOIN life_history USING (stock) WHERE {caught}
        GROUP BY stock, linf_cm HAVING max(length_cm) > 1.5 * linf_cm""",
    )

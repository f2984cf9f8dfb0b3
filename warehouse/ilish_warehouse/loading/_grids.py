"""Says at once what methods will do about a stock's odd bins and mixed types of length."""

from ilish.lengths._grid import describe_bins
from ilish.lengths._selection import describe_types
from ilish_warehouse import _sql
from ilish_warehouse._database import frame
from ilish_warehouse.loading._incoming import Incoming

_MOST_STOCKS = 20


def check_grids(incoming: Incoming) -> None:
    if incoming.table.name != "lengths":
        return
    rows = frame(
        incoming.db,
        f"""SELECT stock, length_cm, bin_cm, length_type, sum(count) AS count
        FROM {_sql.current(incoming.table)} SEMI JOIN {incoming.new} USING (stock)
        WHERE count > 0 AND load_id != {incoming.terms.replaces or 0:d} GROUP BY 1, 2, 3, 4
        WINDOW own AS (PARTITION BY stock)
        QUALIFY count(DISTINCT length_type) OVER own > 1
            OR count(DISTINCT (bin_cm, round(length_cm / bin_cm, 2) % 1)) OVER own > 1
        ORDER BY ALL""",
    )
    said = [
        f"{stock}: {sentence}"
        for (stock,), own in rows.group_by("stock", maintain_order=True)
        for sentence in filter(None, (describe_bins(own), describe_types(own)))
    ]
    for message in said[:_MOST_STOCKS]:
        incoming.problems.add("warning", message)
    if len(said) > _MOST_STOCKS:
        incoming.problems.add(
            "warning", f"{len(said) - _MOST_STOCKS} more stocks have odd bins or types of length."
        )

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
    standing = f"""(FROM {_sql.current(incoming.table)}
        WHERE count > 0 AND load_id != {incoming.terms.replaces or 0:d}
        AND stock IN (SELECT DISTINCT stock FROM {incoming.new}))"""
    rows = frame(
        incoming.db,
        f"""SELECT stock, length_cm, bin_cm, length_type, sum(count) AS count FROM {standing} WHERE stock IN (
            SELECT stock FROM {standing} GROUP BY 1 HAVING min(length_type) != max(length_type)
                OR min(bin_cm) != max(bin_cm)
                OR max(abs(length_cm / bin_cm - round(length_cm / bin_cm))) > 0.01)
        GROUP BY ALL ORDER BY ALL""",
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

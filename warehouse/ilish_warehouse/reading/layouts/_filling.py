"""Values that are written once, at the top of a block of rows."""

from collections.abc import Sequence
from itertools import pairwise

import polars as pl

from ilish import shortlist
from ilish.fishery._subtotals import ANY_TOTAL
from ilish_warehouse._questions import Choice
from ilish_warehouse.reading.layouts._draft import Draft, needed, quoted
from ilish_warehouse.reading.layouts._headings import Heading, column_name

DITTO = [
    '"',
    "''",
    "\N{DITTO MARK}",
    "\N{RIGHT DOUBLE QUOTATION MARK}",
    ",,",
    "do",
    "Do",
    "-do-",
    "ditto",
    "ঐ",
]
_LABELS = {
    *("stock", "gear", "fleet", "trip", "vessel", "area", "survey", "haul", "stratum", "index"),
    *("sample", "#date", "#year", "#month", "#day", "#quarter"),
}


def settle_filling(draft: Draft) -> None:
    """A column leads if its blanks follow a value that is never simply repeated. Others may follow it."""
    if draft.table.parameters:
        return
    asked = {column_name(name) for name in draft.options.fill_down}
    required = {*needed(draft.table), "#date", "#year", "#month", "#day"}
    if draft.table.name == "logbook":  # which may leave blank all that describes a trip
        required = {"trip"} if draft.is_strict else {"trip", "#date", "#year", "#month", "#day"}
    labels = {item: name in required for name, item in draft.taken.items() if name in _LABELS}
    labels |= dict.fromkeys(draft.parts, False)
    leaders = [item for item in draft.headings if column_name(item.text) in asked]
    for item, is_required in labels.items():
        if item not in leaders and _leads(draft, item, is_required, list(labels)):
            leaders.append(item)
    measures = {
        draft.taken.get(name) for name in ("length_cm", "count", "catch_t", "catch_kg", "species", "value")
    }
    others = [
        item
        for item in draft.headings
        if item not in {*measures, *leaders, *draft.across, *draft.passed, *draft.flags.values()}
    ]
    # The innermost leader goes first, and so claims the columns that change with it.
    for leader in sorted(leaders, key=lambda item: -len(draft.values(item).filled)):
        followers = [item for item in others if _follows(draft, item, leader)]
        others = [item for item in others if item not in followers]
        draft.filled.append([leader, *followers])
    if draft.filled:
        names = shortlist(quoted([item for group in draft.filled for item in group]), most=12)
        draft.say("note", f"Blanks under {names} were read as the value above them.")


def _cells(draft: Draft, heading: Heading) -> list[str]:
    cells, lead = list(draft.values(heading).cells), draft.block.lead
    if cells and not cells[0] and lead and lead[0] == heading.place:
        cells[0] = lead[1]
    return cells


def _leads(draft: Draft, heading: Heading, is_required: bool, labels: Sequence[Heading]) -> bool:
    cells = _cells(draft, heading)
    blanks = [row for row, cell in enumerate(cells) if not cell]
    if not blanks or not cells[0] or (draft.is_strict and not is_required):
        return False
    # Something must tell the rows of a block apart. If nothing does, a blank row is more likely a total.
    varying = [
        item
        for item in (*labels, *map(draft.taken.get, ("length_cm", "species")))
        if item and item != heading
    ]
    if not any(
        sum(bool(draft.values(item).cells[row]) for row in blanks) >= 0.7 * len(blanks) for item in varying
    ):
        return False
    repeats = sum(bool(cell) and cell == above for above, cell in pairwise(cells))
    if draft.is_strict:
        return not repeats and len(blanks) >= max(2, len(cells) / 2)
    # In the later rows of a trip, all that describes it is blank together.
    about = [item for item in (*labels, draft.taken.get("effort")) if item and item != heading]
    about = [item for item in about if item != draft.taken.get("stock")]
    if len(about) > 1 and not any(draft.values(item).cells[row] for item in about for row in blanks):
        return True
    least = 0.2 if is_required else 0.4
    if len(blanks) >= least * len(cells) and repeats <= (0.25 if is_required else 0.05) * len(blanks):
        return True
    if is_required and len(blanks) >= 0.3 * len(cells):
        choices = [Choice("it does", {"fill_down": [heading.text]})]
        text = f"'{heading.text}' is often blank. Does a blank mean the value above it? If not, fill them in."
        draft.ask("fill", text, choices, heading.text)
    return False


def _follows(draft: Draft, heading: Heading, leader: Heading) -> bool:
    pairs = zip(_cells(draft, leader), draft.values(heading).cells, strict=True)
    continuing = [cell for first, cell in pairs if not first]
    return bool(continuing and draft.values(heading).filled) and not any(continuing)


def fill(draft: Draft, rows: pl.DataFrame) -> pl.DataFrame:
    """`rows` is the whole block."""
    sources = [f"#{place}" for place in range(len(draft.block.header))]
    rows = rows.with_columns(pl.col(sources).str.strip_chars().replace("", None))
    rows = rows.filter(pl.any_horizontal(pl.col(sources).is_not_null()))
    if lead := draft.block.lead:
        first = pl.when(pl.int_range(pl.len()) == 0).then(pl.lit(lead[1]))
        if any(group[0].place == lead[0] for group in draft.filled):
            rows = rows.with_columns(pl.col(f"#{lead[0]}").fill_null(first))
    for source in (item.source for item in ditto_columns(draft)):
        cell = pl.col(source)
        rows = rows.with_columns(
            pl.when(cell.is_in(DITTO)).then(cell.replace(DITTO, None).forward_fill()).otherwise(cell)
        )
    for leader, *followers in draft.filled:
        cell = pl.col(leader.source)
        block = cell.is_not_null().cum_sum()
        above = pl.when(~cell.str.contains(ANY_TOTAL)).then(cell).forward_fill()
        # A total covers all that stands to its right.
        is_total = pl.any_horizontal(
            False, *(pl.col(left).str.contains(ANY_TOTAL) for left in sources[: leader.place])
        )
        rows = rows.with_columns(
            cell.fill_null(pl.when(~is_total.fill_null(False)).then(above)),
            *(pl.col(item.source).forward_fill().over(block) for item in followers),
        )
    return rows


def ditto_columns(draft: Draft) -> list[Heading]:
    if draft.is_strict:
        return []
    return [item for item in draft.headings if not set(DITTO).isdisjoint(draft.values(item).cells[1:])]

"""Finds the tables in a sheet: each one's header, its rows, and the titles above it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest

import polars as pl

from ilish.fishery._subtotals import ANY_TOTAL
from ilish_warehouse.reading._cells import MISSING, TOTAL
from ilish_warehouse.reading._options import ReadOptions
from ilish_warehouse.reading._sheet import ROW, Sheet
from ilish_warehouse.reading._units import parse_unit
from ilish_warehouse.reading.layouts._across import classes, is_class, is_year, period_of, periods
from ilish_warehouse.reading.layouts._headings import headings, parse_heading
from ilish_warehouse.reading.layouts._values import Values, rough_number
from ilish_warehouse.reading.layouts._vocabulary import PLANNED

_SAMPLE_ROWS = 1000
_MOST_BLOCKS = 1000
_MOST_STACKED_ROWS = 20_000  # a longer file with a table's own headers was written by a program
_MEASURES = {"length", "count", "catch", "weight", "cpue"}
_NOT_EVIDENCE = (
    None,
    "total",
    "tally",
    "flag",
    "m",
    "a",
    "b",
    "keep",
    "ignore",
)  # cells of data say these too


@dataclass(frozen=True)
class Block:
    """One table. `row` is its header's, or 0, and its data lie below `start`, up to and with `end`.

    `titles` are the lines above it and above the tables before it, the nearest first. `lead` is a lone
    cell that opened it: its place, and its text.
    """

    sheet: Sheet
    row: int
    header: Sequence[str]
    start: int
    first: pl.DataFrame  # the sheet's first batch
    end: int | None = None
    titles: tuple[Sequence[str], ...] = ()
    title_rows: tuple[int, ...] = ()
    lead: tuple[int, str] | None = None

    def _own(self, batch: pl.DataFrame) -> pl.DataFrame:
        if batch.height and batch[ROW][0] > self.start and self.end is None:
            return batch
        return batch.filter(pl.col(ROW) > self.start, pl.col(ROW) <= self.end if self.end else pl.lit(True))

    def batches(self) -> Iterator[pl.DataFrame]:
        return map(self._own, [self.first] if self.end else self.sheet.batches())

    @cached_property
    def sample(self) -> pl.DataFrame:
        """The first rows that are neither blank nor totals, with every cell as trimmed text."""
        rows = self._own(self.first.head(self.start + 2 * _SAMPLE_ROWS)).drop(ROW)
        rows = rows.select(pl.all().fill_null("").str.strip_chars())
        again = [pl.col(f"#{place}") == cell for place, cell in enumerate(self.header) if cell]
        rows = rows.filter(pl.any_horizontal(pl.all() != ""), ~pl.all_horizontal(again or [False]))
        plain = rows.filter(~pl.any_horizontal(pl.all().str.contains(ANY_TOTAL)))
        return (plain if 2 * plain.height >= rows.height else rows).head(_SAMPLE_ROWS)

    @cached_property
    def _values(self) -> dict[int, Values]:
        return {}

    def values(self, place: int) -> Values:
        if place not in self._values:
            self._values[place] = Values(self.sample[f"#{place}"].to_list())
        return self._values[place]

    @cached_property
    def is_standard(self) -> bool:
        """Whether it has the very headers of one of ilish's tables. Such a file is read strictly."""
        return _is_standard(self.header)


def _is_standard(header: Sequence[str]) -> bool:
    for table in PLANNED:
        needed = {column.name for column in table.columns if column.need != "optional"}
        own = set(table.names).intersection(header)
        if needed <= own and len(own) >= 2 and (len(needed) > 1 or 2 * len(own) > len(set(header) - {""})):
            return True
    return False


def find_blocks(sheet: Sheet, options: ReadOptions) -> list[Block]:
    """Empty if the sheet is."""
    if (row := _header_row(sheet.head, options)) is None:
        return []
    batches = sheet.batches()
    first = next(batches)
    rows = dict(enumerate(sheet.head, 1))
    header, top, start = _tiers(rows, row, sheet.width)
    above = [number for number in range(1, top) if any(rows[number])]
    is_described = _is_description(rows.get(start + 1, []), sheet.head[start + 1 :])
    captions = [rows[top]] if top < start else []
    titles = (*captions, *(rows[number] for number in reversed(above)))
    block = Block(
        sheet, row, header, start + is_described, first, None, titles, (*above, *[start + 1] * is_described)
    )
    if (block.is_standard and first.height > _MOST_STACKED_ROWS) or next(batches, None) is not None:
        return [block]
    return _stacked(block, options)


def _is_description(cells: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """A row that explains the headers, with sentences over columns of numbers."""
    sentences = [place for place, cell in enumerate(cells) if cell.count(" ") >= 3]
    columns = (Values([row[place] for row in below if place < len(row)]) for place in sentences)
    return sum(values.are_numbers for values in columns) >= 2 and all(
        rough_number(cell) is None for cell in cells
    )


def headless(sheet: Sheet, row: int) -> Block:
    """A table whose data start in this row."""
    return Block(sheet, 0, [""] * sheet.width, row - 1, next(sheet.batches()))


def _filled(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))


def _score(cells: Sequence[str], options: ReadOptions, is_widest: bool) -> int:
    """How many of a row's cells read as headers. Only a row wider than all above can have numbers in it."""
    if any(cell.endswith(":") for cell in cells[:1]) and _filled(cells) % 2 == 0:
        return 0
    found = headings(cells, options)
    roles = len({item.role for item in found}.difference(_NOT_EVIDENCE))
    across = {*periods(found)} or {*classes(found)}
    numbers = sum(rough_number(item.meant) is not None for item in found if item not in across)
    if numbers > max(roles - 2, len(across) // 4) or (across and not is_widest and not roles):
        return 0
    # "Date, 14/03/2022" above a table is a title.
    if len(found) == 2 and across and found[0].role in ("date", "year", "month"):
        return 0
    return roles + min(len(across), 3)


def _header_row(head: Sequence[Sequence[str]], options: ReadOptions) -> int | None:
    """The first row that reads as a header, or else the first that is about as wide as the table."""
    widths = [_filled(cells) for cells in head]
    if not any(widths):
        return None

    def score(place: int) -> int:
        return _score(head[place], options, widths[place] > max(widths[:place], default=0))

    usual = sorted(width for width in widths[-30:] if width)
    wide = next(place for place, width in enumerate(widths) if width >= 0.6 * max(usual or widths))
    data = 0
    for place, width in enumerate(widths):
        if width >= 2 and score(place) >= 2:
            below = [more for more in range(place + 1, min(place + 4, len(head))) if widths[more] > width]
            if not any(score(more) > score(place) for more in below):
                return place + 1
        data += place > wide and sum(rough_number(cell) is not None for cell in head[place]) > 0
        if data > 10:
            break
    # A single line of title is as wide as a table of one or two columns.
    named = (
        place
        for place in range(wide, min(wide + 6, len(head)))
        if widths[place] >= widths[wide] and score(place)
    )
    return (next(named, wide) if max(widths) <= 2 else wide) + 1


def _tiers(rows: dict[int, list[str]], row: int, width: int) -> tuple[list[str], int, int]:
    """The header, and its first and last row. It has two where units or dates stand under the names."""
    header = [*rows[row], *[""] * (width - len(rows[row]))]
    for top in (row, row - 1):
        upper, lower = rows.get(top, []), rows.get(top + 1, [])
        if _filled(upper) and _is_lower_tier(upper, lower, top == row):
            return [*_joined(upper, lower), *[""] * (width - max(len(upper), len(lower)))], top, top + 1
    return header, row, row


def _is_lower_tier(upper: Sequence[str], lower: Sequence[str], is_known: bool) -> bool:
    cells = [cell for cell in lower if cell not in MISSING]
    if not cells:
        return is_known and any(lower) and not lower[0]  # dashes, for columns that have no unit
    if is_known and all(cell[:1].isalpha() or cell[:1] in "([%'" for cell in cells):
        units = [
            cell
            for cell in cells
            if (unit := parse_unit(cell)) and len(cell) < 16 and unit.family != "number"
        ]
        formats = [cell for cell in cells if re.fullmatch(r"(?i)\(?[dmy]{2,4}([-/.][dmy]{2,4})+\)?", cell)]
        if units and len({*units, *formats}) == len(set(cells)):
            return True
    # Under a name that spans several columns: years, months, or the names of the parts.
    spanned = [cell for above, cell in zip_longest(upper, lower, fillvalue="") if cell and not above]
    if len(cells) < 2 or not spanned or not upper[0] or lower[0]:
        is_years_over_months = all(is_year(cell) for cell in upper[1:] if cell) and _filled(upper[1:]) > 0
        months = [period_of(cell) for cell in lower[1:] if cell]
        return (
            is_years_over_months
            and len(months) > 1
            and all(one and one.kind == "month of any year" for one in months)
        )
    return all(period_of(cell) or is_class(cell) or rough_number(cell) is None for cell in cells)


def _joined(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    header, span = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        span = above or span
        period = period_of(below)
        if below in MISSING or re.fullmatch(r"(?i)\(?[dmy]{2,4}([-/.][dmy]{2,4})+\)?", below):
            header.append(above)
        elif period and period.kind == "month of any year" and is_year(span):
            header.append(f"{below} {span}")
        elif period or is_class(below):
            header.append(below)
        elif (
            parse_unit(below)
            and len(below) < 16
            and parse_heading(below).role in (None, "catch", "weight", "length")
        ):
            header.append(f"{span} ({below.strip('()[]')})")
        else:
            unit = re.search(r"\([^()]*\)", span)
            header.append(f"{below} {unit.group()}" if unit and "(" not in below else below)
    return header


def _stacked(block: Block, options: ReadOptions) -> list[Block]:
    """A new header starts a new table. So does a line of text by itself, under the same header."""
    found = headings(block.header, options)
    if not ({item.role for item in found} & _MEASURES or periods(found) or classes(found)):
        return [block]
    marked = _marked_rows(block)
    if not marked or len(marked) > 4 * _MOST_BLOCKS:
        return [block]
    blocks, titles, last = [block], dict[int, list[str]](), 0
    for row, (cells, follows_gap, is_title) in marked.items():
        current = blocks[-1]
        if row <= current.start:
            continue
        is_header = not is_title and _is_header(
            cells, current.header, follows_gap or last == row - 1, options
        )
        if is_title or (not is_header and follows_gap and _is_pairs(cells)):
            titles[row], last = cells, row
            continue
        if not is_header and (block.is_standard or not titles):  # there a lone cell is an error
            titles = {}
            continue
        top = min([row, *titles])
        blocks[-1] = replace(current, end=top - 1)
        own = [titles[number] for number in sorted(titles, reverse=True)]
        opened = replace(current, titles=(*own, *current.titles)[:40], title_rows=tuple(titles), lead=None)
        if is_header:
            nearby = {number: marked[number][0] for number in (row, row + 1) if number in marked}
            header, _, start = _tiers(nearby, row, len(current.header))
            blocks.append(replace(opened, row=row, header=header, start=start))
        else:
            lead = next((place, cell) for place, cell in enumerate(own[0]) if cell)
            blocks.append(replace(opened, start=row - 1, lead=lead))
        titles = {}
    if titles and not block.is_standard:  # footnotes
        blocks[-1] = replace(blocks[-1], end=min(titles) - 1)
        blocks[0] = replace(blocks[0], title_rows=(*blocks[0].title_rows, *titles))
        blocks = [replace(each, titles=(*each.titles, *titles.values())) for each in blocks]
    return blocks


def _marked_rows(block: Block) -> dict[int, tuple[list[str], bool, bool]]:
    """The rows that may start or title a table: the cells, whether a gap is above, and whether it is lone."""
    names = [f"#{place}" for place in range(len(block.header))]
    rows = block.first.filter(pl.col(ROW) > block.start).select(
        ROW, pl.col(names).fill_null("").str.strip_chars()
    )
    count = pl.sum_horizontal(pl.col(names) != "")
    text = pl.concat_str(names)
    is_words = text.str.contains(r"\p{L}{2}") & ~text.str.contains(TOTAL) & ~text.is_in(MISSING)
    lone = (
        (count == 1) & (is_words | text.str.contains(r"^(19|20)\d\d(-\d\d)*$")) & (_filled(block.header) > 1)
    )
    echoes = [
        pl.col(name).str.to_lowercase() == cell.lower()
        for name, cell in zip(names, block.header, strict=True)
        if cell and rough_number(cell) is None
    ]
    rows = rows.with_columns(lone=lone, echo=pl.any_horizontal(echoes or [False]), count=count)
    rows = rows.with_columns(gap=(pl.col("count").shift(1) == 0).fill_null(False)).filter(pl.col("count") > 0)
    opens = pl.any_horizontal("lone", "echo", "gap")
    rows = rows.filter(opens | opens.shift(1) | opens.shift(2)).head(4 * _MOST_BLOCKS + 1)
    return {
        row: (cells, gap, lone) for row, *cells, gap, lone in rows.select(ROW, *names, "gap", "lone").rows()
    }


def _is_header(cells: Sequence[str], last: Sequence[str], is_apart: bool, options: ReadOptions) -> bool:
    words = [
        place
        for place, cell in enumerate(last)
        if cell and rough_number(cell) is None and not period_of(cell)
    ]
    echoes = sum(cells[place].lower() == last[place].lower() for place in words)
    if list(cells) == list(last) or (echoes and echoes == len(words) and _score(cells, options, True)):
        return True
    if not (is_apart or echoes):
        return False
    years = [cell for cell in cells[1:] if cell]
    if not cells[0] and not last[0] and len(years) > 1 and all(map(period_of, years)):
        return True
    return _score(cells, options, is_widest=False) >= 2


def _is_pairs(cells: Sequence[str]) -> bool:
    """Such as "Species:, Hilsa"."""
    filled = [cell for cell in cells if cell]
    return len(filled) % 2 == 0 and all(
        parse_heading(cell).role in ("stock", "date", "gear", "site", "year", "detail")
        for cell in filled[::2]
    )

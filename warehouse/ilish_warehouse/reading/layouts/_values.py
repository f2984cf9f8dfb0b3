"""What a column's first values look like."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise

from ilish_warehouse.reading._cells import MISSING, TOTAL
from ilish_warehouse.reading._dates import is_date, month_number, parse_month
from ilish_warehouse.reading._digits import western
from ilish_warehouse.reading.layouts._across import is_class, is_year

_ABSENT = frozenset(MISSING)
_NUMBER = re.compile(r"([+-]?[\d.,' ]*\d(?:[eE][+-]?\d+)?)\.? ?(?:[A-Za-z]{1,6}|[*%])?")
_MOST = 0.8  # of the values. The rest may be totals, or mistakes that are reported row by row


def rough_number(text: str) -> float | None:
    """Near enough for evidence, before the file's decimal mark is known."""
    if not (found := _NUMBER.fullmatch(text)):
        return None
    plain = re.sub(r"[' ]|,(?=\d{2,3}[,.]|\d{3}$)|\.(?=\d{3}[.,])", "", found[1]).replace(",", ".")
    try:
        return float(plain)
    except ValueError:
        return None


class Values:
    def __init__(self, cells: Sequence[str]) -> None:
        self.cells = cells

    @cached_property
    def filled(self) -> list[str]:
        skipped = {cell for cell in set(self.cells) if cell in _ABSENT or re.match(TOTAL, cell)}
        return [western(cell) for cell in self.cells if cell not in skipped]

    @cached_property
    def distinct(self) -> list[str]:
        return list(dict.fromkeys(self.filled))

    @cached_property
    def numbers(self) -> list[float]:
        read = {cell: rough_number(cell) for cell in self.distinct}
        return [number for cell in self.filled if (number := read[cell]) is not None]

    def mostly(self, fits: Callable[[str], object], share: float = _MOST) -> bool:
        first = self.distinct[:100]
        return bool(first) and sum(bool(fits(cell)) for cell in first) >= share * len(first)

    @cached_property
    def are_numbers(self) -> bool:
        return bool(self.filled) and len(self.numbers) >= 0.6 * len(self.filled)

    @cached_property
    def are_whole(self) -> bool:
        return self.are_numbers and all(number.is_integer() for number in self.numbers)

    @cached_property
    def are_years(self) -> bool:
        return self.mostly(is_year)

    @cached_property
    def are_dates(self) -> bool:
        """Not Excel's day numbers, which any number of five digits could be."""
        return self.mostly(lambda cell: rough_number(cell) is None and (is_date(cell) or parse_month(cell)))

    @cached_property
    def are_months(self) -> bool:
        return self.mostly(month_number)

    @cached_property
    def are_lengths(self) -> bool:
        return self.mostly(lambda cell: rough_number(cell) is not None or is_class(cell), 0.6)

    @cached_property
    def are_words(self) -> bool:
        return bool(self.filled) and not (self.are_lengths or self.are_dates or self.are_years)

    @cached_property
    def are_binomials(self) -> bool:
        return self.mostly(lambda cell: re.match(r"[A-Z][a-z]+[ _][a-z]{2,}", cell))

    @cached_property
    def run(self) -> float:
        """The share of rows that number on from the last, or start again at 1 after a run."""
        if not self.are_whole or len(self.numbers) < 2:
            return 0.0
        steps = [later - earlier == 1 for earlier, later in pairwise(self.numbers)]
        restarts = sum(ran and number == 1 for ran, number in zip(steps, self.numbers[2:], strict=False))
        return (sum(steps) + restarts) / len(steps) if sum(steps) > 2 * restarts else 0.0

    @cached_property
    def are_serial(self) -> bool:
        """Running numbers, in their order or shuffled by a sort."""
        numbers = self.numbers
        if len(numbers) >= 4 and self.run >= 0.9:
            return True
        is_dense = self.are_whole and max(numbers) - min(numbers) < 1.1 * len(numbers)
        return len(numbers) >= 8 and is_dense and len(set(numbers)) == len(numbers)

    def go_with(self, years: "Values") -> bool:
        """Whether these dates lie in the years beside them."""
        pairs = [(day, year) for day, year in zip(self.cells, years.cells, strict=True) if day and year]
        found = (
            re.search(rf"(?<!\d)(\d\d)?({re.escape(year[2:4])}|{re.escape(year[-2:])})(?!\d)", day)
            for day, year in pairs
        )
        return sum(map(bool, found)) >= 0.9 * len(pairs)

    @property
    def median(self) -> float:
        return sorted(self.numbers)[len(self.numbers) // 2] if self.numbers else 0.0

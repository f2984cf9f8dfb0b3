"""Reads a file with no warehouse, which is ten times quicker than a load."""

from dataclasses import dataclass

import polars as pl

from ilish import IlishError
from ilish_warehouse._problems import Problems
from ilish_warehouse._questions import UnsureError
from ilish_warehouse.reading import Reading, ReadOptions, decide_conventions, find_tables, records
from ilish_warehouse.reading._files import explained


@dataclass
class Read:
    tables: dict
    problems: Problems

    def said(self, *severities):
        return "\n".join(
            str(item) for item in self.problems.all() if not severities or item.severity in severities
        )

    def rows(self, table, *columns):
        """Sorted, with dates as text. The file must have no errors."""
        assert not self.said("error"), self.said("error")
        return sorted(self.tables[table].select(columns).cast({pl.Date: pl.String}).rows(), key=_key)

    def summed(self, table, amount, *keys):
        assert not self.said("error"), self.said("error")
        sums = self.tables[table].group_by(keys).agg(pl.col(amount).sum().round(6))
        return sorted(sums.cast({pl.Date: pl.String}).rows(), key=_key)


def _key(row):
    return [(cell is None, cell) for cell in row]


def read(path, known=(), **options):
    problems, options, found = Problems(path.name), ReadOptions(**options), {}
    try:
        extracts = find_tables(path, Reading(options, problems, known.__contains__))
        with explained():
            for extract in extracts:
                own = [other for other in extracts if other.sheet._member == extract.sheet._member]
                for _, rows in records(extract, decide_conventions(own, options, problems), problems):
                    found.setdefault(extract.table.name, []).append(rows)
    except UnsureError as error:
        problems.ask(error.questions)
    except IlishError as error:
        problems.add("error", str(error))
    return Read({name: pl.concat(parts, how="diagonal") for name, parts in found.items()}, problems)

"""The tables of published studies. Each has its `about`, and each new column its `meaning`."""

from ilish._contract.columns import Table

TABLES: tuple[Table, ...] = ()

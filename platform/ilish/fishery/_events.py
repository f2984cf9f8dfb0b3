"""Trips and hauls, each as one observation whatever it caught."""

from collections.abc import Collection, Sequence

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ilish._contract.errors import IlishError, suggest
from ilish._contract.method import StockData
from ilish._contract.result import Check, Floats

TRIP_KEY = ("trip", "date", "vessel")  # offices number their trips from 1
SITE_COLUMNS = ("site", "landing_site", "station")  # where a trip was sampled


def species_of(data: StockData, table: str, named: str | None) -> tuple[str, ...]:
    """The names whose catch counts: `named`, or else the stock and its members. One must be in the table."""
    logged = data.table(table)["species"]
    names = (data.stock, *data.members) if named is None else (named,)
    if logged.is_in(list(names)).any():
        return names
    if named is not None and not logged.is_empty():
        choices = logged.unique().drop_nulls()
        raise IlishError(f"The {table} table has no species '{named}'. {suggest(named, choices)}")
    if not data.stock and not logged.is_empty():
        raise IlishError("Set species to the one to estimate.")
    raise IlishError(f"No row of a {table} table is loaded for this stock.")


class Events:
    """The rows that share a `key` are one event. Columns are reduced one at a time, which saves memory."""

    def __init__(self, rows: pl.DataFrame, key: Sequence[str]) -> None:
        self._rows, self._key = rows, key
        digests = rows.select(pl.struct(key).hash()).to_series().to_numpy()
        _, first, event = np.unique(digests, return_index=True, return_inverse=True)
        # Numbered in order of appearance, so that no sum depends on the hash function.
        leads = np.zeros(rows.height, dtype=np.bool_)
        leads[first] = True
        self._event = (np.cumsum(leads, dtype=np.int32) - 1)[first][event]
        self._first = np.flatnonzero(leads).astype(np.int32)

    def __len__(self) -> int:
        return len(self._first)

    def catch_kg(self, species: Collection[str]) -> Floats:
        """0 for an event with no row of the species, and NaN if one of those rows has no weight."""
        own = self._own(species)
        weights_kg = self._rows["catch_kg"].gather(own).to_numpy()
        return np.bincount(self._event[own], weights_kg, len(self)).astype(np.float64, copy=False)

    def column(self, name: str) -> pl.Series:
        """Each event's value. It is null if all the event's rows are blank, or if they disagree."""
        values, row = self._rows[name], self._first
        if len(self) == len(values):
            return values
        if name in self._key:
            return values.gather(row)
        if values.has_nulls():
            row, filled = row.copy(), values.is_not_null().arg_true().to_numpy()
            row[self._event[filled]] = filled
        differs = (values != values.gather(row[self._event])).arg_true().to_numpy()
        return values.gather(pl.Series(row).scatter(np.unique(self._event[differs]), None))

    def overlap_checks(self, species: Sequence[str], noun: str) -> list[Check]:
        """Warn of events with a row for a group, the first of `species`, beside rows for its members."""
        if len(species) < 2:
            return []
        both = np.intersect1d(self._event[self._own(species[:1])], self._event[self._own(species[1:])])
        message = (
            f"{both.size:,} {noun} have a row for {species[0]} beside rows for its members, and all are "
            "added up. If the group's row is their total, remove it."
        )
        return [Check(name="group_rows", verdict="warn", message=message)] if both.size else []

    def _own(self, species: Collection[str]) -> NDArray[np.uint32]:
        return self._rows["species"].is_in(list(species)).arg_true().to_numpy()

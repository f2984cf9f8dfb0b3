"""A logbook as one number for each trip and column. Labels become codes, so no name reaches a result."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import polars as pl

from ilish import TABLES, Check, Floats, IlishError, StockData, suggest
from ilish._contract.confidential import FEWEST_VESSELS, ForPublication, vessel_name
from ilish.fishery import TRIP_KEY, Events, species_of
from ilish_plugins.cpue._design import Codes, Mask, Term
from ilish_plugins.cpue._settings import CpueSettings

Kind = Literal["factor", "continuous", "log_continuous"]

_MOST_FLEETS = 12
_MOST_UNKNOWN = 1 / 3  # of the trips that may have taken the stock


@dataclass(frozen=True)
class Covariate:
    """A value for every trip: a level from 0 up, or a number. `known` marks the usable ones."""

    name: str
    kind: Kind
    values: Codes | Floats
    known: Mask

    @property
    def label(self) -> str:
        return f"log {self.name}" if self.kind == "log_continuous" else self.name

    def term(self, trips: Mask) -> Term:
        if self.kind == "factor":
            return Term.factor(self.label, self.values[trips].astype(np.int32, copy=False))
        values = self.values[trips].astype(np.float64, copy=False)
        return Term.slope(self.label, np.log(values) if self.kind == "log_continuous" else values)


class Logbook:
    """`cpue` is kg per unit of effort, and NaN where catch or effort is unusable. `year` is 0 if undated.

    `vessel` numbers the vessels from 1, with 0 for a blank. If none is named, or the result will not
    be published, it numbers the trips.
    """

    def __init__(self, data: StockData, settings: CpueSettings) -> None:
        species = species_of(data, "logbook", settings.species)
        self._rows, self._settings = data.table("logbook"), settings
        self._events = Events(self._rows, TRIP_KEY)
        self._covariates: dict[tuple[str, Kind], Covariate] = {}
        effort = self._events.column("effort").to_numpy()
        self._catch_kg = self._events.catch_kg(species)
        self.cpue: Floats = self._catch_kg / np.where(effort > 0, effort, np.nan)
        self.year: Codes = self._events.column("date").dt.year().fill_null(0).to_numpy()
        self._is_published = isinstance(data.tables, ForPublication)
        named = self._named_vessels() if self._is_published else None
        self.vessel: Codes = np.arange(1, self.year.size + 1, dtype=np.int32) if named is None else named
        self.checks = self._events.overlap_checks(species, "trips")
        if self._is_published and named is None:
            message = "The logbook names no vessel, so a year of three trips or more may be one vessel's."
            self.checks.append(Check(name="vessels", verdict="warn", message=message))

    def is_confidential(self, trips: Mask) -> bool:
        """Whether a figure from these trips must be withheld. A blank vessel may be any of the others."""
        return (
            self._is_published and int(np.count_nonzero(np.bincount(self.vessel[trips])[1:])) < FEWEST_VESSELS
        )

    def require_known(self, trips: Mask) -> None:
        """Trips of unknown catch all took something, so leaving many out would swell the share of zeros."""
        catch_kg = self._catch_kg[trips]
        unknown, caught = int(np.isnan(catch_kg).sum()), int((catch_kg > 0).sum())
        if unknown > _MOST_UNKNOWN * (unknown + caught):
            raise IlishError(
                f"The catch is unknown in {unknown:,} trips, as it is blank or was logged under a group, and "
                f"known in {caught:,} that took any. Sort more trips, or use the index that apportion gives."
            )

    @property
    def further_columns(self) -> list[str]:
        standard = (*TABLES["logbook"].names, "month", self.fleet_column)
        return [name for name in self._rows.columns if name not in standard]

    @property
    def fleet_column(self) -> str:
        settings = self._settings
        if settings.fleet_column is not None:
            return settings.fleet_column
        split = "fleet" in self._rows.columns and "fleet" not in settings.factors and not settings.species
        return "fleet" if split else ""

    def fleets(self) -> Iterator[tuple[str, Mask]]:
        """Each fleet's name and its trips within the chosen years, undated ones included."""
        years = [year for year in np.unique(self.year).tolist() if not year or self._settings.covers(year)]
        chosen = np.isin(self.year, years)
        if not self.fleet_column:
            yield "", chosen
            return
        fleet = self._column(self.fleet_column).cast(pl.String).fill_null("unnamed fleet")
        names = fleet.unique().sort()
        if len(names) > _MOST_FLEETS or self.fleet_column == "vessel":
            raise IlishError(
                f"'{self.fleet_column}' would give {len(names)} indices, each published by name. Set "
                f'fleet_column to a column of at most {_MOST_FLEETS} fleets, or to "" for one index.'
            )
        for name in names:
            yield name, chosen & (fleet == name).to_numpy()

    def is_numeric(self, name: str) -> bool:
        values = self._rows[name]
        return values.cast(pl.Float64, strict=False).null_count() == values.null_count()

    def covariate(self, name: str, kind: Kind) -> Covariate:
        if (name, kind) not in self._covariates:
            self._covariates[name, kind] = (
                self._factor(name) if kind == "factor" else self._numbers(name, kind)
            )
        return self._covariates[name, kind]

    def _named_vessels(self) -> Codes | None:
        labels = self._events.column("vessel")
        known = labels.unique().drop_nulls().to_frame()
        known = known.with_columns(code=vessel_name(pl.col("vessel")).rank("dense").fill_null(0))
        if not (known["code"] > 0).any():
            return None
        codes = labels.replace_strict(known["vessel"], known["code"], default=0, return_dtype=pl.Int32)
        return codes.fill_null(0).to_numpy()

    def _factor(self, name: str) -> Covariate:
        labels = self._column(name)
        levels = labels.unique().drop_nulls().sort()
        if labels.dtype == pl.String:
            codes = labels.cast(pl.Enum(levels)).to_physical().fill_null(0)
        else:
            codes = levels.search_sorted(labels) if len(levels) else labels.is_null()
        return Covariate(name, "factor", codes.cast(pl.Int32).to_numpy(), labels.is_not_null().to_numpy())

    def _numbers(self, name: str, kind: Kind) -> Covariate:
        column = self._column(name)
        numbers = column.cast(pl.Float64, strict=False)
        if wrong := numbers.null_count() - column.null_count():
            raise IlishError(
                f"{name} is not a number for {wrong:,} trips. Correct them, or make it a factor."
            )
        values = numbers.to_numpy()
        return Covariate(name, kind, values, np.isfinite(values) & ((values > 0) | (kind == "continuous")))

    def _column(self, name: str) -> pl.Series:
        if name == "month":
            return self._events.column("date").dt.month()
        if name not in self._rows.columns:
            choices = ("vessel", "gear", "area", "month", *self.further_columns)
            raise IlishError(f"The logbook has no column '{name}'. {suggest(name, choices)}")
        return self._events.column(name)

"""Applies the settings that choose among the samples: gears and lengths to leave out, and stations."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

import polars as pl

from ilish import Check, IlishError, StockData, closest, parse_settings, shortlist
from ilish.lengths._types import in_one_type
from ilish_plugins.blicc._settings import BliccSettings, GearSettings, limits_cm

EDGE_SLACK_CM = 1e-6
_OTHER_STATIONS = "other stations"
_FEW_LEFT_OUT = 0.1


@dataclass(frozen=True)
class Choice:
    """The stock with the chosen lengths alone. A group of stations is a gear there, named "GEAR: GROUP"."""

    data: StockData
    gears: dict[str, GearSettings]  # of each gear that has lengths
    fleets: dict[str, str]  # the gear, as it was loaded, of each
    has_least: bool  # whether any gear has a min_length_cm
    lost_largest: bool
    checks: list[Check]


def choose(data: StockData, settings: BliccSettings) -> Choice:
    data, checks = in_one_type(data)
    loaded = data.table("lengths").filter(pl.col("count") > 0)
    parts, gears, fleets, left_out = [loaded.clear()], {}, {}, []
    by_fleet = {str(key[0]): rows for key, rows in loaded.partition_by("gear", as_dict=True).items()}
    _require_spelt(by_fleet, settings)
    for fleet, whole in sorted(by_fleet.items()):
        for name, rows in _by_station(fleet, whole, settings).items():
            own = _settings_of(name, fleet, settings)
            if own.leave_out:
                left_out.append(name)
            else:
                parts.append(rows)
                gears[name], fleets[name] = own, fleet
    _require_groups_spelt([*gears, *left_out], settings)
    if left_out and not gears:
        raise IlishError(f"leave_out is set for every gear with lengths ({shortlist(left_out)}). Keep one.")
    if left_out:
        message = f"The lengths of {shortlist(left_out)} were left out, as the settings ask."
        checks.append(Check(name="gears_left_out", verdict="pass", message=message))
    limits = {name: limits_cm(settings, own) for name, own in gears.items()}
    whole = pl.concat(parts)
    kept = pl.concat([parts[0], *(_within(rows, *limits[rows["gear"][0]]) for rows in parts[1:])])
    return Choice(
        replace(data, tables={**data.tables, "lengths": kept}),
        gears,
        fleets,
        has_least=any(low_cm for low_cm, _ in limits.values()),
        lost_largest=kept["length_cm"].max() != whole["length_cm"].max(),
        checks=[*checks, *_limit_checks(whole, kept)],
    )


def _require_spelt(sampled: Collection[str], settings: BliccSettings) -> None:
    """Settings for an absent gear are meant for other stocks, unless its name is nearly one of this one's."""
    for name in sorted(set(settings.gears).difference(sampled)):
        fleet, _, group = name.partition(": ")
        stations = settings.gears.get(fleet, GearSettings()).stations
        if group and stations:
            if isinstance(stations, dict) and group not in (*stations, _OTHER_STATIONS):
                raise IlishError(
                    f"The settings name a gear '{name}', but the groups of '{fleet}' are "
                    f"{shortlist([*stations, _OTHER_STATIONS])}. Name one of those."
                )
        elif match := closest(name, set(sampled).difference(settings.gears), cutoff=0.85):
            raise IlishError(
                f"The settings name a gear '{name}' that has no lengths. Did you mean '{match}'?"
            )


def _require_groups_spelt(found: Collection[str], settings: BliccSettings) -> None:
    """Single stations are known only from the lengths."""
    for name in sorted(set(settings.gears).difference(found)):
        fleet, _, station = name.partition(": ")
        if station and settings.gears.get(fleet, GearSettings()).stations == "each":
            spare = [
                other for other in found if other.startswith(f"{fleet}: ") and other not in settings.gears
            ]
            if match := closest(station, [other.partition(": ")[2] for other in spare], cutoff=0.85):
                raise IlishError(f"'{name}' has no lengths. Did you mean '{fleet}: {match}'?")


def _settings_of(name: str, fleet: str, settings: BliccSettings) -> GearSettings:
    """A group of stations has its gear's settings, under those of its own table."""
    own = settings.gears.get(name, GearSettings())
    if name == fleet:
        return own
    if own.stations:
        raise IlishError(
            f"'{name}' is a group of stations, and cannot be split again. Group those of '{fleet}'."
        )
    stated = own.model_dump(exclude_defaults=True)
    dropped = {"stations", "catch_share"}
    if own.same_as:
        dropped |= {"selectivity", "centre_cm", "mixture"}
    elif own.selectivity or own.centre_cm:
        dropped.add("same_as")
    values = settings.gears[fleet].model_dump(exclude=dropped) | stated
    return parse_settings(GearSettings, values, f"gears.'{name}'")


def _by_station(fleet: str, rows: pl.DataFrame, settings: BliccSettings) -> dict[str, pl.DataFrame]:
    own = settings.gears.get(fleet, GearSettings())
    if not own.stations or own.leave_out:
        return {fleet: rows}
    column = next((name for name in ("site", "sample") if name in rows and rows[name].count()), None)
    if column is None:
        raise IlishError(
            f"The lengths of '{fleet}' name no landing station, so they cannot be grouped by it. "
            "Load them with a column `site`, or remove `stations`."
        )
    spelt = {_folded(name): name.strip() for name in sorted(rows[column].drop_nulls().unique(), reverse=True)}
    groups = spelt
    if own.stations != "each":
        groups = {_folded(name): group for group, names in own.stations.items() for name in names}
        for name in sorted(groups.keys() - spelt.keys()):
            if match := closest(name, spelt.keys() - groups.keys(), cutoff=0.85):
                raise IlishError(f"'{fleet}' has no lengths from '{name}'. Did you mean '{spelt[match]}'?")
    names = [f"{fleet}: {groups.get(_folded(name or ''), _OTHER_STATIONS)}" for name in rows[column]]
    parts = rows.with_columns(gear=pl.Series(names)).partition_by("gear", as_dict=True)
    return {str(key[0]): parts[key] for key in sorted(parts)}


def _folded(station: str) -> str:
    return station.strip().casefold()


def _within(rows: pl.DataFrame, low_cm: float, high_cm: float) -> pl.DataFrame:
    if (low_cm, high_cm) == (0.0, math.inf):
        return rows
    edge_cm = pl.col("length_cm")
    kept = rows.filter(edge_cm > low_cm - EDGE_SLACK_CM, edge_cm + pl.col("bin_cm") < high_cm + EDGE_SLACK_CM)
    if kept.is_empty():
        raise IlishError(
            f"min_length_cm and max_length_cm leave no fish of '{rows['gear'][0]}', whose bins run from "
            f"{rows['length_cm'].to_numpy().min():g} to {rows['length_cm'].to_numpy().max():g} cm. "
            "Widen them, or set leave_out for that gear."
        )
    return kept


def _limit_checks(whole: pl.DataFrame, kept: pl.DataFrame) -> list[Check]:
    if kept.height == whole.height:
        return []
    fish = float(whole["count"].sum())
    lost = fish - float(kept["count"].sum())
    message = f"{lost:,.0f} of {fish:,.0f} fish lie beyond min_length_cm or max_length_cm, and were left out."
    if lost <= _FEW_LEFT_OUT * fish:
        return [Check(name="length_limits", verdict="pass", message=message)]
    message += " So many are more than errors, and the fit can only guess what the gears do at those lengths."
    return [Check(name="length_limits", verdict="warn", message=message, lowers_grade=True)]

"""Settles each gear's curve, counts and share of the catch."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from ilish import Check, Floats, IlishError, StockData, closest, shortlist
from ilish.lengths import Grid, by_gear, looks_raised, raised_checks, survey_checks, survey_flags, weight_of
from ilish.lengths._shapes import gear_shape
from ilish_plugins.blicc._settings import BliccSettings, Curve, GearSettings
from ilish_plugins.blicc._shapes import Reading, curve_for, second_reading, selectivity_check


@dataclass(frozen=True)
class Gear:
    """A gear with no `catch_share` is a survey: it has a selectivity but no F."""

    name: str
    curve: Curve
    catch_share: float
    by_period: Floats  # counts, shaped (periods, bins)
    reading: Reading | None = None  # the shape that a second fit holds it to

    @property
    def counts(self) -> Floats:
        """Those of the last period, which gives the status."""
        counts: Floats = self.by_period[-1]
        return counts


def make_gears(
    periods: Sequence[pl.DataFrame], grid: Grid, data: StockData, settings: BliccSettings
) -> tuple[list[Gear], list[Check]]:
    """The gears in order of name, and the checks on what had to be assumed about them."""
    samples, surveys = by_gear(pl.concat(periods)), survey_flags(data)
    names = sorted([*samples, *_unsampled(samples, settings)])
    own = {name: settings.gears.get(name, GearSettings()) for name in names}
    counts = {
        name: np.array([grid.counts(rows.filter(pl.col("gear") == name)) for rows in periods])
        for name in names
    }
    if empty := [name for name in samples if not counts[name].any()]:
        raise IlishError(
            f"All the fish of gear '{empty[0]}' lie below length_range_cm. Lower its first value."
        )
    stated = {name: own[name].catch_share for name in names}
    stated.update({name: 0.0 for name in names if stated[name] is None and surveys.get(name)})
    shares, checks = _catch_shares(stated, {name: float(counts[name].sum()) for name in names})
    latest = [name for name in names if counts[name][-1].any()]
    checks += survey_checks({name: stated[name] for name in latest}, surveys)
    unsampled = [name for name in names if shares[name] and name not in latest]
    if unsampled:
        message = (
            f"No fish were measured from {shortlist(unsampled)}{' in the last period' * (len(periods) > 1)}, "
            "so the sizes that it takes are a guess. Sample it."
        )
        checks.append(Check(name="unsampled_gear", verdict="warn", message=message, lowers_grade=True))
    raised = [name for name, rows in samples.items() if looks_raised(rows)]
    for name in raised:
        counts[name] *= np.array([[weight_of(fish, settings)] for fish in counts[name].sum(axis=1)])
    checks += raised_checks(raised, settings)
    open_shapes = {name: gear_shape(data, name) for name in names if own[name].selectivity is None}
    curves = {name: own[name].selectivity or curve_for(open_shapes[name]) for name in names}
    last = {name: counts[name][-1] for name in names}
    reading = second_reading(curves, open_shapes, last)
    gears = [Gear(name, curves[name], shares[name], counts[name], reading.get(name)) for name in names]
    return gears, [*checks, selectivity_check(curves, open_shapes, last, reading)]


def _unsampled(sampled: Collection[str], settings: BliccSettings) -> list[str]:
    """Gears with a catch but no sample. Settings for any other absent gear are meant for other stocks."""
    absent = sorted(set(settings.gears).difference(sampled))
    for name in absent:
        if match := closest(name, set(sampled).difference(settings.gears), cutoff=0.85):
            raise IlishError(
                f"The settings name a gear '{name}' that has no lengths. Did you mean '{match}'?"
            )
    return [name for name in absent if settings.gears[name].catch_share]


def _catch_shares(
    stated: Mapping[str, float | None], fish: Mapping[str, float]
) -> tuple[dict[str, float], list[Check]]:
    if len(stated) == 1:
        return dict.fromkeys(stated, 1.0), []
    fishing = [name for name, share in stated.items() if share != 0]
    if not fishing:
        raise IlishError(
            f"Every gear is a survey ({shortlist(stated)}), so none has an F. Load lengths from the fishery, "
            "or give a catch_share to the gear that fishes most like it."
        )
    unstated = [name for name in fishing if stated[name] is None]
    if unstated and len(unstated) < len(fishing):
        raise IlishError(f"Some gears have a catch_share and {shortlist(unstated)} none. Give all or none.")
    weights = {name: fish[name] if share is None else share for name, share in stated.items()}
    shares = {name: weight / sum(weights.values()) for name, weight in weights.items()}
    if len(unstated) < 2:
        return shares, []
    message = (
        "Each gear's share of the catch was taken to be its share of the fish measured. "
        "Set gears.NAME.catch_share from the catch in numbers."
    )
    return shares, [Check(name="catch_shares", verdict="warn", message=message, lowers_grade=True)]

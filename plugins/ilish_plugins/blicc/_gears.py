"""Settles each gear's curves, counts and share of the catch."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from ilish import Check, Floats, IlishError, shortlist
from ilish.lengths import (
    Grid,
    Samples,
    by_gear,
    looks_raised,
    raised_checks,
    survey_checks,
    survey_flags,
    weight_of,
)
from ilish.lengths._raised import gear_shares
from ilish.lengths._shapes import gear_shape
from ilish_plugins.blicc._choice import EDGE_SLACK_CM, Choice
from ilish_plugins.blicc._curves import Term, terms_of
from ilish_plugins.blicc._settings import BliccSettings, Curve, GearSettings, limits_cm
from ilish_plugins.blicc._shapes import Reading, curve_for, second_reading, selectivity_check
from ilish_plugins.blicc._shares import fleet_shares, group_shares, unfitted_checks


@dataclass(frozen=True)
class Gear:
    """A gear with no `catch_share` is a survey: it has a selectivity but no F."""

    name: str
    fleet: str  # its name, or that of the gear whose group of stations it is
    terms: tuple[Term, ...]
    catch_share: float
    by_period: Floats  # counts, shaped (periods, bins)
    seen: Floats  # by bin: 1, or 0 beyond the stated lengths
    reading: Reading | None = None  # the shape that a second fit holds it to

    @property
    def curve(self) -> Curve:
        """The first, if it has a mixture."""
        return self.terms[0].curve

    @property
    def centre(self) -> str:
        """The name of that curve's centre among the draws."""
        return f"centre_cm[{self.terms[0].name}]"

    @property
    def counts(self) -> Floats:
        """Those of the last period, which gives the status."""
        counts: Floats = self.by_period[-1]
        return counts


def make_gears(
    periods: Sequence[Samples], grid: Grid, choice: Choice, settings: BliccSettings
) -> tuple[list[Gear], list[Check]]:
    """The gears in order of name, and the checks on what had to be assumed about them."""
    samples = by_gear(pl.concat([period.rows for period in periods]))
    fleets = {name: choice.fleets[name] for name in samples} | _unsampled(samples, choice, settings)
    own = {name: choice.gears.get(name) or settings.gears[name] for name in sorted(fleets)}
    seen = {name: _seen(grid, *limits_cm(settings, gear)) for name, gear in own.items()}
    counts = {
        name: seen[name] * [grid.counts(period.rows.filter(pl.col("gear") == name)) for period in periods]
        for name in own
    }
    if empty := [name for name in samples if not counts[name].any()]:
        remedy = "below length_range_cm. Lower its first value."
        if not seen[empty[0]].all():
            remedy = "in bins that min_length_cm or max_length_cm divides. Widen them."
        raise IlishError(f"All the fish of gear '{empty[0]}' lie {remedy}")
    shares, checks = _shares(fleets, own, counts, periods[-1].years, choice, settings)
    guessed = [name for name in own if shares[name] and not counts[name][-1].any() and not own[name].same_as]
    if guessed:
        message = (
            f"No fish were measured from {shortlist(guessed)}{' in the last period' * (len(periods) > 1)}, "
            "so the sizes that it takes are a guess. Sample it."
        )
        checks.append(Check(name="unsampled_gear", verdict="warn", message=message, lowers_grade=True))
    raised = [name for name, rows in samples.items() if looks_raised(rows)]
    for name in raised:
        counts[name] *= np.array([[weight_of(fish, settings)] for fish in counts[name].sum(axis=1)])
    checks += raised_checks(raised, settings)
    terms, reading, check = _selectivities(fleets, own, {name: counts[name][-1] for name in own}, choice)
    top_cm = grid.low_cm + grid.bins * grid.bin_cm
    for term in (term for found in terms.values() for term in found):
        if term.centre_cm and term.centre_cm > top_cm:
            raise IlishError(
                f"The centre_cm of '{term.name}' is {term.centre_cm:g}, but no fish is over {top_cm:g} cm. "
                "Give it in cm, near a peak in the lengths."
            )
    gears = [
        Gear(name, fleets[name], terms[name], shares[name], counts[name], seen[name], reading.get(name))
        for name in own
    ]
    return gears, [*checks, check]


def _unsampled(sampled: Mapping[str, object], choice: Choice, settings: BliccSettings) -> dict[str, str]:
    """Gears with a catch but no sample, each its own fleet."""
    fitted = {choice.fleets[name] for name in sampled}
    return {
        name: name
        for name, own in settings.gears.items()
        if own.catch_share and not own.leave_out and name not in fitted and not _is_group(name, settings)
    }


def _is_group(name: str, settings: BliccSettings) -> bool:
    fleet, _, group = name.partition(": ")
    return bool(group and settings.gears.get(fleet, GearSettings()).stations)


def _seen(grid: Grid, low_cm: float, high_cm: float) -> Floats:
    whole = (grid.edges_cm > low_cm - EDGE_SLACK_CM) | (low_cm == 0)
    return np.where(whole & (grid.edges_cm + grid.bin_cm < high_cm + EDGE_SLACK_CM), 1.0, 0.0)


def _shares(
    fleets: Mapping[str, str],
    own: Mapping[str, GearSettings],
    counts: Mapping[str, Floats],
    years: tuple[int, int],
    choice: Choice,
    settings: BliccSettings,
) -> tuple[dict[str, float], list[Check]]:
    """Each fleet's share of the catch, divided among its groups of stations."""
    surveys, raised = survey_flags(choice.data), gear_shares(choice.data, years)
    fish = {
        fleet: {name: float(counts[name].sum()) for name in own if fleets[name] == fleet}
        for fleet in sorted(set(fleets.values()))
    }
    stated = {fleet: settings.gears.get(fleet, GearSettings()).catch_share for fleet in fish}
    stated.update({fleet: 0.0 for fleet in fish if stated[fleet] is None and surveys.get(fleet)})
    whole, checks = fleet_shares(stated, raised, {fleet: sum(fish[fleet].values()) for fleet in fish})
    latest = {fleets[name] for name in own if counts[name][-1].any()}
    checks += survey_checks({fleet: stated[fleet] for fleet in sorted(latest)}, surveys)
    left_out = {
        name: gear.catch_share
        for name, gear in settings.gears.items()
        if gear.leave_out and gear.catch_share and not _is_group(name, settings)
    }
    checks += unfitted_checks(stated, left_out, raised)
    shares: dict[str, float] = {}
    for fleet, groups in fish.items():
        parts, doubts = group_shares(fleet, {name: own[name].catch_share for name in groups}, groups)
        shares |= {name: whole[fleet] * part for name, part in parts.items()}
        checks += doubts if whole[fleet] else []
    return shares, checks


def _selectivities(
    fleets: Mapping[str, str], own: Mapping[str, GearSettings], counts: Mapping[str, Floats], choice: Choice
) -> tuple[dict[str, tuple[Term, ...]], dict[str, Reading], Check]:
    shapes = {name: gear_shape(choice.data, fleets[name]) for name in own}
    terms = terms_of(own, {name: gear.selectivity or curve_for(shapes[name]) for name, gear in own.items()})
    # However its curves end, a mixture's weights let it lose the large fish.
    curves: dict[str, Curve] = {
        name: found[0].curve if len(found) == 1 else "double_normal" for name, found in terms.items()
    }
    open_shapes = {
        name: shapes[name]
        for name, gear in own.items()
        if not (gear.selectivity or gear.same_as or gear.mixture)
    }
    reading = second_reading(curves, open_shapes, counts)
    return terms, reading, selectivity_check(curves, open_shapes, counts, reading)

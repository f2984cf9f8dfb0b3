"""The settings of the length catch curve."""

import math
from collections import Counter
from typing import Any, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt, model_validator

from ilish import Settings, SprSettings
from ilish.lengths import CountSettings

Curve = Literal["logistic", "normal", "flat_top_normal", "double_normal"]


class PartSettings(Settings):
    """A further curve in a gear's `mixture`."""

    selectivity: Curve | None = Field(default=None, description="the curve. Default: normal")
    centre_cm: PositiveFloat | None = Field(default=None, description="prior median of its centre")
    same_as: str | None = Field(default=None, description="in place of both, the gear whose curve it is")
    weight: PositiveFloat = Field(
        default=0.5, description="prior median of its height over the first curve's"
    )

    @model_validator(mode="after")
    def _is_one_curve(self) -> Self:
        _require_one_source(self)
        if not (self.same_as or self.centre_cm):
            raise ValueError("Give each curve of a mixture a centre_cm, near its peak in the lengths")
        return self


class GearSettings(Settings):
    """The table `gears.NAME`."""

    selectivity: Curve | None = Field(
        default=None, description="the curve. Default: logistic for a flat gear, otherwise double_normal"
    )
    catch_share: NonNegativeFloat | None = Field(
        default=None,
        description="share of the catch in numbers, or 0 for a survey. Default: that from raising, or else "
        "the share of the fish measured",
    )
    centre_cm: PositiveFloat | None = Field(
        default=None, description="prior median of the curve's centre. Default: from the lengths"
    )
    mixture: list[PartSettings] = Field(default=[], description="further curves, added to the first")
    same_as: str | None = Field(default=None, description="another gear, whose selectivity this one shares")
    leave_out: bool = Field(default=False, description="fit without this gear's lengths and catch")
    min_length_cm: PositiveFloat | None = Field(default=None, description="in place of the stock's")
    max_length_cm: PositiveFloat | None = Field(default=None, description="in place of the stock's")
    stations: dict[str, list[str]] | Literal["each"] | None = Field(
        default=None,
        description='groups of landing stations, by name, to fit as gears of their own, or "each"',
    )

    @model_validator(mode="after")
    def _curves_are_distinct(self) -> Self:
        _require_one_source(self)
        if self.mixture and not (self.same_as or self.centre_cm):
            raise ValueError("A gear with a mixture needs its own centre_cm too, near its first curve's peak")
        centres_cm = list(filter(None, [self.centre_cm, *(part.centre_cm for part in self.mixture)]))
        if len(set(centres_cm)) < len(centres_cm):
            raise ValueError("Give the curves of a mixture different centres, which set their order")
        return self

    @model_validator(mode="after")
    def _stations_are_apart(self) -> Self:
        groups = self.stations if isinstance(self.stations, dict) else {}
        listed = Counter(name.strip().casefold() for names in groups.values() for name in set(names))
        if twice := [name for name, count in listed.items() if count > 1]:
            raise ValueError(f"The station '{twice[0]}' is in two groups. Keep it in one")
        if empty := [group for group, names in groups.items() if not names]:
            raise ValueError(f"The group '{empty[0]}' has no stations. List them, or remove it")
        return self


def _require_one_source(curve: PartSettings | GearSettings) -> None:
    if curve.same_as and (curve.selectivity or curve.centre_cm):
        raise ValueError(f"same_as takes the curve of {curve.same_as}, so remove selectivity and centre_cm")


class BliccSettings(CountSettings, SprSettings):
    """Mortality is in units of the growth rate K throughout."""

    fit: Literal["mcmc", "mpd"] = Field(
        default="mcmc",
        description="mcmc samples the posterior; mpd takes its mode and a normal approximation",
    )
    priors: Literal["shared", "fishblicc"] | None = Field(
        default=None,
        description="the life history's priors, which all methods share, or the R package's. Default: "
        "fishblicc if linf_sd_cm is set and the life history states no cv, otherwise shared",
    )
    linf_sd_cm: PositiveFloat | None = Field(
        default=None, description="sd of the prior on Linf. Default: the life history's"
    )
    length_range_cm: tuple[NonNegativeFloat, PositiveFloat] | None = Field(
        default=None,
        description="outer edges of the grid. Default: a bin below the smallest fish to 1.3 Linf",
    )
    m_ref_length_cm: PositiveFloat | None = Field(
        default=None, description="if given, M falls as 1/length, and m_k is its value at this length"
    )
    pool_mortality_models: bool = Field(
        default=False, description="fit constant and length-inverse M, and pool their draws with equal weight"
    )
    m_k_log_sd: PositiveFloat | None = Field(
        default=None,
        description="sd of the prior on ln M/K. Default: the life history's, or fishblicc's 0.1",
    )
    growth_cv: float = Field(
        default=0.1, ge=0.02, le=0.4, description="prior median of the CV of Linf among fish"
    )
    gears: dict[str, GearSettings] = Field(default={}, description="a table for each gear")
    bin_cm: PositiveFloat | None = Field(
        default=None, description="bin width to fit. Default: the data's, merged up to at least Linf/50"
    )
    period_years: PositiveInt | None = Field(
        default=None,
        description="fit periods of this many years, each with its own F. The status is the last one's",
    )
    target_ess: int = Field(default=1000, ge=400, description="bulk and tail effective draws to sample for")
    max_draws: int = Field(default=40_000, ge=400, description="the cap on draws, over all four chains")
    min_length_cm: PositiveFloat | None = Field(default=None, description="leave out shorter fish")
    max_length_cm: PositiveFloat | None = Field(default=None, description="leave out longer fish")
    pool: dict[str, dict[str, Any]] = Field(
        default={},
        description="scenarios to pool with equal weight: a list of their names, or for each a table of the "
        "settings and life_history that it changes",
    )

    @model_validator(mode="after")
    def _range_rises(self) -> Self:
        if self.length_range_cm and self.length_range_cm[0] >= self.length_range_cm[1]:
            raise ValueError("length_range_cm must be [low, high], with low below high")
        return self

    @model_validator(mode="after")
    def _limits_rise(self) -> Self:
        for gear in (GearSettings(), *self.gears.values()):
            low_cm, high_cm = limits_cm(self, gear)
            if low_cm >= high_cm:
                raise ValueError(f"min_length_cm = {low_cm:g} must be below max_length_cm = {high_cm:g}")
        return self


def limits_cm(settings: BliccSettings, gear: GearSettings) -> tuple[float, float]:
    """The lengths between which a gear's fish count."""
    return (
        gear.min_length_cm or settings.min_length_cm or 0.0,
        gear.max_length_cm or settings.max_length_cm or math.inf,
    )

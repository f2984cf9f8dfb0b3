"""The settings of the length catch curve."""

from typing import Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt, model_validator

from ilish import Settings, SprSettings
from ilish.lengths import CountSettings

Curve = Literal["logistic", "normal", "flat_top_normal", "double_normal"]


class GearSettings(Settings):
    """The table `gears.NAME`."""

    selectivity: Curve | None = Field(
        default=None, description="the curve. Default: logistic for a flat gear, otherwise double_normal"
    )
    catch_share: NonNegativeFloat | None = Field(
        default=None,
        description="share of the catch in numbers, or 0 for a survey. Default: share of the fish measured",
    )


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

    @model_validator(mode="after")
    def _range_rises(self) -> Self:
        if self.length_range_cm and self.length_range_cm[0] >= self.length_range_cm[1]:
            raise ValueError("length_range_cm must be [low, high], with low below high")
        return self

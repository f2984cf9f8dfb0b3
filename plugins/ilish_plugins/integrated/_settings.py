"""The settings of the integrated model. It needs none."""

from typing import Literal

from pydantic import Field, PositiveFloat

from ilish import BiomassSettings, SprSettings
from ilish.fishery import CatchSettings
from ilish.lengths import LengthSettings


class IntegratedSettings(CatchSettings, LengthSettings, SprSettings, BiomassSettings):
    """Gear shapes are stated in the table `gears`, and how sure the life history is in `life_history`."""

    indices: list[str] | None = Field(
        default=None, description="the indices to fit; [] for none. Default: the eight that say most of today"
    )
    max_gears: int = Field(default=3, ge=1, description="fishing gears beyond this many are pooled by size")
    max_fish: PositiveFloat = Field(
        default=1000, description="all length samples together weigh as at most this many fish"
    )
    catch_shares: dict[str, PositiveFloat] = Field(
        default={},
        description="by gear, shares in weight of the catch that no fleet's name ties to a gear. "
        "Default: shares of the weight measured, taken as a guess",
    )
    catch_log_sd: PositiveFloat = Field(default=0.15, description="the error of reported catches")
    steepness: float = Field(
        default=0.75, gt=0.2, lt=1, description="prior median of h. Sharks and rays are nearer 0.4"
    )
    steepness_logit_sd: PositiveFloat = Field(
        default=0.8, description="sd of the prior on logit((h - 0.2) / 0.8)"
    )
    sigma_r: PositiveFloat = Field(default=0.4, description="prior median of the log sd of recruitment")
    constant_m: bool = Field(
        default=False, description="hold M the same at all sizes. Default: it may fall with length"
    )
    growth_groups: Literal[1, 5] = Field(
        default=1,
        description="with 5, fast growers are caught first, as in blicc. It costs about three times as much",
    )
    plan_years: int = Field(default=10, ge=0, le=100, description="years to project; 0 turns that off")
    peels: int = Field(default=3, ge=0, le=10, description="years that the retrospective takes off in turn")
    target_ess: int = Field(default=400, ge=400, description="bulk and tail effective draws to sample for")
    max_draws: int = Field(default=16_000, ge=400, description="the cap on draws, over all four chains")

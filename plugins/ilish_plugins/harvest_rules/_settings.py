"""The settings of the closed-loop test. It needs none."""

from pydantic import Field

from ilish._judging.course import LEAST_CHANGE, RISK, YEARLY_STEP
from ilish.fishery import CatchSettings


class HarvestRulesSettings(CatchSettings):
    """The limits and targets are those of the stock's answers."""

    risk: float = Field(
        default=RISK,
        gt=0,
        le=0.5,
        description="the chance of being below a limit in the long run that is allowed",
    )
    least_change: float = Field(
        default=LEAST_CHANGE, ge=0, le=0.5, description="no smaller change of effort is advised"
    )
    yearly_step: float = Field(
        default=YEARLY_STEP, gt=0, le=1, description="effort moves by at most this share of today's in a year"
    )
    replicates: int = Field(default=500, ge=100, le=20_000, description="simulated futures")
    years: int | None = Field(
        default=None,
        ge=15,
        le=200,
        description="years to simulate. Default: 25, and up to 50 for a slow stock",
    )
    enforcement_log_sd: float = Field(
        default=0.2, ge=0, le=1, description="how far a year's effort or catch misses what was ordered"
    )
    index_log_sd: float = Field(default=0.25, ge=0, le=1, description="the error of future indices")
    catch_log_sd: float = Field(default=0.15, ge=0, description="the error of future reported catches")
    fish_measured: int = Field(default=100, ge=1, description="a year's lengths weigh as this many fish")
    discard_mortality: float = Field(
        default=1.0, ge=0, le=1, description="the share that dies of the fish put back under a size limit"
    )
    closure_days: int = Field(
        default=65, ge=1, le=300, description="the length of the closed season that is tested, beyond today's"
    )

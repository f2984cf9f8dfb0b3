"""The settings of the seasonal production model."""

from typing import Annotated, Literal

from pydantic import Field, PositiveFloat

from ilish.fishery import CatchSettings
from ilish.production._stated import Prior
from ilish.projections import ProjectionSettings


class SeasonalSettings(CatchSettings, ProjectionSettings):
    """r and F are instantaneous rates a year, so they can pass 1."""

    when: Literal["useful", "always", "never"] = Field(
        default="useful",
        description="useful: if catches or an index were loaded by month, if a fast-growing stock has months "
        "from another method, or if r_prior is set",
    )
    steps: Literal[4, 12] = Field(default=4, description="steps in a year")
    season: Literal["catchability", "growth", "none"] = Field(
        default="catchability", description="what explains an index's yearly cycle, beside the catches"
    )
    closed_months: list[Annotated[int, Field(ge=1, le=12)]] = Field(
        default=[], max_length=11, description="months, from 1 to 12, that have no catch unless one is loaded"
    )
    r_prior: Prior | None = Field(
        default=None,
        description="prior on the intrinsic rate of increase, a year. Default: from resilience and M",
    )
    k_prior: Prior | None = Field(
        default=None,
        description="prior on the unfished biomass (t). Default: r k / 4 is near the largest catch, cv 1",
    )
    psi_prior: Prior | None = Field(
        default=None, description="prior on B/k at the start. Default: from the first catches, as in jabba"
    )
    sigma_prior: Prior = Field(
        default=Prior(median=0.2, cv=0.5), description="prior on the process error's log sd over a year"
    )
    catch_cv: float = Field(
        default=0.1, ge=0, le=1, description="log sd of a year's true catch; 0 means exact"
    )
    indices: list[str] | None = Field(
        default=None, min_length=1, description="names of the indices to fit. Default: all"
    )
    sensitivities: bool = Field(default=True, description="fit the standing sensitivity runs")
    tacs_t: list[PositiveFloat] | None = Field(
        default=None,
        min_length=1,
        max_length=50,
        description="catches in the table of P(TAC > MSY). Default: round steps across MSY's 95% range",
    )
    target_ess: int = Field(default=600, ge=400, description="bulk and tail effective draws to sample for")
    max_draws: int = Field(default=40_000, ge=400, description="the cap on draws, over all four chains")

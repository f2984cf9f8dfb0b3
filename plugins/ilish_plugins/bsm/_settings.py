"""The settings of BSM."""

from typing import Literal, Self

from pydantic import Field, model_validator

from ilish.production import StateSpaceSettings
from ilish_plugins._froese.settings import CmsySettings


class BsmSettings(CmsySettings, StateSpaceSettings):
    """What is not set comes from the loaded priors table, or else from a default rule."""

    index: str | None = Field(default=None, description="name of the index to fit. Default: the longest")
    index_type: Literal["relative", "absolute"] | None = Field(
        default=None, description="absolute if the index is the stock's biomass in tonnes. Default: relative"
    )
    q_years: tuple[int, int] | None = Field(
        default=None,
        description="[first, last] of the years that set the prior on q. Default: the last 6 if the middle "
        "of r_range is 0.5 or more, otherwise the last 11",
    )

    @model_validator(mode="after")
    def _q_years_rise(self) -> Self:
        if self.q_years and self.q_years[0] > self.q_years[1]:
            raise ValueError("q_years must be [first, last], with first no later than last")
        return self

"""The settings that CMSY and BSM share."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, PositiveFloat, model_validator

from ilish.fishery import CatchSettings
from ilish.projections import ProjectionSettings

Range = tuple[float, float]


def _rising(ends: Range) -> Range:
    if ends[0] >= ends[1]:
        raise ValueError("Give [low, high], with low below high")
    return ends


_Share = Annotated[float, Field(gt=0, le=1)]
_Shares = Annotated[tuple[_Share, _Share], AfterValidator(_rising)]
_Rates = Annotated[tuple[PositiveFloat, PositiveFloat], AfterValidator(_rising)]


class CmsySettings(CatchSettings, ProjectionSettings):
    """A range that is not set comes from the loaded priors table, or else from a default rule."""

    r_range: _Rates | None = Field(
        default=None, description="[low, high] for r, per year. Default: from the stock's resilience"
    )
    start_b_k: _Shares | None = Field(
        default=None,
        description="[low, high] for B/k in the first year. Default: 0.5-0.9 before 1960, otherwise 0.2-0.6",
    )
    mid_year: int | None = Field(default=None, description="the year of mid_b_k. Default: from the catches")
    mid_b_k: _Shares | None = Field(
        default=None, description="[low, high] for B/k in mid_year. Default: from the catches"
    )
    end_b_k: _Shares | None = Field(
        default=None, description="[low, high] for B/k in the last year. Default: from the catches"
    )

    @model_validator(mode="after")
    def _middle_is_whole(self) -> Self:
        if (self.mid_year is None) != (self.mid_b_k is None):
            raise ValueError("give both mid_year and mid_b_k, or neither")
        return self

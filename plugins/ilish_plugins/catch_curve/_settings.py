"""The settings of the length-converted catch curve."""

from typing import Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from ilish.lengths import LengthSettings
from ilish.life_history import MMethod


class CatchCurveSettings(LengthSettings):
    """A loaded M, or M/K, comes before `m_method`."""

    bin_cm: PositiveFloat | None = Field(
        default=None,
        description="bin width. Default: the largest multiple of the data's not above 0.23 Lmax^0.6",
    )
    fit_range_cm: tuple[NonNegativeFloat, PositiveFloat] | None = Field(
        default=None,
        description="fit the bins whose midpoints lie here. Default: from past the peak to 0.9 Linf",
    )
    m_method: MMethod = Field(
        default="then_growth",
        description="how to derive M if it is not loaded: then_growth, then_max_age, hoenig or pauly",
    )
    temperature_c: float | None = Field(
        default=None, gt=0, le=40, description="mean water temperature in °C, for Pauly's M"
    )
    only_gears: list[str] | None = Field(
        default=None, min_length=1, description="the gears whose lengths to sum. Default: all but surveys"
    )

    @model_validator(mode="after")
    def _range_rises(self) -> Self:
        if self.fit_range_cm and self.fit_range_cm[0] >= self.fit_range_cm[1]:
            raise ValueError("fit_range_cm must be [low, high], with low below high")
        return self

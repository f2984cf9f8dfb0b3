"""The settings of the growth fit."""

from typing import Annotated, Self

from pydantic import Field, PositiveFloat, model_validator

from ilish.lengths import CountSettings

LEAST_WINDOW = 3
_LEAST_BOOTSTRAP = 20
_RANGES = ("linf_range_cm", "growth_k_range", "t_anchor_range", "amplitude_range", "t_summer_range")

_GrowthK = Annotated[float, Field(ge=0.01, le=50)]
_Amplitude = Annotated[float, Field(ge=0, le=2)]
_TimeOfYear = Annotated[float, Field(ge=-1, le=2)]


class ElefanSettings(CountSettings):
    """A range with equal ends fixes its parameter."""

    bin_cm: PositiveFloat | None = Field(
        default=None,
        description="bin width. Default: the largest multiple of the data's not above 0.23 Lmax^0.6",
    )
    moving_average: int | None = Field(
        default=None,
        ge=LEAST_WINDOW,
        le=101,
        description="bins in the window, an odd number. Default: 0.4 of the modal length, within 5 to 11",
    )
    seasonal: bool = Field(default=False, description="let growth speed up and slow down over the year")
    linf_range_cm: tuple[PositiveFloat, PositiveFloat] | None = Field(
        default=None,
        description="where to seek Linf. Default: 0.8 to 1.2 times the largest 1% of fish over 0.95",
    )
    growth_k_range: tuple[_GrowthK, _GrowthK] = Field(
        default=(0.05, 3.0), description="where to seek K, per year"
    )
    t_anchor_range: tuple[_TimeOfYear, _TimeOfYear] = Field(
        default=(0.0, 1.0),
        description="the time of year at which a cohort has length 0. [0.8, 1.2] spans the new year",
    )
    amplitude_range: tuple[_Amplitude, _Amplitude] = Field(
        default=(0.0, 1.0), description="strength of the seasons, if seasonal. At 1 growth stops once a year"
    )
    t_summer_range: tuple[_TimeOfYear, _TimeOfYear] = Field(
        default=(0.0, 1.0), description="the time of year of fastest growth, if seasonal"
    )
    bootstrap: int = Field(
        default=100, ge=0, le=5000, description="refits to redrawn counts, for intervals. 0 gives none"
    )
    by_month: bool = Field(
        default=False, description="pool each calendar month's dates into one sample, at their mean date"
    )
    accept_poor_fit: bool = Field(
        default=False,
        description="let a fit that fails its checks feed other methods, with warnings and at a lower grade",
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.moving_average is not None and self.moving_average % 2 == 0:
            raise ValueError(f"moving_average = {self.moving_average} must be odd")
        if 0 < self.bootstrap < _LEAST_BOOTSTRAP:
            raise ValueError(f"bootstrap must be 0, or at least {_LEAST_BOOTSTRAP} to give an interval")
        for name in _RANGES:
            if (ends := getattr(self, name)) and ends[0] > ends[1]:
                raise ValueError(f"{name} must be [low, high], with low not above high")
        return self

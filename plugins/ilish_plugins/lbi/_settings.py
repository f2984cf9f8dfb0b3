"""The settings of the length indicators."""

from typing import Literal

from pydantic import Field, PositiveFloat

from ilish.lengths import CountSettings


class LbiSettings(CountSettings):
    """The length at maturity, Lm, is the life history's `l50_cm`."""

    l_opt_method: Literal["growth", "maturity"] | None = Field(
        default=None,
        description="how Lopt is found. Default: growth if Linf and M/K need no rule of thumb, else maturity",
    )
    l_opt_cm: PositiveFloat | None = Field(
        default=None, description="a known Lopt, which overrides the method"
    )
    l50_values_cm: list[PositiveFloat] | None = Field(
        default=None,
        min_length=1,
        max_length=50,
        description="lengths at maturity to tabulate. Default: 80% to 120% of Lm, in steps of 5%",
    )

"""The settings of raising."""

from pydantic import Field, PositiveFloat

from ilish.fishery import YearSettings


class RaisingSettings(YearSettings):
    """The logbook's effort must come to days, which is what the fleet table counts."""

    species: str | None = Field(
        default=None, description="the value of the species column. Default: the stock and its members"
    )
    gears: list[str] | None = Field(
        default=None, min_length=1, description="raise these gears alone. Default: all in the fleet table"
    )
    effort_per_day: dict[str, PositiveFloat] = Field(
        default={}, description="by gear: a day's effort in the logbook's unit, such as 10 hours. Default: 1"
    )
    trip_days: PositiveFloat | None = Field(
        default=None, description="every trip lasts this many days, and the logbook's effort is not read"
    )
    activity: float | None = Field(
        default=None,
        gt=0,
        le=1,
        description="the share of boats out on a fishing day, for gears with no row in the activity table",
    )
    max_borrowed: float = Field(
        default=0.5, ge=0, le=1, description="largest share of the catch that may come from unsampled cells"
    )
    raise_lengths: bool = Field(
        default=True, description="also raise the lengths, for each gear's share of the catch in numbers"
    )

"""The settings of apportion. They are the group's: a member only takes its part."""

from pydantic import Field, PositiveFloat

from ilish.fishery import CatchSettings


class ApportionSettings(CatchSettings):
    """Each sd is the scale of a half-normal prior on the sd of log shares."""

    members_complete: bool = Field(
        default=True,
        description="a member's loaded catch is its whole catch of that year. If not, it also gets its share "
        "of the unidentified catch",
    )
    gear_sd: PositiveFloat = Field(default=1.0, description="between gears")
    drift_sd: PositiveFloat = Field(default=0.2, description="of the drift from one year to the next")
    draws: int = Field(default=200, ge=50, le=2000, description="draws of the split")

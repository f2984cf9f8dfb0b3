"""Settings that length methods share."""

from pydantic import Field, PositiveInt

from ilish._contract.settings import Settings


class LengthSettings(Settings):
    """Settings of any method that reads length samples."""

    window_years: PositiveInt | None = Field(
        default=None,
        description="use this many calendar years, counted back from the latest sample. Default: all years",
    )


class CountSettings(LengthSettings):
    """Settings of a length method whose intervals depend on the number of fish."""

    max_raised_count: float = Field(
        default=1000, ge=100, description="a gear's raised counts weigh as this many fish"
    )

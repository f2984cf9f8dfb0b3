"""The settings of the swept-area estimate."""

from pydantic import Field, PositiveFloat

from ilish.fishery import YearSettings


class SweptAreaSettings(YearSettings):
    """One survey series gives one index."""

    species: str | None = Field(
        default=None, description="the value of the species column. Default: the stock and its members"
    )
    survey: str | None = Field(default=None, description="the survey series. Required if there are several")
    catchability: PositiveFloat = Field(
        default=1.0, description="q, the share of the fish in the swept area that the net keeps"
    )
    min_coverage: float = Field(
        default=0.8, ge=0, le=1, description="least share of the survey's area that a year must sample"
    )

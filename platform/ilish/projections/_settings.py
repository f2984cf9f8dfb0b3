"""The settings of a rebuilding plan."""

from typing import Literal, Self

from pydantic import Field, NonNegativeFloat, model_validator

from ilish._contract.settings import BiomassSettings

LONGEST_YEARS = 100


class ProjectionSettings(BiomassSettings):
    """Settings of any method that projects biomass."""

    plan_years: int = Field(
        default=10, ge=0, le=LONGEST_YEARS, description="years of catches to project; 0 turns the plan off"
    )
    plan_start_year: int | None = Field(
        default=None, description="first year under the plan. Default: the year after the last catch"
    )
    interim_catch_t: NonNegativeFloat | None = Field(
        default=None, description="catch in each year before the plan. Default: mean of the last three"
    )
    plan_catches: list[NonNegativeFloat] | None = Field(
        default=None,
        max_length=20,
        description="constant catches to try beside MSY, OFL and the recent catch. "
        "Default: 0, 25%, 50%, 75% and 125% of MSY",
    )
    plan_harvest_rates: list[NonNegativeFloat] = Field(
        default=[], max_length=20, description="constant shares of the biomass to try beside the rate at MSY"
    )
    plan_relative_to: Literal["none", "recent", "msy"] = Field(
        default="none",
        description="plan_catches and plan_harvest_rates are tonnes and shares (none), or multiples of the "
        "recent level or of the level at MSY",
    )
    rebuild_year: int | None = Field(
        default=None, description="year at whose start B should exceed Bmsy. Default: the end of the plan"
    )
    rebuild_probability: float = Field(
        default=0.6, gt=0, lt=1, description="chance of B > Bmsy in rebuild_year that the catch limit keeps"
    )

    @model_validator(mode="after")
    def _rates_are_shares(self) -> Self:
        if self.plan_relative_to == "none" and any(rate > 1 for rate in self.plan_harvest_rates):
            raise ValueError("plan_harvest_rates are shares of the biomass, so at most 1")
        return self

    def plan_problems(self, last_year: int) -> list[str]:
        """Sentences for `Method.missing`, given the last year of catch."""
        if not self.plan_years:
            return []
        start = self.start_of_plan(last_year)
        if not last_year < start <= last_year + LONGEST_YEARS:
            return [
                f"plan_start_year = {start} must be within {LONGEST_YEARS} years after the last catch, "
                f"of {last_year}. Correct it."
            ]
        if self.rebuild_year is not None and not start < self.rebuild_year <= start + LONGEST_YEARS:
            return [
                f"rebuild_year = {self.rebuild_year} must be within {LONGEST_YEARS} years after the plan "
                f"starts, in {start}. Correct it."
            ]
        return []

    def start_of_plan(self, last_year: int) -> int:
        return last_year + 1 if self.plan_start_year is None else self.plan_start_year

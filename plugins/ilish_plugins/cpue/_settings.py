"""The settings of CPUE standardisation."""

from typing import Literal, Self

from pydantic import Field, model_validator

from ilish.fishery import YearSettings

_NOT_COVARIATES = ("trip", "date", "species", "catch_kg")


class CpueSettings(YearSettings):
    """Naming `species` asks for exactly the model that is written: nothing is then chosen by default."""

    species: str | None = Field(
        default=None, description="the value of the species column. Default: the stock and its members"
    )
    model: Literal["delta_lognormal", "lognormal"] = Field(
        default="delta_lognormal", description="lognormal ignores the trips that caught none"
    )
    factors: list[str] = Field(
        default=[], description="columns fitted as categories; month is the calendar month of date"
    )
    continuous: list[str] = Field(default=[], description="numeric columns, each fitted with one slope")
    log_continuous: list[str] = Field(
        default=[], description="numeric columns, each fitted with one slope on its natural log"
    )
    choose_covariates: bool | None = Field(
        default=None,
        description="choose covariates from the logbook. Default: unless species or a covariate is set",
    )
    fleet_column: str | None = Field(
        default=None,
        description='the column with an index for each value, or "" for one index. Default: fleet, if the '
        "logbook has it, it is not among the factors and species is not set",
    )

    @model_validator(mode="after")
    def _covariates_can_be_fitted(self) -> Self:
        if barred := [name for name in (*self.covariates, self.fleet_column) if name in _NOT_COVARIATES]:
            raise ValueError(f"'{barred[0]}' cannot be a covariate or a fleet. Remove it")
        if self.choose_covariates and self.covariates:
            raise ValueError("choose_covariates = true would replace the covariates that are set. Keep one")
        return self

    @property
    def covariates(self) -> list[str]:
        return [*self.factors, *self.continuous, *self.log_continuous]

    @property
    def automatic(self) -> bool:
        if self.choose_covariates is None:
            return self.species is None and not self.covariates
        return self.choose_covariates

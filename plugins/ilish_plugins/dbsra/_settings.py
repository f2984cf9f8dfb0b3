"""The settings of DB-SRA."""

from typing import Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from ilish.fishery import CatchSettings
from ilish.projections import ProjectionSettings
from ilish_plugins.dbsra._priors import Beta, Fixed, Lognormal, Prior


class DbsraSettings(CatchSettings, ProjectionSettings):
    """A prior is a table whose `dist` is lognormal, beta, uniform or fixed."""

    draws: int = Field(default=10_000, ge=1, le=1_000_000, description="draws of the priors")
    m_prior: Prior | None = Field(
        default=None,
        description="M, per year. Default: lognormal with the life history's M and its error, 0.001 to 3",
    )
    fmsy_m_prior: Prior = Field(
        default=Lognormal(median=0.8, sd_log=0.2, low=0.1, high=2.0), description="Fmsy / M"
    )
    bmsy_k_prior: Prior = Field(default=Beta(mean=0.4, sd=0.05, low=0.05, high=0.95), description="Bmsy / K")
    depletion_prior: Prior | None = Field(
        default=None,
        description="B / K in depletion_year. Default: uniform over the priors table's last range, or with a "
        "warning beta, mean 0.4, sd 0.1, 0.01 to 0.99",
    )
    depletion_year: int | None = Field(
        default=None, description="the year of depletion_prior. Default: the year after the last catch"
    )
    start_depletion_prior: Prior = Field(default=Fixed(value=1.0), description="B / K in the first year")
    k_low_t: PositiveFloat | None = Field(
        default=None, description="least K. Default: half the largest catch"
    )
    k_high_t: PositiveFloat | None = Field(
        default=None, description="greatest K. Default: 100 times the total catch"
    )
    projection_years: int = Field(
        default=0, ge=0, le=100, description="years by which the series biomass is carried on"
    )
    projection_catch_t: NonNegativeFloat | None = Field(
        default=None, description="the catch in each of those years"
    )

    @model_validator(mode="after")
    def _shares_are_shares(self) -> Self:
        for name in ("bmsy_k_prior", "depletion_prior", "start_depletion_prior"):
            if (prior := getattr(self, name)) and prior.highest > 1:
                raise ValueError(f"{name} is a share of K, so its value or its high must be at most 1")
        return self

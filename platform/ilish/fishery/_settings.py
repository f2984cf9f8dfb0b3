"""The settings that say which catches count."""

from typing import Literal, Self

from pydantic import Field, model_validator

from ilish._contract.settings import Settings

CATCH_TABLES = ("catch", "groups", "logbook")
CATCH_MAKERS = ("raising", "apportion")  # their estimates stand in where no catch is loaded

Overlap = Literal["totals", "parts", "add"]


class YearSettings(Settings):
    """Settings of any method that can leave out early or late years."""

    first_year: int | None = Field(default=None, description="first year to use. Default: the first loaded")
    last_year: int | None = Field(default=None, description="last year to use. Default: the last loaded")

    @model_validator(mode="after")
    def _years_rise(self) -> Self:
        if self.first_year is not None and self.last_year is not None and self.first_year > self.last_year:
            raise ValueError(f"first_year = {self.first_year} is after last_year = {self.last_year}")
        return self

    def covers(self, year: int) -> bool:
        after_first = self.first_year is None or year >= self.first_year
        return after_first and (self.last_year is None or year <= self.last_year)


class CatchSettings(YearSettings):
    """Settings of any method that takes a catch history."""

    logbook_complete: bool = Field(
        default=False, description="the logbook holds every trip, so its sums stand in for missing totals"
    )
    catch_overlap: Overlap | None = Field(
        default=None,
        description="where a total and its fleets or members disagree: keep the totals, keep the parts, or "
        "add them because they are separate catches. Default: refuse",
    )
    estimated_catch: Literal["fill", "add", "never"] = Field(
        default="fill",
        description="raised or apportioned catches fill the years with none loaded, are added to the loaded "
        "ones because those are other fleets', or are never used",
    )
    assumed_shares: bool = Field(
        default=False,
        description="fit an apportioned catch even if the share is only assumed in over a third of its years",
    )
    catch_draws: int = Field(
        default=10, ge=0, le=100, description="draws of an estimated catch that are refitted for its error"
    )

    @property
    def catch_tables(self) -> tuple[str, ...]:
        """Those of `CATCH_TABLES` that these settings call for, for `Method.reads`."""
        return CATCH_TABLES if self.logbook_complete else ("catch", "groups")

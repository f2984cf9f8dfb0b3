"""The settings of length-based SPR."""

from typing import Literal

from pydantic import Field, PositiveFloat, PositiveInt

from ilish import SprSettings
from ilish.lengths import CountSettings


class LbsprSettings(CountSettings, SprSettings):
    """The estimates take the life history as known. The intervals do not."""

    growth_cv: float = Field(default=0.1, ge=0.01, le=0.4, description="CV of Linf among fish")
    fecundity_exponent: float = Field(
        default=3, ge=0, le=10, description="egg output rises as length to this power"
    )
    bin_rule: Literal["midpoint", "lbspr"] = Field(
        default="midpoint",
        description="midpoint is unbiased; lbspr repeats the R package's binning, which overstates SPR",
    )
    bin_cm: PositiveFloat | None = Field(
        default=None,
        description="bin width to fit. Default: the data's, merged up to at least Linf/100 under midpoint",
    )
    status_months: PositiveInt = Field(
        default=12, description="the status is that of this many months, counted back from the latest sample"
    )
    draws: int = Field(
        default=400, ge=100, le=20_000, description="refits, each to a drawn life history and sample"
    )
    linf_log_sd: float | None = Field(
        default=None, ge=0, le=0.5, description="error of ln Linf in the draws. Default: by its origin"
    )
    m_k_log_sd: float | None = Field(
        default=None, ge=0, le=1, description="error of ln M/K in the draws. Default: by its origin"
    )
    flat_topped_gears: list[str] = Field(
        default=[], description="gears known to keep all large fish, whatever their names suggest"
    )

"""The settings that every state-space production model has."""

from pydantic import Field, PositiveFloat

from ilish.fishery import CatchSettings
from ilish.projections import ProjectionSettings

SIDE_FIT_ESS = 400  # enough for the medians and odds that are read from a scenario or a peel


class StateSpaceSettings(CatchSettings, ProjectionSettings):
    """Settings of any method that samples an `ilish.production.StateSpace`."""

    sensitivities: bool = Field(default=True, description="fit the standing sensitivity runs")
    peels: int = Field(
        default=5, ge=0, le=20, description="years of index that the retrospective takes off; 0 turns it off"
    )
    short_lived: bool | None = Field(
        default=None,
        description="accept a Mohn's rho of -0.22 to 0.30, not -0.15 to 0.20. Default: if r is 0.6 or more",
    )
    tacs_t: list[PositiveFloat] | None = Field(
        default=None,
        min_length=1,
        max_length=50,
        description="catches in the table of P(TAC > MSY). Default: round steps across MSY's 95% range",
    )
    plan_autocorrelation: float = Field(
        default=0.0, gt=-1, lt=1, description="correlation between successive years' projected process errors"
    )
    target_ess: int = Field(default=2000, ge=400, description="bulk and tail effective draws to sample for")
    max_draws: int = Field(default=40_000, ge=400, description="the cap on draws, over all chains")

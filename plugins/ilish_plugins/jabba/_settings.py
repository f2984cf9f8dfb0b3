"""The settings of the surplus production model."""

from typing import Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat

from ilish import Settings
from ilish.production import StateSpaceSettings
from ilish.production._stated import Prior

Shape = Literal["schaefer", "fox", "pella"]


class VariancePrior(Settings):
    """An inverse-gamma prior."""

    shape: PositiveFloat = Field(default=4.0, description="shape of the gamma prior on 1 / variance")
    rate: PositiveFloat = Field(default=0.01, description="its rate")


class StatusPriorSettings(Settings):
    """A lognormal prior on the stock's status in one year."""

    quantity: Literal["b_k", "b_bmsy", "f_fmsy"] = Field(description="what the prior is on")
    year: int = Field(description="a year of the catch series")
    median: PositiveFloat = Field(description="the prior's median")
    cv: PositiveFloat = Field(description="its coefficient of variation")


class JabbaSettings(StateSpaceSettings):
    """Biomass is at the start of the year, and F is the share of it that is caught."""

    priors: Literal["stock", "jabba"] | None = Field(
        default=None,
        description="fill shape, r_prior, psi_prior and proc_var_prior from the life history and catches, or "
        "with the R package's defaults. Default: stock if resilience or M is known, otherwise jabba",
    )
    shape: Shape | None = Field(
        default=None,
        description="the production curve. Default: fox if r comes from the stock, otherwise schaefer",
    )
    bmsy_k: float = Field(default=0.4, ge=0.1, le=0.9, description="Bmsy / k; read only for pella")
    r_prior: Prior | None = Field(
        default=None,
        description="prior on the intrinsic rate of increase, a year. Default: from resilience and M, or "
        "JABBA's median 0.2, cv 0.533",
    )
    k_prior: Prior | None = Field(
        default=None,
        description="prior on the unfished biomass (t). Default: median 8 times the largest catch, cv 1",
    )
    psi_prior: Prior | None = Field(
        default=None,
        description="prior on the expected B/k in the first year. Default: from the first catches, or "
        "JABBA's median 0.9, cv 0.25",
    )
    proc_var_prior: VariancePrior | None = Field(
        default=None,
        description="prior on the variance of the process error. Default: shape 4, and rate 0.04 or "
        "JABBA's 0.01",
    )
    sigma_proc: float | None = Field(
        default=None, ge=0.001, le=1, description="fixes the process error's log sd. Default: estimated"
    )
    catch_cv: float = Field(default=0.1, ge=0, le=1, description="log sd of the true catch; 0 means exact")
    fixed_obs_sd: NonNegativeFloat = Field(
        default=0.001, description="log sd added in quadrature to every index value's cv"
    )
    estimate_obs_sd: bool = Field(default=True, description="estimate a further log sd for each index")
    indices: list[str] | None = Field(
        default=None, min_length=1, description="names of the indices to fit. Default: all"
    )
    q_prior: Literal["flat", "log_flat"] = Field(
        default="flat", description="the prior on each catchability is flat on q, as in JABBA, or on ln q"
    )
    status_prior: StatusPriorSettings | None = Field(
        default=None, description="prior on B/k, B/Bmsy or F/Fmsy in one year"
    )
    f_prior_from_lengths: bool = Field(
        default=False, description="take a prior on recent F/Fmsy from the length catch curve's F/F40"
    )
    f_proxy_cv: PositiveFloat = Field(
        default=0.3, description="CV of F40 as a stand-in for Fmsy, which widens the prior from lengths"
    )
    sensitivity_factor: float = Field(
        default=0.67, gt=0, lt=1, description="what the low r and low initial state runs multiply a prior by"
    )

"""The settings of yield per recruit."""

from typing import Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from ilish import Settings


class YprSettings(Settings):
    """What is left unset of the present fishery comes from the catch curve."""

    model: Literal["thompson_bell", "beverton_holt"] = Field(
        default="thompson_bell",
        description="thompson_bell works in length bins; beverton_holt is a knife-edge formula",
    )
    lc_cm: PositiveFloat | None = Field(
        default=None, description="length at 50% retention. Default: the catch curve's"
    )
    lc95_cm: PositiveFloat | None = Field(
        default=None,
        description="length at 95% retention. Default: knife-edge if lc_cm is set, or else the catch curve's",
    )
    recruit_length_cm: NonNegativeFloat = Field(
        default=0.0, description="length at which the recruit is counted, not above lc_cm"
    )
    bin_cm: PositiveFloat | None = Field(
        default=None, description="bin width for thompson_bell. Default: Linf / 100"
    )
    f_current: NonNegativeFloat | None = Field(
        default=None, description="present F on fully selected fish, per year. Default: the catch curve's"
    )

    @model_validator(mode="after")
    def _ogive_rises(self) -> Self:
        if self.lc_cm and self.lc95_cm and self.lc95_cm <= self.lc_cm:
            raise ValueError(f"lc95_cm = {self.lc95_cm:g} must be above lc_cm = {self.lc_cm:g}")
        return self

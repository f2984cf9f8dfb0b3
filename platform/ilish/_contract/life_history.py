"""A stock's growth, mortality, maturity and weight parameters."""

from typing import Literal

from pydantic import NonNegativeFloat, PositiveFloat, field_validator

from ilish._contract.settings import Settings


class LifeHistory(Settings):
    """Rates are per year, ages in years, and `lw_a` gives grams from centimetres.

    A `cv` says how sure a value is for this stock, as the standard error of its logarithm.
    """

    linf_cm: PositiveFloat | None = None
    growth_k: PositiveFloat | None = None
    t0: float | None = None
    m: PositiveFloat | None = None
    m_k: PositiveFloat | None = None
    l50_cm: PositiveFloat | None = None
    l95_cm: PositiveFloat | None = None
    lw_a: PositiveFloat | None = None
    lw_b: PositiveFloat | None = None
    max_age: PositiveFloat | None = None
    age_maturity: NonNegativeFloat | None = None
    resilience: Literal["high", "medium", "low", "very_low"] | None = None
    length_type: Literal["total", "fork", "standard", "carapace"] | None = None
    source: str | None = None
    linf_cm_cv: PositiveFloat | None = None
    growth_k_cv: PositiveFloat | None = None
    m_cv: PositiveFloat | None = None
    m_k_cv: PositiveFloat | None = None
    l50_cm_cv: PositiveFloat | None = None

    @field_validator("resilience", mode="before")
    @classmethod
    def _any_spelling(cls, value: object) -> object:
        return value.lower().replace(" ", "_") if isinstance(value, str) else value

    def overridden(self, values: "LifeHistory") -> "LifeHistory":
        """These parameters, with those that `values` gives put in their place."""
        given = values.model_dump(exclude_none=True)
        # A stored M/K would otherwise hide the new M or K.
        merged = self.model_copy(update=given)
        if "m_k" not in given and given.keys() & {"m", "growth_k"} and merged.m and merged.growth_k:
            return merged.model_copy(update={"m_k": None})
        return merged

    def contradictions(self, *used: str) -> list[str]:
        """Sentences on the values that cannot both be true: among those `used`, or else among all."""
        found = []
        for small, large in (("l50_cm", "linf_cm"), ("l50_cm", "l95_cm"), ("age_maturity", "max_age")):
            low, high = getattr(self, small), getattr(self, large)
            if (
                low is not None
                and high is not None
                and low >= high
                and (not used or {small, large} & set(used))
            ):
                found.append(f"{small} = {low:g} is not below {large} = {high:g}. Correct one of them.")
        return found

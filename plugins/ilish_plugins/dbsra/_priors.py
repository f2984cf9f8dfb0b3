"""The kinds of prior. Every value is in natural units, and `low` and `high` truncate."""

import math
from abc import ABC, abstractmethod
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from ilish import Floats, Settings

_LEAST_FOR_REJECTION = 0.25  # with less of the prior kept, inverting it is the quicker way to draw


class _Truncated(Settings, ABC):
    low: NonNegativeFloat = Field(default=0.0, description="smaller values are cut off")
    high: PositiveFloat | None = Field(default=None, description="larger values are cut off")

    @model_validator(mode="after")
    def _range_rises(self) -> Self:
        if self.high is not None and self.low >= self.high:
            raise ValueError("low must be below high")
        return self

    @abstractmethod
    def _below(self, value: float) -> float:
        """The share of the whole distribution below `value`."""

    @abstractmethod
    def _whole_quantiles(self, shares: Floats) -> Floats: ...

    @abstractmethod
    def _whole_draws(self, rng: np.random.Generator, count: int) -> Floats: ...

    @property
    def highest(self) -> float:
        return self.high or math.inf

    @property
    def kept(self) -> float:
        """The share that truncation leaves."""
        return self._below(self.highest) - self._below(self.low)

    def quantiles(self, shares: ArrayLike) -> Floats:
        return self._whole_quantiles(self._below(self.low) + self.kept * np.asarray(shares))

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        if self.kept < _LEAST_FOR_REJECTION:
            return self.quantiles(rng.random(count))
        found = np.empty(0)
        while found.size < count:
            more = self._whole_draws(rng, count - found.size)
            found = np.append(found, more[(self.low < more) & (more < self.highest)])
        return found

    def _moved(self, centre: str, factor: float) -> Self:
        """The bounds stay, unless they would cut off the new centre."""
        value = factor * getattr(self, centre)
        bounds = {"low": factor * self.low, "high": self.high and factor * self.high}
        return self.model_copy(update={centre: value} | ({} if self.low < value < self.highest else bounds))


class Lognormal(_Truncated):
    """dist = "lognormal"."""

    dist: Literal["lognormal"] = Field(default="lognormal", description="the kind of prior")
    median: PositiveFloat = Field(description="the median itself, not its logarithm")
    sd_log: PositiveFloat = Field(description="sd of the natural logarithm")

    @model_validator(mode="before")
    @classmethod
    def _no_mean(cls, values: Any) -> Any:
        if isinstance(values, dict) and "mean" in values:
            raise ValueError("A lognormal prior takes a median in natural units, not a mean or a logarithm")
        return values

    def _below(self, value: float) -> float:
        return math.erfc(-math.log(value / self.median) / self.sd_log / math.sqrt(2)) / 2 if value else 0.0

    def _whole_quantiles(self, shares: Floats) -> Floats:
        from scipy.special import ndtri

        return np.asarray(self.median * np.exp(self.sd_log * ndtri(shares)))

    def _whole_draws(self, rng: np.random.Generator, count: int) -> Floats:
        return rng.lognormal(math.log(self.median), self.sd_log, count)

    def times(self, factor: float) -> Self:
        return self._moved("median", factor)


class Beta(_Truncated):
    """dist = "beta"."""

    dist: Literal["beta"] = Field(default="beta", description="the kind of prior")
    mean: float = Field(gt=0, lt=1, description="the mean on 0 to 1, before truncation")
    sd: PositiveFloat = Field(description="the sd, before truncation")

    @model_validator(mode="after")
    def _sd_is_possible(self) -> Self:
        if self.sd >= (most := math.sqrt(self.mean * (1 - self.mean))):
            raise ValueError(f"A beta prior with a mean of {self.mean:g} needs an sd below {most:.3g}")
        return self

    @property
    def highest(self) -> float:
        return min(self.high or 1.0, 1.0)

    @property
    def _shapes(self) -> tuple[float, float]:
        weight = self.mean * (1 - self.mean) / self.sd**2 - 1
        return self.mean * weight, (1 - self.mean) * weight

    def _below(self, value: float) -> float:
        from scipy.special import betainc

        return float(betainc(*self._shapes, min(value, 1.0)))

    def _whole_quantiles(self, shares: Floats) -> Floats:
        from scipy.special import betaincinv

        return np.asarray(betaincinv(*self._shapes, shares))

    def _whole_draws(self, rng: np.random.Generator, count: int) -> Floats:
        return rng.beta(*self._shapes, count)

    def times(self, factor: float) -> Self:
        """The mean goes at most halfway to 1. The sd stays, unless the new mean has no room for it."""
        moved = self._moved("mean", min(factor, (1 + self.mean) / 2 / self.mean))
        room = math.sqrt(moved.mean * (1 - moved.mean))
        return moved if self.sd < 0.9 * room else moved.model_copy(update={"sd": 0.9 * room})


class Uniform(_Truncated):
    """dist = "uniform"."""

    dist: Literal["uniform"] = Field(default="uniform", description="the kind of prior")
    low: NonNegativeFloat = Field(description="the least value")
    high: PositiveFloat = Field(description="the greatest value")

    def _below(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low)

    def _whole_quantiles(self, shares: Floats) -> Floats:
        return self.low + (self.high - self.low) * shares

    def _whole_draws(self, rng: np.random.Generator, count: int) -> Floats:
        return self._whole_quantiles(rng.random(count))

    def times(self, factor: float) -> Self:
        return self.model_copy(update={"low": factor * self.low, "high": factor * self.high})


class Fixed(Settings):
    """dist = "fixed"."""

    dist: Literal["fixed"] = Field(default="fixed", description="the kind of prior")
    value: PositiveFloat = Field(description="the value of every draw")

    @property
    def highest(self) -> float:
        return self.value

    @property
    def kept(self) -> float:
        return 1.0

    def quantiles(self, shares: ArrayLike) -> Floats:
        return np.full(np.shape(shares), self.value)

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        return np.full(count, self.value)

    def times(self, factor: float) -> Self:
        return self.model_copy(update={"value": factor * self.value})


Prior = Annotated[Lognormal | Beta | Uniform | Fixed, Field(discriminator="dist")]

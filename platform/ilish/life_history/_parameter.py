"""One life-history value, with where it came from and how it varies."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from ilish import Check, Floats

Origin = Literal["loaded", "estimated", "derived", "borrowed"]
Rule = Callable[[Mapping[str, Any]], Any]  # from other parameters by name, as values or as draws


@dataclass(frozen=True)
class Parameter:
    """A draw is the next of `samples`, or `rule` on the other draws, times a log-normal error."""

    value: float
    origin: Origin
    source: str
    basis: tuple[str, ...] = ()  # the parameters that it was derived from
    log_sd: float = 0.0
    rule: Rule | None = None
    samples: Floats | None = None
    guessed: bool = False  # by a rule of thumb, as opposed to an identity such as M/K
    checks: tuple[Check, ...] = ()  # for every result that uses it
    _of_relatives: bool = False  # borrowed, with no study of it in this species


class Parameters(dict[str, Parameter]):
    """Parameters by name, each after those that its rule reads."""

    def derive(self, name: str, source: str, basis: tuple[str, ...], rule: Rule, log_sd: float = 0.0) -> None:
        """Add `name` unless it is known or its basis is not. A formula with an error is a guess."""
        if name not in self and all(other in self for other in basis):
            value = float(rule({other: self[other].value for other in basis}))
            self[name] = Parameter(value, "derived", source, basis, log_sd, rule, guessed=log_sd > 0)

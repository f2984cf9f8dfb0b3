"""What a method hands over to be fitted."""

from dataclasses import dataclass

from ilish._contract.result import Check
from ilish.fishery import AnnualCatch
from ilish.production._model import StateSpace
from ilish.production._priors import Lognormal
from ilish.production._settings import StateSpaceSettings


@dataclass(frozen=True)
class Inputs:
    """`checks` say what was done to the data, and `defaults` names the priors that the user did not set."""

    model: StateSpace
    catch: AnnualCatch
    settings: StateSpaceSettings
    checks: tuple[Check, ...] = ()
    defaults: tuple[str, ...] = ()

    @property
    def priors(self) -> dict[str, Lognormal]:
        """The lognormal priors, by the name of their parameter."""
        model = self.model
        found = {"r": model.r, "k": model.k, "psi": model.psi}
        if isinstance(model.q, Lognormal):
            found |= {f"q[{index.name}]": model.q for index in model.indices}
        return found

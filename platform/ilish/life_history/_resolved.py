"""A completed life history: its values, its provenance, its checks and its joint draws."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ilish import Check, Floats, IlishError, LifeHistory, Row, shortlist
from ilish.life_history._length_weight import LengthWeight
from ilish.life_history._mortality import M_METHODS, MMethod, derive_m
from ilish.life_history._pairs import Relation
from ilish.life_history._parameter import Origin, Parameter, Parameters

_GROWTH = "or monthly length samples from which to estimate growth"
_WHAT_TO_LOAD = {
    "linf_cm": f"linf_cm, {_GROWTH}",
    "growth_k": f"growth_k, {_GROWTH}",
    "phi_prime": f"linf_cm and growth_k, {_GROWTH}",
    "m": "m, or max_age or linf_cm and growth_k from which to derive it",
    "m_k": "m_k, or m and growth_k",
    "l50_cm": "l50_cm, or linf_cm from which to derive it",
    "l95_cm": "l50_cm, or linf_cm from which to derive it",
    "age_maturity": "age_maturity, or linf_cm and growth_k from which to derive it",
    "lw_a": "lw_a and lw_b, or length-weight pairs",
}
_ORDERED = (("l50_cm", "linf_cm"), ("l50_cm", "l95_cm"), ("age_maturity", "max_age"))
_LATEST_MATURITY = 0.98  # of Linf: a draw of L50 beyond it would describe fish that never spawn
_USUAL_LW_B = (2.5, 3.5)


@dataclass(frozen=True)
class Resolved:
    """The names are those of `LifeHistory`, and `phi_prime`.

    `require` and `using` say which of them a method takes. Only those, and what they were derived from,
    are checked and shown.
    """

    parameters: Parameters
    length_type: str | None
    length_weight: LengthWeight | None
    withheld: Mapping[str, str]
    used: tuple[str, ...] = ()
    _relations: tuple[Relation, ...] = ()  # fitted to paired lengths
    _least_linf_cm: float | None = None  # below which the samples cut off a borrowed Linf

    def __contains__(self, name: str) -> bool:
        return name in self.parameters

    def __getitem__(self, name: str) -> float:
        return self.parameters[name].value

    def get(self, name: str) -> float | None:
        return self[name] if name in self.parameters else None

    def origin(self, name: str) -> Origin:
        return self.parameters[name].origin

    def guessed(self, name: str) -> bool:
        """Whether a rule of thumb lies anywhere behind the value."""
        return any(self.parameters[other].guessed for other in self._behind((name,)))

    def loaded(self) -> LifeHistory:
        """The loaded values alone, in the samples' length type: what `ilish.lengths.select` screens by."""
        values = {name: item.value for name, item in self.parameters.items() if item.origin == "loaded"}
        return LifeHistory.model_validate(values)

    def require(self, *names: str) -> Self:
        """Take these parameters, or raise IlishError that says what to load or correct."""
        taken = self.using(*names)
        if absent := [name for name in names if name not in self]:
            raise IlishError(self._what_to_load(absent))
        return taken

    def using(self, *names: str) -> Self:
        """Take those of these parameters that are known. Impossible values raise IlishError."""
        taken = replace(self, used=self._behind((*self.used, *names)))
        if faults := taken._impossible():
            raise IlishError(" ".join(faults))
        return taken

    def rows(self) -> list[Row]:
        """The provenance of what was taken."""
        return [
            {"parameter": name, "value": item.value, "origin": item.origin, "source": item.source}
            for name, item in self._taken().items()
        ]

    def tables(self) -> dict[str, list[Row]]:
        """For a result: `life_history`, any `length_pairs`, and `length_weight` if its curve was taken."""
        found = {"life_history": self.rows()}
        if self.length_weight and {"lw_a", "lw_b"} & set(self.used):
            found["length_weight"] = [self.length_weight.summary()]
        if self._relations:
            found["length_pairs"] = [relation.summary() for relation in self._relations]
        return found

    def checks(self) -> list[Check]:
        """Doubts about what was taken, among them every warning of a fit that estimated it."""
        carried = {check.message: check for item in self._taken().values() for check in item.checks}
        own = [*self._linf_source(), *self._borrowed(), *self._guesses(), *self._weight_exponent()]
        return [*own, *carried.values()]

    def draws(
        self,
        rng: np.random.Generator,
        count: int,
        *,
        log_sd: Mapping[str, float] | None = None,
        held: Mapping[str, Floats] | None = None,
    ) -> dict[str, Floats]:
        """Joint draws of every known parameter. A derived one follows the draws of its basis.

        Upstream draws are taken in turn, and repeated if they are too few. `log_sd` replaces the assumed
        errors of some parameters, and `held` gives the draws of some outright.
        """
        drawn: dict[str, Floats] = {}
        for name, item in self.parameters.items():
            error = np.exp((log_sd or {}).get(name, item.log_sd) * rng.standard_normal(count))
            if held and name in held:
                drawn[name] = held[name]
            elif item.samples is not None:
                drawn[name] = np.resize(item.samples, count) * error
            else:
                drawn[name] = (item.rule(drawn) if item.rule else item.value) * error
            if name == "l50_cm" and "linf_cm" in drawn:
                drawn[name] = np.minimum(drawn[name], _LATEST_MATURITY * drawn["linf_cm"])
            elif name == "linf_cm" and "l50_cm" in drawn:
                drawn[name] = np.maximum(drawn[name], drawn["l50_cm"] / _LATEST_MATURITY)
        return drawn

    def m_by_method(self, temperature_c: float | None = None) -> dict[MMethod, float]:
        """M by each estimator whose inputs are known."""
        found = {}
        for method in M_METHODS:
            others = Parameters({name: item for name, item in self.parameters.items() if name != "m"})
            derive_m(others, method, temperature_c)
            if "m" in others:
                found[method] = others["m"].value
        return found

    def _taken(self) -> dict[str, Parameter]:
        return {name: self.parameters[name] for name in self.used}

    def _behind(self, names: tuple[str, ...]) -> tuple[str, ...]:
        """The known ones among `names`, and all that they were derived from."""
        reached = set(names)
        for name in reversed(self.parameters):
            if name in reached:
                reached.update(self.parameters[name].basis)
        return tuple(name for name in self.parameters if name in reached)

    def _what_to_load(self, absent: list[str]) -> str:
        wanted = list(dict.fromkeys(_WHAT_TO_LOAD.get(name, name) for name in absent))
        if {"linf_cm", "growth_k"} <= set(absent):  # the rest follows from growth
            wanted = [_WHAT_TO_LOAD["phi_prime"]]
        elif "growth_k" in absent:
            wanted = [_WHAT_TO_LOAD["growth_k"]]
        reasons = [
            f"The result of {method} is not used: {why}" for method, why in sorted(self.withheld.items())
        ]
        return " ".join([*(f"Load {what}." for what in wanted), *reasons])

    def _impossible(self) -> list[str]:
        faults = []
        for pair in _ORDERED:
            if not all(name in self for name in pair) or not set(pair) & set(self.used):
                continue
            # A formula's value casts no doubt on a loaded one, unless the method takes it.
            counts = all(name in self.used or self.origin(name) != "derived" for name in pair)
            if counts and self[pair[0]] >= self[pair[1]]:
                low, high = map(self._described, pair)
                faults.append(f"{low} is not below {high}. Correct one of them, or load both.")
        return faults

    def _described(self, name: str) -> str:
        item = self.parameters[name]
        how = "loaded" if item.origin == "loaded" else f"{item.origin}: {item.source}"
        return f"{name} = {item.value:.4g} ({how})"

    def _linf_source(self) -> list[Check]:
        if "linf_cm" not in self.used or self.origin("linf_cm") in ("loaded", "borrowed"):
            return []
        message = (
            f"{self._described('linf_cm')} rests on the lengths caught. Heavy fishing removes the largest "
            "fish, so this can make a depleted stock look healthy. Load linf_cm."
        )
        return [Check(name="linf_source", verdict="warn", message=message, lowers_grade=True)]

    def _borrowed(self) -> list[Check]:
        taken = {name: item for name, item in self._taken().items() if item.origin == "borrowed"}
        if not taken:
            return []
        message = (
            f"Published studies stand in for {shortlist(taken, most=6)}, with the usual spread between "
            "populations. Load values for this stock to narrow the answer."
        )
        if lowers := "linf_cm" in taken and taken["linf_cm"]._of_relatives:
            message += " Linf is only predicted: no study gives it for this species."
        return [Check(name="borrowed", verdict="warn", message=message, lowers_grade=lowers)]

    def _guesses(self) -> list[Check]:
        names = [name for name, item in self._taken().items() if item.guessed and name != "linf_cm"]
        if not names:
            return []
        message = (
            f"A formula stands in for {' and '.join(names)}, and such formulas err by tens of percent. "
            "Load values for this stock."
        )
        if self.length_type == "carapace":
            message += " The formulas were fitted to fish, and not to carapace lengths."
        lowers = self.length_type == "carapace"
        return [Check(name="life_history", verdict="warn", message=message, lowers_grade=lowers)]

    def _weight_exponent(self) -> list[Check]:
        low, high = _USUAL_LW_B
        if "lw_b" not in self.used or low <= self["lw_b"] <= high:
            return []
        message = f"{self._described('lw_b')} is outside the usual {low:g} to {high:g}. Check it."
        return [Check(name="weight_exponent", verdict="warn", message=message)]

"""Converts between total, fork, standard and carapace lengths, with the stock's own relations alone."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import polars as pl

from ilish import Check, IlishError, StockData
from ilish.life_history._pairs import Relation, fit_relations
from ilish.life_history._parameter import Parameter


@dataclass(frozen=True)
class Converter:
    """Brings lengths to the type `target`. A length of unknown type is taken to be of that type."""

    target: str | None
    relations: pl.DataFrame
    fitted: Mapping[frozenset[str], Relation | str] = field(default_factory=dict)  # or why none could be

    def differs(self, source: str | None) -> bool:
        return bool(source and self.target and source != self.target)

    def line(self, source: str | None) -> tuple[float, float] | None:
        """(a, b) of target = a + b source, from a relation in either direction. A loaded one comes first."""
        if not self.differs(source):
            return 0.0, 1.0
        rows = self.relations.filter(pl.col("b") > 0).select("from_type", "to_type", "a", "b").rows()
        rows += [(fit.from_type, fit.to_type, fit.a, fit.b) for fit in self.fits()]
        lines = {(to, start): (-(a or 0.0) / b, 1.0 / b) for start, to, a, b in rows}
        lines |= {(start, to): (a or 0.0, b) for start, to, a, b in rows}
        return lines.get((source, self.target))

    def fits(self) -> list[Relation]:
        """The lines from paired lengths, for the types that have no loaded one."""
        loaded = set(
            map(frozenset, self.relations.filter(pl.col("b") > 0).select("from_type", "to_type").rows())
        )
        return [
            fit for types, fit in self.fitted.items() if isinstance(fit, Relation) and types not in loaded
        ]

    def length(self, parameter: Parameter, source: str | None) -> Parameter:
        """A length in the target type, or else unchanged and flagged."""
        a_cm, b = self.line(source) or (0.0, 1.0)
        if (converted_cm := a_cm + b * parameter.value) <= 0:
            raise IlishError(
                f"A {source} length of {parameter.value:g} cm converts to a {self.target} length of "
                f"{converted_cm:g} cm. Correct the relation in length_relations."
            )
        samples = None if parameter.samples is None else a_cm + b * parameter.samples
        return self.noted(replace(parameter, value=converted_cm, samples=samples), source)

    def noted(self, parameter: Parameter, source: str | None) -> Parameter:
        """Record that a parameter was converted, or that it could not be."""
        if not self.differs(source):
            return parameter
        if self.line(source):
            note, checks = f"{parameter.source}; from {source} to {self.target} length", parameter.checks
            if (fit := self.fitted.get(frozenset((str(source), str(self.target))))) in self.fits():
                assert isinstance(fit, Relation)
                note, checks = f"{note}, by {fit.pairs:,} pairs", (*checks, *fit.checks())
            return replace(parameter, source=note, checks=checks)
        return replace(parameter, checks=(*parameter.checks, self.mismatch(source)))

    def mismatch(self, source: str | None, subject: str = "The life history is") -> Check:
        message = (
            f"{subject} in {source} length and the samples are in {self.target} length, so the "
            "two do not match. Load the relation between them in length_relations, or animals measured both "
            "ways in length_pairs."
        )
        if isinstance(why := self.fitted.get(frozenset((str(source), str(self.target)))), str):
            message += f" {why}"
        if "carapace" in (source, self.target):  # a fraction of any other length, and not just a bias
            return Check(name="length_type", verdict="fail", message=message)
        return Check(name="length_type", verdict="warn", message=message, lowers_grade=True)


def converter_for(data: StockData, target: str | None) -> Converter:
    return Converter(target, data.table("length_relations"), fit_relations(data.table("length_pairs")))

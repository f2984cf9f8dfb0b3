"""Converts between total, fork, standard and carapace lengths, with loaded relations alone."""

from dataclasses import dataclass, replace

import polars as pl

from ilish import Check, IlishError
from ilish.life_history._parameter import Parameter


@dataclass(frozen=True)
class Converter:
    """Brings lengths to the type `target`. A length of unknown type is taken to be of that type."""

    target: str | None
    relations: pl.DataFrame

    def differs(self, source: str | None) -> bool:
        return bool(source and self.target and source != self.target)

    def line(self, source: str | None) -> tuple[float, float] | None:
        """(a, b) of target = a + b source, from a relation loaded in either direction."""
        if not self.differs(source):
            return 0.0, 1.0
        rows = self.relations.filter(pl.col("b") > 0).select("from_type", "to_type", "a", "b").rows()
        lines = {(to, start): (-(a or 0.0) / b, 1.0 / b) for start, to, a, b in rows}
        lines |= {(start, to): (a or 0.0, b) for start, to, a, b in rows}
        return lines.get((source, self.target))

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
            return replace(parameter, source=f"{parameter.source}; from {source} to {self.target} length")
        return replace(parameter, checks=(*parameter.checks, self.mismatch(source)))

    def mismatch(self, source: str | None, subject: str = "The life history is") -> Check:
        message = (
            f"{subject} in {source} length and the samples are in {self.target} length, so the "
            "two do not match. Load the relation between them in length_relations."
        )
        if "carapace" in (source, self.target):  # a fraction of any other length, and not just a bias
            return Check(name="length_type", verdict="fail", message=message)
        return Check(name="length_type", verdict="warn", message=message, lowers_grade=True)

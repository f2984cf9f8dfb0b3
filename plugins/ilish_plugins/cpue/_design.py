"""A sparse design matrix. Each term has one entry in a row, so it is one column of codes or values."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ilish import Floats

Mask = NDArray[np.bool_]
Codes = NDArray[np.int32]

_REPEATS = 1e-9  # of a column's sum of squares: with less left over, earlier columns already span it


@dataclass(frozen=True)
class Term:
    """A factor has `codes` from 0 to `width` - 1. A slope has `values` instead, and a width of 1."""

    name: str
    width: int
    codes: Codes | None = None
    values: Floats | None = None

    @classmethod
    def factor(cls, name: str, codes: Codes) -> Self:
        """With only the levels that occur."""
        present = np.bincount(codes) > 0
        return cls(name, int(present.sum()), codes=(np.cumsum(present, dtype=np.int32) - 1)[codes])

    @classmethod
    def slope(cls, name: str, values: Floats) -> Self:
        """Centred and scaled, so that its unit cannot spoil the arithmetic."""
        varies = values.max() > values.min()
        return cls(name, 1, values=(values - values.mean()) / values.std() if varies else 0.0 * values)

    def rows(self, chosen: Mask) -> Self:
        if self.codes is not None:
            return self.factor(self.name, self.codes[chosen])
        assert self.values is not None
        return replace(self, values=self.values[chosen])

    def effect(self, coefficients: Floats) -> Floats:
        """X b."""
        effect: Floats = coefficients[0] * self.values if self.codes is None else coefficients[self.codes]
        return effect

    def totals(self, weights: Floats) -> Floats:
        """X' w."""
        if self.codes is not None:
            return np.bincount(self.codes, weights, self.width).astype(np.float64, copy=False)
        assert self.values is not None
        return np.array([self.values @ weights])

    def cross(self, other: "Term", weights: Floats) -> Floats:
        """X' W Z, for the other term's Z."""
        if other.values is not None:
            return self.totals(weights * other.values)[:, None]
        if self.values is not None:
            return other.cross(self, weights).T
        if other is self:
            return np.diag(self.totals(weights))
        assert self.codes is not None
        assert other.codes is not None
        cells = np.bincount(
            self.codes * np.intp(other.width) + other.codes, weights, self.width * other.width
        )
        return cells.reshape(self.width, other.width).astype(np.float64, copy=False)


class Design:
    """An intercept, the covariates and then the year. `kept` marks the columns that repeat no earlier ones.

    The years come last, so one of their columns always goes. If more do, the years cannot be told apart.
    """

    def __init__(self, year: Term, covariates: Sequence[Term]) -> None:
        assert year.codes is not None
        self.year, self.size = year, year.codes.size
        # Finer factors first: then it is gear that repeats vessel, and not some of the vessels gear.
        self.covariates = sorted(covariates, key=lambda term: -term.width)
        self.terms = [Term("intercept", 1, values=np.ones(self.size)), *self.covariates, year]
        ends = list(accumulate(term.width for term in self.terms))
        self.blocks = [slice(end - term.width, end) for term, end in zip(self.terms, ends, strict=True)]
        self.kept = np.ones(ends[-1], dtype=np.bool_)
        self.kept = _independent(self.gram(np.ones(self.size)))

    @property
    def rank(self) -> int:
        return int(self.kept.sum())

    @property
    def separates_years(self) -> bool:
        return bool(self.kept[self.blocks[-1]].sum() == self.year.width - 1)

    @property
    def redundant(self) -> list[str]:
        """The covariates that only repeat others, or never vary."""
        pairs = zip(self.covariates, self.blocks[1:-1], strict=True)
        return [term.name for term, block in pairs if not self.kept[block].any()]

    def gram(self, weights: Floats) -> Floats:
        """X' W X, over the kept columns."""
        gram = np.empty((self.kept.size, self.kept.size))
        for first, (one, rows) in enumerate(zip(self.terms, self.blocks, strict=True)):
            for other, columns in zip(self.terms[first:], self.blocks[first:], strict=True):
                gram[rows, columns] = one.cross(other, weights)
                gram[columns, rows] = gram[rows, columns].T
        return gram[self.kept][:, self.kept]

    def totals(self, weights: Floats) -> Floats:
        """X' w, over all columns."""
        return np.concatenate([term.totals(weights) for term in self.terms])

    def solve(self, gram: Floats, totals: Floats) -> Floats:
        """The b of `gram` b = `totals`, with 0 for the columns that are not kept."""
        solution = np.zeros(totals.shape)
        solution[self.kept] = np.linalg.solve(gram, totals[self.kept])
        return solution

    def predict(self, coefficients: Floats) -> Floats:
        predicted = np.zeros(self.size)
        for term, block in zip(self.terms, self.blocks, strict=True):
            predicted += term.effect(coefficients[block])
        return predicted


def _independent(gram: Floats) -> Mask:
    """Cholesky's factorisation, passing over each column that adds nothing."""
    kept, factor = np.zeros(len(gram), dtype=np.bool_), np.zeros_like(gram)
    for column in range(len(gram)):
        rest = gram[column:, column] - factor[column:, :column] @ factor[column, :column]
        if rest[0] > _REPEATS * gram[column, column]:
            kept[column], factor[column:, column] = True, rest / np.sqrt(rest[0])
    return kept

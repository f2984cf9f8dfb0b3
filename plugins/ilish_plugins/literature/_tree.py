"""A Gaussian model of nested groups, with missing values: each node is its parent plus a random step.

Evidence travels as a precision J and a shift h, of the density exp(h'x - x'Jx / 2).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ilish import Floats

Indices = NDArray[np.int64]


class Normal(NamedTuple):
    mean: Floats
    covariance: Floats


class Evidence(NamedTuple):
    """Of one node, or of many along the first axis."""

    precision: Floats
    shift: Floats

    def by_parent(self, parents: Indices) -> "Evidence":
        """The sum for each parent. Children of one parent must lie together."""
        starts = np.flatnonzero(np.diff(parents, prepend=-1))
        return Evidence(np.add.reduceat(self.precision, starts), np.add.reduceat(self.shift, starts))


class Level(NamedTuple):
    """What a node's descendants say of it (`own`) and of its parent (`sent`), whose posterior is given."""

    own: Evidence
    sent: Evidence
    parent: Normal

    def score(self) -> tuple[Floats, Floats]:
        """Each step's gradient r and information Q. The step's covariance has the gradient (rr' - Q) / 2."""
        precision = self.sent.precision
        gradient = self.sent.shift - times(precision, self.parent.mean)
        return gradient, precision - precision @ self.parent.covariance @ precision


def times(matrices: NDArray[np.floating], vectors: Floats) -> Floats:
    product: Floats = np.einsum("...ij,...j->...i", matrices, vectors)
    return product


def updated(prior: Normal, evidence: Evidence) -> Normal:
    gain = np.linalg.inv(np.eye(prior.mean.shape[-1]) + prior.covariance @ evidence.precision)
    covariance = gain @ prior.covariance
    return Normal(times(gain, prior.mean) + times(covariance, evidence.shift), covariance)


def sweep(leaves: Evidence, parents: Sequence[Indices], steps: Sequence[Floats], root: Normal) -> list[Level]:
    """Pass the evidence up and the posterior down. `parents` and `steps` run from the top to the leaves.

    `leaves` is what each observation says of its parent, so the last step is already in it.
    """
    owns, sents, gains = [leaves], [leaves], list[NDArray[np.floating]]()
    for index, step in zip(parents[:0:-1], steps[-2::-1], strict=True):
        own = sents[0].by_parent(index)
        gain = np.linalg.inv(np.eye(len(step)) + own.precision @ step)
        owns.insert(0, own)
        gains.insert(0, gain)
        sents.insert(0, Evidence(gain @ own.precision, times(gain, own.shift)))
    above = updated(root, sents[0].by_parent(parents[0]))
    levels = []
    for depth, index in enumerate(parents):
        parent = Normal(above.mean[index], above.covariance[index])
        levels.append(Level(owns[depth], sents[depth], parent))
        if depth < len(gains):
            follows, rest = np.ascontiguousarray(gains[depth].mT), steps[depth] @ gains[depth]
            mean = times(follows, parent.mean) + times(rest, owns[depth].shift)
            above = Normal(mean, follows @ parent.covariance @ gains[depth] + rest)
    return levels


def better_step(step: Floats, gradient: Floats, information: Floats, prior: Floats, weight: float) -> Floats:
    """One minorise-maximise update of a level's covariance, beside `weight` steps of covariance `prior`.

    It solves new Q new = step (sum of rr') step. EM would crawl here, since most nodes have one child.
    """
    spread = step @ gradient.T @ gradient @ step + weight * prior
    factor = np.linalg.cholesky(information.sum(axis=0) + weight * np.linalg.inv(step))
    values, vectors = np.linalg.eigh(factor.T @ spread @ factor)
    half = np.linalg.solve(factor.T, vectors * values**0.25)
    better: Floats = half @ half.T
    return better

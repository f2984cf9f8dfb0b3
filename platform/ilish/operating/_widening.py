"""Gives draws the centre and spread of a stock's answers, and keeps their order."""

from collections.abc import Mapping
from statistics import NormalDist

import numpy as np

from ilish._contract.result import Floats
from ilish.operating._population import normal_scores

Band = Mapping[str, float]  # an answer's estimate, q10, q90, limit and target
_Z_90 = NormalDist().inv_cdf(0.9)
_HAIR = 1e-6


def widened(question: str, answer: Band, own: Floats) -> Floats:
    """The draw that ranks at some share of `own` takes the answer's quantile at that share."""
    points = np.array([answer["q10"], answer["estimate"], answer["q90"]])
    points = np.clip(points, _HAIR, 1 - _HAIR if question == "spr" else np.inf)
    low, centre, high = np.log(points / (1 - points) if question == "spr" else points)
    scores = normal_scores(len(own))[np.argsort(np.argsort(own, kind="stable"))]
    odds = np.exp(centre + scores * (high - low) / (2 * _Z_90))
    return np.asarray(odds / (1 + odds) if question == "spr" else odds)

"""Gives draws the centre and spread of a stock's answers, and keeps their order."""

from collections.abc import Mapping
from typing import cast

import numpy as np

from ilish._contract.result import Floats
from ilish._judging.answers import Answer, spread_of
from ilish._judging.scales import Scale
from ilish.operating._population import normal_scores

Band = Mapping[str, float]  # an answer's estimate, q10, q90, limit and target


def widened(question: str, answer: Band, own: Floats) -> Floats:
    """The draw that ranks at some share of `own` takes the answer's quantile at that share."""
    spread, scale = (
        spread_of(question, cast(Answer, answer)),
        Scale(question, answer["limit"], answer["target"]),
    )
    scores = normal_scores(len(own))[np.argsort(np.argsort(own, kind="stable"))]
    return np.array([scale.value(place) for place in (spread.mean + spread.stdev * scores).tolist()])

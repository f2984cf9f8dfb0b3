"""Measures each method's errors against known answers."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from ilish import BASE, Evidence, Floats
from ilish._judging.answers import spread_of
from ilish._judging.errors import Error, ErrorModel
from ilish._judging.scales import QUESTIONS, Scale, posterior_of
from ilish._judging.status import judge_by
from ilish_services.validation._known import KnownStock

LEAST_FITS = 15
_REAL_SHARE = 2 / 3  # of the weight, where there are simulated stocks too
_SLOPES = (0.01, 1.0)  # a higher floor would credit a blind method with the known stocks' mean
_MOST_SD, _MOST_CORRELATION = 5.0, 0.9
_UNKNOWN_CORRELATION = 0.5
_VAGUENESS = 1.25  # the prior is wider than the stocks seen, since others may lie further out


class _Case(NamedTuple):
    """One fit beside its truth, on the question's scale."""

    stock: int
    species: str
    simulated: bool
    evidence: Evidence
    truth: float
    centre: float
    sd: float


def measure(stocks: Sequence[KnownStock]) -> ErrorModel:
    """A method with too few fits is left out, and so keeps the cautious default."""
    cases: dict[tuple[str, str], list[_Case]] = defaultdict(list)
    for key, case in _cases(stocks):
        cases[key].append(case)
    cases = {key: own for key, own in sorted(cases.items()) if len(own) >= LEAST_FITS}
    errors: dict[str, dict[str, Error]] = defaultdict(dict)
    for (question, method), own in cases.items():
        errors[question][method] = _regress(own)
    spread = {}
    for question in errors:
        every = [case for key, own in cases.items() if key[0] == question for case in own]
        # About the neutral point and not about their mean, so that it keeps no sign of which way they lean.
        spread[question] = _VAGUENESS * float(
            np.sqrt(_weights(every) @ np.square([case.truth for case in every]))
        )
    model = ErrorModel(dict(errors), spread, _correlation(cases, errors))
    return replace(model, width=_width(model, stocks))


def _width(model: ErrorModel, stocks: Sequence[KnownStock]) -> float:
    """The root mean square of the answers' misses, each over its own sd."""
    cases = []
    for number, stock in enumerate(stocks):
        for question, found in judge_by(model, stock.truth.stock, stock.assessments).answers.items():
            if question in stock.truth.values and found["methods"][0] in model.errors.get(question, {}):
                truth = Scale(question, found["limit"], found["target"]).reading(stock.truth.values[question])
                said = spread_of(question, found)
                cases.append(
                    _Case(number, stock.truth.species, stock.simulated, "none", truth, said.mean, said.stdev)
                )
    misses = [(case.centre - case.truth) / case.sd for case in cases]
    return float(np.sqrt(_weights(cases) @ np.square(misses))) if cases else 1.0


def _cases(stocks: Sequence[KnownStock]) -> Iterator[tuple[tuple[str, str], _Case]]:
    for number, stock in enumerate(stocks):
        for item in stock.assessments:
            if (
                item.scenario != BASE
                or item.result is None
                or item.restates_prior
                or item.evidence == "catch_only"
            ):
                continue
            for finding in item._findings:
                if (question := finding.indicator) in QUESTIONS and question in stock.truth.values:
                    truth = Scale.of(finding).reading(stock.truth.values[question])
                    fit = posterior_of(finding, item.result.quantities[question])
                    yield (
                        (question, item.method),
                        _Case(number, stock.truth.species, stock.simulated, item.evidence, truth, *fit),
                    )


def _weights(cases: Sequence[_Case]) -> Floats:
    """A species' many stocks count as the root of their number, and real stocks outweigh simulated ones."""
    stocks = Counter(case.species for case in cases)
    weights, simulated = (
        np.array([stocks[case.species] ** -0.5 for case in cases]),
        np.array([case.simulated for case in cases]),
    )
    for among, share in ((simulated, 1 - _REAL_SHARE), (~simulated, _REAL_SHARE)):
        weights[among] *= share / (weights[among].sum() or 1.0)
    return np.asarray(weights / weights.sum())


def _regress(cases: Sequence[_Case]) -> Error:
    """The line is by least squares. The sd is what the fits' own doubt leaves, by maximum likelihood."""
    truth, centre, sd = np.array([case[-3:] for case in cases]).T
    weights = _weights(cases)
    slope = float(np.clip(np.polyfit(truth, centre, 1, w=np.sqrt(weights))[0], *_SLOPES))
    bias = float(weights @ (centre - slope * truth))
    squares = (centre - bias - slope * truth) ** 2

    def deviance(extra_sd: float) -> float:
        variance = extra_sd**2 + sd**2
        return float(weights @ (np.log(variance) + squares / variance))

    return Error(bias, slope, float(minimize_scalar(deviance, bounds=(0.01, _MOST_SD), method="bounded").x))


def _correlation(cases: dict[tuple[str, str], list[_Case]], errors: dict[str, dict[str, Error]]) -> float:
    misses: dict[tuple[str, int], list[tuple[_Case, float]]] = defaultdict(list)
    for (question, method), own in cases.items():
        error = errors[question][method]
        for case in own:
            miss = (case.centre - error.bias - error.slope * case.truth) / np.hypot(error.sd, case.sd)
            misses[question, case.stock].append((case, miss))
    pairs = [
        (one, miss * other_miss, (miss**2 + other_miss**2) / 2)
        for own in misses.values()
        for (one, miss), (other, other_miss) in combinations(own, 2)
        if one.evidence == other.evidence
    ]
    if len(pairs) < LEAST_FITS:
        return _UNKNOWN_CORRELATION
    together, apart = _weights([pair[0] for pair in pairs]) @ np.array([pair[1:] for pair in pairs])
    return float(np.clip(together / apart, 0.0, _MOST_CORRELATION))

"""Simulation-based calibration of the integrated model.

Run it from the checkout: python benchmarks/calibration/integrated.py [--stocks N] [--seed N]

Every parameter of a stock with one gear of unknown shape and one index is drawn from its prior, and the data
from the model. The method shapes its priors by the catches and the sample, which no exact calibration can do.
So they are shaped once, on a template.
"""

import sys
from functools import partial
from pathlib import Path

import numpy as np
import ranks

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))

from aged_stocks import simulated, with_gears
from ilish import Floats
from ilish.inference import convergence_check
from ilish_plugins.integrated import IntegratedSettings
from ilish_plugins.integrated import _layout as at
from ilish_plugins.integrated._inputs import gather
from ilish_plugins.integrated._model import Model, build
from ilish_plugins.integrated._posterior import Posterior, posterior_of

_FISH = 200  # in each sample


def quantities(posterior: Posterior) -> dict[str, Floats]:
    draws, values = posterior.draws, posterior.values
    places = {"linf": at.LINF, "m": at.M, "steepness": at.STEEPNESS, "sigma_r": at.SIGMA_R}
    places |= {"dome": at.STOCK_PARAMETERS + at.DOME, "dispersion": at.STOCK_PARAMETERS + at.DISPERSION}
    found = {"spr": draws.spr[:, -1], "b_bmsy": draws.b_bmsy[:, -1]}
    return found | {name: values[:, place] for name, place in places.items()}


def observe(truth: Posterior, rng: np.random.Generator) -> Model:
    model, values = truth.model, truth.values[0]
    reals, gear = model.reals, values[at.STOCK_PARAMETERS :]
    log_catch = np.log(np.bincount(model.integers.f_span, truth.draws.catch[0]))
    shares = truth.expected_counts[0] / reals.counts.sum(axis=1, keepdims=True)
    counts = [
        rng.multinomial(_FISH, rng.dirichlet(np.exp(gear[at.DISPERSION]) * _FISH * own)) for own in shares
    ]
    errors = [0.0]
    for link in reals.index_link:
        errors.append(link * errors[-1] + np.sqrt(1 - link**2) * rng.standard_normal())
    index_sd = np.sqrt(reals.index_variance + np.exp(2 * gear[at.GEAR_PARAMETERS]))
    observed = reals._replace(
        log_catch=rng.normal(log_catch, np.diag(reals.catch_precision) ** -0.5),
        counts=np.array(counts, dtype=np.float64),
        log_index=np.log(truth.fitted_index(0)[0]) + index_sd * errors[1:],
    )
    return Model(model.inputs, observed, model.integers)


def simulate(template: Model, rng: np.random.Generator) -> ranks.Trial | str:
    truth = Posterior(template, rng.standard_normal((1, template.size)))
    shortfall = np.maximum(np.log(template.reals.constants[3] / truth.draws.depletion[0]), 0.0)
    if rng.random() > np.exp(-0.5 * shortfall @ shortfall):
        return "the prior against collapse rejects it"
    posterior, sample = posterior_of(observe(truth, rng), rng)
    true = {name: float(values[0]) for name, values in quantities(truth).items()}
    return ranks.Trial(true, quantities(posterior), convergence_check([sample]).verdict != "fail")


def main() -> None:
    arguments = ranks.parser(__doc__).parse_args()
    template = build(gather(with_gears(simulated().data, {"boats": 0}), IntegratedSettings()))
    sys.exit(0 if ranks.calibrate(partial(simulate, template), arguments.stocks, arguments.seed) else 1)


if __name__ == "__main__":
    main()

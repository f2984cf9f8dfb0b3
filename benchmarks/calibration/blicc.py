"""Simulation-based calibration of the length catch curve.

Run it from the checkout: python benchmarks/calibration/blicc.py [--stocks N] [--seed N] [--priors-from-data]

Every parameter of a one-gear stock is drawn from its prior, and the counts from the negative binomial. The
method centres its priors on selectivity by looking at the sample, which no exact calibration can do. So
they are centred once, on a template sample. With --priors-from-data each fit centres its own, as in use.
"""

import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import ranks

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))

from ilish import Floats, IlishError
from ilish.inference import convergence_check
from ilish.lengths import sample_size_check
from ilish_plugins.blicc import BliccSettings
from ilish_plugins.blicc._fitting import fit_model
from ilish_plugins.blicc._inputs import gather
from ilish_plugins.blicc._model import Model, build, with_priors
from length_stocks import caught, stock

_FISH = 1000
# The priors allow absurd gears, whose posteriors would otherwise be sampled for many seconds each.
_SETTINGS = BliccSettings(target_ess=400, max_draws=8000)


def simulate(template: Model, priors_from_data: bool, rng: np.random.Generator) -> ranks.Trial | str:
    theta = template.prior_draws(1, rng)
    truth = {name: float(values[0]) for name, values in template.quantities(theta).items()}
    mean = template.expected_counts(theta)[0]
    counts: Floats = rng.poisson(rng.gamma(truth["nb_phi"], mean / truth["nb_phi"])).astype(np.float64)
    try:
        sample_size_check(counts)
    except IlishError:
        return "the method refuses a sample with so few sizes"
    inputs = replace(template.inputs, gears=[replace(template.inputs.gears[0], by_period=counts)])
    model = build(inputs, None) if priors_from_data else with_priors(inputs, None, template.parameters)
    fit = fit_model(model, rng)
    assert fit.sample is not None
    del truth["f_k[trawl]"]  # with one gear it is f_k
    return ranks.Trial(truth, fit.quantities, convergence_check([fit.sample]).verdict != "fail")


def main() -> None:
    parser = ranks.parser(__doc__)
    parser.add_argument("--priors-from-data", action="store_true")
    arguments = parser.parse_args()
    template = build(gather(stock(caught(_FISH)), _SETTINGS), None)
    study = partial(simulate, template, arguments.priors_from_data)
    sys.exit(0 if ranks.calibrate(study, arguments.stocks, arguments.seed) else 1)


if __name__ == "__main__":
    main()

"""R-hat and effective sample size against ArviZ."""

import arviz
import numpy as np
import pytest
from scipy.signal import lfilter

from ilish.inference import Mixing, mixing


def chains(memory, length=1000):
    return lfilter([1], [1, -memory], np.random.default_rng(1).standard_normal((4, length)))


DRAWS = {
    "independent": chains(0),
    "sticky": chains(0.9),
    "antithetic": chains(-0.5),
    "odd length": chains(0.5, 501),
    "heavy tails": np.sinh(3 * chains(0.5)),
    "ties": np.round(chains(0.5)),
    "one chain apart": chains(0.5) + np.array([[0], [0], [0], [2]]),
    "one chain wider": chains(0.5) * np.array([[1], [1], [1], [4]]),
    "drifting": chains(0.5) + np.linspace(0, 3, 1000),
}


@pytest.mark.parametrize("draws", DRAWS.values(), ids=DRAWS)
def test_diagnostics_agree_with_arviz(draws):
    found = mixing(draws)
    assert found.rhat == pytest.approx(arviz.rhat(draws), rel=1e-6)
    assert found.ess_bulk == pytest.approx(arviz.ess(draws, method="bulk"), rel=1e-3)
    assert found.ess_tail == pytest.approx(arviz.ess(draws, method="tail"), rel=1e-3)


@pytest.mark.parametrize("draws", [np.ones((4, 100)), np.where(chains(0) > 3, np.nan, chains(0))])
def test_constant_or_undefined_draws_get_the_worst_values(draws):
    assert mixing(draws) == Mixing(np.inf, 0, 0)

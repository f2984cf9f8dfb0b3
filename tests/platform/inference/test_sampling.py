"""The sampler on known posteriors, and the verdict on its chains."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from ilish.inference import Mixing, Mode, Sample, convergence_check, find_modes, sample
from ilish.inference._chains import Chains


def run(target, *starts, seed=1, **options):
    modes = find_modes(target, np.array(starts, dtype=float), np.ones(len(starts[0])))
    return sample(target, modes, np.random.default_rng(seed), **options)


@pytest.fixture(params=["with jumps", "NUTS alone"])
def _each_sampler(request, monkeypatch):
    # Good jumps would hide a fault in the trajectories.
    if request.param == "NUTS alone":
        monkeypatch.setattr("ilish.inference._chains._MOST_JUMP_PARAMETERS", 0)


@pytest.mark.usefixtures("_each_sampler")
def test_a_correlated_normal(known):
    mean, sd = np.array([1, -2, 0, 3]), np.array([0.01, 1, 30, 2])
    correlation = 0.95 ** np.abs(np.subtract.outer(range(4), range(4)))
    found = run(known.normal(mean, correlation * np.outer(sd, sd)), [0] * 4, target_ess=10_000)
    scores = (found.theta - mean) / sd
    assert scores.mean(axis=0) == pytest.approx(0, abs=0.04)
    assert np.cov(scores.T) == pytest.approx(correlation, abs=0.05)
    assert found.divergences == 0
    assert found.leapfrogs < 10 * len(found.theta)  # a diagonal metric would need far more
    assert convergence_check([found]).verdict == "pass"


@pytest.mark.usefixtures("_each_sampler")
def test_a_skewed_posterior(known):
    shapes, levels = [0.7, 2, 9], [0.025, 0.25, 0.5, 0.75, 0.975]
    found = run(known.log_of_gamma(shapes), [0] * 3, target_ess=10_000)
    for shape, column in zip(shapes, found.theta.T, strict=True):
        shares = np.mean(column[:, None] < stats.loggamma.ppf(levels, shape), axis=0)
        assert np.all(np.abs(shares - levels) < 4 * np.sqrt(np.multiply(levels, levels[::-1]) / 10_000))


@pytest.mark.usefixtures("_each_sampler")
def test_latent_parameters_are_sampled_though_modes_leave_them_out(known):
    theta = run(known.with_latent, [0], target_ess=4000).theta
    assert theta.shape[1] == 31
    assert theta[:, 0].std() == pytest.approx(1, abs=0.05)
    assert (theta[:, 1:] - 0.2 * theta[:, :1]).std() == pytest.approx(0.5, abs=0.01)


@pytest.mark.usefixtures("_each_sampler")
def test_a_declared_wall_is_no_divergence(known):
    found = run(replace(known.cut_normal, walled=True), [0], target_ess=4000)
    assert found.divergences == 0
    assert found.theta.mean() == pytest.approx(stats.truncnorm.mean(-1, np.inf), abs=0.04)
    assert run(known.cut_normal, [0], max_draws=1000).divergences > 0


def test_two_peaks_get_their_own_weights(known):
    found = run(known.two_peaks, [-5], [5], target_ess=4000)
    assert found.reached_target
    assert np.mean(found.theta > 0) == pytest.approx(0.7, abs=0.03)


def test_peaks_that_the_chains_cannot_cross_fail(known, monkeypatch):
    monkeypatch.setattr("ilish.inference._chains._MOST_JUMP_PARAMETERS", 0)
    found = run(known.two_peaks, [-5], [5], max_draws=2000)
    assert found.max_rhat > 1.1
    assert convergence_check([found]).verdict == "fail"


def test_sampling_goes_on_to_the_target(known):
    short, long = (run(known.log_of_gamma([2]), [0], target_ess=ess) for ess in (1000, 8000))
    assert 1000 <= short.min_ess_bulk < 8000 <= min(long.min_ess_bulk, long.min_ess_tail)


def test_sampling_stops_at_the_cap_and_says_so(known):
    found = run(known.log_of_gamma([2]), [0], target_ess=50_000, max_draws=3000)
    assert len(found.theta) == 3000
    assert convergence_check([found]).verdict == "warn"


def test_a_funnel_reports_divergences(known):
    start = Mode(np.zeros(6), 0.0, np.eye(6), converged=False)
    found = sample(known.funnel, [start], np.random.default_rng(1), max_draws=2000)
    assert found.divergences > 0
    assert convergence_check([found]).verdict != "pass"


def test_monitored_quantities_line_up_with_the_draws(known):
    found = run(
        known.log_of_gamma([2]), [0], target_ess=4000, monitor=lambda theta: {"x": np.exp(theta[:, 0])}
    )
    assert found.mixing.keys() == {"x"}
    assert found.quantities["x"] == pytest.approx(np.exp(found.theta[:, 0]))


def test_the_seed_decides_the_draws(known):
    first, again, other = (run(known.log_of_gamma([2]), [0], seed=seed).theta for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize(
    ("rhat", "bulk", "tail", "divergences", "expected"),
    [
        (1.01, 1000, 1000, 10, "pass"),
        (1.0, 1000, 1000, 11, "warn"),
        (1.0, 999, 1000, 0, "warn"),
        (1.0, 1000, 400, 100, "warn"),
        (1.011, 1000, 1000, 0, "fail"),
        (1.0, 399, 1000, 0, "fail"),
        (1.0, 1000, 399, 0, "fail"),
        (1.0, 1000, 1000, 101, "fail"),
    ],
)
def test_the_worst_sample_decides_the_verdict(rhat, bulk, tail, divergences, expected):
    samples = [
        Sample(np.zeros((10_000, 1)), {}, {"x": mixing}, diverged, 0, 1000)
        for mixing, diverged in ((Mixing(1.0, 5000, 5000), 0), (Mixing(rhat, bulk, tail), divergences))
    ]
    assert convergence_check(samples).verdict == expected


@pytest.mark.parametrize(
    ("ess", "divergences", "more_draws"), [(300, 0, True), (5000, 200, False), (300, 200, False)]
)
def test_more_draws_are_advised_only_where_they_can_help(ess, divergences, more_draws):
    found = Sample(np.zeros((10_000, 1)), {}, {"x": Mixing(1.0, ess, ess)}, divergences, 0, 1000)
    assert ("Raise max_draws" in convergence_check([found]).message) == more_draws


@pytest.mark.parametrize(("at_first", "counted"), [(3, 3), (9, 0)])
def test_a_few_divergences_are_diluted_and_many_start_again(known, monkeypatch, at_first, counted):
    script = iter([at_first])  # in the first 2,000 draws, where 2 are allowed
    monkeypatch.setattr(Chains, "divergences", lambda chains, statistics: next(script, 0))
    found = run(known.log_of_gamma([9]), [0])
    assert found.divergences == counted
    assert convergence_check([found]).verdict == "pass"

"""The mode finder."""

import numpy as np
import pytest

from ilish.inference import find_mode, find_modes


def test_a_badly_scaled_normal_gives_its_mean_and_covariance(known):
    sd = np.array([0.01, 100])
    covariance = np.outer(sd, sd) * [[1, 0.99], [0.99, 1]]
    mode = find_mode(known.normal([0.05, -300], covariance), np.zeros(2), 3 * sd)
    assert mode.converged
    assert mode.theta == pytest.approx([0.05, -300], rel=1e-5)
    assert mode.covariance == pytest.approx(covariance, rel=1e-5)
    assert np.cov(mode.draws(20_000, np.random.default_rng(1)).T) == pytest.approx(covariance, rel=0.04)


def test_a_skewed_density_gives_its_peak_and_curvature(known):
    mode = find_mode(known.log_of_gamma([0.5, 40]), np.array([4.0, -4.0]), np.ones(2))
    assert mode.theta == pytest.approx(np.log([0.5, 40]), abs=1e-4)
    assert np.diag(mode.covariance) == pytest.approx([2, 1 / 40], rel=1e-3)


def test_each_peak_is_found_once_with_its_mass(known):
    left, right = find_modes(known.two_peaks, np.array([[-3.0], [9.0], [-8.0], [2.0]]), np.ones(1))
    assert [*left.theta, *right.theta] == pytest.approx([-6, 6], abs=1e-4)
    assert np.exp(left.log_mass - right.log_mass) == pytest.approx(3 / 7, rel=1e-4)


def test_a_saddle_is_not_a_peak(known):
    mode = find_mode(known.normal([0, 0], np.diag([1, -1])), np.array([1.0, 0.0]), np.ones(2))
    assert not mode.converged
    assert np.all(np.linalg.eigvalsh(mode.covariance) > 0)


def test_an_impossible_start_is_an_error(known):
    with pytest.raises(ValueError, match="starting point"):
        find_mode(known.log_of_gamma([1]), np.array([1e4]), np.ones(1))

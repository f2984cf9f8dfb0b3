"""The functions that stand in for the maths library inside kernels."""

import numpy as np
import pytest
from scipy import special

from ilish.compiled import log_gamma_digamma, vector_exp


def test_vector_exp_agrees_with_numpy():
    points = np.concatenate([np.linspace(-300, 300, 2001), np.linspace(-1, 1, 201)])
    np.testing.assert_allclose([vector_exp(x) for x in points], np.exp(points), rtol=1e-12)


@pytest.mark.parametrize("x", [-np.inf, -1e6, 1e6, np.inf])
def test_vector_exp_saturates(x):
    np.testing.assert_allclose(vector_exp(x), np.exp(np.sign(x) * 300), rtol=1e-12)


def test_vector_exp_does_not_hide_nan():
    assert np.isnan(vector_exp(np.nan))


def test_log_gamma_and_digamma_agree_with_scipy():
    points = np.concatenate([np.geomspace(1e-6, 1e9, 500), [1, 2, 9.999, 10]])
    log_gamma, digamma = np.transpose([log_gamma_digamma(x) for x in points])
    np.testing.assert_allclose(log_gamma, special.gammaln(points), rtol=1e-12, atol=1e-11)
    np.testing.assert_allclose(digamma, special.digamma(points), rtol=1e-12, atol=1e-11)

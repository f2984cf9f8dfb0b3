"""The functions that stand in for the maths library inside kernels."""

import sys

import numba
import numpy as np
import pytest
from scipy import special

from ilish.compiled import inline, kernel, log_gamma_digamma, vector_exp, vector_log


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


def test_vector_log_agrees_with_numpy():
    points = np.geomspace(1e-300, 1e300, 2001)
    np.testing.assert_allclose([vector_log(x) for x in points], np.log(points), rtol=1e-13, atol=1e-13)


@inline
def _split(values):
    return values[0], values[1:]


def test_a_part_serves_kernels_that_count_references_those_that_do_not_and_plain_numba():
    @kernel("float64(float64[::1])", allocates=False)
    def second(values):
        return _split(values)[1][0]

    @kernel("float64[::1](float64[::1])")
    def rest(values):
        return _split(_split(values)[1])[1]

    values = np.arange(4.0)
    assert second(values) == 1
    held = sys.getrefcount(values)
    assert rest(values).tolist() == [2, 3]
    assert sys.getrefcount(values) == held
    assert numba.njit(lambda values: _split(values)[1].sum())(values) == 6


def test_a_kernel_still_raises_what_its_parts_raise():
    @kernel("float64[::1](int64)")
    def zeros(size):
        return _split(np.zeros(size))[1]

    with pytest.raises(ValueError, match="negative dimensions"):
        zeros(-1)

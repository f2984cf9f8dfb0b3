"""The compiled density against the model as it is written, and its gradient against finite differences."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from ilish.production import Bounds, Curve, Index, Lognormal, Noise, StateSpace, StatusPrior
from ilish.production._kernel import layout as at
from ilish.production._modes import settle
from ilish.production._packing import Packed, q_slot, tau_slot
from ilish.production._posterior import sample_posterior

YEARS = np.arange(2001, 2013)
BASE = StateSpace(
    years=YEARS,
    removal_t=np.array([0.0, 20, 60, 120, 180, 200, 170, 120, 80, 60, 50, 50]),
    indices=(
        Index("a", YEARS[2:], np.array([9, 8.1, 7.5, 5, 3.9, 2.6, 2.4, 2.1, 2.2, 2.5]), np.full(10, 0.1)),
        Index("b", YEARS[[5, 7, 11]], np.array([500.0, 310, 330]), np.array([0.2, 0.0, 0.3])),
    ),
    curve=Curve(2.0),
    bounds=Bounds(floor=0.001, low=0.2, high=0.95, stiffness=500),
    r=Lognormal(0.4, 0.3),
    k=Lognormal(1000, 0.5),
    psi=Lognormal(0.9, 0.2),
    q="flat",
    sigma=Noise(4, 0.01, 0.06),
    tau=Noise(0.001, 0.001, 0.1),
    catch_log_sd=0.15,
)
STATUS = tuple(
    StatusPrior(name, year, Lognormal(median, 0.3))
    for name, year, median in (("b_k", 2002, 0.8), ("b_bmsy", 2012, 0.7), ("f_fmsy", 2011, 0.9))
)
WEAKENED = replace(
    BASE,
    curve=Curve(2.0, weakens=True),
    bounds=Bounds(0.01, 0.011, 0.99, 5000, True, {2001: (0.5, 0.8), 2012: (0.1, 0.2)}, most_harvest=0.4),
    q=Lognormal(0.01, 1.0),
    indices=BASE.indices[:1],
    catch_log_sd=0.0,
)
MODELS = {
    "schaefer": BASE,
    "fox with fixed errors": replace(
        BASE, curve=Curve(1.001), sigma=0.07, tau=None, indices=BASE.indices[:1]
    ),
    "pella with status priors": replace(BASE, curve=Curve(1.4), q="log_flat", status_priors=STATUS),
    "weakened with ranges": WEAKENED,
    "absolute": replace(BASE, q="absolute", indices=BASE.indices[1:]),
}


def points(model, count):
    packed, rng = Packed(model), np.random.default_rng(0)
    mode = settle(packed)[0]
    packed.wall_at(np.inf)
    spread = 0.5 * (mode.draws(count, rng) - mode.theta)
    return packed, np.hstack([mode.theta + spread, 0.7 * rng.standard_normal((count, packed.target.latent))])


def slopes(function, theta, step=1e-6):
    return np.array(
        [function(theta + move) - function(theta - move) for move in step * np.eye(len(theta))]
    ) / (2 * step)


def beyond(values, low, high):
    return np.sum(np.log(values / np.clip(values, low, high)) ** 2)


def noise_prior(sd, prior):
    """Of ln sd."""
    return (
        stats.gamma.logpdf(sd**-2, prior.shape, scale=1 / prior.rate)
        - 2 * np.log(sd)
        - 500 * beyond(sd, 0, prior.cap)
    )


def lognormal(value, median, log_sd):
    return np.sum(stats.norm.logpdf(np.log(value), np.log(median), log_sd))


def as_written(packed, theta):
    """The log density of the log parameters, ln B/k and the catch errors."""
    model, (values, b_k) = packed.model, (np.exp(found[0]) for found in packed.trace(theta[None]))
    errors, bounds, m = packed.catch_errors(theta[None])[0], model.bounds, model.curve.m
    r, k, sigma = values[at.LOG_R], values[at.LOG_K] * packed.unit_t, values[at.LOG_SIGMA]
    catch_t = model.removal_t * np.exp(errors)
    surplus = (
        r / (m - 1) * b_k * (1 - b_k ** (m - 1)) * (np.minimum(1, 4 * b_k) if model.curve.weakens else 1)
    )
    total = lognormal(b_k[1:], np.maximum(b_k + surplus - catch_t / k, bounds.floor)[:-1], sigma)
    total += lognormal(b_k[0], model.psi.median, np.hypot(sigma, model.psi.log_sd))
    total += lognormal(r, model.r.median, model.r.log_sd) + lognormal(k, model.k.median, model.k.log_sd)
    total += noise_prior(sigma, model.sigma) if isinstance(model.sigma, Noise) else 0
    total += stats.norm.logpdf(errors, 0, model.catch_log_sd).sum() if model.catch_log_sd else 0
    total -= bounds.stiffness * beyond(b_k[bounds.first_year_free :], bounds.low, bounds.high)
    total -= 500 * beyond(catch_t[1:] / (k * b_k[1:]), 0, bounds.most_harvest)
    total -= 50 * sum(beyond(b_k[year - 2001], *ends) for year, ends in bounds.ranges.items())
    for number, index in enumerate(model.indices):
        q = values[q_slot(number)] * packed.index_units[number] / packed.unit_t
        tau = values[tau_slot(number)] if model.tau else 0.0
        total += lognormal(index.values, q * k * b_k[index.years - 2001], np.hypot(index.log_sd, tau))
        total += noise_prior(tau, model.tau) if model.tau else 0
        total += lognormal(q, model.q.median, model.q.log_sd) if isinstance(model.q, Lognormal) else 0
        total += np.log(q) if model.q == "flat" else 0
    status = {"b_k": b_k, "b_bmsy": b_k * m ** (1 / (m - 1)), "f_fmsy": catch_t / (k * b_k) / (r / m)}
    for item in model.status_priors:
        total += lognormal(status[item.quantity][item.year - 2001], item.prior.median, item.prior.log_sd)
    return total


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_the_gradient_matches_finite_differences(model):
    packed, thetas = points(model, 5)
    for theta in thetas:
        expected = slopes(lambda point: packed.target(point)[0], theta)
        assert packed.target(theta)[1] == pytest.approx(expected, rel=1e-4, abs=1e-4)


@pytest.mark.parametrize(
    "model", [*MODELS.values(), WEAKENED.with_indices_until(2007)], ids=[*MODELS, "peeled"]
)
def test_the_guided_coordinates_leave_the_posterior_as_written(model):
    packed, thetas = points(model, 6)

    def plain(theta):
        values, states = packed.trace(theta[None])
        return np.concatenate([values[0, packed.free], states[0], theta[len(packed.free) + len(YEARS) :]])

    constants = [
        packed.target(theta)[0] - as_written(packed, theta) - np.linalg.slogdet(slopes(plain, theta))[1]
        for theta in thetas
    ]
    assert constants == pytest.approx([constants[0]] * len(thetas), abs=1e-4)


def test_a_collapse_after_the_last_index_is_a_wall():
    packed = Packed(replace(BASE, bounds=Bounds(0.001, 0.02, 1.3, 500)).with_indices_until(2010))
    theta = np.concatenate([settle(packed)[0].theta, np.zeros(packed.target.latent)])
    assert np.isfinite(packed.target(theta)[0])
    theta[-2] = 30  # last year's true catch is 90 times that reported
    assert packed.target(theta)[0] == -np.inf


def test_a_stock_that_lies_on_its_upper_bound_needs_no_short_steps():
    """Sixty years of almost no catch press B/k against 0.99, a bound whose sd is only 0.01."""
    years = np.arange(1941, 2013)
    removal_t = np.concatenate([np.ones(60), BASE.removal_t])
    model = replace(WEAKENED, years=years, removal_t=removal_t, bounds=Bounds(0.01, 0.011, 0.99, 5000, True))
    found = sample_posterior(model, np.random.default_rng(1), 1000, 40_000).sample
    assert found.reached_target
    assert found.leapfrogs < 12 * len(found.theta)


def test_an_upper_bound_may_be_absent():
    packed, thetas = points(replace(BASE, bounds=Bounds(0.001, 0.02, np.inf, 500)), 1)
    assert np.isfinite(packed.target(thetas[0])[1]).all()

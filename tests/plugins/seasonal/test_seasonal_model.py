"""The seasonal model's equations, its reference points and its compiled density."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.stats import norm

from ilish_plugins.seasonal import SeasonalSettings
from ilish_plugins.seasonal._cycle import at_msy, half_decays, steady, stepped
from ilish_plugins.seasonal._inputs import gather
from ilish_plugins.seasonal._kernel import layout as at
from ilish_plugins.seasonal._model import Series
from ilish_plugins.seasonal._observations import catch_items, index_items
from ilish_plugins.seasonal._packing import Packed
from ilish_plugins.seasonal._posterior import _histories
from seasonal_stocks import simulate, stock

R = np.array([0.3, 1.0, 3.0])


def even(seasons):
    return half_decays(R, np.ones((seasons, 1))), np.full((seasons, 1), 1 / seasons)


def test_msy_tends_to_schaefers_as_steps_shrink():
    misses = [np.abs(at_msy(*even(seasons)).yield_k / (R / 4) - 1).max() for seasons in (1, 4, 12, 52)]
    assert misses == sorted(misses, reverse=True)
    assert misses[1] < 0.012
    assert misses[-1] < 1e-4
    cycle = at_msy(*even(12))
    np.testing.assert_allclose(cycle.f, R / 2, rtol=1e-3)
    np.testing.assert_allclose(cycle.b_k, 0.5, rtol=1e-3)


@pytest.mark.parametrize("r", [3.0, 8.0])
def test_a_fast_stock_settles_without_overshooting(r):
    path = [np.array([0.01])]
    for _ in range(80):
        path.append(stepped(path[-1], np.exp(-r / 8), np.exp(-r / 8))[0])
    assert (np.diff(np.ravel(path)) >= -1e-15).all()
    assert path[-1] == pytest.approx(0.5)


def test_the_steady_cycle_is_that_of_the_differential_equation():
    pace, pattern = 1 + 0.6 * np.sin(np.arange(12) * np.pi / 6), np.r_[np.ones(5), 0, 0, np.ones(5)] / 10
    cycle = steady(np.array([1.4]), half_decays(np.array([3.0]), pace[:, None]), pattern[:, None])
    state = [cycle.b_k[0, 0], 0.0]
    for r, f in zip(3 * pace, 12 * 1.4 * pattern, strict=True):
        slopes = lambda _, y, r=r, f=f: [y[0] * (r * (1 - y[0]) - f), f * y[0]]  # noqa: E731
        state = solve_ivp(slopes, (0, 1 / 12), state, rtol=1e-9).y[:, -1]
    np.testing.assert_allclose(state, [cycle.b_k[0, 0], cycle.yield_k[0]], rtol=5e-3)


def test_the_chains_of_a_long_yearly_history_do_not_start_where_effort_never_changes():
    truth = simulate(2, r=1.5, years=40, history="developing", sigma=0.1)
    monthly, index = truth.catch_t.copy(), truth.index.copy()
    monthly[:28] = index[:28] = np.nan
    settings = SeasonalSettings(r_prior={"median": 1.5, "cv": 0.77})
    mode, *_ = Packed(gather(stock(truth, monthly, index=index), settings).model).settle()
    assert mode.converged
    assert np.exp(mode.theta[at.LOG_WALK]) > 0.05


def test_bending_the_ridge_keeps_volume():
    packed, (position, _) = awkward()
    main, steps = position[: packed.size], 1e-6 * np.eye(packed.size)
    jacobian = (packed.unfold(main + steps)[0] - packed.unfold(main - steps)[0]) / 2e-6
    assert np.abs(jacobian - np.eye(packed.size)).max() > 1e-3
    assert np.linalg.det(jacobian) == pytest.approx(1, abs=1e-6)


def awkward(**settings):
    """Closed months, early catches by the year, a part year, and a yearly index beside a monthly one."""
    truth = simulate(years=7, closed=(4, 5, 6))
    monthly = truth.catch_t.copy()
    monthly[:2] = monthly[-1, 9:] = np.nan
    data = stock(truth, monthly, truth.catch_t.sum(axis=1)[:-1])
    model = gather(data, SeasonalSettings(**settings)).model
    survey = Series("survey", np.array([2001, 2004]), np.zeros(2, int), np.array([9.0, 6.0]), np.full(2, 0.1))
    packed = Packed(replace(model, indices=(*model.indices, survey)))
    rng = np.random.default_rng(0)
    return packed, np.hstack(
        [packed.settle()[0].draws(2, rng), rng.standard_normal((2, packed.target.latent))]
    )


@pytest.mark.parametrize("passes", [1, 3])
@pytest.mark.parametrize(
    "settings", [{}, {"steps": 12, "season": "growth", "k_prior": {"median": 1e4, "cv": 1}}]
)
def test_the_gradient_matches_finite_differences(settings, passes):
    packed, (whole, _) = awkward(**settings)
    packed.target.integers[at.SIZES, at.PASSES] = passes
    for theta in (whole, whole[: packed.size]):
        steps = 1e-6 * np.eye(len(theta))
        slopes = [(packed.target(theta + step)[0] - packed.target(theta - step)[0]) / 2e-6 for step in steps]
        np.testing.assert_allclose(packed.target(theta)[1], slopes, rtol=1e-5, atol=1e-5)


def test_the_density_is_the_plain_model_times_the_jacobian_of_the_shocks():
    packed, thetas = awkward(season="growth")
    model, size, states = packed.model, packed.size, packed.states
    items = [catch_items(model, packed.unit_t, size)]
    items += [index_items(model, index, packed.slots[index.name], size) for index in model.indices]

    def plain(position):
        (theta,), paths = packed.unfold(position[None])
        found, errors = _histories(packed, theta[None], paths), theta[size + states :]
        path, proper = np.log(found.b_k[:, 0]), np.isfinite(packed._prior_sd)
        total = norm.logpdf(theta[:size][proper], packed._prior_mean[proper], packed._prior_sd[proper]).sum()
        total += norm.logpdf(errors).sum() + norm.logpdf(path[0], np.log(model.psi.median), model.psi.log_sd)
        total += norm.logpdf(found.deviations, 0, found.sigma / 2).sum()
        walk = np.diff(theta[packed.efforts] - model.catches.shared_log_sd * errors)
        total += norm.logpdf(walk, 0, np.exp(theta[at.LOG_WALK])).sum()
        for own in items:
            sd = np.sqrt(own.known_variance + (own.noise_slot > 0) * np.exp(2 * theta[own.noise_slot]))
            total += norm.logpdf(own.observed, own.links @ path + own.terms @ theta[:size], sd).sum()
        return (
            total
            + np.linalg.slogdet(packed.trace(position + np.eye(len(theta))[size : size + states]) - path)[1]
        )

    one, other = (packed.target(theta)[0] - plain(theta) for theta in thetas)
    assert one == pytest.approx(other, abs=1e-6)

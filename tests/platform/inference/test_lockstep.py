"""Lanes against numpy, and chains in lockstep on a known posterior."""

import math

import numpy as np
import pytest
from numba import types
from scipy import stats

from ilish.compiled import kernel
from ilish.inference import DENSITY, MATRIX, Target, convergence_check, find_modes
from ilish.inference._lockstep import Lockstep, evaluations
from ilish.inference._sampling import sample_chains
from ilish.inference._simd import points
from ilish.inference._simd.lanes import LANES, where
from ilish.inference._simd.sheets import Numbers, Places, Row, Sheet

LATENT = 20


class Sums(Sheet):
    count: int
    scale: float
    shifts: Numbers
    order: Places
    x: Row
    exp: Row
    log: Row
    mixed: Row


@kernel(types.void(MATRIX), inlines=[points], allocates=False)
def work_out(matrix):
    sums = Sums(matrix)
    for place in range(sums.count):
        x = sums.x[sums.order[place]]
        sums.exp[place], sums.log[place] = math.exp(x), math.log(x)
        sums.mixed[place] = where(x > 1, math.sqrt(x) / sums.scale, -(max(x, -2.0) ** 2)) + sums.shifts[place]


def worked_out(x):
    matrix = Sums.matrix(len(x))
    sums, places = Sums(matrix), slice(len(x))
    sums.count, sums.scale = len(x), 3.0
    sums.shifts[places], sums.order[places], sums.x[places] = range(len(x)), range(len(x))[::-1], x[::-1]
    work_out(matrix)
    return sums.exp[places], sums.log[places], sums.mixed[places]


def test_each_lane_gets_what_numpy_gives():
    rng = np.random.default_rng(0)
    x = np.concatenate([rng.uniform(-300, 300, (200, LANES)), rng.normal(0, 3, (200, LANES))])
    exp, _, mixed = worked_out(x)
    assert exp == pytest.approx(np.exp(x), rel=1e-12, abs=0)
    assert worked_out(np.exp(x))[1] == pytest.approx(x, rel=1e-12, abs=1e-13)
    expected = np.where(x > 1, np.sqrt(np.abs(x)) / 3, -(np.maximum(x, -2) ** 2))
    assert mixed == pytest.approx(expected + np.arange(len(x))[:, None])


def test_what_is_undefined_stays_so_and_in_its_own_lane():
    (exp,), (log,), _ = worked_out(np.array([[np.nan, -1, 0, np.inf, 1, 2, 1e-300, -1e9]]))
    assert np.isnan(exp).tolist() == [True] + [False] * 7
    assert np.isnan(log).tolist() == [True] * 4 + [False] * 3 + [True]
    assert exp[-1] == pytest.approx(math.exp(-300), rel=1e-12, abs=0)


class Edge(Sheet, after=points.Point):
    beyond: float


@kernel(DENSITY, inlines=[points], allocates=False)
def log_density(theta, gradient, reals, integers):
    """The log of a Gamma(2), a standard normal cut at -1, and latents that are N(0.2 of that, 0.5²)."""
    point = points.Point(reals)
    points.take(point, theta, gradient)
    skewed, cut = point.theta[0], point.theta[1]
    total = 2.0 * skewed - math.exp(skewed) - 0.5 * cut**2
    point.gradient[0], point.gradient[1] = 2.0 - math.exp(skewed), -cut
    for place in range(2, point.size):
        score = (point.theta[place] - 0.2 * cut) / 0.5
        total -= 0.5 * score**2
        point.gradient[place] = -score / 0.5
        point.gradient[1] += 0.2 * score / 0.5
    return points.give(point, where(cut < -1.0, Edge(reals).beyond, total), theta, gradient)


def target(beyond=-np.inf):
    reals = Edge.matrix(2 + LATENT)
    points.Point(reals).size, Edge(reals).beyond = 2 + LATENT, beyond
    return Target(log_density, reals, np.zeros((1, 1), dtype=np.int64), LATENT, walled=True)


def run(target, seed=1, ess=8000, most=80_000, recentre=lambda theta, setbacks: None):
    modes = find_modes(target, [np.zeros(2)], np.ones(2))
    chains = Lockstep(target, modes, np.random.default_rng(seed), recentre)
    return sample_chains(chains, lambda theta: {"a": theta[:, 0], "b": theta[:, 1]}, ess, most, False)


def test_many_points_get_what_each_gets_alone():
    known, thetas = target(), np.random.default_rng(0).normal(size=(LANES + 3, 2 + LATENT))
    together = np.concatenate([slope.T.copy() for _, slope in evaluations(known, thetas)])
    for theta, row in zip(thetas, together, strict=False):
        value, gradient = known(theta)
        assert row.tolist() == [*gradient, value]


@pytest.mark.parametrize("jumps", [3, 0])  # good jumps would hide a fault in the trajectories
def test_chains_in_lockstep_find_a_known_posterior(monkeypatch, jumps):
    monkeypatch.setattr(Lockstep, "jumps", jumps)
    found, levels = run(target()), np.array([0.025, 0.25, 0.5, 0.75, 0.975])
    assert convergence_check([found]).verdict == "pass"
    assert found.divergences == 0
    for column, law in zip(found.theta.T, (stats.loggamma(2), stats.truncnorm(-1, np.inf)), strict=False):
        shares = np.mean(column[:, None] < law.ppf(levels), axis=0)
        assert np.all(np.abs(shares - levels) < 4 * np.sqrt(levels * (1 - levels) / 8000))
    assert (found.theta[:, 2:] - 0.2 * found.theta[:, 1:2]).std() == pytest.approx(0.5, abs=0.005)


@pytest.mark.parametrize("beyond", [np.nan, -1e6])
def test_a_cliff_that_is_no_wall_diverges_and_fails(beyond):
    told = []
    found = run(target(beyond), ess=400, most=800, recentre=lambda theta, setbacks: told.append(setbacks))
    assert found.theta[:, 1].min() >= -1
    assert found.divergent_share > 0.01
    assert convergence_check([found]).verdict == "fail"
    assert told == [0, 1, 2]


def test_the_seed_decides_the_draws_in_lockstep():
    first, again, other = (run(target(), seed, ess=400).theta for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)

"""The compiled model against independent calculations."""

import numpy as np
import pytest
from scipy import integrate, stats

from ilish.inference import find_mode
from ilish_plugins.blicc._model import models_for
from ilish_plugins.blicc._per_recruit import PerRecruit
from ilish_plugins.blicc._straightening import straighten
from length_stocks import caught, stock
from plugins.blicc.stocks import prepared

CURVES = ("logistic", "normal", "flat_top_normal", "double_normal")
FLEET = {
    "trawl": {"selectivity": "logistic", "catch_share": 0.5},
    "gillnet": {"selectivity": "double_normal", "catch_share": 0.3},
    "seine": {"selectivity": "normal", "catch_share": 0.2},
}
SURVEY = {**FLEET, "seine": {"selectivity": "flat_top_normal", "catch_share": 0}}
PARTS = [{"centre_cm": 40, "selectivity": "double_normal"}, {"centre_cm": 8, "selectivity": "logistic"}]
MIXED = {"selectivity": "normal", "centre_cm": 20, "mixture": PARTS}
SHARED = {
    "trawl": {**MIXED, "catch_share": 0.5},
    "gillnet": {"same_as": "trawl", "mixture": [{"same_as": "seine", "weight": 2}], "catch_share": 0.3},
    "seine": FLEET["seine"],
}
MODELS = {
    **{curve: (["trawl"], {"gears": {"trawl": {"selectivity": curve}}}) for curve in CURVES},
    "several gears": (list(FLEET), {"gears": FLEET}),
    "survey gear": (list(FLEET), {"gears": SURVEY}),
    "unsampled gear": (["trawl", "gillnet"], {"gears": FLEET}),
    "mixture": (["trawl"], {"gears": {"trawl": MIXED}}),
    "shared curves": (list(FLEET), {"gears": SHARED}),
    "cut lengths": (list(FLEET), {"gears": FLEET, "min_length_cm": 15, "max_length_cm": 40}),
    "length-inverse M": (list(FLEET), {"gears": SURVEY, "m_ref_length_cm": 25}),
}


def model_of(names, bin_cm=2.0, **settings):
    samples = [caught(500 * (1 + index), bin_cm=bin_cm, gear=name) for index, name in enumerate(names)]
    return models_for(prepared(stock(*samples, m_k=None, m=0.6, growth_k=0.4), **settings))[0]


def points(model, count):
    noise = np.random.default_rng(2).standard_normal((count, len(model.parameters)))
    thetas = model.prior_mean + np.minimum(0.5 * model.prior_sd, [3.0] + [0.2] * (noise.shape[1] - 1)) * noise
    thetas[0, 0] = model.inputs.biology.linf_floor_cm - 1
    return thetas


@pytest.mark.parametrize(("gears", "settings"), MODELS.values(), ids=MODELS)
def test_gradient_agrees_with_finite_differences(gears, settings):
    model = model_of(gears, **settings)
    for theta in points(model, 3):
        steps = 1e-5 * np.eye(len(theta))
        slopes = [(model.target(theta + step)[0] - model.target(theta - step)[0]) / 2e-5 for step in steps]
        assert model.target(theta)[1] == pytest.approx(slopes, rel=1e-5, abs=1e-4)


@pytest.mark.parametrize(("gears", "settings"), MODELS.values(), ids=MODELS)
def test_density_is_priors_times_counts_times_catch_shares(gears, settings):
    model = model_of(gears, **settings)
    shares = np.array([gear.catch_share for gear in model.inputs.gears])

    def by_scipy(theta):
        phi, mean = np.exp(theta[3]), model.expected_counts(theta[None])[0]
        counts = stats.nbinom.logpmf(model.inputs.counts, phi, phi / (phi + mean))
        state = PerRecruit(model, theta[None]).today
        numbers, kept, seen = state.numbers[0], state.selected[0], [gear.seen for gear in model.inputs.gears]
        catch = np.exp(theta[model.columns("f_k")]) * (kept @ numbers)[shares > 0]
        linf_cm, linf_sd_cm = model.prior_mean[0], model.prior_sd[0]
        slope = np.array([parameter.slope for parameter in model.parameters])
        given_linf = model.prior_mean + slope * np.log(theta[0] / linf_cm)
        sd = np.sqrt(model.prior_sd**2 - (slope * linf_sd_cm / linf_cm) ** 2)
        return (
            stats.norm.logpdf(theta, given_linf, sd).sum()
            + stats.norm.logpdf(max(model.inputs.biology.linf_floor_cm - theta[0], 0), 0, linf_sd_cm / 4)
            + (counts * seen)[model.inputs.counts.any(axis=1)].sum()
            + stats.norm.logpdf(np.log(shares[shares > 0]), np.log(catch / catch.sum()), 0.1).sum()
        )

    first, second = points(model, 2)
    change = model.target(first)[0] - model.target(second)[0]
    assert change == pytest.approx(by_scipy(first) - by_scipy(second), abs=1e-5)


@pytest.mark.parametrize(
    ("bin_cm", "linf_cm", "cv", "m_k", "f_k", "m_ref_length_cm"),
    [(2, 50, 0.1, 1.5, 1.5, None), (2, 44, 0.07, 2.0, 6.0, 25), (5, 60, 0.14, 0.8, 0.2, None)],
)
def test_numbers_agree_with_adaptive_quadrature(bin_cm, linf_cm, cv, m_k, f_k, m_ref_length_cm):
    model = model_of(["trawl"], bin_cm, m_ref_length_cm=m_ref_length_cm)
    edges, middles = model.inputs.grid.edges_cm, model.inputs.grid.midpoints_cm
    m_shape = m_ref_length_cm / middles if m_ref_length_cm else 1
    z_k = m_k * m_shape + f_k / (1 + np.exp(-0.5 * (middles - 20)))

    def reaching(x, index):
        times = -np.diff(np.log(x - edges[: index + 1]))
        return stats.gamma.pdf(x, cv**-2, scale=linf_cm * cv**2) * np.exp(-z_k[:index] @ times)

    survival = [integrate.quad(reaching, edge, 200, args=(index,))[0] for index, edge in enumerate(edges)]
    exact = -np.diff([*survival, 0]) / z_k
    theta = np.array([[linf_cm, *np.log([cv**-2, m_k, 100, f_k, 20, 0.5, 28])]])
    numbers = PerRecruit(model, theta).today.numbers[0]
    assert numbers == pytest.approx(exact, rel=2e-3, abs=1e-6)
    mature_g = middles**3 / (1 + np.exp(-np.log(19) * (middles - 28) / 1.1))
    assert numbers @ mature_g == pytest.approx(exact @ mature_g, rel=5e-4)


@pytest.mark.parametrize("linf_cm", [-1.0, np.nan])
def test_an_impossible_linf_has_no_density(linf_cm):
    model = model_of(["trawl"])
    assert model.target(np.array([linf_cm, *model.prior_mean[1:]]))[0] == -np.inf


@pytest.mark.parametrize("name", ["double_normal", "several gears", "mixture"])
def test_bent_coordinates_carry_the_same_posterior(name):
    model, rng = model_of(MODELS[name][0], **MODELS[name][1]), np.random.default_rng(0)
    bent = straighten(model, [find_mode(model.target, model.prior_mean, model.prior_sd)], rng)
    steps = 1e-5 * np.eye(len(model.parameters))
    offsets = []
    for u in bent.modes[0].draws(4, rng):
        value, gradient = bent.target(u)
        slopes = [(bent.target(u + step)[0] - bent.target(u - step)[0]) / 2e-5 for step in steps]
        assert gradient == pytest.approx(slopes, rel=1e-4, abs=1e-3)
        jacobian = (bent.thetas(u + steps) - bent.thetas(u - steps)) / 2e-5
        offsets.append(value - model.target(bent.thetas(u[None])[0])[0] - np.linalg.slogdet(jacobian)[1])
    assert np.ptp(offsets) < 1e-5


def test_bends_that_lead_away_from_the_posterior_are_dropped(monkeypatch):
    model, rng = model_of(["trawl"]), np.random.default_rng(0)
    modes = [find_mode(model.target, model.prior_mean, model.prior_sd)]
    assert straighten(model, modes, rng).misfit < 0.3
    monkeypatch.setattr("ilish_plugins.blicc._straightening._LESSONS", [(200, 30.0)])
    plain = straighten(model, modes, rng)
    assert plain.misfit == np.inf
    assert plain.thetas(plain.modes[0].theta[None])[0] == pytest.approx(modes[0].theta)

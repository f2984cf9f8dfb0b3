"""The density's gradient, and the population's equations against others' and against themselves."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from scipy.special import digamma, gammaln

from aged_stocks import L50, LINF, K, M, changed, simulated, with_gears
from ilish_plugins.blicc import BliccSettings
from ilish_plugins.blicc._inputs import gather as gather_blicc
from ilish_plugins.blicc._kernel import layout as blicc_at
from ilish_plugins.blicc._model import build as build_blicc
from ilish_plugins.integrated import IntegratedSettings
from ilish_plugins.integrated import _layout as at
from ilish_plugins.integrated._draws import Draws
from ilish_plugins.integrated._inputs import gather
from ilish_plugins.integrated._kernel.special import log_rising
from ilish_plugins.integrated._model import Model, build
from ilish_plugins.integrated._outlook import Outlook
from mixed_catches import estimated


def model_of(data, **settings):
    return build(gather(data, IntegratedSettings(**settings)))


def steady(model, log_toll):
    """The prior's centre, with one F in all years and before them, and no luck in recruitment."""
    reals = model.reals
    mean, spans = reals.prior_mean.copy(), len(reals.log_catch) + len(reals.deviation_variance)
    mean[-spans : -len(reals.deviation_variance)] = log_toll
    mean[at.F_BEFORE], mean[at.SIGMA_R] = 0.0, -30.0
    return Model(
        model.inputs, reals._replace(prior_mean=mean, pattern=np.ones(len(reals.pattern))), model.integers
    )


def centre_of(model, years=1):
    return Draws.of(np.zeros((1, model.size)), at.pack(model.reals, model.integers), 0.4, years)


def untidy():
    """Guessed shares of three shapes, a survey, a closed year, and catches that end before the lengths."""
    data = with_gears(simulated().data, {"trawl": 0, "gillnet": 2, "boats": -2, "research": -4})
    catch = data.table("catch").filter(pl.col("year") < 2019)
    index = data.table("index")
    return changed(
        data,
        gears=[{"gear": "research", "survey": True}],
        catch=catch.with_columns(catch_t=pl.col("catch_t") * (pl.col("year") != 2017)),
        index=pl.concat([index, index.gather_every(3).with_columns(index=pl.lit("research"))]),
    )


@pytest.mark.parametrize(
    "model",
    [
        lambda: model_of(simulated().data, indices=[]),
        lambda: model_of(untidy()),
        lambda: model_of(
            replace(changed(untidy(), catch=None), upstream=estimated(range(1, 25), 1995, drift_sd=0.05))
        ),
        lambda: model_of(untidy(), growth_groups=5).without(gears=[0, 1, 2, 3]),
        lambda: steady(model_of(simulated().data), 2.5),  # collapsing, so that the prior against it acts
    ],
)
def test_the_gradient_agrees_with_finite_differences(model):
    model = model()
    target, theta = model.target, 0.7 * np.random.default_rng(3).standard_normal(model.size)
    slopes = [
        (target(theta + step)[0] - target(theta - step)[0]) / 2e-5 for step in 1e-5 * np.eye(model.size)
    ]
    assert target(theta)[1] == pytest.approx(slopes, rel=1e-5, abs=1e-5)


def test_the_gamma_functions_agree_with_scipy():
    alpha, counts = np.meshgrid(np.geomspace(1e-6, 1e5, 23), [0, 0.01, 1, 7.5, 900])
    terms, slopes = log_rising(alpha, counts)
    assert terms == pytest.approx(gammaln(alpha + counts) - gammaln(alpha), abs=2e-7)
    assert slopes == pytest.approx(digamma(alpha + counts) - digamma(alpha), abs=2e-7, rel=1e-9)


@pytest.mark.parametrize(("groups", "tolerance"), [(5, 0.01), (1, 0.025)])
@pytest.mark.parametrize("log_toll", [-1.0, 0.0, 0.7, 1.3])
def test_a_steady_stock_has_the_spr_of_bliccs_equations(groups, tolerance, log_toll):
    """blicc follows each fish's own Linf. Five groups come close to that, and one ignores it."""
    model = steady(model_of(simulated().data, growth_groups=groups, constant_m=True), log_toll)
    ours, gear = centre_of(model), model.reals.prior_mean[at.STOCK_PARAMETERS :]
    width_cm = np.exp(gear[at.CENTRE] + gear[at.WIDTH]) + model.reals.constants[2]
    settings = BliccSettings(priors="fishblicc", gears={"trawl": {"selectivity": "logistic"}})
    other = build_blicc(gather_blicc(simulated().data, settings), None)
    theta = other.prior_mean.copy()
    theta[blicc_at.LINF], theta[blicc_at.LOG_ALPHA], theta[blicc_at.LOG_M_K] = (
        LINF,
        np.log(100),
        np.log(M / K),
    )
    kinds = [parameter.kind for parameter in other.parameters]
    theta[kinds.index("f_k")] = np.log(ours.f[0, -1, 0] / K)
    theta[kinds.index("centre_cm") :][:2] = gear[at.CENTRE], -np.log(width_cm)
    assert pytest.approx(np.exp(model.reals.prior_mean[at.L50])) == L50
    assert ours.spr[0, -1] == pytest.approx(other.quantities(theta[None])["spr"][0], abs=tolerance)


def test_a_steady_stock_stays_where_the_stock_recruit_curve_puts_it():
    draws = centre_of(steady(model_of(simulated().data), 0.3))
    spr, h = draws.spr[0, -1], draws.steepness[0]
    assert draws.depletion[0] == pytest.approx((4 * h * spr - (1 - h)) / (5 * h - 1), rel=1e-3)


def test_each_gear_takes_its_share_of_the_catch():
    draws = centre_of(model_of(with_gears(simulated().data, {"a": -6, "b": 8}, fleets=["a", "b"])))
    caught = draws.f[0, -1] * draws.biomass[0, -1]
    assert sorted(caught / caught.sum()) == pytest.approx([0.5, 0.5], abs=0.02)


def test_projections_reach_msy_at_its_effort_and_the_unfished_stock_at_none():
    model = steady(model_of(simulated().data), 0.8)
    reals, integers = at.pack(model.reals, model.integers)
    about = {"entering": model.reals.entering, "steps": int(model.integers.steps[0]), "last_year": 2019}
    panel = {"theta": np.zeros((1, model.size)), "scale_t": np.ones(1), "luck": np.ones((1, 100))}
    outlook = Outlook(
        about,
        {f"panel_{name}": value for name, value in {**panel, "reals": reals, "integers": integers}.items()},
    )
    draws = outlook.draws
    at_msy, closed = outlook.paths(draws.effort_msy), outlook.paths(0.0)
    assert (at_msy.b_bmsy[0, -1], at_msy.catch_t[0, -1]) == pytest.approx((1.0, draws.msy[0]), rel=1e-3)
    assert closed.b_bmsy[0, -1] * draws.depletion_msy[0] == pytest.approx(1.0, rel=1e-3)
    assert all(outlook.long_run(draws.effort_msy * other)[2, 0] < draws.msy[0] for other in (0.97, 1.03))
    assert outlook.paths(1.0, 0.5 * draws.msy[0]).catch_t[0] == pytest.approx(0.5 * draws.msy[0], rel=1e-3)
    assert outlook.long_run(centre_of(model).effort_target)[0, 0] == pytest.approx(0.4, abs=1e-3)

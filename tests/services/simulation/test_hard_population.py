"""The harder simulator's truth, checked by other routes than those that give it."""

from dataclasses import replace

import numpy as np
import pytest

from ilish_services.simulation.hard._biology import Wander
from ilish_services.simulation.hard._design import Design
from ilish_services.simulation.hard._stock import draw_stock

FAULTS = {
    "plain": (),
    "lorenzen": ("m_by_length", "seasonal", "domed"),
    "ricker": ("m_by_length", "ricker", "autocorrelated", "seasonal", "domed"),
}


@pytest.fixture(scope="module", params=FAULTS)
def stock(request):
    design = Design("several", frozenset(FAULTS[request.param]), "catch", 0.35)
    return draw_stock("A", design, np.random.default_rng(len(request.param)))


def settle(stock, effort):
    return stock.project(np.full(int(80 / stock.world.cohort.life.m), effort))


def test_an_unfished_stock_stays_unfished_and_a_fished_one_returns_to_it(stock):
    world = stock.world
    assert world.fish(world.unfished(), np.zeros(10), None).depletion == pytest.approx(1, rel=1e-9)
    assert settle(stock, 0).depletion[-1] == pytest.approx(1, rel=1e-4)


def test_todays_effort_leads_to_the_stated_spr(stock):
    course, life = settle(stock, 1), stock.world.cohort.life
    spawners = course.depletion[-1]
    assert spawners / life.recruits(spawners) == pytest.approx(stock.spr, rel=1e-4)
    assert stock.spr == pytest.approx(0.35, rel=1e-3)
    assert course.catch_t[-1].sum() == pytest.approx(stock.world.steady(1).catch_t, rel=1e-4)


def test_spr_agrees_with_an_integral_in_continuous_age(stock):
    world, life = stock.world, stock.world.cohort.life
    ages, step = np.linspace(1e-4, 8 / life.m, 20_000, retstep=True)
    scores = np.linspace(-3, 3, 19)
    length = life.linf_cm * (1 + life.linf_cv * scores) * (1 - np.exp(-life.growth_k * ages[:, None]))
    mature = 1 / (1 + np.exp(-np.log(19) * (length - life.l50_cm) / (life.l95_cm - life.l50_cm)))
    f = world.f_today * sum(one.f_share * one.retention(length, life.linf_cm) for one in world.fleets)
    fished, unfished = (
        (np.exp(-(scores**2) / 2 - step * z.cumsum(axis=0)) * mature * length**life.lw_b).sum()
        for z in (life.m_at(length) + f, life.m_at(length))
    )
    assert fished / unfished == pytest.approx(stock.spr, rel=5e-3)


def test_no_steady_effort_yields_more_than_msy_and_it_holds_the_stock_at_bmsy(stock):
    world = stock.world
    courses = {x: settle(stock, x * world.effort_msy) for x in (0.3, 0.7, 0.95, 1, 1.05, 1.5, 3)}
    yields = {x: course.catch_t[-1].sum() for x, course in courses.items()}
    assert max(yields, key=yields.get) == 1
    assert yields[1] == pytest.approx(world.steady(world.effort_msy).catch_t, rel=1e-3)
    assert stock.b_bmsy == pytest.approx(stock.past.depletion[-1] / courses[1].depletion[-1], rel=1e-3)


def test_a_projection_can_go_year_by_year_and_fleet_by_fleet(stock):
    world, efforts = stock.world, np.array([0.5, 2.0, 1.0])
    whole, state = stock.project(efforts, np.random.default_rng(1)), stock.past.end
    rng = np.random.default_rng(1)
    for year, effort in enumerate(efforts):
        step = world.fish(state, np.full((1, len(world.fleets)), effort), rng)
        assert step.catch_t[0] == pytest.approx(whole.catch_t[year])
        state = step.end


def test_the_last_years_effort_is_the_one_that_spr_is_for(stock):
    assert stock.efforts[-1] == pytest.approx(1)


@pytest.mark.parametrize("ricker", [False, True])
def test_steepness_is_recruitment_at_a_fifth_and_only_ricker_bends_down(stock, ricker):
    life = replace(stock.world.cohort.life, steepness=0.9, ricker=ricker)
    assert [life.recruits(0.2), life.recruits(1)] == pytest.approx([0.9, 1])
    assert (life.recruits(0.6) > 1) == ricker


def test_m_falls_with_length_only_under_that_fault(stock):
    life = stock.world.cohort.life
    small, large = life.m_at(life.linf_cm * np.array([0.25, 1]))
    if "m_by_length" in stock.design.faults:
        assert large < life.m < small
        assert 2 <= small / large <= 4
    else:
        assert small == large == life.m


def test_recruit_deviations_have_their_spread_and_memory_and_add_no_fish():
    noise = Wander(0.6, 0.7)
    values = noise.draw(40_000, np.random.default_rng(0))
    found = values.std(), np.corrcoef(values[1:], values[:-1])[0, 1], np.mean(list(map(noise.factor, values)))
    assert found == pytest.approx((0.6, 0.7, 1), rel=0.03)

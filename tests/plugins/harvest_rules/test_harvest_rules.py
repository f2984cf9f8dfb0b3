from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from fished_stocks import fitted, population, with_catch
from helpers import install_entry_point, write
from ilish import Assessment, IlishError, Registry, full_run, judge
from ilish._judging.course import bands_of
from ilish.operating import Gearing, Known, Observed, Population, Rule
from ilish.operating._aged import Aged
from ilish_plugins.harvest_rules import HarvestRules, HarvestRulesSettings
from ilish_plugins.harvest_rules._ices import Chr, Rb, Rfb, pressure, safeguard, trend
from ilish_plugins.harvest_rules._loop import Loop
from ilish_plugins.harvest_rules._rules import Closure, ConstantCatch, ConstantEffort, SprEffort, ramp
from ilish_plugins.harvest_rules._standing import ASSESSORS, assessments_of, status_of_stock
from ilish_plugins.harvest_rules._start import fishery_of, start_of

SMALL = HarvestRulesSettings(replicates=126)
QUIET = HarvestRulesSettings(enforcement_log_sd=0)


def run(data, **settings):
    return full_run(HarvestRules(), data, SMALL.model_copy(update=settings), 1)


@cache
def advised(spr=None, b_bmsy=None, error=0.3):
    return run(with_catch(fitted(spr, b_bmsy, error)))


def quiet_loop(fishery, years=150, known=None):
    loop = Loop(fishery, known or Known(), QUIET, years, 0)
    loop.luck[:] = 1.0
    return loop


class Own(Rule):
    name = "own"

    def __init__(self, advise):
        self._advise = advise

    def advise(self, seen):
        return self._advise(seen)


def test_the_ices_rules_repeat_the_published_plaice_example():
    """From the vignette of cat3advice. The first year is there to set the published trigger and rate."""
    index = np.array([0.3924721 / 1.4, 1.3323659, 1.1327596, 0.8407277, 0.5996326, 1.0284297])
    lengths = np.array([400.0, *[300.0] * 5])
    known = Known(1.0, 2212.27 * index, index, lengths, lc_cm=264, linf_cm=585, growth_k=0.1)
    one = np.ones(1)
    seen = Observed(known, 0, index[None], known.catch[None], 319.1974 * one, one, one, 1742 * one)
    parts = trend(seen.index), pressure(seen.mean_length_cm, known), safeguard(seen.index, known)
    assert np.ravel(parts) == pytest.approx([0.738718, 0.927225, 1], abs=1e-6)
    assert [round(rule.uncapped(seen)[0]) for rule in (Rfb(), Rb(), Chr())] == [1134, 643, 1138]
    assert [rule.advise(seen)[0] for rule in (Rfb(), Rb(), Chr())] == pytest.approx([1219.4] * 3)
    low = replace(seen, index=seen.index / 5)  # under the trigger, the cap no longer holds
    assert Rb().advise(low) == pytest.approx(643.4 * 1.0284297 / 5 / 0.3924721, rel=1e-3)
    assert Rb().advise(replace(seen, year=1)) == 1742
    assert "0.32" in Rfb().unsuited(replace(known, growth_k=0.5))


def test_the_other_formulas_by_hand():
    one = np.ones(1)
    seen = Observed(Known(), 0, one, one, one, 0.2 * one, one, one)
    assert SprEffort().advise(seen) == pytest.approx(1 - 0.0625)
    assert ramp(np.array([0.05, 0.25, 0.6])) == pytest.approx([0, 0.5, 1])
    assert Closure(73, 0.5).advise(seen) == pytest.approx(0.8 * (1 + 0.5 * 0.2 / 0.8))
    assert [ConstantEffort(0.5, 0.2).advise(replace(seen, year=year)) for year in range(4)] == pytest.approx(
        [0.8, 0.6, 0.5, 0.5]
    )


@pytest.mark.parametrize("data", [fitted(0.15), fitted(None, 0.5)], ids=["ages", "biomass"])
def test_without_noise_fmsy_reaches_msy_and_no_fishing_the_unfished_stock(data):
    fishery = fishery_of(start_of(data, status_of_stock(data))[0], 21)
    loop = quiet_loop(fishery)
    at_msy = loop.run(Own(lambda seen: fishery.effort_msy))
    assert at_msy.catch[-1] == pytest.approx(fishery.msy, rel=2e-3)
    assert at_msy.b_bmsy[-1] == pytest.approx(1, rel=2e-3)
    for multiple in (0.85, 1.15):
        assert (
            loop.run(Own(lambda seen, by=multiple: by * fishery.effort_msy)).catch[-1] < at_msy.catch[-1]
        ).all()
    assert loop.run(ConstantEffort(0.0)).depletion[-1] == pytest.approx(1, rel=1e-3)


def test_a_catch_is_taken_unless_it_needs_thrice_the_effort():
    loop = quiet_loop(Aged(population(0.4), {}, 21), 15)
    assert loop.run(ConstantCatch(0.7)).catch == pytest.approx(0.7, rel=2e-3)
    greedy = loop.run(ConstantCatch(10.0))
    assert (greedy.effort == 3).all()
    assert (greedy.catch < 10).all()


def test_the_replicates_have_the_answers_centre_and_spread():
    answers = status_of_stock(fitted(0.3, 0.8, 0.5)).answers
    fishery = Aged(population(0.6), bands_of(answers), 500)
    for question, draws in (("spr", fishery.spr(np.ones(500))), ("b_bmsy", fishery.today.b_bmsy)):
        wanted = [answers[question][name] for name in ("q10", "estimate", "q90")]
        assert np.quantile(draws, [0.1, 0.5, 0.9]) == pytest.approx(wanted, rel=0.02)


def test_fish_that_are_put_back_help_only_if_they_live():
    fishery, ones = Aged(population(0.2), {}, 21), np.ones(21)
    spr, _, caught = fishery.long_run(ones)
    dead = fishery.long_run(ones, Gearing(minimum_size_cm=30))
    assert dead[0] == pytest.approx(spr)
    assert (dead[2] < caught).all()
    for gearing in (Gearing(minimum_size_cm=30, discard_mortality=0), Gearing(mesh={None: 1.3})):
        assert (fishery.spr(ones, gearing) > 1.2 * spr).all()


def test_a_rule_cannot_tell_replicates_apart_until_noisy_data_arrive():
    answers = bands_of(status_of_stock(fitted(0.3, 0.8, 0.8)).answers)
    loop, views = (
        quiet_loop(Aged(population(0.3), answers, 63), 5, Known(index=np.ones(5), catch=np.ones(5))),
        [],
    )
    truth = loop.run(Own(lambda seen: views.append(seen) or 1.0))
    assert [seen.index.shape[1] for seen in views] == [5, 5, 6, 7, 8]
    assert [np.ptp(views[1].spr), np.ptp(views[1].depletion)] == [0, 0]
    assert np.ptp(truth.depletion[0]) > 0.3
    assert np.std(np.log(views[2].catch[:, -1] / truth.catch[0])) == pytest.approx(0.15, abs=0.04)


def test_a_depleted_stock_is_cut_in_steps_and_the_loss_pays_back():
    result = advised(0.12, 0.4)
    found, rules = result.tested, result.tables["rules"]
    assert found.effort_long_run < 0.6
    assert found.effort_next_year == 0.8
    assert 0.75 * 100 < found.catch_t < 0.95 * 100
    assert found.risk <= SMALL.risk < 0.8 < found.risk_today
    assert found.relative_yield > 1.1
    assert found.early_loss > 0.1
    assert 1 < found.years_to_gain < found.years_to_pay_back
    (chosen,) = (row for row in rules if row["chosen"])
    assert chosen["risk"] == pytest.approx(found.risk, abs=1e-4)
    assert {"spr_effort", "hockey_stick", "closure", "mesh", "size_limit", "constant_catch", "rb", "rfb"} <= {
        row["rule"] for row in rules
    }
    assert {row["stress"]: row["risk"] for row in result.tables["stress"]}["half_obeyed"] > found.risk


def test_less_risk_and_wider_odds_each_cost_effort_and_no_cut_is_within_the_noise():
    sure, unsure = advised(0.3, error=0.2).tested, advised(0.3, error=1.2).tested
    assert unsure.effort_long_run < sure.effort_long_run
    assert unsure.worth_of_data > sure.worth_of_data
    assert run(fitted(0.3, error=1.2), risk=0.35).tested.effort_long_run > unsure.effort_long_run
    efforts = {run(fitted(spr), least_change=0.25).tested.effort_long_run for spr in (0.28, 0.33, 0.39)}
    assert all(effort == 1 or effort <= 0.75 for effort in efforts)
    assert advised(0.75).tested.effort_long_run > 1
    assert advised(0.75, 0.8).tested.effort_long_run <= 1  # one answer is not healthy


def test_each_kind_of_data_gets_the_rules_that_it_allows():
    def names(result):
        return {row["rule"] for row in result.tables["rules"]}

    lengths, biomass = run(fitted(0.2)), advised(None, 0.4)
    assert lengths.tested.catch_t is None
    assert names(lengths).isdisjoint({"constant_catch", "rb"})
    assert biomass.tested.catch_t > 0
    assert biomass.tested.effort_long_run < 1
    assert {"constant_catch", "rb", "hockey_stick"} <= names(biomass)
    assert names(biomass).isdisjoint({"mesh", "spr_effort", "rfb"})
    assert "needs a status" in HarvestRules().missing(replace(fitted(0.2), upstream={}), SMALL)[0]
    assert run(fitted(0.2)).to_json()["tables"] == lengths.to_json()["tables"]


def test_a_status_takes_tested_advice_only_while_its_answers_stand():
    test = Assessment("harvest_rules", "none", "fitted", result=advised(0.12, 0.4))
    now = judge("fish", [*assessments_of(fitted(0.12, 0.4)), test]).advice
    assert (now["tested"], now["effort_long_run"]) == (True, test.result.tested.effort_long_run)
    later = judge("fish", [*assessments_of(fitted(0.15, 0.4)), test]).advice
    assert (later["tested"], later["rule"], later["catch_t"]) == (False, "from_answers", None)
    assert later["effort_long_run"] < later["effort_next_year"] == 0.8
    assert later["risk"] <= 0.1
    assert judge("fish", assessments_of(fitted(0.7))).advice["effort_long_run"] == 1
    assert judge("fish", [test]).advice is None


def test_the_what_if_starts_from_the_answer_and_a_depleted_stock_gains_from_a_cut():
    result, method = advised(0.12, 0.4), HarvestRules()
    today = method.what_if(result, {})
    assert today.quantities["spr"].estimate == pytest.approx(
        result.tested.answers["spr"]["estimate"], rel=0.01
    )
    cut = method.what_if(result, {"effort:trawl": 0.5, "effort:gillnet": 0.5})
    path = [row["estimate"] for row in cut.series["relative_yield"]]
    assert path[1] < 0.7 < 1.1 < path[-1]
    assert cut.quantities["relative_yield"].estimate > 1.1
    assert method.what_if(advised(0.75), {"effort:trawl": 0.5}).quantities["relative_yield"].estimate < 1
    with pytest.raises(IlishError, match="no lever 'effort:trall'"):
        method.what_if(result, {"effort:trall": 0.5})


ADDED = """
from ilish import hookimpl
from ilish.operating import Rule

class Half(Rule):
    name = "half"
    def advise(self, seen):
        return 0.5

class Broken(Rule):
    name = "broken"
    def advise(self, seen):
        return float("nan")

@hookimpl
def ilish_rules():
    return [Half(), Broken()]
"""


def test_another_package_adds_rules_and_a_broken_one_costs_only_itself(tmp_path, monkeypatch):
    write(tmp_path / "added_rules.py", ADDED)
    install_entry_point(tmp_path, "added_rules", "added_rules", group="ilish.rules")
    monkeypatch.syspath_prepend(tmp_path)
    result = run(fitted(0.2))
    assert [row["effort_long_run"] for row in result.tables["rules"] if row["rule"] == "half"] == [0.5]
    (warning,) = (check.message for check in result.checks if check.name == "added_rules")
    assert "broken" in warning
    assert "not finite" in warning


def test_every_built_in_method_that_gives_a_status_is_judged_as_it_declares():
    methods = Registry.installed()
    assert {
        name: (one.evidence, one.preference) for name, one in methods.items() if one.evidence != "none"
    } == ASSESSORS


def test_a_population_says_what_it_lacks():
    with pytest.raises(IlishError, match=r"needs m_k.*rate"):
        Population.of({"net": {"f_k": 1, "centre_cm": 9}}, spr=[0.3], linf_cm=40)


def test_a_fast_stock_can_be_overfished_though_its_catch_exceeds_its_biomass():
    data = fitted(None, 0.9, error=0.8)
    slow = data.upstream["jabba"]
    fast = replace(data, upstream={"jabba": slow.extended(draws={"r": 3 * slow.draws["r"]})})
    assert run(fast).tested.risk_today == pytest.approx(run(data).tested.risk_today, abs=0.08)
    assert run(fast).tested.risk_today > 0.2

"""Reference points and gear impacts, each checked by putting the answer back into the model."""

import numpy as np
import pytest

import cases
from ilish_plugins.blicc._inputs import gather
from ilish_plugins.blicc._model import models_for
from length_stocks import caught, stock
from plugins.blicc.stocks import fitted, reviewed

ONE_GEAR = cases.own("blicc", "sim_logistic_mpd")
THREE_GEARS = cases.own("blicc", "sim_three_gears_survey_mpd")


def after(case, **factors):
    """The quantities of each kept draw, once the named parameters are multiplied by these factors."""
    model, draws = models_for(gather(case.data(), case.settings()))[0], reviewed(case).draws
    natural = np.column_stack([draws[item.name] * factors.get(item.name, 1) for item in model.parameters])
    return model.quantities(np.column_stack([natural[:, 0], np.log(natural[:, 1:])]))


def on_fishing_gears(case, kind, factor):
    rows = reviewed(case).tables["gears"]
    return after(case, **{f"{kind}[{row['gear']}]": factor for row in rows if row["catch_share"]})


@pytest.mark.parametrize("case", [ONE_GEAR, THREE_GEARS], ids=lambda case: case.name)
class TestReferencePoints:
    @pytest.mark.parametrize("level", [20, 40])
    def test_fishing_at_the_reference_rate_gives_its_spr(self, case, level):
        draws = reviewed(case).draws
        found = on_fishing_gears(case, "f_k", draws[f"f_k_spr{level}"] / draws["f_k"])
        assert found["spr"] == pytest.approx(level / 100, rel=1e-4)

    def test_f_is_above_f40_when_spr_is_below_40(self, case):
        draws = reviewed(case).draws
        assert np.array_equal(draws["f_f40"] > 1, draws["spr"] < 0.4)

    def test_s40_gives_spr_40(self, case):
        s40 = reviewed(case).draws["s40"]
        exists = np.isfinite(s40)
        assert exists.mean() > 0.8
        found = on_fishing_gears(case, "centre_cm", np.where(exists, s40, 1))
        assert found["spr"][exists] == pytest.approx(0.4, rel=1e-4)

    def test_no_size_yields_more_than_smy(self, case):
        draws = reviewed(case).draws
        assert on_fishing_gears(case, "centre_cm", draws["smy"])["ypr"] == pytest.approx(draws["ypr_smy"])
        for scale in np.linspace(0.5, 2.5, 11):
            assert np.all(on_fishing_gears(case, "centre_cm", scale)["ypr"] < 1.001 * draws["ypr_smy"])


def test_a_gears_impact_is_the_change_when_it_stops():
    result = reviewed(THREE_GEARS)
    impacts = {row["gear_closed"]: row for row in result.tables["gear_impact"]}
    yields = {row["gear"]: row["ypr_g"] for row in result.tables["gears"]}
    assert impacts.keys() == {"bagnet", "gillnet"}
    assert yields["survey"] == 0
    for closed, other in (("bagnet", "gillnet"), ("gillnet", "bagnet")):
        change = after(THREE_GEARS, **{f"f_k[{closed}]": 1e-12})["spr"] - result.draws["spr"]
        assert impacts[closed]["spr_change"] == pytest.approx(np.median(change), rel=2e-3)
        assert impacts[closed][f"ypr_change_g[{closed}]"] == pytest.approx(-yields[closed])
        assert impacts[closed][f"ypr_change_g[{other}]"] > 0


def test_pooling_weighs_both_forms_of_mortality_equally():
    data = stock(caught())
    pooled = fitted(data, pool_mortality_models=True, m_ref_length_cm=15)
    alone = [fitted(data).quantities["spr"], fitted(data, m_ref_length_cm=15).quantities["spr"]]
    assert abs(alone[0].mean - alone[1].mean) > 0.05
    assert pooled.quantities["spr"].mean == pytest.approx((alone[0].mean + alone[1].mean) / 2, abs=0.01)
    models = {row["model"]: row["spr"] for row in pooled.tables["models"]}
    assert models == pytest.approx(
        {"constant M": alone[0].median, "length-inverse M": alone[1].median}, abs=0.015
    )

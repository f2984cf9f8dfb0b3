"""What a fit hands to the platform."""

import json

import altair
import pytest

import cases
from length_stocks import caught, stock
from plugins.blicc.stocks import fitted, reviewed


def test_the_seed_alone_decides_the_answer():
    first, again, other = (
        fitted(stock(rows), seed) for rows, seed in ((caught(), 1), (caught().reverse(), 1), (caught(), 2))
    )
    assert first.to_json() == again.to_json()
    assert first.quantities["spr"] != other.quantities["spr"]


@pytest.mark.parametrize("f_k", [0.5, 1.5, 4.0])
def test_the_true_fishing_mortality_is_recovered(f_k):
    found = fitted(stock(caught(5000, f_k)), linf_sd_cm=1).quantities["f_k"]
    assert found.q025 < f_k < found.q975
    assert found.q975 - found.q025 < 0.8 + 0.4 * f_k


def test_the_finding_uses_the_stocks_own_thresholds():
    result = fitted(stock(caught()), spr_limit=0.3, spr_target=0.9)
    assert result.finding.p_below_limit == result.quantities["p_spr_below_30"].estimate
    assert (result.finding.target, result.finding.last_year) == (0.9, 2024)


def test_charts_are_valid_vega_lite():
    charts = reviewed(cases.own("blicc", "sim_three_gears_survey_mpd")).to_json()["charts"]
    assert len({chart["title"] for chart in charts}) == 12
    for chart in charts:
        spec = json.loads(json.dumps(chart["spec"], allow_nan=False))
        assert spec["data"]["values"]
        altair.LayerChart.validate(spec)

"""Each check, shown both to pass and to fire."""

from datetime import date

import numpy as np
import pytest

from length_stocks import check, lengths, verdict
from plugins.lbspr.steady import EXACT, catch, fish, fitted

DOMED = (1.5, 45, 15)


def jagged(swing, **columns):
    counts = catch()["count"].to_numpy()
    return lengths(counts * (1 + swing * (-1) ** np.arange(len(counts))), 0, raised=False, **columns)


def test_a_sound_fit_passes_every_check():
    result = fitted(fish(catch(0.3)), linf_log_sd=0.02)
    assert {found.verdict for found in result.checks} == {"pass"}


@pytest.mark.parametrize(("swing", "expected"), [(0.1, "pass"), (0.35, "lower"), (0.8, "fail")])
def test_fish_in_the_wrong_bins(swing, expected):
    assert verdict(fitted(fish(jagged(swing))), "fit_to_data") == expected


def test_a_poor_earlier_year_is_named_and_costs_no_grade():
    result = fitted(fish(jagged(0.8, date=date(2020, 1, 1)), catch()))
    assert (verdict(result, "years"), result.failures) == ("warn", [])
    assert [bool(row["doubts"]) for row in result.tables["years"]] == [True, False]


@pytest.mark.parametrize(("linf_cm", "expected"), [(100, None), (88, "warn"), (75, "lower"), (68, "fail")])
def test_fish_longer_than_the_model_allows(linf_cm, expected):
    assert verdict(fitted(fish(catch(0.3), linf_cm=linf_cm)), "oversize_fish") == expected


def test_too_low_a_linf_puts_f_at_its_bound():
    result = fitted(fish(catch(0.3), linf_cm=80))
    assert (verdict(result, "no_fishing"), verdict(result, "convergence")) == ("lower", "warn")
    assert result.tables["years"][0]["spr_sampling_sd"] is None


@pytest.mark.parametrize(("f_m", "expected"), [(4.5, None), (5.5, "lower")])
def test_very_heavy_fishing(f_m, expected):
    assert verdict(fitted(fish(catch(f_m))), "high_f_m") == expected


@pytest.mark.parametrize(("sl50", "expected"), [(82, None), (88, "lower")])
def test_a_gear_that_selects_near_linf(sl50, expected):
    assert verdict(fitted(fish(catch(shape=(1.5, sl50)))), "late_selection") == expected


def test_an_interval_across_both_thresholds_lowers_the_grade():
    assert verdict(fitted(fish(), linf_log_sd=0.1), "precision") == "lower"
    assert verdict(fitted(fish(), **EXACT), "precision") == "pass"


@pytest.mark.parametrize(("bin_cm", "expected"), [(5, None), (8, "warn"), (12, "lower")])
def test_coarse_bins(bin_cm, expected):
    assert verdict(fitted(fish(catch(bin_cm=bin_cm))), "coarse_bins") == expected


def test_the_r_tools_rule_and_an_odd_m_k_lower_the_grade():
    result = fitted(fish(m_k=4.5), bin_rule="lbspr")
    assert (verdict(result, "bin_rule"), verdict(result, "unusual_m_k")) == ("lower", "lower")


class TestGears:
    def test_a_gillnet_is_doubted_until_it_is_vouched_for(self):
        data = fish(catch(gear="gillnet"))
        assert verdict(fitted(data), "selectivity") == "lower"
        assert verdict(fitted(data, flat_topped_gears=["gillnet"]), "selectivity") == "pass"

    @pytest.mark.parametrize(
        ("shape", "expected"), [((1.5, 30), "pass"), ((1.5, 60), "pass"), (DOMED, "lower")]
    )
    def test_a_survey_shows_whether_large_fish_escape(self, shape, expected):
        data = fish(catch(0.3, shape=shape), catch(0.3, gear="research"), surveys=["research"])
        result = fitted(data)
        assert verdict(result, "selectivity") == expected
        assert "research" in check(result, "survey_left_out").message

    def test_summed_gears_lower_the_grade_unless_raised_to_the_catch(self):
        for raised, expected in ((False, "lower"), (True, None)):
            data = fish(catch(raised=raised), catch(gear="seine", raised=raised))
            assert verdict(fitted(data), "pooled_gears") == expected

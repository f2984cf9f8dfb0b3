"""The rules for real data, and the checks that need no fit."""

import numpy as np
import pytest

from ilish import StockData
from length_stocks import caught, check, lengths, stock, verdict
from plugins.blicc.stocks import prepared, refusal

HUMP = [3, 21, 64, 90, 77, 58, 41, 29, 17, 11, 5, 2, 1]  # 419 fish, from 10 to 36 cm


def test_tidy_data_raise_no_warning():
    inputs = prepared(stock(lengths(HUMP)))
    assert {found.name: found.verdict for found in inputs.checks} == dict.fromkeys(
        ["sample_size", "size_range", "selectivity"], "pass"
    )


class TestBins:
    def test_the_grid_runs_from_an_empty_bin_to_past_130_percent_of_linf(self):
        inputs = prepared(stock(lengths(HUMP)))
        assert inputs.grid.edges_cm[[0, -1]].tolist() == [8, 64]
        assert inputs.counts[0, :15].tolist() == [0, *HUMP, 0]

    @pytest.mark.parametrize(("given", "used"), [(0.25, 1.0), (0.3, 1.2), (1.0, 1.0)])
    def test_fine_bins_are_merged_up_to_a_fiftieth_of_linf(self, given, used):
        inputs = prepared(stock(caught(bin_cm=given)))
        assert inputs.grid.bin_cm == pytest.approx(used)
        assert inputs.counts.sum() == 2000
        assert verdict(inputs, "bins") == (None if given == used else "pass")

    def test_samples_in_different_widths_add_up_in_the_wider(self):
        inputs = prepared(stock(lengths(HUMP), lengths([1, 2, 4], 11, 1.0)))
        assert inputs.counts[0, :4].tolist() == [0, 3 + 1, 21 + 2 + 4, 64]

    def test_bins_that_do_not_nest_are_refused(self):
        assert "do not fit one grid" in refusal(stock(lengths(HUMP), lengths(HUMP, 10.7)))

    def test_a_stated_range_is_kept_and_says_what_it_cuts(self):
        inputs = prepared(stock(lengths(HUMP)), length_range_cm=(12, 32))
        assert inputs.counts[0].tolist() == [*HUMP[1:10], 5 + 2 + 1]
        assert "leaves out 3 smaller fish, and counts 3 larger" in check(inputs, "length_range").message


class TestRaisedCounts:
    @pytest.mark.parametrize(("factor", "flag"), [(7.3, None), (10, None), (10, True)])
    def test_they_weigh_as_a_thousand_fish_and_keep_their_shape(self, factor, flag):
        inputs = prepared(stock(lengths(np.multiply(HUMP, factor), raised=flag)))
        assert inputs.counts[0, 1:14] == pytest.approx(np.multiply(HUMP, 1000 / 419))
        assert verdict(inputs, "raised_counts") == "warn"

    def test_a_huge_total_counts_as_raised(self):
        assert prepared(stock(caught(200_001))).counts.sum() == pytest.approx(1000)
        assert prepared(stock(caught(200_000))).counts.sum() == 200_000

    def test_the_column_overrules_the_guess(self):
        assert prepared(stock(lengths(np.multiply(HUMP, 10), raised=False))).counts.sum() == 4190
        assert prepared(stock(caught(raised=True))).counts.sum() == pytest.approx(1000)

    def test_a_small_total_is_never_scaled_up(self):
        assert prepared(stock(lengths(HUMP, raised=True))).counts.sum() == 419

    def test_catch_shares_are_taken_before_the_cap(self):
        inputs = prepared(stock(caught(9000, gear="a", raised=True), caught(1000, gear="b")))
        assert [gear.catch_share for gear in inputs.gears] == pytest.approx([0.9, 0.1])


class TestImpossibleLengths:
    def test_a_stray_giant_is_named_and_left_out(self):
        inputs = prepared(stock(lengths(HUMP), lengths([1], 320)))
        assert inputs.counts.sum() == 419
        assert "320 cm on 2024-01-15" in check(inputs, "impossible_lengths").message

    def test_a_large_but_possible_fish_stays(self):
        inputs = prepared(stock(lengths(HUMP), lengths([1], 74)))
        assert inputs.counts.sum() == 420
        assert (verdict(inputs, "impossible_lengths"), verdict(inputs, "size_range")) == (None, "warn")

    def test_millimetres_are_refused(self):
        assert "Check the unit" in refusal(stock(lengths(HUMP, 100, 20)))

    def test_mixed_length_types_are_refused(self):
        fork, total = (lengths(HUMP, length_type=name) for name in ("fork", "total"))
        assert "mix fork and total" in refusal(stock(fork, total))
        assert "Load the relation" in refusal(stock(fork, length_type="total"))


class TestLifeHistory:
    def test_a_missing_linf_comes_from_the_largest_possible_fish(self):
        inputs = prepared(stock(lengths(HUMP), lengths([1], 320), linf_cm=None))
        assert inputs.biology.linf_cm == pytest.approx(35 / 0.95)
        assert inputs.biology.linf_sd_cm == pytest.approx(0.1 * 35 / 0.95)
        assert verdict(inputs, "linf_source") == "lower"

    def test_rules_of_thumb_fill_the_rest_and_are_named(self):
        shared = prepared(stock(lengths(HUMP), m_k=None)).biology
        assert (shared.m_k, shared.m_k_log_sd) == pytest.approx((3 * 22 / 28 / 1.55, 0.6))
        inputs = prepared(stock(lengths(HUMP), m_k=None, l50_cm=None), priors="fishblicc")
        assert (inputs.biology.l50_cm, inputs.biology.m_k) == pytest.approx((33, 3 * 17 / 33))
        assert "l50_cm and m_k" in check(inputs, "life_history").message

    def test_m_over_k_comes_before_the_rule_of_thumb(self):
        assert prepared(stock(lengths(HUMP), m_k=None, m=0.6, growth_k=0.3)).biology.m_k == 2

    @pytest.mark.parametrize("biology", [{"l50_cm": 50}, {"linf_cm": None, "l50_cm": 40}])
    def test_contradictions_are_refused(self, biology):
        assert "is not" in refusal(stock(lengths(HUMP), **biology))

    def test_an_l95_below_fishbliccs_default_l50_is_refused(self):
        assert "is not" in refusal(stock(lengths(HUMP), l50_cm=None, l95_cm=30), priors="fishblicc")

    @pytest.mark.parametrize(("max_age", "expected"), [(0.9, "lower"), (1.0, None)])
    def test_short_life(self, max_age, expected):
        assert verdict(prepared(stock(lengths(HUMP), max_age=max_age)), "short_life") == expected

    @pytest.mark.parametrize(("l50_cm", "expected"), [(35, "pass"), (35.1, "fail")])
    def test_a_sample_with_no_adults_fails(self, l50_cm, expected):
        assert verdict(prepared(stock(lengths(HUMP), l50_cm=l50_cm)), "size_range") == expected


class TestSampleSize:
    @pytest.mark.parametrize(("fish", "expected"), [(50, "lower"), (199, "lower"), (200, "pass")])
    def test_few_fish_lower_the_grade(self, fish, expected):
        assert verdict(prepared(stock(caught(fish))), "sample_size") == expected

    def test_too_little_is_refused(self):
        assert "No fish" in refusal(StockData("fish"))
        assert "Only 49 fish" in refusal(stock(caught(49)))
        assert "only 3 length bins" in refusal(stock(lengths([100, 201, 100])))


class TestGears:
    PAIR = (lengths(HUMP), lengths(HUMP, gear="seine"))

    def test_several_gears_default_to_guessed_shares(self):
        inputs = prepared(stock(*self.PAIR))
        assert [gear.catch_share for gear in inputs.gears] == [0.5, 0.5]
        assert verdict(inputs, "catch_shares") == "lower"

    def test_stated_shares_are_rescaled(self):
        gears = {"seine": {"catch_share": 30}, "trawl": {"catch_share": 10, "selectivity": "logistic"}}
        inputs = prepared(stock(*self.PAIR), gears=gears)
        assert [gear.catch_share for gear in inputs.gears] == [0.75, 0.25]
        assert (verdict(inputs, "selectivity"), verdict(inputs, "catch_shares")) == ("pass", None)

    def test_a_gillnet_is_doubted_only_while_its_curve_is_assumed(self):
        data = stock(lengths(HUMP, gear="gillnet"))
        assert verdict(prepared(data), "selectivity") == "lower"
        assert (
            verdict(prepared(data, gears={"gillnet": {"selectivity": "logistic"}}), "selectivity") == "pass"
        )

    def test_a_gear_flagged_as_a_survey_has_no_catch(self):
        assert [gear.catch_share for gear in prepared(stock(*self.PAIR, surveys=["trawl"])).gears] == [1, 0]

    def test_a_lone_survey_is_fitted_at_a_lower_grade(self):
        inputs = prepared(stock(lengths(HUMP), surveys=["trawl"]))
        assert (inputs.gears[0].catch_share, verdict(inputs, "survey_only")) == (1, "lower")

    def test_a_name_alone_does_not_make_a_survey(self):
        inputs = prepared(stock(lengths(HUMP), lengths(HUMP, gear="survey")))
        assert (inputs.gears[0].catch_share, verdict(inputs, "survey_gear")) == (0.5, "lower")

    def test_a_gear_with_a_catch_but_no_sample_lowers_the_grade(self):
        gears = {"seine": {"catch_share": 1}, "trawl": {"catch_share": 1}}
        assert verdict(prepared(stock(lengths(HUMP)), gears=gears), "unsampled_gear") == "lower"

    @pytest.mark.parametrize(
        ("gears", "words"),
        [
            ({"trawls": {"catch_share": 1}}, "Did you mean 'trawl'"),
            ({"trawl": {"catch_share": 1}}, "Give all or none"),
            ({"trawl": {"catch_share": 0}, "seine": {"catch_share": 0}}, "Every gear is a survey"),
        ],
    )
    def test_unusable_settings_are_refused(self, gears, words):
        assert words in refusal(stock(*self.PAIR), gears=gears)

"""Restructuring and the score of one curve, against worked values and a plain transcription of the rules."""

import math
from datetime import date

import numpy as np
import polars as pl
import pytest

from cohorts import estimates, monthly, sample, stock
from ilish.biology import growth
from ilish_plugins.elefan import Elefan, ElefanSettings
from ilish_plugins.elefan._inputs import gather, time_of_year
from ilish_plugins.elefan._restructure import restructure


def fixed(linf, growth_k, t_anchor, amplitude=0.0, t_summer=0.0, **settings):
    ranges = {"linf_range_cm": linf, "growth_k_range": growth_k, "t_anchor_range": t_anchor}
    ranges |= {"amplitude_range": amplitude, "t_summer_range": t_summer}
    return ElefanSettings(seasonal=True, **{name: (end, end) for name, end in ranges.items()}, **settings)


def plain_esp(inputs, linf, growth_k, t_anchor, amplitude, t_summer, max_age):
    total, oldest = 0.0, max_age or math.ceil(-math.log(0.05) / growth_k)
    for time, scores in zip(inputs.seasons, inputs.scores.values, strict=True):
        hits = {}
        for birth in t_anchor + np.arange(-70, 2):
            age = growth.seasonal_age(time, birth, amplitude, t_summer)
            hit = (growth.length_at_age_cm(age, linf, growth_k) - inputs.grid.low_cm) // inputs.grid.bin_cm
            if not (0 < time - birth <= oldest and 0 <= hit < len(scores)):
                continue
            first = last = hit = int(hit)
            if scores[hit] <= 0:
                total += scores[hit]
                continue
            while scores[first - 1] > 0:
                first -= 1
            while scores[last + 1] > 0:
                last += 1
            hits[first] = scores[first : last + 1].max() if first in hits else scores[hit]
        total += sum(hits.values())
    return total


def test_the_worked_sample():
    scores = restructure(np.array([[0, 2, 9, 20, 8, 3, 0, 5, 11, 4, 1, 0.0]]), 5)
    worked = [0, -0.6436, 0.0631, 1.3240, -0.0225, -0.5573, 0, 0.0305, 0.7782, -0.0331, 0, 0]
    assert scores.values[0] == pytest.approx(worked, abs=5e-5)
    assert scores.asp == pytest.approx(2.1022, abs=5e-5)


def test_a_lone_bin_scores_nothing_and_peaks_never_join_across_samples():
    scores = restructure(np.array([[0, 7, 0], [1, 1, 9], [9, 1, 1.0]]), 3)
    assert not scores.values[0].any()
    assert scores.peaks[1, 2] + 1 == scores.peaks[2, 0]


@pytest.mark.parametrize("max_age", [None, 2.5])
def test_the_kernel_follows_the_rules(max_age):
    data, rng = stock(monthly(months=6), max_age=max_age), np.random.default_rng(0)
    for linf, log_k, *times in rng.uniform([35, -2.9, 0, 0, 0], [75, 1, 1, 1.5, 1], (12, 5)):
        curve = (linf, math.exp(log_k), *times)
        found = Elefan().fit(data, fixed(*curve), 0).quantities["esp"].estimate
        assert found == pytest.approx(plain_esp(gather(data, fixed(*curve)), *curve, max_age), abs=1e-9)


def test_empty_bins_and_samples_change_nothing():
    """The R tool drops all negative scores when the very first bin is a mode."""
    lengths = pl.concat([sample([90, 3], [2.0, 3.0]), monthly()])
    padded = pl.concat([sample([0, 0], [0.0, 80.0]), sample([0], date=date(2023, 3, 1)), lengths])
    bare, found = (Elefan().fit(stock(rows), fixed(58, 0.2, 0.4), 0) for rows in (lengths, padded))
    assert estimates(found) == estimates(bare)
    assert any("2023-03-01 hold no fish" in check.message for check in found.checks)
    assert estimates(bare)["rn"] < estimates(Elefan().fit(stock(lengths), fixed(58, 0.9, 0.4), 0))["rn"]


def test_dates_become_shares_of_their_own_year():
    assert [time_of_year(date(year, 12, 31)) for year in (2023, 2024)] == [364 / 365, 365 / 366]


@pytest.mark.parametrize(
    ("linf", "growth_k", "phi"), [(57.84, 0.94, 3.498), (190.67, 0.18, 3.816), (166.63, 0.16, 3.648)]
)
def test_the_papers_growth_performance_and_anchor(linf, growth_k, phi):
    result = Elefan().fit(stock(monthly(months=2)), fixed(linf, growth_k, 0.4), 0)
    assert result.quantities["phi_prime"].estimate == pytest.approx(phi, abs=5e-4)
    assert result.tables["search"][2]["day"] in ("26 May", "27 May")

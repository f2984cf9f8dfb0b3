"""How raised and apportioned catches join the loaded ones, and how their error is carried."""

from dataclasses import replace

import polars as pl
import pytest

from catch_stocks import catches, checks, data
from ilish import Check, IlishError, full_run
from ilish.fishery import CatchSettings, annual_catch, indices
from mixed_catches import estimated
from toys import CatchSum


def series(upstream, loaded=None, **settings):
    own = data() if loaded is None else data(catch=loaded)
    found = annual_catch(replace(own, upstream=upstream), CatchSettings(**settings))
    return dict(zip(found.years.tolist(), found.catch_t.tolist(), strict=True)), checks(found)


def test_loaded_totals_win_and_an_estimate_fills_the_other_years():
    upstream, loaded = estimated([11, 12, 13], 2001), catches([10, 10])
    assert series(upstream)[0] == {2001: 11, 2002: 12, 2003: 13}
    assert series(upstream, loaded)[0] == {2000: 10, 2001: 10, 2002: 12, 2003: 13}
    assert series(upstream, loaded, estimated_catch="never")[0] == {2000: 10, 2001: 10}
    assert series(upstream, loaded, estimated_catch="add")[0] == {2001: 21}


def test_an_estimate_that_disagrees_or_stands_apart_does_not_extend_the_totals():
    found, said = series(estimated([30, 30], 2001), catches([10, 10]))
    assert found == {2000: 10, 2001: 10}
    assert "3 times the loaded catch" in said["catch_not_extended"].message
    assert series(estimated([10], 2005), catches([10, 10]))[0] == {2000: 10, 2001: 10}
    with pytest.raises(IlishError, match="No year has both"):
        series(estimated([10], 2005), catches([10, 10]), estimated_catch="add")


def test_a_mostly_assumed_share_is_refused_or_left_off():
    upstream = estimated(
        [5] * 6, 2000, "apportion", assumed=range(2000, 2003), imputed_share=1, with_loaded=True
    )
    with pytest.raises(IlishError, match=r"2000-2002 .* only assumed"):
        series(upstream)
    assert list(series(upstream, first_year=2002)[0]) == [2002, 2003, 2004, 2005]
    assert series(upstream, assumed_shares=True)[1]["catch_estimated"].lowers_grade
    assert list(series(upstream, catches([5], 2005))[0]) == [2003, 2004, 2005]


def test_a_concern_of_the_estimate_is_one_of_the_catch():
    concern = Check(name="fleet_changes", verdict="warn", message="A gear is absent.", lowers_grade=True)
    upstream = {"raising": estimated([5, 6], 2000)["raising"].extended(checks=[concern])}
    assert series(upstream)[1]["raising_fleet_changes"].lowers_grade
    assert "raising_fleet_changes" not in series(upstream, catches([5, 6]))[1]


def test_an_estimate_that_failed_is_named():
    with pytest.raises(IlishError, match="That of raising is not used: Too little"):
        annual_catch(replace(data(), withheld={"raising": "Too little was sampled."}), CatchSettings())


def test_the_error_of_the_catch_reaches_a_method_that_takes_it_as_known():
    def total(own, **settings):
        return full_run(CatchSum(), own, CatchSettings(**settings), 0).quantities["total"]

    raised = replace(data(), upstream=estimated([10] * 5, 2000, log_sd=0.3))
    assert total(raised).estimate == 50
    assert total(raised).q90 == pytest.approx(50 * 2.718 ** (1.28 * 0.3), rel=0.06)
    assert total(raised, catch_draws=0) == total(data(catch=catches([10] * 5)))


def test_a_year_that_lacks_the_best_months_does_not_lower_a_monthly_index():
    rows = [
        {"stock": "Fish", "index": "nets", "year": year, "month": month, "value": level * season, "cv": 0.2}
        for year, level in ((2000, 1.0), (2001, 2.0), (2002, 1.0))
        for month, season in ((1, 1.0), (7, 5.0))
        if (year, month) != (2002, 7)
    ]
    value = indices(data(index=pl.DataFrame(rows)))["value"]
    assert (value / value[0]).to_list() == pytest.approx([1, 2, 1], rel=1e-3)

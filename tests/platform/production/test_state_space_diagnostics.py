"""The diagnostics, against hand calculations."""

import numpy as np
import pytest

from ilish.production import Index
from ilish.production._residuals import conflict_checks, outlier_limit, rmse_percent, runs_test
from ilish.production._retrospective import Peel, hindcast_checks, hindcast_table, mohns_rho, rho_check


def index(name, values, log_sd=0.0):
    return Index(name, np.arange(len(values)) + 2001, np.array(values, float), np.full(len(values), log_sd))


@pytest.mark.parametrize(
    ("signs", "p"),
    [
        ("+++++-----", 0.003645),  # R = 2, E = 6, V = 50 * 40 / 900, z = -2.683
        ("+-+-+-+-+-", 0.996355),
        ("++++", 0.0),
        ("+-", 0.5),
    ],
)
def test_the_runs_test(signs, p):
    assert runs_test(np.array([0.1 if sign == "+" else -0.1 for sign in signs])) == pytest.approx(p, abs=1e-6)


def test_a_wild_step_does_not_widen_the_outlier_limit():
    assert outlier_limit(np.array([0, 0.1, 0, 0.1, 0, 0.1, 3])) == pytest.approx(3 * 0.1 / 1.128)


def test_rmse_counts_parameters_as_jabba_does():
    assert rmse_percent({"a": np.full(8, 0.1), "b": np.full(5, 0.2)}) == pytest.approx(
        100 * (0.28 / 4) ** 0.5
    )
    assert rmse_percent({"a": np.full(7, 0.1)}) is None


def test_indices_conflict_when_their_ratio_trends_beyond_their_errors():
    falling, steady = [10, 9, 8.2, 7, 6.4, 5], [3, 3.1, 2.9, 3, 3.1, 3]
    (found,) = conflict_checks([index("trawl", falling), index("survey", steady)])
    assert found.lowers_grade
    assert "'survey' rises 2.0-fold against 'trawl'" in found.message
    assert conflict_checks([index("a", falling, 0.4), index("b", steady)])[0].verdict == "pass"
    assert conflict_checks([index("a", falling), index("b", np.multiply(falling, 7))])[0].verdict == "pass"
    assert conflict_checks([index("a", falling[:3]), index("b", steady)]) == []


def test_mohns_rho_is_judged_by_the_stocks_life():
    rows = [
        {"biomass": 0.1, "f": f, "b_bmsy": b, "f_fmsy": 0, "msy": 0} for f, b in ((None, 0.2), (-0.1, 0.3))
    ]
    rho = mohns_rho(rows)
    assert (rho["b_bmsy"], rho["f"]) == pytest.approx((0.25, -0.1))
    assert rho_check(rho, 2, short_lived=False).lowers_grade
    assert rho_check(rho, 2, short_lived=True).verdict == "pass"


def test_mase_compares_each_prediction_with_the_value_before():
    peels = [Peel(2003, {}, 1.0, {"a": np.exp(0.15)}), Peel(2002, {}, 1.0, {"a": np.exp(0.3), "b": 1.0})]
    table = hindcast_table([index("a", np.exp([0, 0, 0.2, 0.25])), index("b", [1, 1, 2])], peels)
    # Both miss by 0.1. No change misses by 0.2 and 0.05, or by 0.2 and 0.1 when floored.
    assert table == [pytest.approx({"index": "a", "predictions": 2, "mase": 0.8, "mase_adjusted": 2 / 3})]
    assert hindcast_checks(table)[0].verdict == "pass"
    assert hindcast_checks([table[0] | {"mase": 1.0}])[0].verdict == "warn"

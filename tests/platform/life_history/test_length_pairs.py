import numpy as np
import polars as pl
import pytest

from ilish import TABLES, LifeHistory, StockData
from ilish.life_history import resolve


def pairs(count=200, longest_cm=6.0):
    rng = np.random.default_rng(0)
    carapace_cm = rng.uniform(2, longest_cm, count)
    measured = np.array([carapace_cm, 2 + 3.5 * carapace_cm]) * np.exp(rng.normal(0, 0.02, (2, count)))
    rows = pl.DataFrame({"stock": "shrimp", "carapace_cm": measured[0], "total_cm": measured[1]})
    return pl.concat([TABLES["length_pairs"].empty(), rows], how="diagonal")


def life(rows, loaded_type="total", wanted="carapace", linf_cm=23.0, **tables):
    data = StockData(
        "shrimp", {"length_pairs": rows, **tables}, LifeHistory(linf_cm=linf_cm, length_type=loaded_type)
    )
    return resolve(data, length_type=wanted).require("linf_cm")


def test_pairs_convert_in_both_directions_and_are_shown():
    there = life(pairs())
    assert there["linf_cm"] == pytest.approx(6, rel=0.01)
    assert life(pairs(), "carapace", "total", there["linf_cm"])["linf_cm"] == pytest.approx(23)
    (row,) = there.tables()["length_pairs"]
    assert (row["a"], row["b"], row["pairs"]) == pytest.approx((2, 3.5, 200), abs=0.15)
    assert "by 200 pairs" in there.rows()[0]["source"]
    assert not there.checks()


def test_entry_errors_are_left_out_and_named():
    slipped = pairs().with_columns(pl.col("total_cm") * pl.when(pl.int_range(200) < 20).then(10).otherwise(1))
    found = life(slipped)
    assert found["linf_cm"] == pytest.approx(6, rel=0.01)
    assert found.checks()[0].message.startswith("20 pairs of carapace and total")


def test_a_loaded_relation_wins():
    relation = pl.DataFrame({"from_type": "total", "to_type": "carapace", "a": 0.0, "b": 0.2})
    found = life(pairs(), length_relations=relation)
    assert found["linf_cm"] == pytest.approx(4.6)
    assert "length_pairs" not in found.tables()


@pytest.mark.parametrize(
    "rows",
    [
        pairs(9),
        pairs(longest_cm=2.1),
        pairs().with_columns(pl.col("total_cm").reverse()),
        pairs().with_columns(total_cm=9.0),
    ],
)
def test_pairs_that_give_no_line_say_so(rows):
    (check,) = life(rows).checks()
    assert check.verdict == "fail"
    assert "give no line" in check.message

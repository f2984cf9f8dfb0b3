"""A few odd rows do not silence a stock."""

import numpy as np
import polars as pl
import pytest

from ilish import IlishError, LifeHistory
from ilish.lengths import LengthSettings, even_grid, select
from length_stocks import lengths

BULK = lengths([100] * 6, 10, 5)  # 10 to 40 cm


def filled(*samples):
    rows = pl.concat(samples)
    grid, checks = even_grid(rows)
    counts = grid.counts(rows)
    assert counts.sum() == pytest.approx(rows["count"].sum())
    return {edge: round(count, 6) for edge, count in zip(grid.edges_cm, counts, strict=True) if count}, checks


def test_a_few_fish_off_the_grid_are_shared_by_overlap():
    counts, (check,) = filled(BULK, lengths([10], 17, 5))
    assert (counts[15], counts[20], counts[25]) == (106, 104, 100)
    assert (check.verdict, "10 of 610 fish are in bins off the grid of 5 cm" in check.message) == (
        "warn",
        True,
    )


def test_one_wide_bin_neither_refuses_the_stock_nor_coarsens_it():
    counts, _ = filled(lengths([100] * 6, 45, 9), lengths([10], 15, 30))
    assert [counts[edge] for edge in (9, 18, 27, 36, 45)] == [1, 3, 3, 3, 100]
    assert filled(BULK, lengths([4], 0, 20))[0][15] == 101


def test_a_wide_last_bin_makes_no_giants():
    counts, _ = filled(BULK, lengths([4], 40, 60))
    assert max(counts.items()) == (40, 4)


def test_bins_that_nest_in_a_slightly_wider_grid_are_merged_and_not_split():
    counts, (check,) = filled(lengths([100] * 6, 10, 1), lengths([3], 16, 2))
    assert (counts, check.name) == ({10: 200, 12: 200, 14: 200, 16: 3}, "bins")


def test_many_fish_off_the_grid_are_still_refused():
    with pytest.raises(IlishError, match="do not fit one grid"):
        even_grid(pl.concat([BULK, lengths([40], 17, 5)]))


def test_a_few_fish_of_another_type_are_set_aside():
    def selected(others):
        rows = pl.concat([lengths([100] * 6, length_type="total"), lengths([others], length_type="fork")])
        return select(rows, LifeHistory(length_type="total"), LengthSettings())

    samples = selected(20)
    assert (np.sum(samples.rows["count"].to_numpy()), samples.checks[0].name) == (600, "odd_length_types")
    with pytest.raises(IlishError, match="mix fork and total"):
        selected(40)

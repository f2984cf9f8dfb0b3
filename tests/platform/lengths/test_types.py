"""Samples in several types of length."""

from dataclasses import replace

import polars as pl
import pytest

import cases
from ilish import IlishError
from ilish.lengths import LengthSettings, even_grid, looks_raised, with_life_history
from length_stocks import lengths, stock, verdict

TOTAL = lengths([100, 200, 200, 100], 10, 2, length_type="total")
CARAPACE = lengths([40, 80], 3, 0.5, length_type="carapace")


def related(a):
    row = {"stock": "fish", "from_type": "carapace", "to_type": "total", "a": a, "b": 3.0}
    data = stock(TOTAL, CARAPACE)
    return replace(
        data, tables={**data.tables, "length_relations": cases.table("length_relations", pl.DataFrame([row]))}
    )


def test_a_relation_brings_the_rarer_type_to_the_usual_ones_bins():
    samples, _ = with_life_history(related(2.0), LengthSettings())
    grid, _ = even_grid(samples.rows)
    # 3-3.5 cm is 11-12.5 cm in total length, and 3.5-4 cm is 12.5-14 cm.
    assert grid.counts(samples.rows)[1:5] == pytest.approx([100 + 40 * 2 / 3, 200 + 40 / 3 + 80, 200, 100])
    assert (verdict(samples, "converted_lengths"), looks_raised(samples.rows)) == ("pass", False)


def test_without_a_sound_relation_the_mix_is_refused():
    with pytest.raises(IlishError, match="length_pairs"):
        with_life_history(stock(TOTAL, CARAPACE), LengthSettings())
    with pytest.raises(IlishError, match="converts to -11 cm"):
        with_life_history(related(-20.0), LengthSettings())
